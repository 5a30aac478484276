"""What the further questions take: a simulation beside a loop over HiGHS, and ten solutions and the
tie-break beside the plain job."""

import argparse
import contextlib
import itertools
import json
import random
import statistics
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

from common import geometric_mean, hardware, median_run, print_header, print_row, solve
from recourse_jobs import CATALOGUE
from recourse_peers import simulate

SAMPLES, WITH_RECOURSE = 10_000, 2_000
STAGED = (
    "exact.plants-10-10-3",
    "exact.plants-15-20-4",
    "exact.plants-25-30-6",
    "exact.stores-12",
    "exact.power-10-2",
    "exact.project-90-5",
    "exact.roster-14-2",
)


def written(folder, job):
    (folder / "job.json").write_text(json.dumps(job, separators=(",", ":")))
    return folder / "job.json"


def simulate_plans(folder, rng):
    costs = [rng.randint(100, 999) for _ in range(1000)]
    problem, spread = {"type": "selection", "choose": 1000, "costs": costs}, {"relative": 0.3}
    budget = {"problem": problem, "uncertainty": {"type": "budget", "deviations": spread, "gamma": 30}}
    rows = [{"indices": list(range(1000)), "values": costs, "upper": 1.1 * sum(costs)}]
    jobs = {
        "drawn from a budget": budget,
        "drawn from an ellipsoid": budget | {"uncertainty": {"type": "ellipsoid", "std_dev": spread}},
        "drawn, with an uncertain row": budget
        | {
            "problem": problem | {"rows": rows},
            "uncertain_rows": [{"row": 1, "uncertainty": budget["uncertainty"]}],
        },
    }
    days = [[round(cost * rng.uniform(1, 1.3), 1) for cost in costs] for _ in range(SAMPLES)]
    print_header(f"{SAMPLES:,} samples of 1,000 variables", "seconds")
    for name, job in jobs.items():
        print_row(name, f"{median_run(written(folder, job), '--simulate', str(SAMPLES)).seconds:.2f}")
    given = written(folder, budget | {"simulation": {"samples": days}})
    print_row(f"given as {given.stat().st_size / 1e6:.0f} MB of JSON", f"{median_run(given).seconds:.2f}")
    names = [f"item {j}" for j in range(1000)]
    table = folder / "days.csv"
    table.write_text("".join(",".join(map(str, line)) + "\n" for line in (names, *days)))
    named = written(folder, budget | {"problem": problem | {"names": names}})
    print_row("given as a CSV file", f"{solve(named, '--simulate', table, verify=False).seconds:.2f}")


def samples_within(parameters, rng):
    """Scaled down to the budget, so that the robust plan has a response to each."""
    usual, moves = parameters["usual"], parameters["set"]
    up, down = moves["up"], moves.get("down", moves["up"])
    for _ in range(WITH_RECOURSE):
        shares = [rng.uniform(-1 if fall else 0, 1) for fall in down]
        scale = min(1, moves["gamma"] / sum(map(abs, shares)))
        yield [usual[k] + scale * share * (up if share > 0 else down)[k] for k, share in enumerate(shares)]


def simulate_recourse(folder, seed):
    print_header(
        f"{WITH_RECOURSE:,} samples", "robustd, s", "HiGHS anew, s", "times", "HiGHS warm, s", "times"
    )
    ratios = []
    for name in STAGED:
        rng = random.Random(f"{seed} {name}")
        job = CATALOGUE[name](rng)
        samples = list(samples_within(job["parameters"], rng))
        few, many = (
            median_run(written(folder, job | {"simulation": {"samples": some}}))
            for some in (samples[:1], samples)
        )
        ours, found = many.seconds - few.seconds, many.result["simulation"]
        theirs = [0, 0]
        for plan, outcomes in ((many.result, found["decision"]), (found["nominal_plan"],) * 2):
            amounts = dict(zip(plan["solution"]["indices"], plan["solution"]["values"], strict=True))
            for is_warm in (False, True):
                values, seconds = simulate(job, amounts, samples, is_warm)
                theirs[is_warm] += seconds
                for value, own in zip(values, outcomes["values"], strict=True):
                    assert value is own is None or abs(value - own) <= 1e-6 * max(1, abs(value)), (
                        name,
                        value,
                        own,
                    )
        ratios.append([seconds / ours for seconds in theirs])
        print_row(
            f"`{name}`",
            f"{ours:.3f}",
            *(text for each in theirs for text in (f"{each:.2f}", f"{each / ours:.1f}")),
        )
    anew, warm = map(geometric_mean, zip(*ratios, strict=True))
    print(f"\nIt is {anew:.1f} times as fast as HiGHS anew, and {warm:.1f} times as fast as HiGHS warm.")


def rank_and_break_ties(folder, longest):
    """An unfinished list counts at its limit, which is 30 times the plain job's time."""
    ranking, ties = defaultdict(list), defaultdict(list)
    for path in sorted(folder.glob("*.json")):
        if solve(path, "--time-limit", str(longest), verify=False, quiet=True).result["status"] != "optimal":
            continue
        rounds = [
            [solve(path, "--tie-break", word, verify=False, quiet=True) for word in ("quick", "none")]
            for _ in range(3)
        ]
        one, untied = (min(run.seconds for run in runs) for runs in zip(*rounds, strict=True))
        family, job = path.stem.split(".")[0], json.loads(path.read_text())
        ties[family].append(one / untied)
        sites = ["--differ-in", "sites"] if job["problem"]["type"] == "facility_location" else []
        with contextlib.suppress(subprocess.CalledProcessError):  # it has no 0/1 variables
            ten = solve(
                path, "--solutions", "10", "--time-limit", str(30 * one), *sites, verify=False, quiet=True
            )
            ranking[family].append(ten.seconds / one)
    print_header("family", "jobs", "tie-break, of none", "ten solutions, of one", "at most 10 times")
    ties["all"], ranking["all"] = (list(itertools.chain(*each.values())) for each in (ties, ranking))
    for family, ratios in ties.items():
        tens = ranking[family]
        print_row(
            f"`{family}`",
            len(ratios),
            f"{geometric_mean(ratios):.2f}",
            f"{statistics.median(tens):.1f}" if tens else "",
            f"{sum(each <= 10 for each in tens)} of {len(tens)}" if tens else "",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="jobs to rank, in place of the simulations")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--longest", type=float, default=0.5, help="seconds; slower jobs are left out")
    arguments = parser.parse_args()
    print(hardware())
    if arguments.folder:
        return rank_and_break_ties(arguments.folder, arguments.longest)
    with tempfile.TemporaryDirectory() as scratch:
        simulate_plans(Path(scratch), random.Random(arguments.seed))
        return simulate_recourse(Path(scratch), arguments.seed)


if __name__ == "__main__":
    main()
