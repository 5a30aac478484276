"""What `cmake --install` and `cpack` give works outside the checkout."""

import ctypes
import os
import subprocess
from pathlib import Path

import pytest
from harness import EXAMPLES, HAS_HIGHS, IS_SANITIZED, ROBUSTD, ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(IS_SANITIZED, reason="a sanitized library cannot be linked as a user would"),
]
BUILD = Path(ROBUSTD).parent
SCHEDULE = "accept yoga\naccept workshop\naccept choir\naccept quiz\npromised 850, certainly at least 760\n"


def output(*command, **environment):
    done = subprocess.run(command, env={**os.environ, **environment}, capture_output=True, text=True, cwd="/")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_installed_library(tmp_path):
    prefix = tmp_path / "prefix"
    output("cmake", "--install", BUILD, "--prefix", prefix)
    assert [path.name for path in (prefix / "include").iterdir()] == ["robustd.h"]
    (library,) = prefix.glob("**/librobustd.so")
    exported = [
        line.split()[-1] for line in output("nm", "--dynamic", "--defined-only", library).splitlines()
    ]
    assert exported and all(name.startswith("robustd_") for name in exported)

    output("cmake", "-S", EXAMPLES / "library", "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    output("cmake", "--build", tmp_path / "build")
    assert output(tmp_path / "build" / "scheduling") == SCHEDULE

    flags = output(
        "pkg-config", "--cflags", "--libs", "robustd", PKG_CONFIG_PATH=str(library.parent / "pkgconfig")
    )
    source, program = EXAMPLES / "library" / "scheduling.c", tmp_path / "scheduling"
    output("cc", "-std=c99", "-Wall", "-Werror", source, "-o", program, *flags.split())
    assert output(program, LD_LIBRARY_PATH=str(library.parent)) == SCHEDULE

    loaded = ctypes.CDLL(library)
    loaded.robustd_new.restype = ctypes.c_void_p
    job = ctypes.c_void_p(loaded.robustd_new())
    assert (loaded.robustd_engines(job, b"highs") == 0) == HAS_HIGHS
    loaded.robustd_free(job)


def test_the_debian_package(tmp_path):
    output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("robustd_*.deb")
    assert {"libglpk40", "libmicrohttpd12", "libpq5"} <= set(
        output("dpkg-deb", "--field", package, "Depends").replace(",", "").split()
    )
    output("dpkg-deb", "--extract", package, tmp_path / "root")
    assert (tmp_path / "root/lib/systemd/system/robustd.service").exists()
    example = tmp_path / "root/usr/share/robustd/examples/depots.json"
    assert '"worst_case":385' in output(tmp_path / "root/usr/bin/robustd", "solve", example)
    assert ("highs" in output(tmp_path / "root/usr/bin/robustd", "--version")) == HAS_HIGHS


def test_a_build_that_cannot_fetch_highs_says_so_and_goes_on(tmp_path):
    """It is only configured: the rest of the build is the same."""
    if subprocess.run(["pkg-config", "--exists", "highs >= 1.16.1"]).returncode == 0:
        pytest.skip("the system has its own HiGHS")
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    said = output("cmake", "-S", ROOT, "-B", tmp_path, **offline)
    assert "Going on without HiGHS: it could not be fetched" in said
    targets = output("cmake", "--build", tmp_path, "--target", "help").split()
    assert "robustd" in targets and "robustd-highs" not in targets
