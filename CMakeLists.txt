cmake_minimum_required(VERSION 3.18)
file(STRINGS core/include/robustd.h version_line REGEX "define ROBUSTD_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(robustd VERSION ${version} LANGUAGES C
        DESCRIPTION "Robust discrete optimization with exact certificates")

option(ROBUSTD_TESTS "Build the unit tests (needs cmocka)" OFF)
option(ROBUSTD_FUZZ "Build the fuzz targets (needs clang)" OFF)
option(ROBUSTD_WERROR "Treat warnings as errors" OFF)
option(ROBUSTD_HIGHS "Build with HiGHS: the system's, or else a pinned one that is fetched" ON)
set(ROBUSTD_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
# Fused multiply-adds would make the same seed give other answers on other processors.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wvla -Wno-missing-field-initializers
                    -ffp-contract=off -fno-math-errno -fstack-protector-strong
                    $<$<BOOL:${ROBUSTD_WERROR}>:-Werror>)
if(ROBUSTD_SANITIZE)
    add_compile_options(-fsanitize=${ROBUSTD_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
    add_link_options(-fsanitize=${ROBUSTD_SANITIZE})
endif()
if(ROBUSTD_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link
                        -fsanitize-coverage-ignorelist=${PROJECT_SOURCE_DIR}/tests/fuzz/unguided.txt)
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(WIRE REQUIRED IMPORTED_TARGET jansson zlib libutf8proc)
# These, and LAPACK, are loaded on first use; see core/base/shared_library.h.
pkg_check_modules(ON_DEMAND REQUIRED libmicrohttpd sqlite3 libpq libcrypto>=3 libarchive expat libcurl>=7.68)
find_library(GLPK glpk REQUIRED)
find_library(AMD amd REQUIRED)
find_library(GMP gmp REQUIRED)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS core/*.c)
list(FILTER core_sources EXCLUDE REGEX "/highs/program/")
add_library(core OBJECT ${core_sources})
target_include_directories(core PUBLIC core)
target_link_libraries(core PUBLIC ${GLPK} ${AMD} ${GMP} m Threads::Threads ${CMAKE_DL_LIBS})

include(deploy/highs.cmake)

add_library(library SHARED)
target_link_libraries(library PRIVATE core)
target_include_directories(library INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(library PROPERTIES OUTPUT_NAME robustd EXPORT_NAME robustd VERSION ${version} SOVERSION 0)

file(GLOB_RECURSE api_sources CONFIGURE_DEPENDS api/json/*.c api/formats/*.c api/wire/*.c)
if(ROBUSTD_FUZZ)
    # Tables are told by words, not by magic numbers, and tracing every comparison halves the runs.
    file(GLOB table_sources api/formats/tables/*.c)
    set_source_files_properties(${table_sources} PROPERTIES COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()
add_library(api STATIC ${api_sources})
target_include_directories(api PUBLIC api)
target_include_directories(api SYSTEM PUBLIC ${ON_DEMAND_INCLUDE_DIRS})
target_link_libraries(api PUBLIC core PkgConfig::WIRE)

file(GLOB assets CONFIGURE_DEPENDS server/web/*.html server/web/*.css server/web/*.js server/web/*.svg
     api/openapi.json api/examples/*.json api/examples/*/*.csv api/examples/*/*.xlsx)
add_custom_command(OUTPUT assets.c
                   COMMAND ${CMAKE_COMMAND} "-DFILES=${assets}" -P ${PROJECT_SOURCE_DIR}/server/web/embed.cmake
                   DEPENDS ${assets} server/web/embed.cmake VERBATIM)
file(GLOB_RECURSE server_sources CONFIGURE_DEPENDS server/*.c)
list(FILTER server_sources EXCLUDE REGEX "/main\\.c$")
add_library(server STATIC ${server_sources} assets.c)
target_include_directories(server PUBLIC server)
target_link_libraries(server PUBLIC api)

add_executable(robustd server/main.c)
target_link_libraries(robustd PRIVATE server)
if(ROBUSTD_SANITIZE MATCHES undefined)
    # The tests start it thousands of times, and relocating the sanitizers takes a third of each start.
    target_link_options(robustd PRIVATE -no-pie "$<$<C_COMPILER_ID:GNU>:-static-libasan;-static-libubsan>")
endif()

include(deploy/install.cmake)
if(ROBUSTD_TESTS OR ROBUSTD_FUZZ)
    add_subdirectory(tests)
endif()
