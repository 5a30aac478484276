"""Jobs with parameters over HTTP and through the Python client."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import robustd
from harness import depots
from staged import past_winters, rush, winter

CAUTIOUS = {"indices": [0, 1, 2, 3], "values": [1, 1, 320, 280]}


def test_each_part_of_a_result_is_served(daemon):
    address = daemon.submit(winter())
    result = daemon.wait(address)["result"]
    assert daemon.get(f"{address}/certificate").json == result["certificate"] | {"policy": result["policy"]}
    assert "stock at Coast" in daemon.get(f"{address}/solution?format=csv").body.decode()
    book = openpyxl.load_workbook(io.BytesIO(daemon.get(f"{address}/solution?format=xlsx").body))
    assert "Decided later" in book.sheetnames


def test_a_first_stage_is_priced_with_its_best_policy(daemon):
    priced = daemon.post("/v1/evaluate", {"job": winter(), "solution": CAUTIOUS}).json
    assert priced["objective"]["worst_case"] == pytest.approx(1200 + 11440 + 2 * 200 + 3 * 320, rel=1e-4)
    assert priced["worst_case_description"] == "south 320" and priced["policy"]
    short = daemon.post(
        "/v1/evaluate", {"job": winter(), "solution": CAUTIOUS | {"values": [1, 1, 260, 200]}}
    )
    assert short.status == 422 and "serve" in short.json["detail"]


def test_a_decision_needs_parameters_and_their_values(daemon):
    record = daemon.wait(daemon.submit(winter()))
    for job, values, pointer in [
        (depots(), [1], "/job"),
        (winter(), [1], "/values"),
        (winter(), "x", "/values"),
    ]:
        reply = daemon.post("/v1/decide", {"job": job, "result": record, "values": values})
        assert reply.status == 422 and reply.json["pointer"].startswith(pointer), reply.json
    assert daemon.post("/v1/decide", {"job": winter(), "result": record, "values": [250, 270]}).json[
        "feasible"
    ]


def test_the_client_states_solves_and_decides(daemon):
    client, problem = robustd.Client(daemon.url), rush({})["problem"]
    effects = [robustd.effect(name, row="serve") for name in "ab"]

    def stated(within, **settings):
        return robustd.parameters({"a": 5, "b": 5}, within, effects, adaptive=["rush"], **settings)

    result = client.solve(problem, stated(robustd.budget({"b": 4}, down=0, gamma=1), recourse="exact"))
    assert (result.worst_case, result.bad_case, result.amounts) == (22, [5, 9], {"stock": 10})
    assert result.bad_case_response == {"rush": 4} and result.proved_bound is None and client.verify(result)
    assert client.decide(result, {"a": 5, "b": 7}).response == {"rush": 2}
    assert not client.decide(result, np.array([50, 50]))
    assert client.solve(problem, stated(robustd.box(relative=0.2))).worst_case == pytest.approx(16)
    mean = stated(robustd.scenarios(np.array([[4, 4], [5, 9]]), tail=1, probabilities=[0.9, 0.1]))
    assert client.evaluate([10, 0], problem, mean)["objective"]["worst_case"] == pytest.approx(11.2)
    with pytest.raises(robustd.InvalidJob, match="'c' is not a parameter"):
        stated(robustd.box({"c": 1}))
    with pytest.raises(robustd.RobustdError, match="no parameters"):
        _ = client.solve(depots()).bad_case


def test_the_client_takes_a_frame_of_past_values(daemon):
    job, frame = winter(), pd.DataFrame(past_winters(), columns=["north", "south"])
    effects, adaptive = job["parameters"]["effects"], job["parameters"]["adaptive"]
    stated = robustd.parameters(
        frame.mean(), robustd.history(frame[["south", "north"]]), effects, adaptive=adaptive
    )
    client = robustd.Client(daemon.url)
    result = client.solve(job["problem"], stated)
    assert 11180 < result.promise < 14160 and client.verify(result) and client.decide(result, frame.mean())
