"""Spreadsheet models over HTTP and from Python."""

import base64

import pandas
import pytest
import robustd
from harness import EXAMPLES, FILES
from workbooks import opened, xlsx

STOCK = EXAMPLES / "workbooks" / "seasonal-stock.xlsx"
MIX = EXAMPLES / "workbooks" / "product-mix.xlsx"
WAITING = {"uncertain": "B11:E11=30%", "adaptive": "B7:E9", "recourse": "exact"}


def encoded(content):
    return {"encoding": "base64", "data": base64.b64encode(content).decode()}


def test_a_job_gets_its_own_workbook_back_in_its_own_format(daemon):
    job = {
        "problem": robustd.from_file(FILES / "solver.ods", uncertain="B13:H13=1"),
        "uncertainty": {"type": "budget", "gamma": 1},
    }
    address = daemon.submit(job)
    record = daemon.wait(address)
    assert (
        record["reading"]["is_model"]
        and "Needed (B13:H13) may turn out otherwise" in record["reading"]["question"]
    )
    assert daemon.post("/v1/verify", {"job": job, "result": record["result"]}).json["valid"]
    reply = daemon.get(f"{address}/solution?format=xlsx")
    assert reply.headers["Content-Disposition"].endswith('solution.ods"')
    assert reply.body[30:38] == b"mimetype" and b"opendocument.spreadsheet" in reply.body[:200]
    grid = daemon.post("/v1/inspect", {"type": "file", **encoded(reply.body)}).json["model"]["grids"][0]
    assert float(grid["rows"][15]["texts"][1]) == record["result"]["objective"]["nominal"]


@pytest.mark.parametrize(
    "more, pointer",
    [
        ({"uncertainty": {"type": "budget", "gamma": -1}}, "/uncertainty/gamma"),
        ({"uncertainty": {"type": "box", "deviations": {"relative": 0.1}}}, "/uncertainty/deviations"),
        ({"uncertainty": {"type": "scenarios", "scenarios": [[1, 2]]}}, "/uncertainty/scenarios/0"),
        ({"uncertainty": {"type": "history"}}, "/uncertainty"),
        ({"parameters": {"usual": [1]}}, "/parameters"),
    ],
)
def test_a_set_that_does_not_suit_the_cells_is_refused_at_its_place(daemon, more, pointer):
    reply = daemon.post("/v1/jobs", {"problem": robustd.from_file(MIX, uncertain="B10=1"), **more})
    assert (reply.status, reply.json["pointer"].removesuffix("/observations")) == (422, pointer)


def test_the_inputs_that_matter_most_against_solving_again(daemon):
    def optimum(content):
        problem = {"type": "file", **encoded(content), "subject_to": "F4:F6<=G4:G6,B2:E2<=B7:E7"}
        return daemon.wait(daemon.submit({"problem": problem}))["result"]["objective"]["worst_case"]

    inputs = daemon.post("/v1/inspect", robustd.from_file(MIX)).json["model"]["inputs"]
    effects = [abs(each["effect"]) for each in inputs]
    assert len(inputs) == 12 and effects == sorted(effects, reverse=True)
    usual = optimum(MIX.read_bytes())
    for each in inputs:
        edited = daemon.post(
            "/v1/edit", {**encoded(MIX.read_bytes()), "cells": {each["cell"]: each["value"] * 1.00001}}
        )
        assert 1000 * (optimum(edited.body) - usual) == pytest.approx(each["effect"], rel=1e-3)


def test_only_inputs_that_could_be_uncertain_are_offered(daemon):
    def offered(**settings):
        inputs = daemon.post("/v1/inspect", robustd.from_file(**settings)).json["model"]["inputs"]
        return {each["cell"].removeprefix("Plan!") for each in inputs}

    assert {"B10", "E4"} <= offered(path=MIX) and not {"B10", "E4"} & offered(path=MIX, uncertain="B10=1")
    assert "B13" not in offered(path=EXAMPLES / "workbooks" / "project-years.xlsx")


def test_a_sheet_without_a_model_is_shown_and_its_cells_can_be_edited(daemon):
    book = encoded(xlsx(Plan=[["a", 2, "=B1*2", '=A1&"!"']]))
    seen = daemon.post("/v1/inspect", {"type": "file", "as": "milp", **book}).json
    assert (seen["refusal"]["pointer"], seen["model"]["grids"][0]["rows"][0]["kinds"]) == (
        "/problem/decide",
        "tnff",
    )
    edited = daemon.post("/v1/edit", {**book, "cells": {"Plan!B1": 4, "Plan!A1": "=1+<", "Plan!B3": 1}}).body
    sheet = opened(edited, values=True)["Plan"]
    assert [sheet[cell].value for cell in ("A1", "B1", "C1", "D1", "B3")] == ["=1+<", 4, 8, None, 1]
    assert opened(edited)["Plan"]["A1"].data_type == "s"
    for key in ("Plan!C1", "B1", "Plan!A1:B1", "Other!A1"):
        assert daemon.post("/v1/edit", {**book, "cells": {key: 1}}).json["pointer"] == f"/cells/{key}"


@pytest.mark.parametrize("is_local", [True, False])
def test_from_python(daemon, tmp_path, is_local):
    solver = robustd.Program() if is_local else robustd.Client(daemon.url)
    result = solver.solve(
        robustd.from_file(STOCK),
        robustd.budget(gamma=2),
        uncertain={"B11:E11": "30%"},
        adaptive=["B7:E9"],
        recourse="exact",
    )
    assert (
        result.worst_case
        == solver.solve(robustd.from_file(STOCK, **WAITING), robustd.budget(gamma=2)).worst_case
    )
    result.save_workbook(tmp_path / "plan.xlsx")
    sheet = opened((tmp_path / "plan.xlsx").read_bytes(), values=True)["Plan"]
    assert sheet["B13"].value == pytest.approx(result.nominal)
    assert (sheet["G8"].value, sheet["C10"].value) == pytest.approx(
        (result.amounts["Stock / Leeds (G8)"], 310)
    )


def test_a_frame_of_past_values_from_python(tmp_path):
    days = pandas.DataFrame(
        {"Derby": [300 + day * 7 % 40 for day in range(100)]}, pandas.date_range("2026-01-01", periods=100)
    )
    result = robustd.solve(
        robustd.from_file(STOCK, uncertain={"Plan!C11:C11": None}, adaptive="B7:E9"), robustd.history(days)
    )
    result.save_workbook(tmp_path / "plan.xlsx")
    report = {row[0]: row[1] for row in opened((tmp_path / "plan.xlsx").read_bytes())["Robust plan"].values}
    assert report["Promised on 90% of days"] == pytest.approx(result.promise)
