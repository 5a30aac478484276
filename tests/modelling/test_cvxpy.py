"""CVXPY's problems, against CVXPY itself on a copy of the model for each corner of the set."""

import itertools

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
import robustd
from robustd import InvalidJob, box, budget, ellipsoid, history, scenarios, solve

approx = pytest.approx
TERMS = [
    lambda x, p, a: cp.norm1(x - p),
    lambda x, p, a: cp.sum(cp.multiply(p, x)),
    lambda x, p, a: cp.max(cp.multiply(a, p) - x),
    lambda x, p, a: cp.sum(cp.pos(cp.cumsum(p - x, axis=1))),
    lambda x, p, a: cp.sum_largest(cp.vec(cp.multiply(p, x) + a, order="C"), 2),
    lambda x, p, a: cp.norm(x[0] - a[1], "inf") + p[1, 0],
    lambda x, p, a: -cp.sum(cp.minimum(x, p)[:, 0]) + (p @ x.T)[0, 1],
    lambda x, p, a: cp.abs(p[0, 1] - 1) + cp.sum(x[a > 2]),
]


def reference(model, cases, is_adaptive=False):
    now, worst, later = cp.Variable((2, 2), bounds=[-4, 9]), cp.Variable(), cp.Variable(nonneg=True)
    limits = []
    for case in cases:
        cost, rows = model(now, cp.Variable(nonneg=True) if is_adaptive else later, cp.Constant(case))
        limits += [cost <= worst, *rows]
    return cp.Problem(cp.Minimize(worst), limits).solve(solver="SCIPY")


@pytest.mark.filterwarnings("ignore:.* no effect")
@pytest.mark.parametrize("seed", range(30))
def test_piecewise_linear_models(seed):
    rng = np.random.default_rng(seed)
    usual, up, a = rng.integers(1, 6, (3, 2, 2))
    first, second, third = (TERMS[k] for k in rng.choice(len(TERMS), 3))
    gamma, is_adaptive, sign = rng.integers(1, 3), seed % 2, rng.choice([1, -1])

    def model(x, y, p):
        cost = first(x, p, a) + second(x, p, a) + 2 * y + cp.sum(cp.multiply(a, x)) / 9
        return cost, [third(x, p, a) <= y + 1, x[0, 1] - x[1, 0] == 1]

    shares = [
        np.reshape(s, (2, 2)) for s in itertools.product([-1, 0, 1], repeat=4) if np.abs(s).sum() == gamma
    ]
    cases = [usual + up * share for share in shares]
    x, y, p = cp.Variable((2, 2), bounds=[-4, 9]), cp.Variable(nonneg=True), cp.Parameter((2, 2), value=usual)
    cost, rows = model(x, y, p)
    problem = cp.Problem(cp.Minimize(cost) if sign > 0 else cp.Maximize(-cost), rows)
    best = reference(model, cases, is_adaptive)
    for moves in (budget(up, gamma=gamma), scenarios(cases)):
        stages = {"adaptive": [y], "recourse": "exact" if "gamma" in moves else None} if is_adaptive else {}
        result = solve(problem, uncertain={p: moves}, **stages)
        assert (result.status, sign * result.worst_case) == ("optimal", approx(best, rel=2e-4, abs=1e-5))
        assert robustd.verify(result) and np.array_equal(x.value, result[x])
        assert problem.status == "optimal" and problem.value == approx(result.nominal, rel=1e-4, abs=1e-5)


def test_arrays_come_back_in_their_shapes():
    need = cp.Parameter((2, 3), value=np.arange(6).reshape(2, 3), name="need")
    price, tax = cp.Parameter(value=2), cp.Parameter(value=2.25)
    stock, rush = (
        cp.Variable((2, 3), integer=True, name="stock"),
        cp.Variable((2, 3), nonneg=True, name="rush"),
    )
    cost = cp.sum(stock) + price * cp.sqrt(tax) * cp.sum(rush)
    problem = cp.Problem(cp.Minimize(cost), [stock + rush >= need, stock <= 5])
    result = solve(problem, uncertain={need: box({(0, 2): 1, (1, 2): 2})}, adaptive=[rush], recourse="exact")
    assert result.worst_case == approx(22) and stock.value.tolist() == [[0, 1, 3], [3, 4, 5]]
    assert result.bad_case[need[1]].tolist() == [3, 4, 7] and result.amounts["stock[0, 2]"] == 3
    assert result.policy({need: need.value + [[0, 0, 0], [0, 0, 1.5]]})[rush][1, 2] == approx(1.5)
    with pytest.warns(robustd.RobustdWarning, match=r"no decision was loaded.*need\[1, 2\] 7"):
        result = solve(
            cp.Problem(problem.objective, [*problem.constraints, rush <= 1]), [(need[1, 1:], box([0, 2]))]
        )
    assert len(result.conflict) == 3 and result.conflict[0] is problem.constraints[0] and stock.value is None


def test_attributes_of_variables():
    limit = cp.Parameter(2, value=[2.5, 3.5])
    x, y = cp.Variable(2, bounds=[0, limit]), cp.Variable((2, 2), boolean=[(0, 1), (1, 1)])
    z, w = cp.Variable(nonpos=True), cp.Variable(boolean=True)
    problem = cp.Problem(cp.Maximize(cp.sum(x) + cp.sum(y) + z + w), [y <= 1.5])
    plain = problem.solve(solver="SCIPY"), y.value
    assert solve(problem, uncertain={limit: box(1)}).worst_case == approx(plain[0] - 2)
    assert x.value == approx([1.5, 2.5]) and y.value == approx(plain[1])


def test_frames_go_by_position():
    rng, gain = np.random.default_rng(2), cp.Parameter(3, value=[1, 1.1, 1.2])
    share = cp.Variable(3, nonneg=True)
    problem = cp.Problem(cp.Maximize(gain @ share), [cp.sum(share) == 1])
    days = pd.DataFrame(rng.normal(gain.value, [0.01, 0.02, 0.5], (200, 3)), columns=["bond", "fund", "coin"])
    assert solve(problem, {gain: history(days)}).promise > 1.05 and share.value[1] > 0.8
    risk = np.linalg.cholesky(days.cov()).T @ share
    best = cp.Problem(cp.Maximize(gain @ share - 2 * cp.norm(risk)), problem.constraints).solve(
        solver="CLARABEL"
    )
    assert solve(problem, {gain: ellipsoid(covariance=days.cov(), radius=2)}).worst_case == approx(
        best, rel=2e-4
    )
    assert solve(problem, {gain: box(days.std())}).worst_case == approx(1.1 - days.fund.std())


def test_a_function_under_an_affine_rule_is_warned_of():
    x, p = cp.Variable(2), cp.Parameter(2, value=[1, 2])
    problem = cp.Problem(cp.Minimize(cp.norm1(x - p)))
    with pytest.warns(robustd.RobustdWarning, match="norm1 in the objective .* may be overstated"):
        result = solve(problem, {p: ellipsoid(1)})
    assert result.worst_case >= 2**0.5 - 1e-6 and len(result.to_frame()) == 2
    assert robustd.evaluate(result.amounts, problem, {p: budget(1, gamma=1)})["objective"]["worst_case"] < 1.1


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (lambda x, p: cp.norm(x) <= p[0], "is not linear: it has the function"),
        (lambda x, p: cp.exp(x) <= p, "is not linear: it has the function exp"),
        (lambda x, p: cp.SOC(x[0], x), "is not linear: it is a SOC"),
        (lambda x, p: x[0] * x[1] <= p[0], "is not linear"),
        (lambda x, p: x <= cp.abs(p), "not linear in what is uncertain"),
        (lambda x, p: p[0] * p[1] * x <= 1, "not linear in what is uncertain"),
        (lambda x, p: x >= cp.square(p), "is not linear"),
        (lambda x, p: cp.real(1j * x) <= p, "complex"),
    ],
)
def test_a_term_that_is_refused_names_its_constraint(row, said):
    x, p = cp.Variable(2), cp.Parameter(2, value=[1, 2])
    with pytest.raises(InvalidJob, match=rf"constraints\[1\] \(`.*{said}"):
        solve(cp.Problem(cp.Minimize(p @ x), [x >= 0, row(x, p)]), {p: box(1)})


def test_other_refusals():
    x, p = cp.Variable(2), cp.Parameter(2, value=[1, 2], nonneg=True, name="p")
    problem = cp.Problem(cp.Minimize(p @ cp.abs(x)))
    doubled, empty = cp.CallbackParam(lambda: 2 * p.value, 2), cp.Parameter(name="empty")
    for model, uncertain, said in [
        (problem, {p: box(3)}, r"sign of p\[0\], and its set lets it reach -2"),
        (problem, {x: box(1)}, "only a Parameter"),
        (problem, {empty: box(1)}, "not part of the problem"),
        (problem, [(2 * p, box(1))], "nor a slice"),
        (cp.Problem(problem.objective, [x >= empty]), {p: box(1)}, "empty needs a real value"),
        (cp.Problem(problem.objective, [x >= doubled]), {p: box(1)}, "CallbackParam"),
        (cp.Problem(cp.Minimize(cp.trace(cp.Variable((2, 2), PSD=True)))), None, "declared as PSD"),
        (x, None, "give the Problem"),
    ]:
        with pytest.raises(InvalidJob, match=said):
            solve(model, uncertain)
