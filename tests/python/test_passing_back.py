"""Whatever a result gives can be passed back, and matrices are taken as SciPy keeps them."""

import json

import networkx as nx
import numpy as np
import pytest
import robustd
import scipy.sparse
from harness import EXAMPLES, FILES
from scipy.optimize import LinearConstraint

ROADS = nx.DiGraph()
ROADS.add_edges_from([(0, 1), (1, 2)], weight=1, capacity=3)
ROADS.add_edge(0, 2, weight=5)
nx.set_node_attributes(ROADS, {0: -4, 2: 4}, "demand")
SERVING = {("Leeds", 1): 1, ("Leeds", 2): 9, ("Hull", 1): 9, ("Hull", 2): 1}
PROBLEMS = {
    "sites": robustd.facility_location({"Leeds": 4, "Hull": 5}, SERVING),
    "route": robustd.shortest_path(ROADS, 0, 2),
    "flow": robustd.flow(ROADS),
    "tree": robustd.spanning_tree(ROADS.to_undirected()),
    "cover": robustd.vertex_cover(ROADS.to_undirected()),
    "unnamed": {"type": "selection", "choose": 2, "costs": [2, 1]},
    "amounts": {"type": "milp", "costs": [-1, -1, 1], "upper": 7, "rows": [], "names": ["indices", "b", "c"]},
    "twins": {"type": "selection", "choose": 2, "costs": [1, 5, 2], "names": ["a", "b", "a"]},
    "table": robustd.from_file(EXAMPLES / "roads.csv", source="Warehouse", target="Harbour"),
    "model": robustd.from_file(FILES / "pulp.lp"),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_form_of_a_solution(daemon, name):
    client, problem, risk = robustd.Client(daemon.url), PROBLEMS[name], robustd.box(relative=0.5)
    result = client.solve(problem, risk)
    forms = [result, result.amounts, result.chosen, result["solution"], client.wait(result.id)]
    forms += [result.route] if name in ("route", "table") else []
    forms += [result.to_frame(), dict(result.amounts)] if name != "twins" else []
    forms += (
        [sorted(result.chosen, key=str), set(result.chosen)]
        if name in ("sites", "tree", "cover", "table")
        else []
    )
    for form in forms:
        assert client.evaluate(form, problem, risk)["objective"]["worst_case"] == result.worst_case
        assert robustd.solve(problem, risk, start=form, time_limit=0).worst_case == result.worst_case
    assert robustd.evaluate(result, problem, risk) == client.evaluate(result, problem, risk)
    assert json.loads(json.dumps(result.chosen)) == json.loads(json.dumps(list(result.chosen)))


def test_a_changed_solution_is_taken_as_it_now_is():
    problem = {"type": "selection", "choose": 2, "costs": [1, 2, 4, 8]}
    chosen, amounts = robustd.solve(problem).chosen, robustd.solve(problem).amounts
    chosen[1], amounts[3], amounts[0] = 2, 1, 0
    values = [
        robustd.evaluate(x, problem)["objective"]["nominal"] for x in (chosen, amounts, [0, 0, 1, 1], [3, 0])
    ]
    assert values == [5, 10, 12, 9]
    assert robustd.evaluate([0, 2], PROBLEMS["route"])["objective"]["nominal"] == 5
    with pytest.raises(robustd.InvalidJob, match="'York' is not a variable"):
        robustd.evaluate(["York"], PROBLEMS["sites"])
    with pytest.raises(robustd.InvalidJob, match="length is 3"):
        robustd.evaluate([1, 1, 0], problem)


@pytest.mark.parametrize(
    "kind", [scipy.sparse.csr_matrix, scipy.sparse.coo_array, scipy.sparse.dok_matrix, np.array]
)
def test_matrices(kind):
    matrix, problem = kind(np.array([[1, 1, 0], [0, 1, 1]])), {"type": "milp", "costs": [1, 3, 1]}
    covered = LinearConstraint(matrix, [1, 1])
    for rows in (robustd.rows(matrix, lower=1, upper=[np.inf, 2], names="ab"), covered, [covered]):
        assert robustd.solve(problem | {"rows": rows}).chosen == [0, 2]
        assert (
            robustd.solve(robustd.with_conditions(problem, rows=rows), robustd.scenarios(matrix)).worst_case
            == 1
        )
    with pytest.raises(robustd.InvalidJob, match=r"robustd.rows\(matrix, lower="):
        robustd.solve(problem | {"rows": matrix})
    with pytest.raises(robustd.InvalidJob, match="`lower` has 3 entries, and the matrix 2 rows"):
        robustd.rows(matrix, lower=[1, 2, 3])


@pytest.mark.filterwarnings("ignore::robustd.RobustdWarning")
def test_a_result_says_what_its_table_was_read_as(daemon, tmp_path):
    (tmp_path / "items.csv").write_text("item,cost,colour\nsaw,1,red\ndrill,2,red\n")
    items = robustd.from_file(tmp_path / "items.csv", choose=1)
    reading = {"question": "Choose 1 of saw and drill, at the least total cost", "unused": ["C1:C3"]}
    assert robustd.solve(items).reading == robustd.Client(daemon.url).solve(items).reading == reading
    assert robustd.solve(PROBLEMS["unnamed"]).reading is None


def test_a_row_on_a_files_variables(tmp_path):
    (tmp_path / "items.csv").write_text("item,cost\nsaw,1\ndrill,2\nplane,4\n")
    items = robustd.from_file(tmp_path / "items.csv", choose=2)
    apart = robustd.with_conditions(items, rows=[robustd.row(items, ["saw", "drill"], upper=1)])
    assert robustd.solve(apart).chosen == ["saw", "plane"]
    with pytest.raises(robustd.InvalidJob, match='the nearest name is "drill"'):
        robustd.solve(robustd.with_conditions(items, rows=[robustd.row(items, {"dril": 2}, upper=1)]))
