"""Known answers, and mid-sized jobs against HiGHS on a model that is dualized here, independently."""

import json
import os
import pty
import random
import signal
import subprocess

import models
import numpy as np
import pytest
from harness import EXAMPLES, ROBUSTD, ROOT, depots, endless, refusal, run, seeds, solve, worst_case
from scipy.optimize import Bounds, LinearConstraint, milp, minimize

pytestmark = pytest.mark.without_highs
TWO_ARCS = {
    "problem": {
        "type": "shortest_path",
        "nodes": 2,
        "arcs": [[0, 1]] * 2,
        "costs": [1, 1],
        "source": 0,
        "target": 1,
    },
    "uncertainty": {"type": "budget", "deviations": [10, 10], "gamma": 1},
}


def test_a_strategy_can_beat_every_solution():
    assert worst_case(TWO_ARCS) == 11
    for flags in (("--guarantee", "expected"), ("--method", "decomposition")):
        result = solve(TWO_ARCS, *flags)
        assert result["objective"]["worst_case"] == pytest.approx(6)
        assert [atom["probability"] for atom in result["strategy"]] == pytest.approx([0.5, 0.5])
    draws = {
        solve(TWO_ARCS, "--guarantee", "expected", "--seed", seed)["solution"]["indices"][0]
        for seed in range(8)
    }
    assert draws == {0, 1}


def test_a_decomposition_ends_by_itself_on_badly_scaled_rows():
    rows = [
        {"indices": [0, 1, 2, 4, 5, 6, 7], "values": [4, 1, 2e7, 4, -3, 6, 13], "lower": 23},
        {"indices": [0, 4, 6, 7], "values": [-4e7, -4, 5, -6], "upper": -4},
        {"indices": [0, 1, 2, 3, 4, 6, 8], "values": [-3, 14, 8e7, 13, 10, -2, 16e7]}
        | {"lower": 160000035, "upper": 160000035},
        {"indices": [1, 3, 4, 5, 7], "values": [2, 6, 15, -3e7, -2], "lower": 14},
        {"indices": [0, 1, 3, 6, 7, 8], "values": [18, 9, 6, 1, 10, 9], "upper": 40},
    ]
    costs = [2.6, 6.4, 9.9, 0.8, 6.7, 7.5, 0.7, 4, 0]
    deviations = [5.3, 6.3, 4.1, 8.5, 2.8, 2.6, 0, 6.8, 5.1]
    job = {
        "problem": {"type": "milp", "costs": costs, "upper": [1] * 9, "rows": rows},
        "uncertainty": {"type": "budget", "deviations": deviations, "gamma": 4},
    }
    result = solve(job, "--method", "decomposition", "--time-limit", 20)
    assert result["stopped_by"] == "method"
    assert result["objective"]["worst_case"] == pytest.approx(18.6 + 26.7)  # of the only solution


def test_a_sweep_gives_what_separate_jobs_do():
    job = json.loads((EXAMPLES / "depots.json").read_text())
    swept = solve(job, "--sweep", "0,0.5,9,1")["sweep"]
    assert [entry["value"] for entry in swept] == [0, 0.5, 9, 1]
    for entry in swept:
        assert entry["result"]["objective"]["worst_case"] == worst_case(job, "--gamma", entry["value"])


@pytest.mark.parametrize("method", ["auto", "threshold_rounding", "decomposition"])
def test_the_answer_is_never_worse_than_the_start(method):
    result = solve(depots(start=[1, 1, 0], time_limit=0, method=method))
    assert result["objective"]["worst_case"] <= 4.5


def test_the_same_seed_gives_the_same_answer():
    problem = {"type": "selection", "choose": 10, "costs": [1] * 20}
    job = {"problem": problem, "uncertainty": {"type": "budget", "deviations": [9] * 20, "gamma": 1}}
    results = [solve(job, "--method", "randomized_rounding", "--seed", seed) for seed in (1, 1, 2)]
    assert results[0]["solution"] == results[1]["solution"] != results[2]["solution"]


@pytest.mark.parametrize(
    "problem, status, reason",
    [
        (
            {"type": "set_cover", "elements": 2, "sets": [["a"], ["a"]]},
            "infeasible",
            "element 1 is in no set",
        ),
        (
            {"type": "shortest_path", "arcs": [["a", "b"]] * 2, "source": "b", "target": "a"},
            "infeasible",
            'from node "b"',
        ),
        (
            {"type": "spanning_tree", "edges": [["a", "b"], ["c", "d"]]},
            "infeasible",
            'join node "c" to node "a"',
        ),
        ({"type": "assignment", "pairs": [["a", "x"], ["b", "x"]]}, "infeasible", '"b" and 1 more'),
        ({"type": "selection", "choose": 3}, "infeasible", "only 2 items"),
        ({"type": "knapsack", "weights": [1, 1], "capacity": -1}, "infeasible", "empty knapsack"),
        (
            {"type": "milp", "rows": [{"indices": [0, 1], "lower": 3, "name": "need"}]},
            "infeasible",
            'row "need"',
        ),
        (
            {"type": "milp", "rows": [{"indices": [0], "lower": 0.4, "upper": 0.6}]},
            "infeasible",
            "whole where required",
        ),
        ({"type": "milp", "rows": [], "lower": [0.2, 0], "upper": [0.8, 1]}, "infeasible", "no whole value"),
        ({"type": "milp", "rows": [], "lower": [None, 0]}, "unbounded", "without limit"),
    ],
)
def test_reasons(problem, status, reason):
    result = solve({"problem": {**problem, "costs": [1, 1]}})
    assert result["status"] == status and reason in result["reason"] and "solution" not in result


@pytest.mark.parametrize(
    "uncertainty, bounded",
    [
        ({"type": "box", "deviations": [2]}, True),
        ({"type": "budget", "deviations": [2], "gamma": 0.25}, False),
        ({"type": "ellipsoid", "std_dev": [2]}, True),
        ({"type": "ellipsoid", "std_dev": [0.5]}, False),
        ({"type": "scenarios", "scenarios": [[-1], [1]]}, True),
    ],
)
def test_uncertainty_can_bound_an_unbounded_problem(uncertainty, bounded):
    problem = {"type": "milp", "costs": [-1], "rows": [], "lower": [1], "upper": [None]}
    result = solve({"problem": problem, "uncertainty": uncertainty})
    assert result["status"] == ("optimal" if bounded else "unbounded")
    assert not bounded or result["objective"]["worst_case"] == pytest.approx(1)


def test_a_big_m_row_is_held_after_rounding():
    rows = [{"indices": [0, 1], "values": [1e7, -1], "lower": 0}, {"indices": [1], "lower": 0.5}]
    problem = {"type": "milp", "costs": [100, 1], "rows": rows, "upper": [1, None], "integer": [True, False]}
    assert solve({"problem": problem})["solution"] == {"indices": [0, 1], "values": [1, 0.5]}


def test_decimal_weights_fit():
    assert (
        worst_case({"problem": {"type": "knapsack", "costs": [1, 1], "weights": [0.1, 0.2], "capacity": 0.3}})
        == 2
    )


def test_many_decimal_weights_fit():
    problem = {"type": "knapsack", "costs": [1] * 100_000, "weights": [0.1] * 100_000, "capacity": 9000}
    assert worst_case({"problem": problem}, "--gap", 0) == 90_000


def test_whole_numbers_are_exact():
    row = {"indices": [0, 1], "values": [10**14, 10**14 + 1], "upper": 2 * 10**14}
    assert worst_case({"problem": {"type": "milp", "sense": "maximize", "costs": [2, 3], "rows": [row]}}) == 3


@pytest.mark.parametrize("integer", [True, False])
def test_a_near_miss_is_no_ground_for_infeasible(integer):
    row = {"indices": [0, 1, 2], "values": [0.3333333333] * 3, "lower": 1, "upper": 1}
    problem = {"type": "milp", "costs": [1, 1, 1], "rows": [row], "integer": [integer] * 3}
    assert worst_case({"problem": problem}) == pytest.approx(3)


@pytest.mark.parametrize("proof", [False, True])
def test_a_near_miss_that_decides_a_whole_variable_is_named(proof):
    """Exactly, the row leaves x1 = 1 at most; 17 misses it by 3e-13 of its side."""
    row = {"indices": [0, 1, 2], "values": [5.41e10, 1e-4, 2e10], "upper": -5899999999.999802}
    problem = {"type": "milp", "costs": [0, -1, 0], "lower": [1, 0, -3], "upper": [1, 17, 1], "rows": [row]}
    result = solve({"problem": problem, "options": {"proof": proof}})
    assert result["solution"]["values"] == [1, 17, -3]
    (warning,) = result["warnings"]
    assert warning["code"] == "near_miss" and "row 0 only to within 0.0015" in warning["detail"]


def test_a_side_that_is_left_after_cancelling_keeps_its_rounding():
    """With x0 at 1, the row leaves x1 = 0.83 + 7.17 - 8, which is not 0 in doubles."""
    rows = [{"indices": [0, 1, 2], "values": [-7.17e4, 1e-3, 8e4], "lower": 0.83e4, "upper": 0.83e4}]
    rows.append({"indices": [1, 3], "values": [1e4, -1e-3], "lower": 0, "upper": 0})
    problem = {"type": "milp", "costs": [1] * 4, "rows": rows, "integer": [True, False, True, True]}
    assert solve({"problem": problem})["solution"] == {"indices": [0, 2], "values": [1, 1]}


def test_a_ray_within_the_tolerances_is_no_ray():
    """Each variable is at most 10,000 times the next, and the last at most 1."""
    rows = [{"indices": [j, j + 1], "values": [1, -1e4], "upper": 0} for j in range(3)]
    rows.append({"indices": [3], "upper": 1})
    problem = {
        "type": "milp",
        "costs": [-1, 0, 0, 0],
        "rows": rows,
        "upper": [None] * 4,
        "integer": [False] * 4,
    }
    uncertainty = {"type": "box", "deviations": [0.5, 0, 0, 0]}
    assert worst_case({"problem": problem, "uncertainty": uncertainty}) == pytest.approx(-0.5e12)


@pytest.mark.parametrize("digits", [4, 6, 9])
def test_a_covariance_rounded_by_a_spreadsheet(digits):
    returns = np.random.default_rng(digits).normal(0, 0.2, (12, 5))
    covariance = np.cov(returns).round(digits)
    assert np.linalg.eigvalsh(covariance)[0] < 0
    job = {
        "problem": {"type": "selection", "choose": 4, "costs": returns.mean(axis=1).tolist()},
        "uncertainty": {"type": "ellipsoid", "covariance": covariance.tolist(), "two_sided": True},
    }
    result = solve(job)
    chosen = result["solution"]["indices"]
    exact = result["objective"]["nominal"] + np.sqrt(covariance[np.ix_(chosen, chosen)].sum())
    assert exact - 1e-12 <= result["certificate"]["bound"] <= exact + 1000 * 10.0**-digits


@pytest.mark.parametrize("size", [8, 60])
def test_a_cut_ellipsoids_worst_case(size):
    rng = np.random.default_rng(size)
    spread, deviations, rows = (
        rng.uniform(1, 3, size),
        rng.uniform(0.2, 1.5, size),
        rng.uniform(0, 1, (2, size)),
    )
    constraints = [
        {"indices": list(range(size)), "values": row.tolist(), "limit": size**0.5 * 0.7} for row in rows
    ]
    uncertainty = {"type": "ellipsoid", "std_dev": spread.tolist(), "deviations": deviations.tolist()}
    job = {"problem": {"type": "selection", "choose": size, "costs": [0] * size}}
    limits = [
        {"type": "ineq", "fun": lambda delta: 1 - ((delta / spread) ** 2).sum()},
        {"type": "ineq", "fun": lambda delta: size**0.5 * 0.7 - rows @ delta},
    ]
    best = minimize(
        lambda delta: -delta.sum(), 0 * spread, bounds=Bounds(0, deviations), constraints=limits, tol=1e-10
    )
    assert worst_case({**job, "uncertainty": {**uncertainty, "constraints": constraints}}) == pytest.approx(
        -best.fun, rel=1e-5
    )


def test_a_certificate_is_tight_where_only_a_row_binds_and_the_costs_cancel():
    constraints = [{"indices": [0], "limit": 1e6}]
    uncertainty = {"type": "ellipsoid", "std_dev": [5e6], "constraints": constraints}
    result = solve(
        {"problem": {"type": "selection", "choose": 1, "costs": [1 - 1e6]}, "uncertainty": uncertainty}
    )
    assert result["certificate"]["bound"] == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_a_certificate_is_tight_where_only_the_box_binds_and_the_costs_cancel(seed):
    rng = np.random.default_rng(seed)
    root, deviations = rng.integers(0, 5, (4, 4)), (1000 * rng.integers(1, 4, 4)).tolist()
    covariance = (1e8 * (root @ root.T + np.eye(4))).tolist()
    costs = [-deviations[0], -deviations[1], 9000, 9000]
    result = solve(
        {
            "problem": {"type": "selection", "choose": 2, "costs": costs},
            "uncertainty": {"type": "ellipsoid", "covariance": covariance, "deviations": deviations},
        }
    )
    assert result["objective"]["worst_case"] == pytest.approx(0, abs=1e-6)
    assert result["certificate"]["bound"] == pytest.approx(0, abs=1e-6)


def test_a_result_is_given_where_a_row_cancels_a_huge_spread():
    constraints = [{"indices": [0], "values": [0.8], "limit": 0}]
    uncertainty = {"type": "ellipsoid", "std_dev": [6e11], "constraints": constraints}
    assert (
        worst_case({"problem": {"type": "selection", "choose": 1, "costs": [0]}, "uncertainty": uncertainty})
        == 0
    )


def random_model(rng):
    """Binary, general and continuous columns, and rows that hold at a planted point."""
    n, m = rng.randint(12, 26), rng.randint(4, 12)
    integer = [rng.random() < 0.75 for _ in range(n)]
    upper = [rng.choice([1, 1, 1, 4]) if whole else rng.choice([10, None]) for whole in integer]
    planted = [rng.randint(0, top or 5) for top in upper]
    matrix = np.array(
        [[rng.randint(-9, 30) * (rng.random() < 0.4) for _ in range(n)] for _ in range(m)], float
    )
    kinds = [rng.choice("<<>>=") for _ in range(m)]
    lower_sides = [
        None if kind == "<" else a - (kind == ">") * 7.5
        for kind, a in zip(kinds, matrix @ planted, strict=True)
    ]
    upper_sides = [
        None if kind == ">" else a + (kind == "<") * 7.5
        for kind, a in zip(kinds, matrix @ planted, strict=True)
    ]
    costs = [rng.randint(-20 if top else 1, 40) * rng.choice([1, 1, 0.37]) for top in upper]
    rows = [
        {"indices": list(range(n)), "values": row.tolist(), "lower": low, "upper": high}
        for row, low, high in zip(matrix, lower_sides, upper_sides, strict=True)
    ]
    return {"type": "milp", "costs": costs, "rows": rows, "upper": upper, "integer": integer}


def random_set(rng, problem):
    only_binary = rng.random() < 0.6
    deviations = [rng.randint(0, 30) * (top == 1 or not only_binary) for top in problem["upper"]]
    indices = list(range(len(deviations)))
    constraints = [
        {
            "indices": indices,
            "values": [rng.choice([0, 0.1, 0.2]) for _ in indices],
            "limit": rng.randint(1, 6),
        }
        for _ in range(rng.choice([0, 1, 1, 2, 3, 5]))
    ]
    return {"type": "polyhedral", "deviations": deviations, "constraints": constraints}


def solve_with_highs(problem, uncertainty):
    def filled(values, none):
        return [none if value is None else value for value in values]

    n, rows, constraints = len(problem["costs"]), problem["rows"], uncertainty["constraints"]
    extra = len(constraints) + n
    weights = np.array([row["values"] for row in constraints]).reshape(-1, n)
    nominal = LinearConstraint(
        [row["values"] + [0] * extra for row in rows],
        filled([row["lower"] for row in rows], -np.inf),
        filled([row["upper"] for row in rows], np.inf),
    )
    answer = milp(
        problem["costs"] + [row["limit"] for row in constraints] + uncertainty["deviations"],
        constraints=[nominal, LinearConstraint(np.hstack([-np.eye(n), weights.T, np.eye(n)]), 0, np.inf)],
        integrality=problem["integer"] + [False] * extra,
        bounds=Bounds(
            problem.get("lower", [0] * n) + [0] * extra, filled(problem["upper"], np.inf) + [np.inf] * extra
        ),
        options={"mip_rel_gap": 1e-7, "presolve": False},
    )
    return answer.fun


@pytest.mark.parametrize("seed", seeds(60))
def test_mixed_integer_models_against_highs(seed):
    rng = random.Random(seed)
    problem = random_model(rng)
    uncertainty = random_set(rng, problem)
    ours = worst_case({"problem": problem, "uncertainty": uncertainty}, "--gap", 1e-7)
    assert ours == pytest.approx(solve_with_highs(problem, uncertainty), rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("seed", seeds(20))
def test_an_uncertain_variable_that_is_fixed_leaves_the_search_on_theta(seed):
    rng = random.Random(seed)
    problem = random_model(rng)
    uncertainty = random_set(rng, problem)
    uncertainty["constraints"] = uncertainty["constraints"][:1]
    for j, top in enumerate(problem["upper"]):
        uncertainty["deviations"][j] *= top == 1
    n, level = len(problem["costs"]), seed % 2
    for field, value in (("costs", 3), ("upper", level), ("integer", False)):
        problem[field].append(value)
    problem["lower"] = [0] * n + [level]
    uncertainty["deviations"].append(25)
    for row in problem["rows"] + uncertainty["constraints"]:
        row.update(indices=list(range(n + 1)), values=[*row["values"], 0.1 * ("limit" in row)])
    result = solve({"problem": problem, "uncertainty": uncertainty}, "--gap", 1e-7, "--proof")
    assert result["method"]["name"] == "theta_search"
    assert result["objective"]["worst_case"] == pytest.approx(
        solve_with_highs(problem, uncertainty), abs=1e-4
    )


def least_cover(costs, weights, demand, most):
    """By dynamic programming over the weight that is still needed."""
    least = np.append(0, np.full(demand, np.inf))
    for cost, weight in zip(costs, weights, strict=True):
        for _ in range(most):
            least = np.minimum(least, cost + least[np.maximum(np.arange(demand + 1) - weight, 0)])
    return least[demand]


@pytest.mark.parametrize("seed", seeds(30))
def test_thin_trees_against_dynamic_programming(seed):
    """Two covers by general integers make a long search of few fractions, which cuts at its nodes."""
    rng, size, most = random.Random(seed), 9, 4
    costs, rows, least = [], [], 0
    for part in range(2):
        weights = [rng.randint(300, 999) for _ in range(size)]
        prices, demand = [weight + rng.uniform(0, 9) for weight in weights], rng.randint(3000, 9000)
        rows.append({"indices": [part * size + j for j in range(size)], "values": weights, "lower": demand})
        costs += prices
        least += least_cover(prices, weights, demand, most)
    job = {"problem": {"type": "milp", "costs": costs, "rows": rows, "upper": most}}
    flags = ("--gap", 1e-9, "--engines", "builtin", "--threads", 1 + seed % 2)
    assert worst_case(job, *flags) == pytest.approx(least, rel=1e-8)


@pytest.mark.parametrize("seed", seeds(20))
def test_lot_sizing_against_highs(seed):
    problem = models.lot_sizing(seed)
    n = len(problem["costs"])
    for row in problem["rows"]:
        entries = dict(zip(row["indices"], row["values"], strict=True))
        row.update(
            indices=list(range(n)), values=[entries.get(j, 0) for j in range(n)], lower=row.get("lower")
        )
    uncertainty = random_set(random.Random(seed), problem)
    ours = worst_case({"problem": problem, "uncertainty": uncertainty}, "--gap", 1e-7, "--engines", "builtin")
    assert ours == pytest.approx(solve_with_highs(problem, uncertainty), rel=1e-5)


@pytest.mark.parametrize("seed", seeds(20))
def test_nested_budgets_against_highs(seed):
    rng, n = random.Random(seed), 36
    costs, weights = [rng.randint(20, 60) for _ in range(n)], [rng.randint(10, 50) for _ in range(n)]
    deviations = [round(cost * rng.uniform(0.1, 0.9), 2) for cost in costs]
    spans = [(0, 6), (6, 12), (12, 18), (18, 27), (27, 33), (0, 18), (18, 33), (0, 35)]
    constraints = [
        {
            "indices": list(range(n)),
            "values": [(first <= j < end) / deviations[j] for j in range(n)],
            "limit": rng.choice([1, 1.5, 2]) * (end - first) ** 0.5 / 2,
        }
        for first, end in spans
    ]
    uncertainty = {"type": "polyhedral", "deviations": deviations, "constraints": constraints}
    row = {"indices": list(range(n)), "values": weights, "lower": None, "upper": sum(weights) // 2}
    model = {
        "type": "milp",
        "costs": [-cost for cost in costs],
        "rows": [row],
        "upper": [1] * n,
        "integer": [True] * n,
    }
    best = solve_with_highs(model, uncertainty)
    knapsack = {"type": "knapsack", "costs": costs, "weights": weights, "capacity": row["upper"]}
    result = solve({"problem": knapsack, "uncertainty": uncertainty}, "--gap", 1e-7)
    assert result["method"]["name"] == "level_search"
    assert -result["objective"]["worst_case"] == pytest.approx(best, rel=1e-6)
    assert worst_case({"problem": model, "uncertainty": uncertainty}, "--gap", 1e-7) == pytest.approx(
        best, rel=1e-6
    )


def test_on_a_terminal_ctrl_c_prints_the_best_so_far(tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(endless()))
    terminal, device = pty.openpty()
    with subprocess.Popen(
        [ROBUSTD, "solve", tmp_path / "job.json"], stdout=subprocess.PIPE, stderr=device
    ) as process:
        shown = b""
        while b"%" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
    assert (process.returncode, result["status"], result["stopped_by"]) == (0, "feasible", "cancel")
    while b"best bound" not in shown:
        shown += os.read(terminal, 4096)
    assert b"certificate verified" in shown


def test_help_version_and_mistakes():
    assert run("--version").stdout.startswith("robustd 0.")
    assert "--time-limit" in run("solve", "--help").stdout and "--max-body" in run("serve", "-h").stdout
    assert run("solve", "-", input=depots()).stderr == ""
    assert 'the nearest is "solve"' in run("slove").stderr
    assert "the nearest is --gamma" in refusal(depots(), "--gama", 1)
    assert "--gamma needs a number" in refusal(depots(), "--gamma", "-1")
    assert "--gamma needs deviations" in refusal({"problem": depots()["problem"]}, "--gamma", 1)
    assert "--max-body" in run("serve", "--max-body", "lots").stderr


def test_quickstart():
    environment = {**os.environ, "ROBUSTD": ROBUSTD}
    done = subprocess.run(
        [ROOT / "deploy" / "quickstart"], env=environment, capture_output=True, text=True, timeout=100
    )
    assert done.returncode == 0, done.stderr
    for words in ("Bradford hill", "worst case  385", "worst case  510", "Verified, without a solver"):
        assert words in done.stdout
