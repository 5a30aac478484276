"""Times this build beside another on the same jobs, to see what a change has cost."""

import argparse
import json
import subprocess
import time
from collections import defaultdict
from pathlib import Path

from common import ROBUSTD, geometric_mean, hardware, print_header, print_row


def timed(program, path, limit):
    started = time.perf_counter()
    done = subprocess.run([program, "solve", path, "--time-limit", limit], capture_output=True, check=True)
    return time.perf_counter() - started, json.loads(done.stdout)["status"]


def best_times(programs, path, limit):
    """The programs take turns, for up to five rounds within about a second each."""
    rounds = []
    while len(rounds) < 5 and sum(runs[0][0] for runs in rounds) < 1:
        rounds.append([timed(program, path, limit) for program in programs])
    return [min(runs) for runs in zip(*rounds, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", help="the other build's program")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", default="10", help="seconds for each job")
    arguments = parser.parse_args()
    families = defaultdict(list)
    for path in sorted(arguments.folder.glob("*.json")):
        families[path.stem.split(".")[0]].append(
            best_times((ROBUSTD, arguments.other), path, arguments.limit)
        )
    print(hardware())
    print_header("family", "jobs", "optimal", "optimal by the other", "time, of the other's", "at most")
    for family, jobs in families.items():
        ratios = [ours[0] / other[0] for ours, other in jobs]
        solved = (sum(status == "optimal" for _, status in runs) for runs in zip(*jobs, strict=True))
        print_row(f"`{family}`", len(jobs), *solved, f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}")


if __name__ == "__main__":
    main()
