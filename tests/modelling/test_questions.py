"""The further questions about models, in each model's own terms. Expected values are worked out by hand."""

import cvxpy as cp
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
import robustd
from robustd import InvalidJob, box, budget, solve

approx = pytest.approx


def plants():
    """Plants of 10 units each cost 5, 6 and 8. A unit costs 1, and 4 if it is bought in."""
    m = pyo.ConcreteModel()
    m.demand = pyo.Param(["north", "south"], initialize=6, mutable=True)
    m.price = pyo.Param(initialize=1, mutable=True)
    m.open = pyo.Var("ABC", within=pyo.Binary)
    m.make, m.buy = pyo.Var(within=pyo.NonNegativeReals), pyo.Var(within=pyo.NonNegativeReals)
    m.room = pyo.Constraint(expr=m.make <= 10 * sum(m.open.values()))
    m.serve = pyo.Constraint(expr=m.make + m.buy >= sum(m.demand.values()))
    m.cost = pyo.Objective(
        expr=m.price * 5 * m.open["A"] + 6 * m.open["B"] + 8 * m.open["C"] + m.make + 4 * m.buy
    )
    return m, {"uncertain": {m.demand: budget(4, gamma=1)}, "adaptive": [m.make, m.buy], "recourse": "exact"}


def test_a_plan_of_a_model_is_fixed_and_loaded():
    m, risk = plants()
    result = solve(m, **risk, fix={m.open: {"A": 0, "B": 0, "C": 1}}, compare=True)
    assert (result.worst_case, result.unfixed.worst_case) == approx((8 + 10 + 24, 11 + 16))
    assert m.open["C"].value == 1 and result.unfixed[m.open] == {"A": 1, "B": 1, "C": 0}
    assert solve(m, **risk, fix=[m.open["C"]]).worst_case == approx(13 + 16)
    with pytest.warns(robustd.RobustdWarning, match="no decision was loaded"):
        broken = solve(m, **risk, fix=[(m.open, 0), (m.buy, 5)])
    assert [(each.row is m.serve, each.by) for each in broken.breaches] == [(True, approx(11))]
    with pytest.raises(InvalidJob, match="is not a variable"):
        solve(m, **risk, fix={m.demand: 1})


def test_alternatives_of_a_model_can_be_loaded():
    m, risk = plants()
    result = solve(m, **risk, solutions=3, differ_in=m.open)
    assert [each.worst_case for each in result.alternatives] == approx([29, 30])
    result.alternatives[1].load()
    assert [m.open[plant].value for plant in "ABC"] == [0, 1, 1]
    assert result.alternatives[0].policy({"north": 7, "south": 6}).value == approx(26)


def test_samples_of_a_model_go_by_its_indices(tmp_path):
    m, risk = plants()
    days = pd.DataFrame({"day": ["Mon", "Tue"], "south": [6, 20], "north": [4, 5]})
    days.to_csv(tmp_path / "days.csv", index=False)
    for samples in (days, robustd.from_file(tmp_path / "days.csv")):
        assert solve(m, **risk, simulation=samples).simulation.decision.values == approx([21, 51])


def test_parameters_that_join_several_sets_stay_hidden():
    m, risk = plants()
    risk["uncertain"] = [(m.demand, budget(4, gamma=1)), (m.price, box(0.1))]
    result = solve(m, **risk, sensitivity=True, simulation={"price": [2, 1]})
    assert result.simulation.decision.values == approx([28, 23])
    drivers = {each.figure: each.exposure for each in result.sensitivity.drivers}
    assert drivers == approx({"demand[north]": 4, "demand[south]": 4, "price": 0.5})


@pytest.mark.parametrize(
    "written, price",
    [
        (lambda x, y: x - y <= 3, -2),
        (lambda x, y: y - x >= -3, 2),
        (lambda x, y: y - x == -3, 2),
        (lambda x, y: x - y == 3, -2),
        (lambda x, y: cp.abs(x - y) <= 3, -2),
    ],
)
def test_a_price_is_for_the_constant_as_it_was_written(written, price):
    x, y, cost = cp.Variable(), cp.Variable(bounds=[0, 1]), cp.Parameter(value=5)
    limit = written(x, y)
    result = solve(cp.Problem(cp.Minimize(cost * y - 2 * x), [limit]), {cost: box(1)}, sensitivity=True)
    assert [(each.row is limit, each.price) for each in result.sensitivity.rows] == [(True, approx(price))]


def test_pulp_variables_are_fixed():
    model = pulp.LpProblem("pick", pulp.LpMaximize)
    take = {item: model.add_variable(item, cat="Binary") for item in "abc"}
    model += 3 * take["a"] + 2 * take["b"] + take["c"]
    model += pulp.lpSum(take.values()) <= 2
    assert solve(model, fix=[take["c"]]).worst_case == 4
    assert [each.worst_case for each in solve(model, solutions=3, differ_in=take).alternatives] == [4, 3]
