"""PuLP's problems. They run on Debian's PuLP, and with the modelling tests on the newest."""

import pulp
import pytest
import robustd
from robustd import InvalidJob, box, budget, scenarios, solve

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
approx = pytest.approx


def shops(sense=pulp.LpMinimize):
    problem = pulp.LpProblem("shops", sense)
    stock = pulp.LpVariable.dicts("stock", ["north", "south"], 0, 25, cat="Integer")
    rush = pulp.LpVariable.dicts("rush", (["north", "south"], ["van", "air"]), 0)
    problem += sense * (5 + pulp.lpSum(stock[t] + 3 * rush[t]["van"] + 7 * rush[t]["air"] for t in stock))
    serve = {t: stock[t] + pulp.lpSum(rush[t].values()) >= need for t, need in (("north", 10), ("south", 20))}
    for town, constraint in serve.items():
        problem += constraint, f"serve {town}"
    problem += rush["south"]["van"] <= 2
    return problem, stock, rush, serve


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_sides_and_costs(sense):
    problem, stock, rush, serve = shops(sense)
    result = solve(problem, uncertain=[(serve, box({"south": 8}, down=0))], adaptive=[rush])
    assert result.worst_case == approx(sense * 53) and pulp.LpStatus[problem.status] == "Optimal"
    assert (stock["south"].value(), pulp.value(problem.objective)) == (25, approx(result.nominal))
    assert result.bad_case[serve] == {"north": 10, "south": 28} and result[stock] == {
        "north": 10,
        "south": 25,
    }
    assert result.bad_case_response[rush]["south", "air"] == approx(1)
    assert result.policy({"serve_north": 10, "serve_south": 28})[rush["south"]["van"]] == approx(2)
    assert solve(problem, {stock["north"]: box("50%")}).worst_case == approx(sense * 40)
    both = {"serve_north": box(1.5), (stock["north"], stock["south"]): budget(0.5, gamma=1)}
    assert solve(problem, both).worst_case == approx(sense * 47)


def test_an_equation_and_an_upper_side():
    problem, stock, rush, _ = shops()
    problem += (tie := stock["north"] - rush["north"]["air"] == 12)
    assert solve(problem, [(tie, scenarios([[12], [13]]))], adaptive=rush).worst_case == approx(45)
    problem += (most := stock["south"] <= 22)
    assert solve(problem, [(most, box(3))]).worst_case == approx(39)


def test_a_conflict_and_refusals():
    problem, stock, rush, serve = shops()
    problem += (little := pulp.lpSum(rush["north"].values()) <= 1)
    with pytest.warns(robustd.RobustdWarning, match="no decision was loaded"):
        result = solve(problem, [(serve["north"], box(20))], adaptive=rush)
    assert list(map(id, result.conflict)) == [id(serve["north"]), id(little)]
    assert pulp.LpStatus[problem.status] == "Infeasible"
    with pytest.raises(InvalidJob, match="not one of the problem's constraints"):
        solve(problem, [(stock["north"] >= 1, box(1))])
    with pytest.raises(InvalidJob, match="'serve_east' is not a parameter"):
        solve(problem, {"serve_east": box(1)})
