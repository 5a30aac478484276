"""What a proof costs: each job without one and with one, and the check of it.

tests/bench/run proofs FOLDER [PATTERN ...] [--limit SECONDS]
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from common import ROBUSTD, geometric_mean, hardware, median_run, print_header, print_row


@dataclass
class Line:
    is_optimal: bool
    is_proved: bool
    plain: float
    proving: float
    checking: float
    kilobytes: float


def seconds_to_check(path, text):
    with tempfile.NamedTemporaryFile("w") as result:
        result.write(text)
        result.flush()
        times = []
        for _ in range(3):
            started = time.perf_counter()
            subprocess.run([ROBUSTD, "verify", path, result.name], stdout=subprocess.DEVNULL, check=True)
            times.append(time.perf_counter() - started)
        return statistics.median(times)


def measure(path, limit):
    plain, proving = (median_run(path, "--time-limit", limit, *flags) for flags in ([], ["--proof"]))
    proof = proving.result.get("proof", {"bound": float("inf"), "steps": []})
    worst = proving.result["objective"]["worst_case"]
    gap = abs(worst - proof["bound"]) / max(abs(worst), 1e-9)
    line = Line(
        plain.result["status"] == "optimal",
        gap <= 1e-4,
        plain.seconds,
        proving.seconds,
        seconds_to_check(path, json.dumps(proving.result, separators=(",", ":"))),
        len(json.dumps(proof, separators=(",", ":"))) / 1e3,
    )
    seconds = (f"{each:.4f}" for each in (line.plain, line.proving, line.checking))
    print_row(
        path.stem,
        plain.result["status"],
        f"{gap:.2g}",
        *seconds,
        len(proof["steps"]),
        f"{line.kilobytes:.0f}",
    )
    return line


def summarize(family, lines):
    print_row(
        f"`{family}`",
        len(lines),
        sum(line.is_optimal for line in lines),
        sum(line.is_proved for line in lines),
        f"{geometric_mean([line.proving / line.plain for line in lines]):.1f}×",
        f"{geometric_mean([line.checking / line.proving for line in lines]):.2f}",
        f"{max(line.checking / line.proving for line in lines):.2f}",
        f"{geometric_mean([line.kilobytes for line in lines]):,.0f} kB",
        f"{max(line.kilobytes for line in lines):,.0f} kB",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--limit", default="10")
    args = parser.parse_intermixed_args()
    print(hardware())
    print_header("job", "status", "proved gap", "seconds", "with a proof", "to check", "steps", "kB")
    families = defaultdict(list)
    for path in sorted({path for pattern in args.patterns for path in args.folder.glob(f"{pattern}.json")}):
        families[path.stem.split(".")[0]].append(measure(path, args.limit))
    print_header("family", "jobs", "optimal", "proved", "time", "checking", "at most", "size", "at most")
    for family, lines in families.items():
        summarize(family, lines)
    summarize("all", [line for lines in families.values() for line in lines])


if __name__ == "__main__":
    main()
