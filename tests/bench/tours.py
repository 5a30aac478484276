"""Tours with no uncertainty from TSPLIB, against their published optima; and many stops under a budget."""

import argparse
import json
import random
import tempfile
from pathlib import Path

from common import hardware, peak_megabytes, print_header, print_row, solve
from public_data import PublicData

OPTIMA = {
    "att48": 10628, "brazil58": 25395, "eil76": 538, "kroA100": 21282, "ch130": 6110,
    "si175": 21407, "d198": 15780, "pcb442": 50778, "pr1002": 259045,
}  # fmt: skip


def scattered(rng, count):
    return {"coordinates": [[rng.uniform(0, 1000), rng.uniform(0, 1000)] for _ in range(count)]}


def in_towns(rng, count):
    towns = [(rng.uniform(-5, 15), rng.uniform(40, 55)) for _ in range(40)]
    spots = [[rng.gauss(x, 0.15), rng.gauss(y, 0.1)] for x, y in rng.choices(towns, k=count)]
    return {"coordinates": spots, "metric": "geographic"}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the public files")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stops", type=int, default=5000)
    parser.add_argument("--limit", default="9", help="seconds for each run")
    arguments = parser.parse_args()
    data, flags = PublicData(arguments.data), ("--time-limit", arguments.limit)
    print(hardware())
    print_header("towns", "status", "s", "above the optimum", "gap")
    for name, optimum in OPTIMA.items():
        run = solve(data.path(f"{name}.tsp"), *flags)
        objective = run.result["objective"]
        excess = objective["worst_case"] / optimum - 1
        print_row(
            name, run.result["status"], f"{run.seconds:.2f}", f"{excess:.2%}", f"{objective['gap']:.2%}"
        )
    print_header("stops", "gamma", "s", "MB", "gap")
    with tempfile.TemporaryDirectory() as scratch:
        for place in (scattered, in_towns):
            problem = {"type": "tour", **place(random.Random(arguments.seed), arguments.stops)}
            for gamma in (0, 20):
                path = Path(scratch) / "stops.json"
                jams = {"type": "budget", "deviations": {"relative": 0.3}, "gamma": gamma}
                path.write_text(json.dumps({"problem": problem, "uncertainty": jams if gamma else None}))
                run, megabytes = solve(path, *flags), peak_megabytes(path, *flags)
                gap = run.result["objective"]["gap"]
                print_row(place.__name__, gamma, f"{run.seconds:.2f}", f"{megabytes:.0f}", f"{gap:.2%}")


if __name__ == "__main__":
    main()
