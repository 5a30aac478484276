"""Pyomo's models, as their users write them."""

import itertools
import json
import random
import subprocess
import sys

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
import robustd
from pyomo.gdp import Disjunction
from robustd import InvalidJob, box, budget, ellipsoid, history, scenarios, solve
from robustd.posing import pose
from scipy.optimize import linprog

approx = pytest.approx


def shops():
    """Stock costs 1 now, and 3 once the demand is known."""
    m = pyo.ConcreteModel()
    m.towns = pyo.Set(initialize=["north", "south"])
    m.demand = pyo.Param(m.towns, initialize={"north": 10, "south": 20}, mutable=True)
    m.price = pyo.Param(initialize=1, mutable=True)
    m.stock, m.rush = (pyo.Var(m.towns, within=pyo.NonNegativeReals) for _ in range(2))
    m.serve = pyo.Constraint(m.towns, rule=lambda m, t: m.stock[t] + m.rush[t] >= m.demand[t])
    m.cost = pyo.Objective(expr=m.price * sum(m.stock.values()) + 3 * sum(m.rush.values()))
    return m


def random_expression(rng, m, depth, variables, parameters):
    """Linear in the variables, and in the uncertain parameters."""

    def part(variables=variables, parameters=parameters):
        return random_expression(rng, m, depth - 1, variables, parameters)

    if not depth:
        leaves = [rng.randint(1, 5), np.float64(1.5), m.certain, m.fixed, m.rigid]
        return rng.choice(
            leaves + [*m.x.values(), m.part.y] * 2 * variables + [*m.p.values()] * 2 * parameters
        )
    shape = rng.randrange(10)
    if shape < 2:
        return part() + part() - part()
    if shape < 5:
        first = (variables and rng.random() < 0.5, parameters and rng.random() < 0.5)
        return part(*first) * part(variables and not first[0], parameters and not first[1])
    if shape == 5:
        m.part.add_component(f"named{rng.random()}", named := pyo.Expression(expr=part()))
        return named
    if shape == 6:
        return -part() / (1 + abs(part(False, False)))
    if shape == 7:
        return pyo.Expr_if(m.certain >= rng.randint(0, 5), part(), part()) * pyo.sqrt(m.fixed**2)
    return pyo.quicksum(rng.randint(-2, 2) * part() for _ in range(3)) ** (1 if shape == 8 else m.certain - 1)


@pytest.mark.parametrize("seed", range(150))
def test_the_job_has_the_values_that_pyomo_computes(seed):
    rng, m = random.Random(seed), pyo.ConcreteModel()
    m.x, m.fixed, m.part = pyo.Var(range(3)), pyo.Var(), pyo.Block()
    m.part.y, m.certain, m.rigid = pyo.Var(), pyo.Param(initialize=2, mutable=True), pyo.Param(initialize=4)
    m.p = pyo.Param(range(3), initialize=lambda m, k: rng.randint(-2, 2), mutable=True)
    m.fixed.fix(-3)
    m.cost = pyo.Objective(expr=m.p[0] * m.x[0] / 977 + random_expression(rng, m, 3, True, True))
    sides = [random_expression(rng, m, 2, False, True) + m.certain * 0.5 for _ in range(2)]
    body = m.x[1] / 991 + random_expression(rng, m, 3, True, True)
    m.part.ranged = pyo.Constraint(expr=(sides[0], body, sides[1] + m.p[1] / 7))
    m.equal = pyo.Constraint(expr=body == sides[0])
    job = json.loads(pose(m, uncertain={m.p: box(1)}).job)
    problem, moves = job["problem"], [rng.uniform(-1, 1) for _ in m.p]
    x = [rng.uniform(-3, 3) for _ in problem["names"]]
    for variable in (*m.x.values(), m.part.y):
        variable.value = x[problem["names"].index(variable.name)] if variable.name in problem["names"] else 7
    for k, move in enumerate(moves):
        m.p[k] = m.p[k].value + move
    slacks = {None: problem["offset"] + np.dot(problem["costs"], x)}
    for i, row in enumerate(problem["rows"]):
        side = row["upper"] if row["lower"] is None else row["lower"]
        slacks[i] = sum(a * x[j] for j, a in zip(row["indices"], row["values"], strict=True)) - side
    for effect in job["parameters"]["effects"]:
        factor = x[effect["variable"]] if "variable" in effect else -1 if "row" in effect else 1
        slacks[effect.get("row")] += effect["by"] * moves[effect["parameter"]] * factor
    expected = [m.cost, m.equal.body - m.equal.upper, body - sides[0], body - sides[1] - m.p[1] / 7]
    assert list(slacks.values()) == approx([pyo.value(each) for each in expected], abs=1e-7)


def corners(up, down, gamma):
    """They include the vertices of a budget whose gamma is a multiple of a half."""
    shares = itertools.product([-1, -0.5, 0, 0.5, 1], repeat=len(up))
    return {
        tuple(s * (u if s > 0 else d) for s, u, d in zip(each, up, down, strict=True))
        for each in shares
        if sum(map(abs, each)) <= gamma
    }


@pytest.mark.filterwarnings("ignore:.* no effect")
@pytest.mark.parametrize("seed", range(24))
def test_several_sets_against_all_their_corners(seed):
    rng, m = np.random.default_rng(seed), pyo.ConcreteModel()
    is_exact, is_apart = seed % 3 == 0, seed % 3 == 1
    m.a, m.b = (pyo.Param(range(2), initialize=5, mutable=True) for _ in range(2))
    m.x, m.y = pyo.Var(range(2), bounds=(0, 100)), pyo.Var(range(2), bounds=(0, 100))
    uses, gains, costs = rng.integers(-2, 4, (2, 4)), rng.integers(1, 4, (2, 4)), rng.integers(1, 9, 4)
    uses[:, ::2] = rng.integers(1, 4, (2, 2))
    if is_apart:
        uses[0, 2:] = uses[1, :2] = 0
    inputs, decisions = [*m.a.values(), *m.b.values()], [*m.x.values(), *m.y.values()]
    m.rows = pyo.Constraint(range(2), rule=lambda m, i: gains[i] @ decisions >= uses[i] @ inputs)
    m.cost = pyo.Objective(expr=costs @ decisions)
    sets = [(rng.integers(1, 5, 2), rng.integers(0, 3, 2), rng.choice([1, 1, 1.5, 2])) for _ in range(2)]
    uncertain = {p: budget(up, down=down, gamma=g) for p, (up, down, g) in zip((m.a, m.b), sets, strict=True)}
    result = solve(m, uncertain=uncertain, **({"adaptive": m.y, "recourse": "exact"} if is_exact else {}))
    needs = {tuple(uses @ (5 + np.array(a + b))) for a in corners(*sets[0]) for b in corners(*sets[1])}
    needs = [need for need in needs if not any(np.less(need, other).all() for other in needs)]
    width, rows, sides = 3 + 2 * len(needs), [], []
    for k, need in enumerate(needs):
        lines = np.zeros((3, width))
        lines[:, [1, 2, 3 + 2 * k * is_exact, 4 + 2 * k * is_exact]] = [*-gains, costs]
        lines[2, 0] = -1
        rows, sides = [*rows, *lines], [*sides, -need[0], -need[1], 0]
    best = linprog(np.eye(width)[0], rows, sides, bounds=[(None, None)] + [(0, 100)] * (width - 1)).fun
    assert (result.status, result.worst_case) == ("optimal", approx(best, rel=2e-4, abs=1e-6))
    assert robustd.verify(result)
    if is_exact:
        assert result.policy(result.bad_case).value == approx(best, rel=2e-4, abs=1e-6)


def test_the_answer_comes_back_by_the_models_own_objects():
    m = shops()
    m.total = pyo.Constraint(expr=sum(m.stock.values()) <= 30)
    result = solve(
        m, uncertain={m.demand: budget([4, 8], down=0, gamma=1)}, adaptive=[m.rush], recourse="exact"
    )
    assert (result.worst_case, pyo.value(m.cost)) == approx((54, result.nominal))
    assert result[m.stock] == approx({"north": m.stock["north"].value, "south": m.stock["south"].value})
    assert result.bad_case[m.demand] == {"north": 10, "south": 28}
    assert dict(result.bad_case) == {"demand[north]": 10, "demand[south]": 28}
    assert result.bad_case_response[m.rush["south"]] == approx(8)
    for seen in (
        {m.demand: [12, 20]},
        {"north": 12, "south": 20},
        [(m.demand, {"north": 12, "south": 20})],
        [12, 20],
    ):
        later = result.policy(seen)
        assert later and later[m.rush] == approx({"north": 2, "south": 0}) and not later.outside_set
    assert result.policy(pd.Series({"south": 90, "north": 10})).outside_set
    assert m.demand["south"].value == 20 and not m.stock["north"].stale
    assert result.to_frame().set_index("variable").loc["rush[south]"].tolist() == [0, True, approx(8)]
    again = {"uncertain": {m.demand: box([4, 8])}, "adaptive": m.rush}
    for given in (result, result.amounts, result.chosen, result.to_frame()):
        assert robustd.evaluate(given, m, **again)["objective"]["worst_case"] == approx(66)
    assert solve(m, start=result, **again).worst_case == approx(66)


@pytest.mark.parametrize(
    ("deviations", "worst"),
    [
        (2, 34),
        ("10%", 33),
        ({"relative": {"south": 0.5}}, 40),
        (np.array([1, 4]), 35),
        (["10%", 4], None),
        ({"south": 4}, 34),
        ({"demand[south]": "20%", "north": 1}, 35),
        (pd.Series({"south": 4, "north": 0}), 34),
        (pd.Series([1, 4]), 35),
        ({"east": 1}, None),
        ([1, 2, 3], None),
        (-1, None),
        (float("nan"), None),
    ],
)
def test_deviations(deviations, worst):
    m = shops()
    if worst is None:
        with pytest.raises(InvalidJob, match="in the deviations of demand"):
            solve(m, uncertain={m.demand: box(deviations)})
    else:
        assert solve(m, uncertain={m.demand: box(deviations)}).worst_case == approx(worst)


def test_keys():
    m = shops()
    assert solve(m).worst_case == 30
    assert solve(m, uncertain=[(m.price, box(0.5))]).worst_case == approx(45)
    assert solve(m, [(m.price, box(0.5)), (m.demand["north"], box(2))]).worst_case == approx(48)
    for each in ([5, 0.5], {m.demand: 5, "price": 0.5}):
        assert solve(m, [((m.demand, m.price), budget(each, gamma=1))]).worst_case == approx(60)
    assert solve(m, {"demand": box(1)}, adaptive=["rush"]).worst_case == approx(32)
    sweep = solve(m, {m.demand: budget(4, gamma=1)}, sweep=[0.5]).sweep
    sweep[0.5].load()
    assert pyo.value(m.cost) == approx(34) and robustd.verify(sweep[0.5])
    apart = [(m.demand["north"], ellipsoid(1, radius=2)), (m.demand["south"], ellipsoid(covariance=[[9]]))]
    assert solve(m, apart).worst_case == approx(35, rel=1e-4)


def test_two_indices():
    m = pyo.ConcreteModel()
    m.cost = pyo.Param(["a", "b"], [1, 2, 3], initialize=1, mutable=True)
    m.x = pyo.Var(m.cost.index_set(), bounds=(lambda m, i, j: (j + 10 * (i == "b"), None)))
    m.total = pyo.Objective(expr=sum(m.cost[at] * m.x[at] for at in m.x))
    table = pd.DataFrame([[0, 0, 0], [0, 0, 1]], index=["b", "a"], columns=[1, 2, 3])
    for deviations in (table, {("a", 3): 1}, [[0, 0, 1], [0, 0, 0]]):
        assert solve(m, {m.cost: box(deviations)}).worst_case == approx(45)
    assert solve(m, [(m.cost["b", :], box({2: 1}))]).worst_case == approx(54)
    with pytest.raises(InvalidJob, match=r"the shape is \(3, 2\), and must be \(2, 3\)"):
        solve(m, {m.cost: box(np.ones((3, 2)))})


def test_frames(tmp_path):
    m, rng = shops(), np.random.default_rng(1)
    cases = pd.DataFrame({"south": [20, 20, 20, 40], "north": [10, 12, 12, 12]})
    assert solve(m, {m.demand: scenarios(cases, tail=1)}, adaptive=m.rush).worst_case == approx(47)
    assert m.stock["north"].value == approx(12)
    priced = cases.rename(columns="demand[{}]".format).assign(price=2)
    assert solve(m, [((m.price, m.demand), scenarios(priced))]).worst_case == approx(104)
    days = pd.DataFrame({"south": rng.normal(20, 3, 200), "north": rng.normal(10, 1, 200)})
    spread = solve(m, {m.demand: ellipsoid(covariance=days.cov())})
    assert spread[m.stock] == approx(
        {"north": 10 + days.north.std(), "south": 20 + days.south.std()}, rel=1e-3
    )
    days.insert(0, "day", pd.date_range("2026-01-01", periods=200))
    days.to_csv(tmp_path / "days.csv", index=False)
    for past in (days, days.set_index("day"), robustd.from_file(tmp_path / "days.csv")):
        result = solve(m, {m.demand: history(past)}, adaptive=[m.rush])
        assert 30 < result.promise < 45 and result[m.stock["south"]] > 1.5 * result[m.stock["north"]]
        assert result.policy({"north": 10, "south": 22})
        assert "serve[south]" in result.policy({"north": 10, "south": 500}).reason
    with pytest.raises(InvalidJob, match="'sout' is not among its entries, which are such as 'north'"):
        solve(m, {m.demand: scenarios(cases.rename(columns={"south": "sout"}))})
    with pytest.raises(InvalidJob, match=r"scenario 0 has no value for demand\[north\]"):
        solve(m, {m.demand: scenarios(cases.where(cases > 10))})


def test_what_a_variable_sees():
    m = shops()
    m.stock.fix(0)
    uncertain = {m.demand: budget(4, down=0, gamma=1)}
    own = solve(m, uncertain, adaptive={m.rush: lambda town: m.demand[town]})
    assert own.worst_case == approx(102) and own[m.stock] == {"north": 0, "south": 0}
    assert own.policy({"north": 11})[m.rush] == {"north": approx(11), "south": None}
    for blind in ([(m.rush, m.demand["north"])], [{"variables": m.rush, "sees": [m.demand["north"]]}]):
        assert solve(m, uncertain, adaptive=blind).policy({"north": 11})[m.rush["south"]] == approx(23)
    with pytest.raises(InvalidJob, match="sees price, which is not in `uncertain`"):
        solve(m, uncertain, adaptive={m.rush: m.price})


def test_blocks_bounds_and_deactivated_parts():
    m = pyo.ConcreteModel()
    m.site = pyo.Block(["a", "b", "c"])
    for site in m.site.values():
        site.wind = pyo.Param(initialize=10.5, mutable=True)
        site.power = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(-5, 2 * site.wind))
        site.low = pyo.Constraint(expr=site.power <= 1)
    m.site["a"].low.deactivate()
    m.site["b"].deactivate()
    m.endless = pyo.Param(initialize=float("inf"), mutable=True)
    m.free = pyo.Constraint(expr=m.site["a"].power <= m.endless)
    m.total = pyo.Objective(expr=sum(m.site[:].power), sense=pyo.maximize)
    result = solve(m, [(m.site[:].wind, box({"a": 1.2, "b": 2}))])
    assert result[m.site[:].power] == {"a": 18, "b": 17, "c": 1}
    m.need = pyo.Constraint(expr=m.site["a"].power >= 20)
    with pytest.warns(robustd.RobustdWarning, match=r"no decision was loaded.*need.*site\[a\].wind 9.3"):
        result = solve(m, [(m.site[:].wind, box(1.2))])
    assert [each.name for each in result.conflict] == ["need", "site[a].power"] and result.conflict[
        0
    ] is m.need


def test_a_deep_expression():
    m = pyo.ConcreteModel()
    m.rate, m.cost = pyo.Param(initialize=1, mutable=True), pyo.Param(initialize=1, mutable=True)
    m.x = pyo.Var(range(3000), bounds=(1, 2))
    total = 0
    for x in m.x.values():
        total = m.rate * total + x
    m.total = pyo.Objective(expr=m.cost * total)
    assert solve(m, [(m.cost, box(1))]).worst_case == approx(6000)


@pytest.mark.parametrize(
    ("term", "said"),
    [
        (lambda m: m.stock["north"] * m.rush["north"], r"multiplies the variable \w+\[north\] by"),
        (lambda m: m.stock["north"] ** 2, r"is not linear: it has the term stock\[north\]\*\*2"),
        (lambda m: pyo.log(m.stock["north"]), "is not linear: it has the term log"),
        (lambda m: m.stock["north"] / m.demand["north"], "not linear in what is uncertain"),
        (lambda m: m.demand["south"] * m.demand["north"] * m.stock["north"], "Make their product"),
        (
            lambda m: pyo.Expr_if(m.demand["north"] >= 1, m.stock["north"], 0),
            "not linear in what is uncertain",
        ),
        (lambda m: m.stock["north"] / (m.price - 1), "has no value: .*division by zero"),
        (lambda m: m.stock["north"] * float("inf"), "NaN or an infinity"),
    ],
)
def test_a_term_that_is_refused_names_its_constraint(term, said):
    m = shops()
    m.odd = pyo.Constraint([7], rule=lambda m, _: term(m) <= 5)
    with pytest.raises(InvalidJob, match=rf"odd\[7\] .*{said}"):
        solve(m, {m.demand: box(1)})


def test_other_refusals():
    m, other = shops(), shops()
    m.rigid, m.unused = pyo.Param([1], initialize=1), pyo.Param([1], initialize=1, mutable=True)
    m.single = pyo.Param(initialize=1)
    for arguments, said in [
        ({"uncertain": {m.rigid: box(1)}}, "mutable=True"),
        ({"uncertain": [(m.single, box(1))]}, "mutable=True"),
        ({"uncertain": {m.unused: box(1)}}, "no active part of the model depends on it"),
        ({"uncertain": {other.demand: box(1)}}, "another model"),
        ({"uncertain": {m.stock: box(1)}}, "is a variable"),
        ({"uncertain": {m.demand: 0.1}}, "needs a set"),
        ({"uncertain": box(1)}, "which parameters"),
        ({"uncertain": {m.demand: box(1), "demand[north]": box(1)}}, "twice"),
        ({"uncertain": {m.demand: box(1), "price": ellipsoid(1)}}, "only beside other ellipsoids"),
        ({"uncertain": {m.demand: box(1), "price": scenarios([[1]])}}, "cannot stand beside"),
        ({"uncertain": {m.demand: box(1), "price": box(1)}, "sweep": [1]}, "varies one set"),
        ({"uncertain": {m.demand: box(1)}, "adaptive": [m.price]}, "not a variable"),
        ({"uncertain": {"price": box(1)}, "adaptive": [m.stock]}, r"stock\[north\]"),
        ({"adaptive": [m.rush]}, "something `uncertain`"),
    ]:
        with pytest.raises(InvalidJob, match=said):
            solve(m, **arguments)
    for name, part in [
        ("either", Disjunction(expr=[[m.stock["north"] <= 1], [m.stock["south"] <= 1]])),
        ("ordered", pyo.SOSConstraint(var=m.stock, sos=1)),
        ("second", pyo.Objective(expr=0)),
    ]:
        m.add_component(name, part)
        with pytest.raises(InvalidJob, match=name):
            solve(m)
        for each in (part, m.either_disjuncts):
            each.deactivate()
    with pytest.raises(InvalidJob, match="create_instance"):
        solve(pyo.AbstractModel())


def test_no_library_is_imported_before_it_is_used():
    code = "import robustd, sys; print({'pyomo', 'cvxpy', 'pulp', 'numpy', 'pandas'} & sys.modules.keys())"
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=robustd.__path__[0] + "/..") == b"set()\n"
    )
