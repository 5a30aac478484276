"""Each reduction's proved ratio beside the one that it reached, against the optimum that `auto` proves.

A mixed strategy can beat that optimum, so a decomposition may reach less than 1.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import generate
from common import hardware, print_header, print_row, solve

OPENAPI = json.loads((Path(__file__).parents[2] / "api" / "openapi.json").read_text())
METHODS = [
    name
    for name in OPENAPI["components"]["schemas"]["Options"]["properties"]["method"]["enum"]
    if name != "auto"
]
REFUSED = 2


def report(path, limit):
    job = json.loads(path.read_text())
    maximizes = job["problem"]["type"] == "knapsack" or job["problem"].get("sense") == "maximize"
    optimum = solve(path).result["objective"]["worst_case"]
    for method in METHODS:
        try:
            run = solve(path, "--method", method, "--time-limit", str(limit), quiet=True)
        except subprocess.CalledProcessError as error:
            if error.returncode == REFUSED:
                continue
            raise
        value, ratio = run.result["objective"]["worst_case"], run.result["method"]["ratio"]
        reached = optimum / value if maximizes == (optimum > 0) else value / optimum
        if ratio and reached > ratio * (1 + 2e-4):
            raise SystemExit(f"{path.stem}: {method} reached {reached}, beyond its proved {ratio}")
        proved = (
            f"{ratio:.3g}" if ratio else "cut short" if run.result["stopped_by"] == "time_limit" else "none"
        )
        print_row(
            path.stem,
            f"`{method}`",
            proved,
            f"{reached:.3f}",
            run.result["method"]["oracle_calls"],
            f"{run.seconds:.2f}",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", type=Path, help="default: a small set of generated jobs")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each method on each job")
    arguments = parser.parse_args()
    print(hardware())
    print_header("job", "method", "proved", "reached", "oracle calls", "seconds")
    with tempfile.TemporaryDirectory() as scratch:
        for path in arguments.jobs or generate.write_small_set(Path(scratch)):
            report(path, arguments.limit)


if __name__ == "__main__":
    main()
