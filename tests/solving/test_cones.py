"""Continuous jobs under ellipsoids, which are large enough for the interior-point method."""

import random

import numpy as np
import pytest
from harness import seeds, solve
from scipy.optimize import linprog


def ellipsoid(rng, size, scale):
    """Gives the set, and the matrix whose product with x has the reach for its norm."""
    radius, spread = rng.uniform(0.3, 2), [round(rng.uniform(0.05, 1), 3) * scale for _ in range(size)]
    if rng.random() < 0.5:
        return {"type": "ellipsoid", "std_dev": spread, "radius": radius}, radius * np.diag(spread)
    root = np.array(
        [[rng.gauss(0, 0.3) * scale for _ in range(size)] for _ in range(rng.choice([3, 2 * size]))]
    )
    stated = {
        "type": "ellipsoid",
        "covariance": (root.T @ root).tolist(),
        "radius": radius,
        "two_sided": True,
    }
    return stated, radius * root


def convex_job(seed, size=24):
    """Gives the job, and each cone as its row (None for the costs) and its matrix."""
    rng = random.Random(seed)
    money, amount = 10.0 ** rng.randint(-3, 5), 10.0 ** rng.randint(-1, 4)
    rows = [{"indices": [*range(size)], "lower": 3 * amount, "upper": rng.choice([3, 6]) * amount}]
    for _ in range(rng.randint(1, 4)):
        values = [round(rng.uniform(0, 2), 2) for _ in range(size)]
        rows.append({"indices": [*range(size)], "values": values, "upper": rng.uniform(2.5, 8) * amount})
    problem = {
        "type": "milp",
        "costs": [round(rng.uniform(-1, 1), 3) * money for _ in range(size)],
        "upper": [rng.choice([amount, amount / 3, None]) for _ in range(size)],
        "integer": [False] * size,
        "rows": rows,
    }
    job, cones = {"problem": problem}, []
    for row in rng.choice([[None], [None], [1], [None, 1], range(1, len(rows))]):
        stated, matrix = ellipsoid(rng, size, money if row is None else 0.5)
        cones.append((row, matrix))
        if row is None:
            job["uncertainty"] = stated
        else:
            job.setdefault("uncertain_rows", []).append({"row": row, "uncertainty": stated})
    return job, cones, money, amount


def bound_by_cutting_planes(problem, cones, money, amount):
    """Kelley's method on each square apart. None if there is no solution."""
    size, terms = len(problem["costs"]), [len(matrix) for _, matrix in cones]
    width, firsts = size + sum(terms), size + np.cumsum([0, *terms])
    costs = np.pad(np.array(problem["costs"]) / money, (0, width - size))
    rows = np.array([np.pad(row.get("values", [1.0] * size), (0, width - size)) for row in problem["rows"]])
    for (row, _), first, end in zip(cones, firsts, firsts[1:], strict=False):
        (costs if row is None else rows[row])[first:end] = 1
    cuts = [*rows, -rows[0]]
    sides = [*(row["upper"] / amount for row in problem["rows"]), -3]
    bounds = [(0, upper and upper / amount) for upper in problem["upper"]] + [(0, None)] * (width - size)
    while (found := linprog(costs, cuts, sides, bounds=bounds)).status == 0:
        known = len(cuts)
        for (row, matrix), first, end in zip(cones, firsts, firsts[1:], strict=False):
            lines = matrix / (money if row is None else 1)
            z = lines @ found.x[:size]
            if np.linalg.norm(z) > found.x[first:end].sum() + 1e-5:
                # The shares w add up to the norm, and each is at least z² over that.
                for k, ratio in enumerate(z / np.linalg.norm(z)):
                    cut = np.pad(2 * ratio * lines[k], (0, width - size))
                    cut[first:end] -= ratio**2
                    cut[first + k] -= 1
                    cuts.append(cut)
                    sides.append(0)
        if len(cuts) == known:
            return found.fun * money * amount
    return None


@pytest.mark.parametrize("seed", seeds(24))
def test_the_optimum_is_that_of_cutting_planes(seed):
    job, cones, money, amount = convex_job(seed)
    result, bound = solve(job), bound_by_cutting_planes(job["problem"], cones, money, amount)
    if bound is None:
        assert result["status"] == "infeasible"
        return
    assert (result["status"], result["method"]["name"]) == ("optimal", "interior_point")
    assert result["objective"]["worst_case"] == pytest.approx(bound, abs=2e-4 * money * amount)
    assert min(result["solution"]["values"]) > 1e-8 * amount, "what should be 0 is left out"


def test_the_textbook_portfolio_reaches_its_published_return():
    """Ben-Tal and Nemirovski (1999): equal shares of all 150 are sure of 1.15."""
    numbers = np.arange(1, 151)
    problem = {
        "type": "milp",
        "sense": "maximize",
        "costs": (1.15 + numbers * 0.05 / 150).tolist(),
        "integer": [False] * 150,
        "rows": [{"indices": [*range(150)], "lower": 1, "upper": 1}],
    }
    spread = 0.05 / 450 * np.sqrt(2 * numbers * 150 * 151)
    result = solve(
        {"problem": problem, "uncertainty": {"type": "ellipsoid", "std_dev": spread.tolist(), "radius": 1.5}}
    )
    assert result["status"] == "optimal"
    assert result["objective"]["worst_case"] == pytest.approx(1.15, abs=1e-8)
    assert result["relaxation"]["bound"] == pytest.approx(1.15, abs=1e-6)
    assert result["solution"]["values"] == pytest.approx([1 / 150] * 150, abs=1e-5)


def test_a_job_without_an_optimum_is_told_so():
    problem = {"type": "milp", "costs": [-1] * 30, "upper": [None] * 30, "integer": [False] * 30, "rows": []}
    job = {"problem": problem, "uncertainty": {"type": "ellipsoid", "std_dev": [1] * 30, "radius": 5}}
    assert solve(job)["status"] == "unbounded"
    problem["rows"] = [{"indices": [0, 1], "upper": -1}]
    assert solve(job)["status"] == "infeasible"
