"""A result that has been tampered with is refused."""

import copy
import json
import math

import pytest
from harness import EXAMPLES, depots, run, solve

NAMES = ["depots", "route", "cables", "crews", "portfolio", "projects", "cameras", "production"]


def verdict(daemon, job, result):
    answer = daemon.post("/v1/verify", {"job": job, "result": result}).json
    failed = [check["name"] for check in answer["checks"] if not check["passed"]]
    assert answer["valid"] == (not failed)
    return failed


def tampered(result, path, change):
    result = holder = copy.deepcopy(result)
    *parents, last = path.split("/")
    for key in parents:
        holder = holder[int(key) if key.isdigit() else key]
    last = int(last) if last.isdigit() else last
    holder[last] = change(holder[last]) if callable(change) else change
    return result


@pytest.mark.parametrize("name", NAMES)
def test_each_kind_of_certificate(daemon, name):
    job = json.loads((EXAMPLES / f"{name}.json").read_text())
    result = solve(job)
    better = 1 if name in ("portfolio", "projects") else -1
    assert verdict(daemon, job, result) == []
    for path, step, check in [
        ("certificate/bound", better * 1e-10, "certificate"),
        ("certificate/bound", -better * 0.01, "certificate"),
        ("relaxation/bound", -better * 1e-4, "relaxation"),
        ("objective/nominal", 0.01, "worst_case"),
        ("objective/worst_case", better * 0.01, "worst_case"),
        ("objective/best_bound", -better, "gap"),
        ("worst_case_scenario/values/0", 50, "worst_case"),
        ("solution/values/0", 1, "solution"),
    ]:
        assert check in verdict(daemon, job, tampered(result, path, lambda value, step=step: value + step)), (
            path
        )


@pytest.mark.parametrize(
    "path, change, check",
    [
        ("certificate/bound", math.nextafter(4.5, 0), "certificate"),
        ("certificate/theta", [math.nextafter(0.5, 0)], "certificate"),
        ("certificate/theta", [-0.5], "certificate"),
        ("certificate/theta", [0.5, 0], "form"),
        ("certificate/y", {"indices": [2], "values": [-1]}, "certificate"),
        ("certificate/s", {"indices": [0], "values": [0.1]}, "certificate"),
        ("solution", {"indices": [0, 7]}, "form"),
        ("solution", {"indices": [0, 0, 1]}, "form"),
        ("solution", {"indices": [2]}, "certificate"),
        ("solution", [0.5, 0.5, 0.5], "solution"),
        ("worst_case_scenario", [0.25, 0.25, 1], "worst_case"),
        ("relaxation/scenario", [0.5, 0.5, 4], "relaxation"),
        ("relaxation/multipliers", [9, 9, -1], "relaxation"),
        ("status", "infeasible", "solution"),
        ("objective", {"nominal": 4, "worst_case": 4.5, "best_bound": 4, "gap": 1 / 9}, "gap"),
    ],
)
def test_one_change(daemon, path, change, check):
    assert check in verdict(daemon, depots(), tampered(solve(depots()), path, change))


def test_a_budgets_reciprocals_are_exact(daemon):
    """Three times the double nearest to 1/3 rounds to 1, and is less than 1."""
    job = {
        "problem": {"type": "selection", "choose": 1, "costs": [0]},
        "uncertainty": {"type": "budget", "deviations": [3], "gamma": 1},
    }
    result = solve(job)
    assert verdict(daemon, job, {**result, "certificate": {"bound": 3, "theta": [3]}}) == []
    as_rows = {
        "type": "polyhedral",
        "deviations": [3],
        "constraints": [{"indices": [0], "values": [1 / 3], "limit": 1}],
    }
    claim = {**result, "certificate": {"bound": 3, "theta": [3]}}
    assert verdict(daemon, {**job, "uncertainty": as_rows}, claim) == ["certificate"]


def test_names_order_strategies_and_sweeps(daemon):
    route, crews = (json.loads((EXAMPLES / f"{name}.json").read_text()) for name in ("route", "crews"))
    result = solve(route)
    backwards = {"indices": result["solution"]["indices"][::-1]}
    assert verdict(daemon, route, tampered(result, "solution", backwards)) == ["solution"]
    assert verdict(daemon, route, tampered(result, "solution/names/0", "A short cut")) == ["form"]
    assert "sweep/0/value" in verdict(daemon, route, tampered(result, "sweep/0/value", 3))
    assert "solution" in verdict(daemon, crews, tampered(solve(crews), "strategy/0/probability", 0.999))


def test_the_commands_exit_codes(tmp_path):
    job, path, result = tmp_path / "job.json", tmp_path / "result.json", solve(depots())
    job.write_text(json.dumps(depots()))
    for text, code, words in [
        (json.dumps(result), 0, "in exact rational arithmetic, no scenario"),
        (json.dumps(tampered(result, "certificate/bound", 4.4)), 1, "claims 4.4"),
        ("{", 2, "not valid JSON"),
        (json.dumps(depots()), 2, '"status" is missing'),
    ]:
        path.write_text(text)
        done = run("verify", job, path)
        assert done.returncode == code and words in done.stdout + done.stderr
    assert run("verify", job, tmp_path / "absent").returncode == 2
