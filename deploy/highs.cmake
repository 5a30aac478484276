# Builds robustd-highs into highs/, with the system's HiGHS or a pinned one. Without either, the
# build says so and goes on.
set(highs_folder ${PROJECT_BINARY_DIR}/highs)
set(highs_destination ${CMAKE_INSTALL_LIBDIR}/robustd)
file(RELATIVE_PATH highs_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/robustd)
set_source_files_properties(core/engines/highs/process.c PROPERTIES COMPILE_DEFINITIONS
                            RB_HIGHS_FROM_PROGRAM="${highs_from_program}")

# Compiling it takes about a minute, so all of a user's builds share the outcome.
set(requirements ${PROJECT_SOURCE_DIR}/deploy/highs-requirements.txt)
file(SHA256 ${requirements} pin)
string(SUBSTRING ${pin} 0 12 pin)
set(cache ${PROJECT_BINARY_DIR})
if(IS_DIRECTORY "$ENV{XDG_CACHE_HOME}")
    set(cache $ENV{XDG_CACHE_HOME}/robustd)
elseif(IS_DIRECTORY "$ENV{HOME}")
    set(cache $ENV{HOME}/.cache/robustd)
endif()
set(pinned ${cache}/highs-${pin})

# Each of these two leaves the cause of a failure in `missing`.
function(fetch_highs)
    find_program(PIP NAMES pip3 pip)
    execute_process(COMMAND ${PIP} download --quiet --no-input --disable-pip-version-check --no-deps
                            --no-binary highspy --require-hashes --requirement ${requirements}
                            --retries 1 --timeout 15 --dest ${pinned}
                    TIMEOUT 90 RESULT_VARIABLE failure OUTPUT_QUIET ERROR_VARIABLE complaint)
    file(GLOB archive ${pinned}/*.tar.gz)
    if(failure OR NOT archive)
        string(REGEX MATCH "ERROR: [^\n]*" complaint "${complaint}")
        if(NOT PIP)
            set(complaint "pip is not installed")
        elseif(NOT complaint)
            set(complaint "${failure}")
        endif()
        set(missing "it could not be fetched (${complaint})" PARENT_SCOPE)
        return()
    endif()
    file(REMOVE_RECURSE ${pinned}/source ${pinned}/build)
    file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${pinned})
    file(REMOVE ${archive})
    file(GLOB unpacked ${pinned}/highspy-*)
    file(RENAME ${unpacked} ${pinned}/source)
endfunction()

function(compile_highs)
    message(STATUS "Compiling HiGHS in ${pinned}")
    # Its build names two files that the package leaves out, and that the library does not need.
    file(WRITE ${pinned}/source/app/CMakeLists.txt "")
    file(WRITE ${pinned}/source/highs.pc.in "")
    cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
    # Compiling many files as one spares most of the time, which goes to their headers.
    execute_process(COMMAND ${CMAKE_COMMAND} -S source -B build -DCMAKE_CXX_COMPILER=c++ -DCMAKE_C_COMPILER=cc
                            -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=24
                            -DBUILD_SHARED_LIBS=OFF -DBUILD_SHARED_EXTRAS_LIB=OFF -DBUILD_CXX_EXE=OFF
                            -DBUILD_TESTING=OFF -DBUILD_EXAMPLES=OFF -DZLIB=OFF
                    WORKING_DIRECTORY ${pinned} RESULT_VARIABLE failure OUTPUT_QUIET ERROR_FILE log)
    if(NOT failure)
        execute_process(COMMAND ${CMAKE_COMMAND} --build build --target highs --parallel ${cores}
                        WORKING_DIRECTORY ${pinned} RESULT_VARIABLE failure OUTPUT_QUIET ERROR_FILE log)
    endif()
    if(failure)
        set(missing "it could not be compiled (see ${pinned}/log)" PARENT_SCOPE)
    else()
        file(TOUCH ${pinned}/compiled)
    endif()
endfunction()

set(missing "")
if(NOT ROBUSTD_HIGHS OR ROBUSTD_FUZZ)
    set(missing "it is switched off")
else()
    pkg_check_modules(HIGHS QUIET highs>=1.16.1)
    if(NOT HIGHS_FOUND)
        file(LOCK ${pinned} DIRECTORY GUARD FILE)
        if(NOT EXISTS ${pinned}/compiled)
            fetch_highs()
        endif()
        if(NOT EXISTS ${pinned}/compiled AND NOT missing)
            compile_highs()
        endif()
    endif()
endif()
if(missing)
    message(STATUS "Going on without HiGHS: ${missing}. Hard models of your own will take longer.")
    file(REMOVE_RECURSE ${highs_folder})
    return()
endif()

add_executable(robustd-highs core/engines/highs/program/main.c core/engines/highs/program/counters.c)
set_target_properties(robustd-highs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${highs_folder})
# A sanitizer's shadow memory would count against its limit. HiGHS's header declares a function it lacks.
target_compile_options(robustd-highs PRIVATE -fno-sanitize=all -Wno-unused-function)
target_link_options(robustd-highs PRIVATE -fno-sanitize=all)
install(TARGETS robustd-highs DESTINATION ${highs_destination})
if(NOT HIGHS_FOUND)
    configure_file(${pinned}/source/LICENSE.txt ${highs_folder}/HiGHS-LICENSE.txt COPYONLY)
    configure_file(${pinned}/source/THIRD_PARTY_NOTICES.md ${highs_folder}/HiGHS-parts-LICENSE.txt COPYONLY)
    install(FILES ${highs_folder}/HiGHS-LICENSE.txt ${highs_folder}/HiGHS-parts-LICENSE.txt
            DESTINATION ${highs_destination})
    set(HIGHS_INCLUDE_DIRS ${pinned}/source/highs ${pinned}/build)
    file(GLOB HIGHS_LINK_LIBRARIES ${pinned}/build/lib*/libhighs*.a)
    list(APPEND HIGHS_LINK_LIBRARIES stdc++ Threads::Threads)
endif()
target_include_directories(robustd-highs PRIVATE core)
target_include_directories(robustd-highs SYSTEM PRIVATE ${HIGHS_INCLUDE_DIRS})
target_link_libraries(robustd-highs PRIVATE ${HIGHS_LINK_LIBRARIES} ${CMAKE_DL_LIBS} m)
