"""The Python client, against the real daemon."""

import http.server
import io
import json
import shutil
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import robustd
from harness import EXAMPLES, ROOT, depots, endless, eventually, run


@pytest.fixture
def client(daemon):
    return robustd.Client(daemon.url)


def test_graphs_keep_their_own_nodes(client):
    graph = nx.MultiGraph()
    graph.add_edge((0, 0), "B", weight=1, delay=9)
    graph.add_edge("B", (0, 0), weight=2, delay=1)
    graph.add_edge("B", 7, weight=1, delay=0.5)
    result = client.solve(robustd.shortest_path(graph, 7, (0, 0)), robustd.budget("delay", gamma=1))
    assert (result.route, result.chosen, result.worst_case) == (
        [7, "B", (0, 0)],
        [(7, "B", 0), ("B", (0, 0), 1)],
        4,
    )
    assert client.verify(result)
    assert client.solve(robustd.spanning_tree(graph), robustd.box("delay")).worst_case == 4.5
    assert client.solve(robustd.vertex_cover(graph), robustd.box(relative=0.5)).chosen == ["B"]
    with pytest.raises(robustd.InvalidJob, match="no attribute 'dealy'"):
        client.solve(robustd.spanning_tree(graph), robustd.box("dealy"))


def test_a_proof_and_its_warnings(client):
    job = json.loads((EXAMPLES / "depots.json").read_text())
    assert client.solve(job).proved_bound == 260
    result = client.solve(job, proof=True)
    assert result.proved_bound == pytest.approx(385, rel=1e-4) and not result.warnings
    assert "/result/seconds" in client.verify(result).unchecked
    assert "proof" in [check["name"] for check in client.verify(result).checks if check["passed"]]
    with pytest.warns(robustd.RobustdWarning, match="mixed strategy"):
        assert client.solve(job, proof=True, guarantee="expected").warnings[0]["code"] == "no_proof"


def test_sites_and_their_conditions(client):
    serving = {("Leeds", 1): 1, ("Leeds", 2): 9, ("Hull", 1): 9, ("Hull", 2): 1}
    sites = robustd.facility_location({"Leeds": 4, "Hull": 5}, serving)
    risk = robustd.budget({"Leeds": 2, ("Hull", 2): 1}, gamma=1)
    result = client.solve(sites, risk)
    assert (result.chosen, result.worst_case) == (["Leeds", "Hull", ("Leeds", 1), ("Hull", 2)], 13)
    one = robustd.with_conditions(sites, rows=[robustd.row(sites, ["Leeds", "Hull"], upper=1, name="one")])
    assert client.solve(robustd.with_conditions(one, require=["Hull"]), risk).worst_case == 16
    stuck = client.solve(robustd.with_conditions(one, forbid=[("Leeds", 2), ("Hull", 1)]))
    assert stuck.conflict == [0, 1, 2, 5, 6] and '"one"' in stuck["reason"]
    assert "rows" not in sites and result.conflict == []
    small = robustd.facility_location(
        {"Leeds": 1, "Hull": 50}, serving, capacities={"Leeds": 3, "Hull": 3}, demands={1: 2, 2: 2}
    )
    assert client.solve(small).worst_case == 53
    with pytest.raises(robustd.InvalidJob, match="'York' is not a variable"):
        robustd.with_conditions(sites, require=["York"])


def test_a_flow_as_networkx_states_it(client):
    graph = nx.DiGraph(
        [("a", "b", {"weight": 1, "capacity": 3}), ("a", "c", {"weight": 2}), ("c", "b", {"weight": 2})]
    )
    nx.set_node_attributes(graph, {"a": -5, "b": 5}, "demand")
    result = client.solve(robustd.flow(graph))
    assert result.worst_case == nx.min_cost_flow_cost(graph)
    assert result.amounts == {("a", "b"): 3, ("a", "c"): 2, ("c", "b"): 2}


def test_arrays_and_files(client):
    costs = np.arange(1, 50_001)
    problem = {"type": "selection", "costs": costs, "choose": np.int64(2)}
    assert client.solve(problem, robustd.budget(np.float32(4) * (costs == 1), gamma=1)).indices == [1, 2]
    small = {**problem, "costs": costs[:2]}
    assert client.solve(small, robustd.ellipsoid(covariance=np.diag([9, 16]))).worst_case == 8
    assert client.evaluate([1, 1], small, robustd.scenarios(np.eye(2)))["objective"]["worst_case"] == 1
    roads = robustd.from_file(EXAMPLES / "roads.csv", source="Warehouse", target="Harbour")
    assert client.solve(roads, robustd.budget(gamma=2)).route[1] == "Mill Lane"


def test_a_files_warnings_and_the_workbook(client, tmp_path):
    (tmp_path / "items.csv").write_text("item,cost,dealy\na,1,5\nb,2,1\n")
    items = robustd.from_file(tmp_path / "items.csv", choose=1)
    with pytest.warns(robustd.RobustdWarning, match="dealy"):
        result = client.solve(items)
    assert client.inspect(items)["warnings"] == result.warnings
    assert openpyxl.load_workbook(io.BytesIO(client.workbook(result)))["Decision"]["A2"].value == "a"


@pytest.mark.without_highs
def test_threads_and_engines(client):
    assert client.solve({"type": "selection", "costs": [1, 2], "choose": 1}, threads=2).engines == ["builtin"]


def test_progress_timeout_and_cancel(client, daemon):
    job_id, heard = client.submit(endless()), []
    while not any(progress.incumbent for progress in heard):
        with pytest.raises(TimeoutError):
            client.wait(job_id, progress=heard.append, timeout=0.3)
    eventually(lambda: daemon.get(f"/v1/jobs/{job_id}/solution").status == 200)
    assert client.solution(job_id)["provisional"]
    result = client.cancel(job_id)
    assert result["stopped_by"] == "cancel" and result.worst_case <= heard[-1].incumbent + 1e-9
    assert not client.verify({**result.json, "status": "optimal"}, endless())
    client.delete(job_id)
    with pytest.raises(robustd.RobustdError, match="no job"):
        client.wait(job_id)


def test_errors_carry_the_cause_and_the_place(client, launch, tmp_path):
    with pytest.raises(robustd.InvalidJob, match="negative") as refused:
        client.solve(depots()["problem"], robustd.box([1, -1, 1]))
    assert (refused.value.pointer, refused.value.status) == ("/uncertainty/deviations/1", 422)
    with pytest.raises(robustd.InvalidJob, match="NaN"):
        client.solve(depots()["problem"], robustd.box(np.full(3, np.nan)))
    with pytest.raises(robustd.RobustdError, match="infeasible: element 3 is in no set"):
        _ = client.solve({**depots()["problem"], "elements": 4}).worst_case

    key = run("key", "analyst", "--keys", tmp_path / "keys").stdout.strip()
    daemon = launch("--keys", tmp_path / "keys", "--max-job-memory", "1MiB")
    with pytest.raises(robustd.RobustdError, match="API key"):
        robustd.Client(daemon.url).solve(depots())
    with pytest.raises(robustd.JobFailed, match="memory"):
        robustd.Client(daemon.url, key).solve({"type": "selection", "costs": [1] * 99_999, "choose": 1})
    daemon.stop()
    with pytest.raises(robustd.Unavailable):
        robustd.Client(daemon.url, retries=1).solve(depots())


def test_a_lost_answer_makes_no_second_job(launch):
    daemon, seen = launch(), []

    class Unreliable(http.server.BaseHTTPRequestHandler):
        """Passes each request on, and loses the first answer."""

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            seen.append(daemon.post(self.path, body, {"Idempotency-Key": self.headers["Idempotency-Key"]}))
            if len(seen) > 1:
                self.send_response(202)
                self.end_headers()
                self.wfile.write(seen[-1].body)

    with http.server.HTTPServer(("127.0.0.1", 0), Unreliable) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        job_id = robustd.Client(f"http://127.0.0.1:{proxy.server_port}").submit(depots())
        proxy.shutdown()
    assert len(seen) == 2 and [record["id"] for record in daemon.get("/v1/jobs").json["jobs"]] == [job_id]


def test_it_waits_as_long_as_a_full_queue_asks(launch, monkeypatch):
    daemon, pauses = launch("--workers", 0, "--max-queue", 1), []
    client = robustd.Client(daemon.url)
    first = client.submit(depots())
    monkeypatch.setattr("time.sleep", lambda seconds: (pauses.append(seconds), client.delete(first)))
    assert client.submit(depots()) != first and pauses == [1]


@pytest.mark.slow
def test_it_installs_from_a_wheel_and_from_git(tmp_path):
    repository, folder = tmp_path / "repository", "api/clients/python"
    shutil.copytree(ROOT / folder, repository / folder)
    git = ["git", "-C", repository, "-c", "user.name=tests", "-c", "user.email=tests@localhost"]
    for arguments in (["init"], ["add", "."], ["commit", "--message", "The client"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    pip, offline = [sys.executable, "-m", "pip", "--quiet"], ["--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "wheel", *offline, "--wheel-dir", tmp_path, repository / folder], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    for k, source in enumerate([wheel, f"git+{repository.as_uri()}#subdirectory={folder}"]):
        subprocess.run([*pip, "install", *offline, "--target", tmp_path / str(k), source], check=True)
        assert (tmp_path / str(k) / "robustd" / "py.typed").exists()
        subprocess.run(
            [sys.executable, "-S", "-c", "import robustd; robustd.Client()"],
            cwd=tmp_path / str(k),
            check=True,
        )
    assert k == 1


@pytest.mark.filterwarnings("ignore:.*held-out observations lack")
def test_a_history_from_arrays_frames_graphs_and_files(client, tmp_path):
    days = np.array([[1 if t % 5 else 30, 12 + t % 2, 20 + t % 3 if t % 9 else np.nan] for t in range(100)])
    names = ["Leeds", "Hull", "York"]
    items = {"type": "selection", "choose": 1, "names": names}
    frame = pd.DataFrame(days, pd.date_range("2026-01-01", periods=100), names)
    frame.to_csv(tmp_path / "past.csv")
    for observations in (
        days,
        days.tolist(),
        pd.DataFrame(days).convert_dtypes(),
        frame[names[::-1]],
        frame.reset_index().melt("index"),
        frame.to_dict("list"),
        robustd.from_file(tmp_path / "past.csv"),
    ):
        result = client.solve(items, robustd.history(observations, held_out="last"))
        assert (result.chosen, result.promise, result.history["held_out"][0]) == (["Hull"], 13, 75)
    assert client.verify(result) and "promise 13" in repr(result)

    graph, edges = nx.Graph(), [(1, 2), (1, (0, 0)), ((0, 0), 2)]
    series = dict(zip(edges, (days * [1, 0.5, 0.5]).T, strict=True))
    graph.add_edges_from((*edge, {"past": figures}) for edge, figures in series.items())
    for observations in ("past", series):
        assert client.solve(robustd.shortest_path(graph, 2, 1), robustd.history(observations)).route == [
            2,
            (0, 0),
            1,
        ]
    with pytest.warns(robustd.RobustdWarning, match="Yrok"):
        client.solve(items, robustd.history(frame.assign(Yrok=1.5)))
    with pytest.warns(robustd.RobustdWarning, match="Yrok"):
        client.solve(items, robustd.history(frame.assign(Yrok=1.5).to_dict("list")))
    with pytest.raises(robustd.InvalidJob, match="from_file"):
        client.solve(items, robustd.history("past.csv"))
    with pytest.raises(robustd.RobustdError, match="no history"):
        _ = client.solve(depots()).promise


def test_a_route_with_an_uncertain_deadline(client):
    graph = nx.DiGraph()
    graph.add_edge("A", "B", toll=1, delay=6)
    graph.add_edges_from([("A", "C"), ("C", "B")], toll=2, delay=1)
    route = robustd.shortest_path(graph, "A", "B", cost="toll")
    minutes = robustd.row(route, {("A", "B"): 8, ("A", "C"): 4, ("C", "B"): 5}, upper=10, name="deadline")
    route, rows = (
        robustd.with_conditions(route, rows=[minutes]),
        {"deadline": robustd.budget("delay", gamma=1)},
    )
    result = client.solve(route, uncertain_rows=rows)
    assert result.route == ["A", "C", "B"] and client.verify(result, route, uncertain_rows=rows)
    assert [(use["label"], use["usual"], use["reach"]) for use in result.uncertain_rows] == [
        ("deadline", 9, 1)
    ]
    with pytest.raises(robustd.InvalidJob, match="4 above its limit"):
        client.evaluate([1, 0, 0], route, uncertain_rows=rows)
    naive = client.evaluate([1, 0, 0], route, uncertain_rows=rows, may_break_rows=True)
    assert naive["uncertain_rows"][0]["excess"] == 4
    sheet = openpyxl.load_workbook(io.BytesIO(client.workbook(result)))["Uncertain rows"]
    assert [cell.value for cell in sheet[2]][:6] == ["deadline", 9, 8, 10, None, 10]
