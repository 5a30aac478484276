"""Decisions from real histories, beside the plan that is best on average; and how their cost grows."""

import argparse
import json
import random
import statistics
import sys
import tempfile
from pathlib import Path

import networkx as nx
from common import geometric_mean, hardware, peak_megabytes, print_header, print_row, solve
from public_data import Missing, PublicData

COUNTS, CONFIDENCE = (300, 3000, 30_000), 0.95


def routes(data):
    """Gives a maker of problems, and the observed costs. A route has at least eight links on day one."""
    nodes, links, days = data.highways()
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((*link, minutes) for link, minutes in zip(links, days[0], strict=True))
    trips = [
        (path[0], path[-1])
        for _, paths in nx.all_pairs_dijkstra_path(graph)
        for path in paths.values()
        if len(path) > 8
    ]
    problem = {"type": "shortest_path", "nodes": nodes, "arcs": links}
    return lambda rng: problem | dict(zip(("source", "target"), rng.choice(trips), strict=True)), days


def funds(data):
    return lambda _: {"type": "selection", "choose": 5, "sense": "maximize"}, data.daily_returns()


def judge(problem, days, rng, path):
    """Decides from 300 days, and judges on the others. Gives the bad day as a share of the plain plan's,
    how often the promise held, and the seconds."""
    seen = set(rng.sample(range(len(days)), COUNTS[0]))
    past, sign = [days[t] for t in seen], -1 if "sense" in problem else 1

    def decide(job):
        path.write_text(json.dumps(job))
        result = solve(path, "--time-limit", "10", quiet=True).result
        chosen = result["solution"]["indices"]
        return result, sorted(
            sign * sum(day[j] for j in chosen) for t, day in enumerate(days) if t not in seen
        )

    result, ours = decide(
        {
            "problem": problem,
            "uncertainty": {"type": "history", "observations": past, "confidence": CONFIDENCE},
        }
    )
    _, plain = decide(
        {"problem": problem | {"costs": [statistics.fmean(costs) for costs in zip(*past, strict=True)]}}
    )
    rank, promise = int(CONFIDENCE * len(ours)), sign * result["history"]["promise"]
    return ours[rank] / plain[rank], statistics.fmean(cost <= promise for cost in ours), result["seconds"]


def summary(outcomes):
    ratios, kept, seconds = zip(*outcomes, strict=True)
    return (
        f"{geometric_mean(ratios):.3f}",
        f"{statistics.fmean(kept):.1%}",
        f"{statistics.fmean(seconds):.2f}",
    )


def quality(families, seeds, path):
    print_header("family", "seed", "bad day, of the plain plan's", "promise held", "s a job")
    for name, make, days, count in families:
        everything = []
        for seed in seeds:
            rng = random.Random(seed)
            everything += (outcomes := [judge(make(rng), days, rng, path) for _ in range(count)])
            print_row(name, seed, *summary(outcomes))
        print_row(name, "all", *summary(everything))


def growth(families, seed, path):
    """The real days are too few, so each observation is one of them, blurred."""
    print_header("family", "fit", "observations", "status", "process, s", "MB")
    for name, make, days, _ in families:
        rng = random.Random(seed)
        problem = make(rng)
        for count in COUNTS:
            drawn = [
                [round(cost * rng.uniform(0.97, 1.03), 3) for cost in rng.choice(days)] for _ in range(count)
            ]
            history = {"type": "history", "observations": drawn, "confidence": CONFIDENCE}
            path.write_text(json.dumps({"problem": problem, "uncertainty": history}))
            for fit in ("auto", "budget", "ellipsoid", "scenarios"):
                run = solve(path, "--fit", fit, quiet=True)
                figures = (f"{run.seconds:.2f}", f"{peak_megabytes(path, '--fit', fit):.0f}")
                print_row(name, fit, f"{count:,}", run.result["status"], *figures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with the public files")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    arguments = parser.parse_args()
    try:
        data = PublicData(arguments.data)
        families = [("routes", *routes(data), 30), ("funds", *funds(data), 15)]
    except Missing as file:
        sys.exit(f"{arguments.data} does not hold {file}")
    print(hardware())
    with tempfile.TemporaryDirectory() as scratch:
        quality(families, arguments.seeds, Path(scratch) / "job.json")
        growth(families, arguments.seeds[0], Path(scratch) / "job.json")


if __name__ == "__main__":
    main()
