"""What the benchmarks share: running robustd as a user would, and printing tables."""

import json
import math
import os
import platform
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROBUSTD = os.environ.get("ROBUSTD", str(Path(__file__).resolve().parents[2] / "build" / "robustd"))


@dataclass
class Run:
    result: dict
    seconds: float


def solve(path, *flags, verify=True, quiet=False):
    """Times the whole process, then has the result verified."""
    with tempfile.NamedTemporaryFile() as output:
        started = time.perf_counter()
        subprocess.run(
            [ROBUSTD, "solve", str(path), *flags],
            stdout=output,
            stderr=subprocess.DEVNULL if quiet else None,
            check=True,
        )
        seconds = time.perf_counter() - started
        result = json.loads(Path(output.name).read_text())
        if verify and "solution" in result:
            subprocess.run([ROBUSTD, "verify", str(path), output.name], stdout=subprocess.DEVNULL, check=True)
        return Run(result, seconds)


def median_run(path, *flags):
    """Short runs are noisy, so they are repeated."""
    runs = [solve(path, *flags)]
    while len(runs) < 5 and runs[0].seconds < 1:
        runs.append(solve(path, *flags, verify=False))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def geometric_mean(values):
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms))


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def hardware():
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{models[0] if models else platform.machine()}, {len(os.sched_getaffinity(0))} cores"
