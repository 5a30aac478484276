"""Sets our gap at several time limits beside that of HiGHS on the dualized model, with half the time."""

import argparse
import json
import math
import tempfile
from pathlib import Path

from common import hardware, print_header, print_row, solve
from peers import GAP, run_highs


def gap_of(value, bound):
    if None in (value, bound):
        return math.inf
    return max(abs(value - bound) / max(abs(value), 1e-9), GAP)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="+", type=Path)
    parser.add_argument("--limits", nargs="+", type=float, default=[1, 3, 10], help="in seconds")
    arguments = parser.parse_args()
    print(hardware())
    print_header("job", *(f"{limit:g} s: ours, HiGHS's" for limit in arguments.limits))
    behind = 0
    with tempfile.TemporaryDirectory() as scratch:
        for path in arguments.jobs:
            cells = []
            for limit in arguments.limits:
                objective = solve(path, "--time-limit", str(limit)).result.get("objective", {})
                ours = gap_of(objective.get("worst_case"), objective.get("best_bound"))
                if ours <= GAP:
                    cells.append("optimal")
                    break
                peer = run_highs(json.loads(path.read_text()), Path(scratch), limit / 2)
                cells.append(f"{ours:.2%}, {gap_of(peer.value, peer.bound):.2%}")
                behind += ours > 1.25 * gap_of(peer.value, peer.bound)
            print_row(path.stem, *cells)
    print(f"\nOur gap was over a quarter wider {behind} times.")


if __name__ == "__main__":
    main()
