"""The same values as RSOME on its examples' problems, and the examples that we ship."""

import itertools
import math
import runpy
from pathlib import Path

import numpy as np
import published
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "api" / "examples" / "python"
STATED = {published.Portfolio: 1.1709, published.Inventory: 44272.83}


@pytest.mark.parametrize("kind", published.PROBLEMS)
def test_against_rsome(kind):
    problem = kind(np.random.default_rng(0), **({"n": 8} if kind is published.LotSizing else {}))
    theirs = problem.rsome()
    assert theirs == pytest.approx(STATED.get(kind, theirs), rel=1e-4)
    assert [problem.pyomo(), problem.cvxpy()] == pytest.approx([theirs] * 2, rel=1e-4)


def subsets(items):
    return [some for count in range(len(items) + 1) for some in itertools.combinations(items, count)]


def test_the_example_with_a_matching():
    example = runpy.run_path(EXAMPLES / "pairing.py")
    matchings = [pairs for pairs in subsets(example["PAIRS"]) if len(set(sum(pairs, ()))) == 2 * len(pairs)]
    worst = [
        sum(map(example["usual"].get, pairs)) - sum(sorted(map(example["losses"].get, pairs))[-2:])
        for pairs in matchings
    ]
    assert (example["result"].status, example["result"].worst_case) == ("optimal", max(worst))


def test_the_example_with_cp_sat():
    example = runpy.run_path(EXAMPLES / "orders.py")

    def is_in_time(sequence, day=0):
        return all((day := max(day, release) + length) <= due for release, length, due, *_ in sequence)

    best = max(
        sum(order[3] for order in orders) - 2 * math.hypot(*(order[4] for order in orders))
        for orders in subsets(example["ORDERS"].values())
        if any(map(is_in_time, itertools.permutations(orders)))
    )
    assert (example["result"].status, example["result"].worst_case) == ("optimal", pytest.approx(best))
