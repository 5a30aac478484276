"""`auto` stops only at the gap, the time limit or a cancel: on every type and set, at sizes where a search's
tolerances add up."""

import math
import random

import pytest
from harness import IS_SANITIZED, solve
from problems import PROBLEMS, knapsack


def budgets(rng, deviations, overlapping):
    members = [[j for j, d in enumerate(deviations) if d and j % 4 == group] for group in range(4)]
    members.append([j for j, d in enumerate(deviations) if d and (not overlapping or rng.random() < 0.7)])
    limits = [1, 2, 1.5, 2, 4]
    rows = [
        {"indices": group, "values": [1 / deviations[j] for j in group], "limit": limit}
        for group, limit in zip(members, limits, strict=True)
    ]
    return {"type": "polyhedral", "deviations": deviations, "constraints": rows}


def factors(rng, deviations):
    return [[round(d * rng.random() / 2, 2) * (rng.random() < 0.4) for d in deviations] for _ in range(5)]


SETS = {
    "box": lambda rng, c, d: {"type": "box", "deviations": d},
    "budget": lambda rng, c, d: {"type": "budget", "deviations": d, "gamma": 4.5},
    "nested": lambda rng, c, d: budgets(rng, d, False),
    "overlapping": lambda rng, c, d: budgets(rng, d, True),
    "factors": lambda rng, c, d: {
        "type": "polyhedral",
        "factors": factors(rng, d),
        "deviations": [1] * 5,
        "constraints": [{"indices": list(range(5)), "limit": 2}],
    },
    "scenarios": lambda rng, c, d: {
        "type": "scenarios",
        "scenarios": [[round(a + b * rng.random(), 2) for a, b in zip(c, d, strict=True)] for _ in range(6)],
    },
    "independent": lambda rng, c, d: {"type": "ellipsoid", "std_dev": d},
    "cut": lambda rng, c, d: {"type": "ellipsoid", "std_dev": d, "deviations": [b / 3 for b in d]},
    "correlated": lambda rng, c, d: {
        "type": "ellipsoid",
        "factors": factors(rng, d),
        "std_dev": [0.5] * 5,
        "two_sided": True,
    },
}


def deviations_of(rng, problem):
    return [round(cost * rng.uniform(0.1, 0.9), 2) for cost in problem["costs"]]


def assert_stops_rightly(job, gap, *flags):
    result = solve(job, "--gap", gap, "--time-limit", 2, *flags)
    ending = (result["status"], result["stopped_by"])
    assert ending in [("optimal", "gap"), ("feasible", "time_limit")], (ending, result["objective"])
    assert all("time limit" in each["detail"] for each in result.get("warnings", [])), result["warnings"]
    return result


@pytest.mark.parametrize("kind", SETS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_every_type_and_set(name, kind):
    for gap in (1e-4,) if IS_SANITIZED else (1e-2, 1e-4, 0):
        rng = random.Random(f"{name} {kind} {gap}")
        problem = {"type": name, **PROBLEMS[name](rng)}
        job = {
            "problem": problem,
            "uncertainty": SETS[kind](rng, problem["costs"], deviations_of(rng, problem)),
        }
        assert_stops_rightly(job, gap, "--proof")
        if gap == 1e-4 and name not in ("spanning_tree", "milp"):
            rows = [
                {"indices": list(range(0, len(problem["costs"]), 3)), "upper": 200 if name == "flow" else 14}
            ]
            assert_stops_rightly(
                {**job, "problem": {**problem, "rows": rows, "forbid": [len(problem["costs"]) - 1]}},
                gap,
                "--proof",
            )
        if gap == 1e-4:
            assert_stops_rightly(job, gap, "--guarantee", "expected")


@pytest.mark.parametrize("seed", range(40))
def test_knapsacks_close_the_gap(seed):
    rng = random.Random(seed)
    problem = knapsack(rng)
    uncertainty = {"type": "budget", "deviations": deviations_of(rng, problem), "gamma": 1.5 * math.sqrt(70)}
    assert assert_stops_rightly({"problem": problem, "uncertainty": uncertainty}, 1e-4)["status"] == "optimal"


def test_a_strategy_closes_the_gap_where_its_variance_vanishes():
    problem = {
        "type": "facility_location",
        "sites": 4,
        "customers": 2,
        "links": [[1, 0], [0, 1], [1, 0], [2, 1], [1, 0], [1, 1], [1, 0]],
        "forbid": [4, 5],
        "costs": [1.07, 6.9, 8.61, 4.63, 0, 2.81, 5.97, 0, 8.03, 8.29, 0],
    }
    factors = [
        {
            "indices": [0, 1, 2, 3, 5, 6, 7, 8, 10],
            "values": [3.34, 1.88, 1.93, 0.37, 2.51, 2.07, 3.33, 0.6, 2.29],
        },
        {"indices": [0, 2, 3, 4, 7, 9, 10], "values": [1.26, 0.98, 3.66, 2.61, 0.76, 1.33, 0.87]},
    ]
    uncertainty = {"type": "ellipsoid", "factors": factors, "radius": 1.4, "two_sided": True}
    uncertainty["covariance"] = [[0.0625, -0.125], [-0.125, 0.25]]
    result = solve({"problem": problem, "uncertainty": uncertainty}, "--guarantee", "expected", "--gap", 1e-6)
    assert (result["status"], result["stopped_by"]) == ("optimal", "gap")
