"""Runs the C unit tests."""

import os
import subprocess
from pathlib import Path

import pytest
from harness import IS_SANITIZED, ROBUSTD, ROOT

PROGRAMS = sorted(path.stem for path in (ROOT / "tests" / "unit").glob("test_*.c"))
MARKS = {
    "test_brute_force": pytest.mark.without_highs,
    "test_library": pytest.mark.without_highs,
    "test_threads": pytest.mark.threads,
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=MARKS.get(name, ())) for name in PROGRAMS])
def test_unit(name):
    environment = {
        "ROBUSTD_TEST_EFFORT": "0.15" if IS_SANITIZED else "1",
        "ROBUSTD_HIGHS": str(Path(ROBUSTD).parent / "highs" / "robustd-highs"),
        **os.environ,
    }
    done = subprocess.run(
        [Path(ROBUSTD).parent / "tests" / name], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0 and "PASSED" in done.stderr, done.stdout[-6000:] + done.stderr[-3000:]
