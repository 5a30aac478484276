"""Times jobs on one thread and on several. Only those count that one thread finishes, in over a second."""

import argparse
from pathlib import Path

from common import geometric_mean, hardware, print_header, print_row, solve


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="+", type=Path)
    parser.add_argument("--limit", default="10", help="seconds for each run")
    parser.add_argument("--threads", default="2")
    arguments = parser.parse_args()
    print(hardware())
    print_header("job", "one thread, s", f"{arguments.threads} threads, s", "status", "speed-up")
    ratios = []
    for path in arguments.jobs:
        flags = ("--time-limit", arguments.limit, "--threads")
        alone = solve(path, *flags, "1", verify=False)
        if alone.seconds < 1 or alone.result["status"] != "optimal":
            continue
        shared = solve(path, *flags, arguments.threads)
        ratios.append(alone.seconds / shared.seconds)
        print_row(
            path.stem,
            f"{alone.seconds:.2f}",
            f"{shared.seconds:.2f}",
            shared.result["status"],
            f"{ratios[-1]:.2f}×",
        )
    if ratios:
        print(f"\nThe geometric mean over {len(ratios)} jobs is {geometric_mean(ratios):.2f}×.")


if __name__ == "__main__":
    main()
