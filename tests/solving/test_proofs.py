"""Asking for a proof: what comes back, and what is said where it is not whole."""

import json
import random

import models
import pytest
from harness import EXAMPLES, depots, endless, eventually, refusal, run, seeds, solve


def codes(result):
    return [warning["code"] for warning in result.get("warnings", [])]


def verified(job, result, tmp_path):
    (tmp_path / "job").write_text(json.dumps(job))
    (tmp_path / "result").write_text(json.dumps(result))
    done = run("verify", tmp_path / "job", tmp_path / "result")
    assert done.returncode == 0, done.stdout
    return done.stdout


def assert_whole(result):
    assert (result["status"], codes(result)) == ("optimal", [])
    assert result["proof"]["bound"] == pytest.approx(result["objective"]["worst_case"], rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_each_example_over_http(daemon, path):
    job = json.loads(path.read_text())
    job["options"] = {**job.get("options", {}), "proof": True, "guarantee": "deterministic"}
    if "parameters" in job:
        assert daemon.post("/v1/jobs", job).json["pointer"] == "/options/proof"
        return
    result = daemon.wait(daemon.submit(job))["result"]
    if "uncertain_rows" in job:  # a proof takes them as given
        assert (result["status"], codes(result)) == ("optimal", ["partial_proof"])
        assert daemon.post("/v1/verify", {"job": job, "result": result}).json["valid"]
        return
    for each in [result, *(entry["result"] for entry in result.get("sweep", []))]:
        assert_whole(each)
    verdict = daemon.post("/v1/verify", {"job": job, "result": result}).json
    assert verdict["valid"] and "it is proved optimal" in verdict["checks"][5]["detail"]


def test_proved_is_said_only_where_it_is_true(tmp_path):
    job = json.loads((EXAMPLES / "depots.json").read_text())
    words = verified(job, solve(job), tmp_path)
    assert "proved optimal" not in words and "260 is proved, and the rest" in words
    result = solve(job, "--proof")
    assert "proved optimal, to within 0.01%" in verified(job, result, tmp_path)
    result["proof"]["steps"].pop()
    (tmp_path / "result").write_text(json.dumps(result))
    assert "nothing is proved" in run("verify", tmp_path / "job", tmp_path / "result").stdout


def test_the_option():
    assert "proof" not in solve(depots()) and "proof" not in solve(depots(proof=True), "--proof=false")
    assert json.loads(run("convert", "-", "--proof", input=depots()).stdout)["options"] == {"proof": True}
    assert "/options/proof: expected true or false" in refusal(depots(proof="yes"))
    first, second = (solve(models.budgeted(models.lot_sizing(1)), "--proof") for _ in range(2))
    assert_whole(first)
    assert first["proof"] == second["proof"]


def continuous(costs, rows, **fields):
    count = len(costs)
    rows = [{"indices": list(range(count)), "values": values, **sides} for values, sides in rows]
    return {
        "type": "milp",
        "costs": costs,
        "rows": rows,
        "upper": [None] * count,
        "integer": [False] * count,
        **fields,
    }


@pytest.mark.parametrize("seed", seeds(20))
def test_free_variables_for_a_total_and_a_maximum(seed):
    rng = random.Random(seed)
    loads = [[round(rng.uniform(0, 9), 2) for _ in range(8)] for _ in range(5)]
    rows = [([*load, -1, 0, 0], {"upper": 0}) for load in loads[1:]]
    rows += [([*loads[0], 1, -1, 0], {"lower": 0, "upper": 0}), ([1] * 8 + [0, 0, 1], {"lower": 3.5})]
    problem = continuous(
        [*loads[0], 0, 1, 2],
        rows,
        lower=[0] * 8 + [None] * 3,
        upper=[1] * 8 + [None] * 3,
        integer=[True] * 8 + [False, False, True],
    )
    problem["rows"].append({"indices": [10], "lower": -2.5, "upper": 1})
    uncertainty = {"type": "budget", "deviations": [*loads[1], 0, 0, 0], "gamma": 1.5}
    assert_whole(solve({"problem": problem, "uncertainty": uncertainty}, "--proof"))


@pytest.mark.parametrize("seed", seeds(20))
def test_no_solution_among_unbounded_variables(seed, tmp_path):
    rng = random.Random(seed)
    needs = [[round(rng.uniform(0.1, 3), 2) for _ in range(5)] for _ in range(4)]
    rows = [([*need, 0], {"lower": 10}) for need in needs[1:]] + [([*needs[0], 0], {"upper": 0.3})]
    job = {"problem": continuous([1] * 6, [*rows, ([1, 0, 0, 0, 0, 0.7], {"lower": 1})])}
    result = solve(job, "--proof")
    assert (result["status"], result["proof"]["bound"], codes(result)) == ("infeasible", None, [])
    assert "there is no solution" in verified(job, result, tmp_path)


@pytest.mark.parametrize(
    "problem",
    [
        continuous([1], [([0.5], {"lower": 2, "upper": 1})]),
        continuous([1], [], lower=[0.2], upper=[0.8], integer=[True]),
        continuous([1, 1], [([2, -2], {"lower": 1, "upper": 1})], integer=[True, True], upper=[50, 50]),
        {"type": "spanning_tree", "nodes": 3, "edges": [[0, 1]], "costs": [1]},
    ],
)
def test_odd_ways_to_have_no_solution(problem, tmp_path):
    job = {"problem": problem}
    assert "there is no solution" in verified(job, solve(job, "--proof"), tmp_path)


@pytest.mark.parametrize(
    "job, flags, words",
    [
        (depots(guarantee="expected"), [], "a mixed strategy has none"),
        (depots(), ["--engines", "glpk"], "only the builtin engine"),
        ({"problem": continuous([-1], [])}, [], "unbounded"),
        # The multiplier would have to be a third.
        ({"problem": continuous([1], [([3], {"lower": 1})], lower=[None])}, [], "give them bounds"),
    ],
)
def test_a_warning_says_why_there_is_none(job, flags, words):
    done = run("solve", "-", "--proof", *flags, input=job)
    result = json.loads(done.stdout)
    assert "proof" not in result and codes(result) == ["no_proof"]
    assert words in result["warnings"][0]["detail"] and words in done.stderr


@pytest.mark.parametrize("seconds", [0, 1])
def test_at_the_time_limit_a_weaker_bound_is_proved(tmp_path, seconds):
    job = endless(seconds)
    result = solve(job, "--proof")
    assert (result["status"], result["stopped_by"]) == ("feasible", "time_limit")
    assert (
        result["relaxation"]["bound"] - 1e-6 <= result["proof"]["bound"] <= result["objective"]["best_bound"]
    )
    assert set(codes(result)) <= {"partial_proof"} and "proved optimal" not in verified(job, result, tmp_path)


def hard_to_prove():
    """Twelve budgets: the search pulls them apart, which no step of a proof can."""
    rng = random.Random(1)
    deviations = [rng.uniform(20, 200) for _ in range(600)]
    groups = [range(k, 600, 12) for k in range(12)]
    limits = [
        {"indices": [*group], "values": [1 / deviations[j] for j in group], "limit": 3} for group in groups
    ]
    return {
        "problem": {"type": "selection", "choose": 120, "costs": [rng.uniform(50, 100) for _ in range(600)]},
        "uncertainty": {"type": "polyhedral", "deviations": deviations, "constraints": limits},
        "options": {"proof": True},
    }


@pytest.mark.slow
def test_the_prover_keeps_within_memory(launch, tmp_path):
    daemon = launch("--max-job-memory", "6MiB")
    result = daemon.wait(daemon.submit(hard_to_prove()))["result"]
    assert (result["status"], codes(result)) == ("optimal", ["partial_proof"])
    assert "limit of size" in result["warnings"][0]["detail"]
    assert "rests on the solver's search" in verified(hard_to_prove(), result, tmp_path)


def test_a_cancel_stops_the_prover(daemon):
    address = daemon.submit(hard_to_prove())
    eventually(lambda: (gap := daemon.get(address).json["progress"]["gap"]) is not None and gap <= 1e-4)
    daemon.post(f"{address}/cancel")
    record = daemon.wait(address)
    assert (record["state"], record["result"]["status"]) == ("cancelled", "optimal")
    assert "cancelled" in record["result"]["warnings"][0]["detail"] and "proof" in record["result"]


def test_a_relaxation_that_suffices_with_whole_bounds_closes_at_once():
    problem = {"type": "milp", "costs": [-1, 0.5], "upper": [2.5, 1], "integer": [True, False], "rows": []}
    job = {"problem": problem, "uncertainty": {"type": "budget", "deviations": [0, 1], "gamma": 0}}
    result = solve(job, "--proof")
    assert_whole(result)
    assert [[*step] for step in result["proof"]["steps"]] == [["close"]]


@pytest.mark.parametrize("logic", [{}, {"sos": [{"type": 1, "indices": [0, 1]}]}])
def test_a_proof_is_suggested_only_where_there_can_be_one(logic, tmp_path):
    row = {"indices": [0, 1], "values": [2, 2], "upper": 3}
    job = {"problem": {"type": "milp", "costs": [-1, -1], "rows": [row], **logic}}
    report = run("solve", "-", "--report", input=job).stdout
    assert "rests on the search" in report and ("see --proof" in report) == (not logic)
    assert ('"proof" proves it' in verified(job, solve(job), tmp_path)) == (not logic)
