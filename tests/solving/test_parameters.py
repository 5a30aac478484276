"""Jobs with parameters on the command line, alone and together with the other features."""

import json

import openpyxl
import pytest
from harness import refusal, run, solve, worst_case
from staged import past_winters, rush, winter

BUDGET = {"type": "budget", "up": 4, "gamma": 1}
SCENARIOS = {"type": "scenarios", "scenarios": [[4, 4], [5, 5], [7, 5], [5, 9]]}


@pytest.fixture
def saved(tmp_path):
    """Solves a job, and gives the paths of it and of its result."""

    def solve_and_save(job):
        (tmp_path / "job.json").write_text(json.dumps(job))
        (tmp_path / "result.json").write_text(json.dumps(solve(job)))
        return tmp_path / "job.json", tmp_path / "result.json"

    return solve_and_save


def decision(paths, values):
    return json.loads(run("decide", *paths, "--values", json.dumps(values)).stdout)


@pytest.mark.parametrize(
    "parameter_set, value",
    [
        ({"type": "box", "up": 4}, 34),
        (BUDGET, 22),
        (BUDGET | {"gamma": 1.5}, 28),
        ({"type": "box", "up": 4, "constraints": [{"indices": [0, 1], "limit": 3}]}, 19),
        ({"type": "ellipsoid", "std_dev": [3, 4]}, 25),
        ({"type": "ellipsoid", "covariance": [[4, -4], [-4, 4]]}, 10),
        (SCENARIOS, 22),
        (SCENARIOS | {"tail": 0.5}, 19),
        (SCENARIOS | {"tail": 1}, 14.5),
        (SCENARIOS | {"tail": 1, "probabilities": [0.9, 0, 0, 0.1]}, 9.8),
    ],
)
def test_each_set(saved, parameter_set, value):
    assert worst_case(rush(parameter_set)) == pytest.approx(value, rel=2e-4)
    assert run("verify", *saved(rush(parameter_set))).returncode == 0


def test_waiting_pays_and_the_bad_case_has_names():
    result = solve(winter())
    assert result["objective"]["worst_case"] == pytest.approx(13020, rel=1e-4)
    assert result["worst_case_description"] in ("north 280", "south 320")
    assert all(name.startswith(("rent", "stock")) for name in result["solution"]["names"])
    assert worst_case(winter(), "--recourse", "none") == pytest.approx(14160)


def test_of_the_best_rules_the_one_that_is_best_on_usual_days_is_given():
    """A rush order of 4 in every case has the same worst case."""
    job = rush(BUDGET | {"down": 0})
    assert solve(job)["objective"]["nominal"] == pytest.approx(10, abs=1e-2)


def test_a_variable_follows_only_what_it_sees():
    job = rush(BUDGET | {"down": 0}, adaptive=[{"variables": ["rush"], "sees": ["a"]}])
    result = solve(job)
    assert all(slope["parameter"] == 0 for slope in result["policy"].get("slopes", []))
    assert result["objective"]["nominal"] == pytest.approx(22, rel=1e-3)


@pytest.mark.parametrize("recourse", ["affine", "exact"])
def test_an_infeasible_job_names_the_row_and_the_values(recourse):
    result = solve(rush({"type": "box", "up": [30, 0], "down": 0}, recourse=recourse))
    assert result["status"] == "infeasible" and "serve" in result["reason"] and "a 35" in result["reason"]
    assert result["conflict"]["rows"] == [0]


def test_the_best_response_is_solved_for(saved):
    paths = saved(rush(SCENARIOS))
    answer = decision(paths, {"a": 6, "b": 7})
    assert answer["response"] == {"indices": [1], "values": [3], "names": ["rush"]} and answer["value"] == 19
    broken = decision(paths, [30, 30])
    assert not broken["feasible"] and "serve" in broken["reason"] and broken["outside_set"]
    assert "parameter b has no value" in run("decide", *paths, "--values", '{"a": 6}').stderr.replace('"', "")
    assert "/c" in run("decide", *paths, "--values", '{"c": 6}').stderr
    assert "rush" in run("decide", *paths, "--values", "[6, 7]", "--report").stdout


def test_a_rule_is_followed_as_far_as_the_values_are_known(saved):
    paths = saved(rush(BUDGET | {"down": 0}))
    assert decision(paths, {"a": 6})["waiting"] == [1]
    assert decision(paths, [6, 7])["response"]["values"] == pytest.approx([3], abs=1e-2)


def test_a_sweep_and_a_start(saved):
    job = winter({"sweep": [0, 2]})
    values = [entry["result"]["objective"]["worst_case"] for entry in solve(job)["sweep"]]
    assert values == pytest.approx([11180, 14160], rel=1e-4)
    assert run("verify", *saved(job)).returncode == 0
    cautious = {"indices": [0, 1, 2, 3], "values": [1, 1, 320, 280]}
    assert worst_case(winter({"start": cautious})) == pytest.approx(13020, rel=1e-4)
    assert solve(winter({"start": cautious, "time_limit": 0}))["objective"]["worst_case"] <= 14160.01


def test_conditions_hold():
    assert worst_case(winter(), "--gamma", 0) == pytest.approx(11180)
    assert solve(winter(), "--forbid", "rent Coast")["status"] == "infeasible"


@pytest.mark.parametrize("form", ["json", "lp", "mps"])
def test_a_converted_job_has_the_same_answer(form):
    job = winter(recourse="affine")
    converted = run("convert", "-", "--to", form, input=job).stdout
    assert worst_case(converted) == pytest.approx(worst_case(job), rel=2e-4)


def test_the_report_and_the_workbook_show_both_stages(tmp_path):
    report = run("solve", "-", "--report", "--workbook", tmp_path / "out.xlsx", input=winter()).stdout
    assert all(words in report for words in ("decided now", "decided later", "bad case", "policy verified"))
    assert "  mean        14.5" in run("solve", "-", "--report", input=rush(SCENARIOS | {"tail": 1})).stdout
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    texts = {sheet.title: str(list(sheet.values)) for sheet in book}
    assert "stock at Coast" in texts["Decision"] and "Coast to South" in texts["Decided later"]
    assert "north" in texts["Worst case"]


@pytest.mark.parametrize("recourse, fit", [("exact", "auto"), ("affine", "ellipsoid"), (None, "scenarios")])
def test_a_history_is_fitted_and_promises(saved, recourse, fit):
    job = winter(set={"type": "history", "observations": past_winters(), "fit": fit}, recourse=recourse)
    job_path, result_path = saved(job)
    result = json.loads(result_path.read_text())
    assert 11180 < result["history"]["promise"] < 14160 and len(result["history"]["held_out"]) >= 10
    assert run("verify", job_path, result_path).returncode == 0
    result["history"]["promise"] -= 100
    assert run("verify", job_path, "-", input=result).returncode == 1


def test_a_history_may_come_from_a_file(tmp_path):
    lines = ["Day;South;North", *(f"{day};{s};{n}" for day, (n, s) in enumerate(past_winters(), 1))]
    (tmp_path / "past.csv").write_text("\r\n".join(lines), "utf-8-sig")
    stated = solve(winter(set={"type": "history", "observations": past_winters()}))
    assert solve(winter(), "--history", tmp_path / "past.csv")["history"]["set"] == stated["history"]["set"]


def changed(job, part, **fields):
    return job | {part: job.get(part, {}) | fields}


@pytest.mark.parametrize(
    "job, words",
    [
        (changed(rush(BUDGET), "problem", integer=[False, True]), "scenarios"),
        (rush(BUDGET, effects=[{"parameter": "a", "variable": "rush", "by": 1}]), "scenarios"),
        (rush({"type": "ellipsoid", "std_dev": 1}, recourse="exact"), "/parameters/recourse"),
        (rush(BUDGET, recourse="exact", adaptive=[{"variables": [1], "sees": [0]}]), "/parameters/adaptive"),
        (rush(BUDGET, adaptive=[{"variables": [1]}, {"variables": [1]}]), "/parameters/adaptive/1"),
        (rush(BUDGET, effects=[{"parameter": "c", "row": 0, "by": 1}]), "/parameters/effects/0/parameter"),
        (rush(BUDGET, effects=[{"parameter": 0, "row": 7, "by": 1}]), "/parameters/effects/0/row"),
        (rush(BUDGET | {"up": [4, -1]}), "/parameters/set/up"),
        (rush(SCENARIOS | {"tail": 1, "probabilities": [1, 1, 1, 1]}), "/parameters/set/probabilities"),
        (rush(BUDGET) | {"uncertainty": {"type": "box", "deviations": [1, 1]}}, "uncertainty"),
        (changed(rush(BUDGET), "options", proof=True), "/options/proof"),
        (changed(rush(BUDGET), "options", guarantee="expected"), "/options/guarantee"),
        (changed(rush(BUDGET), "options", method="theta_grid"), "/options/method"),
        (changed(rush(SCENARIOS), "options", sweep=[1]), "/options/sweep"),
        (rush(BUDGET) | {"problem": {"type": "selection", "costs": [1, 2], "choose": 1}}, "milp"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_place(job, words):
    assert words in refusal(job)
