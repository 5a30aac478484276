"""The further questions in the user's own terms. Expected values are worked out by hand."""

import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import robustd
from harness import depots
from staged import rush

approx = pytest.approx
SERVING = {("Leeds", 1): 1, ("Leeds", 2): 9, ("Hull", 1): 9, ("Hull", 2): 2, ("York", 1): 5, ("York", 2): 5}
SITES = robustd.facility_location({"Leeds": 4, "Hull": 5, "York": 6}, SERVING)
RISK = robustd.budget({"Leeds": 3.5, ("Hull", 2): 1}, gamma=1)


@pytest.fixture(params=["program", "client"])
def solver(request):
    return robustd if request.param == "program" else robustd.Client(request.getfixturevalue("daemon").url)


def test_a_fixed_plan_is_completed_and_compared(solver):
    result = solver.solve(SITES, RISK, fix={"sites": 0, "York": 1}, compare=True)
    assert result.chosen == ["York", ("York", 1), ("York", 2)] and result.worst_case == 16
    assert result.unfixed.worst_case == 15.5 and solver.verify(result) and solver.verify(result.unfixed)
    assert solver.solve(SITES, RISK, fix=result.chosen).worst_case == 16
    broken = solver.solve(SITES, RISK, fix={"sites": 0})
    assert (
        broken.status == "infeasible"
        and [(each.side, each.by) for each in broken.breaches] == [("lower", 1)] * 2
    )
    with pytest.raises(robustd.RobustdError, match="compare=True"):
        _ = solver.solve(SITES, RISK).unfixed
    with pytest.raises(robustd.InvalidJob, match='nearest name is "York"'):
        solver.solve(SITES, RISK, fix=["Yorke"])


def test_nodes_that_are_numbers_are_not_taken_for_indices():
    graph = nx.Graph([(2, 1), (1, 0)])
    assert robustd.solve(robustd.vertex_cover(graph), fix={2: 1, 1: 0}).chosen == [2, 0]
    roads = nx.DiGraph([(0, 1), (1, 2), (0, 2)])
    assert robustd.solve(robustd.shortest_path(roads, 0, 2), fix=[0, 1, 2]).route == [0, 1, 2]


def test_alternatives_differ_in_sites(solver):
    result = solver.solve(SITES, RISK, solutions=4, differ_in="sites")
    assert [(each.worst_case, each.adds, each.drops) for each in result.alternatives] == [
        (16, ["York"], ["Leeds", "Hull"]),
        (17, [], ["Leeds"]),
        (17.5, [], ["Hull"]),
    ]
    assert result.alternatives[0].certified_bound == 16 and result.alternatives[0].proved_bound is None
    assert solver.verify(pickle.loads(pickle.dumps(result)))


def test_samples_come_in_the_forms_of_a_history(solver, tmp_path):
    job = depots()
    job["problem"]["names"] = ["a", "b", "c"]
    frame = pd.DataFrame({"c": [3, 9], "b": [2, 4], "a": [1, 2]})
    frame.to_csv(tmp_path / "days.csv", index=False, sep=";")
    for samples in (frame, np.array([[1, 2, 3], [2, 4, 9]]), robustd.from_file(tmp_path / "days.csv")):
        simulation = solver.solve(job, simulation=samples).simulation
        assert simulation.to_frame().to_dict("list") == {"decision": [3, 6], "nominal_plan": [3, 9]}
        assert simulation.assumption is None and simulation.nominal_plan.amounts == {"c": 1}
    drawn = solver.solve(job, simulation=np.int64(500)).simulation
    assert len(drawn.decision.values) == 500 and drawn.assumption and drawn.decision.quantiles[1] <= 5
    with pytest.raises(robustd.InvalidJob, match="from_file"):
        solver.solve(job, simulation="days.csv")


def test_a_sample_that_breaks_a_row_has_no_value():
    job = rush({"type": "box", "up": [1, 1], "down": [1, 1]})
    decision = robustd.solve(job, simulation={"a": [5, 6, 50], "b": [5, 6, 5]}).simulation.decision
    assert decision.values[:2] == [10, 16] and math.isnan(decision.values[2])
    assert (
        decision.mean == 13
        and decision.broken == approx(1 / 3)
        and list(decision.rows.values()) == [approx(1 / 3)]
    )


def test_sensitivity_has_prices_and_drivers(solver):
    job = rush({"type": "budget", "up": [4, 2], "down": [0, 0], "gamma": 0.5})
    found = solver.solve(job, sensitivity=True).sensitivity
    assert [(each.row, each.price) for each in found.rows] == [(0, approx(3))]
    assert (found.size.label, found.size.price) == ("gamma", approx(12))
    assert [(each.figure, each.exposure, each.saving) for each in found.drivers] == [
        ("a", approx(6), approx(3)),
        ("b", approx(3), approx(0)),
    ]
    assert solver.solve(SITES, RISK, sensitivity=True).sensitivity.drivers[0].figure == "Leeds"


def test_a_sweep_of_one_row_gives_results_that_verify():
    rows = [{"name": name, "indices": [0, 1], "upper": 2.5} for name in ("wide", "high")]
    problem = {"type": "milp", "sense": "maximize", "costs": [1, 1], "upper": 1, "rows": rows}
    moves = {"wide": robustd.budget([1, 1], gamma=0), "high": robustd.budget([9, 9], gamma=0)}
    result = robustd.solve(problem, uncertain_rows=moves, sweep=[0, 2], sweep_rows=[0])
    assert [each.worst_case for each in result.sweep.values()] == [2, 1]
    assert all(map(robustd.verify, result.sweep.values()))


def test_progress_tells_of_a_question(solver):
    heard = []
    job = rush({"type": "box", "up": [1, 1], "down": [1, 1]})
    solver.solve(job, simulation=1_000_000, progress=heard.append)
    assert all(0 <= each.done <= 1 and each.question == "simulation" for each in heard if each.question)


def test_a_daemon_does_not_pass_off_the_whole_workbook_as_a_part_of_it(daemon):
    client = robustd.Client(daemon.url)
    with pytest.raises(robustd.RobustdError, match="job's own result"):
        client.workbook(client.solve(depots(), solutions=2).alternatives[0])
