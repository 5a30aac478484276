"""Models in Python: RSOME's examples beside RSOME, and translating beside each library's own LP file."""

import argparse
import inspect
import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "api/clients/python"), str(ROOT / "tests/modelling")]
os.environ.setdefault("ROBUSTD_PROGRAM", str(ROOT / "build/robustd"))

import cvxpy as cp  # noqa: E402
import highspy  # noqa: E402
import numpy as np  # noqa: E402
import published  # noqa: E402
import pulp  # noqa: E402
import pyomo.environ as pyo  # noqa: E402
import robustd  # noqa: E402
import scipy.sparse  # noqa: E402
from robustd.posing import pose  # noqa: E402

NON_ZEROS = 100_000


def timed(action, repeats=3):
    """Its value, and the least of its times. A slow one is run once."""
    times = []
    while len(times) < repeats and sum(times) < 5:
        started = time.perf_counter()
        value = action()
        times.append(time.perf_counter() - started)
    return value, min(times)


def compare_examples(seed):
    print("| problem | worst case | Pyomo | CVXPY | RSOME | lines added |\n" + "| --- " * 6 + "|")
    for kind in published.PROBLEMS:
        problem = kind(np.random.default_rng(seed))
        ways = [problem.pyomo, problem.cvxpy, problem.rsome]
        values, times = zip(*map(timed, ways), strict=True)
        assert np.allclose(values, values[2], rtol=1e-4), values
        lines = ", ".join(str(inspect.getsource(way).count("# robust\n")) for way in ways)
        print(f"| {kind.__name__} | {values[2]:.6g} | {' | '.join(f'{t:.3f} s' for t in times)} | {lines} |")


def pyomo_model(columns, values, moving, path):
    m, (rows, _) = pyo.ConcreteModel(), columns.shape
    m.x = pyo.Var(np.unique(columns).tolist(), bounds=(0, 1))
    m.need = pyo.Param(range(rows), initialize=1, mutable=True)
    uses = {at: float(a) for at, a in np.ndenumerate(values)}
    if moving == "coefficients":
        uses = m.use = pyo.Param(list(uses), initialize=uses, mutable=True)
    m.rows = pyo.Constraint(
        range(rows),
        rule=lambda m, i: sum(uses[i, k] * m.x[j] for k, j in enumerate(columns[i].tolist())) >= m.need[i],
    )
    m.cost = pyo.Objective(expr=sum(m.x.values()))
    key = m.need if moving == "sides" else m.use
    return lambda: pose(m, {key: robustd.budget("10%", gamma=5)}), lambda: m.write(path)


def cvxpy_model(columns, values, moving, path):
    """CVXPY writes no file itself. Its way to one is the data that it makes for HiGHS, which HiGHS writes."""
    rows, width = columns.shape
    x, need = cp.Variable(columns.max() + 1, nonneg=True), cp.Parameter(rows, value=np.ones(rows))
    use = cp.Parameter(values.shape, value=values)
    matrix = scipy.sparse.csr_array((values.ravel(), columns.ravel(), np.arange(rows + 1) * width))
    served = matrix @ x if moving == "sides" else use @ x[:width]

    def problem():
        return cp.Problem(cp.Minimize(cp.sum(x)), [served >= need])

    def write():
        data, highs = problem().get_problem_data("HIGHS")[0], highspy.Highs()
        lines, count = data["A"].tocsr(), len(data["c"])
        highs.silent()
        highs.addCols(count, data["c"], np.zeros(count), np.full(count, np.inf), 0, [], [], [])
        highs.addRows(
            rows, np.full(rows, -np.inf), data["b"], lines.nnz, lines.indptr, lines.indices, lines.data
        )
        highs.writeModel(path)

    return lambda: pose(
        problem(), {need if moving == "sides" else use: robustd.budget("10%", gamma=5)}
    ), write


def pulp_model(columns, values, moving, path):
    problem, x = pulp.LpProblem(), pulp.LpVariable.dicts("x", np.unique(columns).tolist(), 0, 1)
    problem += pulp.lpSum(x.values())
    lines = zip(columns.tolist(), values.tolist(), strict=True)
    rows = [pulp.lpDot(uses, [x[j] for j in line]) >= 1 for line, uses in lines]
    for row in rows:
        problem += row
    key = rows if moving == "sides" else x
    return lambda: pose(problem, [(key, robustd.budget("10%", gamma=5))]), lambda: problem.writeLP(path)


def compare_translations(seed, path):
    print(
        "\n| library | rows × variables | uncertain | translating | its LP file | ratio |\n"
        + "| --- " * 6
        + "|"
    )
    rng = np.random.default_rng(seed)
    for build, kinds in ((pyomo_model, "coefficients"), (cvxpy_model, "coefficients"), (pulp_model, "costs")):
        for rows, variables in ((1000, 2000), (20000, 20000)):
            columns = np.array([rng.choice(variables, NON_ZEROS // rows, replace=False) for _ in range(rows)])
            for moving in ("sides", kinds):
                actions = build(columns, rng.uniform(1, 9, columns.shape).round(2), moving, path)
                ours, theirs = (timed(action)[1] for action in actions)
                cells = [
                    build.__name__[:-6],
                    f"{rows:,} × {variables:,}",
                    moving,
                    f"{ours:.2f} s",
                    f"{theirs:.2f} s",
                ]
                print(f"| {' | '.join(cells)} | {ours / theirs:.1f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=["examples", "translations"])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    if arguments.only != "translations":
        compare_examples(arguments.seed)
    if arguments.only != "examples":
        with tempfile.TemporaryDirectory() as folder:
            compare_translations(arguments.seed, f"{folder}/model.lp")
