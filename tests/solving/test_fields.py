"""Each field of each kind of result is altered in turn. The verdict refuses it, or names it as unchecked."""

import copy
import json
import re

import pytest
from harness import EXAMPLES, depots, run, solve


def example(name, **options):
    job = json.loads((EXAMPLES / f"{name}.json").read_text())
    return job | {"options": job.get("options", {}) | options}


TWO_OF_A_KIND = {
    "problem": {"type": "selection", "choose": 1, "costs": [1, 1], "names": ["tea", "coffee"]},
    "uncertainty": {"type": "budget", "deviations": [2, 3], "gamma": 1},
}
NO_ROOM = {
    "type": "milp",
    "costs": [1, 1],
    "rows": [
        {"indices": [0, 1], "lower": 1.5, "name": "need"},
        {"indices": [0, 1], "upper": 1, "name": "room"},
    ],
}
KINDS = {
    **{path.stem: example(path.stem) for path in sorted(EXAMPLES.glob("*.json"))},
    "proof": example("depots", proof=True),
    "sweep": depots(sweep=[0.5, 2]),
    "strategy": TWO_OF_A_KIND | {"options": {"guarantee": "expected"}},
    "named method": depots(method="decomposition"),
    "refutation": {"problem": NO_ROOM, "options": {"proof": True}},
    "questions": depots(solutions=3, sensitivity=True) | {"simulation": {"samples": 3}},
    "fixed": TWO_OF_A_KIND
    | {"problem": TWO_OF_A_KIND["problem"] | {"fix": {"coffee": 1}}, "options": {"compare": True}},
    "breaches": {"problem": NO_ROOM | {"fix": {"*": 1}}, "options": {"proof": True}},
    "questions with rows": example("overruns", solutions=2) | {"simulation": {"samples": 20}},
    "questions with parameters": example("winter", solutions=2, sensitivity=True)
    | {"simulation": {"samples": 3}},
}

# What only the solver knows. The manual has the same list.
UNCHECKED = re.compile(
    r"(/sweep/\d+/result|/unfixed)?/(reason|breaches|conflict/(rows|irreducible)|stopped_by|seconds|warnings"
    r"|method/(name|ratio|alpha|oracle_calls|engines)|history/(choice|costs|uncertainty))\b"
)
# These are evidence for a claim, and other evidence may do as well. Yet not all evidence may do.
EVIDENCE = re.compile(r".*/(theta|y|s|multipliers|scenario|worst_case_scenario/indices|steps)\b")


def places(value, place=""):
    """Of a long list, the first and the last item stand for all."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from places(member, f"{place}/{key}")
    elif isinstance(value, list):
        for k in sorted({0, len(value) - 1}) if value else []:
            yield from places(value[k], f"{place}/{k}")
    else:
        yield place, value


def other_values(place, value, sense):
    words = {"status": ["infeasible", "unbounded"], "guarantee": ["deterministic", "expected"]}
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, str):
        return [word for word in words.get(place.rsplit("/")[-1], [value + "x"]) if word != value]
    if place.endswith(("relaxation/bound", "proof/bound")) and value is not None:
        return [value + sense * step for step in (1, 1000)]  # a weaker bound is as true
    return [7] if value is None else [value + step for step in (1, -1, 1000, -1000)]


def is_named(place, verdict):
    return any(f"/result{place}/".startswith(f"{named}/") for named in verdict["unchecked"])


def altered(result, place, value):
    result = holder = copy.deepcopy(result)
    *parents, last = (int(key) if key.isdigit() else key for key in place.split("/")[1:])
    for key in parents:
        holder = holder[key]
    holder[last] = value
    return result


@pytest.mark.parametrize("kind", KINDS)
def test_no_field_can_be_altered_unnoticed(daemon, kind):
    job = KINDS[kind]
    result = solve(job)
    sense = -1 if job["problem"]["type"] == "knapsack" or job["problem"].get("sense") == "maximize" else 1

    def verdict_on(claims):
        reply = daemon.post("/v1/verify", {"job": job, "result": claims})
        return reply.json if reply.status == 200 else {"valid": False}

    honest = verdict_on(result)
    assert honest["valid"]
    accepted = []
    assert any(not UNCHECKED.match(place) for place, _ in places(result))
    for place, value in places(result):
        if UNCHECKED.match(place):
            assert is_named(place, honest), place
            continue
        # A policy's bound may be weaker than its worst case, by the gap.
        is_policys_bound = "policy" in result and place == "/certificate/bound"
        others = [value - sense] if is_policys_bound else other_values(place, value, sense)
        verdicts = {other: verdict_on(altered(result, place, other)) for other in others}
        passed = [
            other for other, verdict in verdicts.items() if verdict["valid"] and not is_named(place, verdict)
        ]
        if len(passed) == len(verdicts) if EVIDENCE.match(place) else passed:
            accepted.append((place, value, passed))
    assert not accepted, "\n".join(map(str, accepted))


def failed_checks(daemon, job, result):
    checks = daemon.post("/v1/verify", {"job": job, "result": result}).json["checks"]
    return [check["name"] for check in checks if not check["passed"]]


def test_a_large_cost_does_not_hide_a_false_bound(daemon):
    """Selling x gains 0.5 each, up to 1,000 by a row. The forger leaves that row's multiplier out."""
    problem = {"type": "milp", "costs": [-0.5, 1e9], "upper": None, "integer": False}
    job = {"problem": problem | {"rows": [{"indices": [0, 1], "values": [1, -1], "upper": 1000}]}}
    forged = solve({"problem": job["problem"] | {"forbid": [0]}})
    forged["relaxation"]["multipliers"] = [0]
    assert forged["objective"]["worst_case"] == forged["relaxation"]["bound"] == 0
    assert failed_checks(daemon, job, forged) == ["relaxation"]


def test_a_huge_idle_exposure_does_not_hide_a_false_worst_case(daemon):
    """The set cannot hurt the second variable, however negative. The first one's worst case is 2."""
    problem = {
        "type": "milp",
        "costs": [1, 0],
        "lower": [1, -1e17],
        "upper": [1, -1e17],
        "integer": False,
        "rows": [],
    }
    job = {"problem": problem, "uncertainty": {"type": "ellipsoid", "std_dev": [1, 1]}}
    forged = solve(job)
    assert forged["objective"]["worst_case"] == pytest.approx(2)
    forged["worst_case_scenario"] = forged["relaxation"]["scenario"] = [0, 0]
    forged["objective"] |= {"worst_case": 1, "best_bound": 1}
    forged["relaxation"]["bound"] = 1
    assert failed_checks(daemon, job, forged) == ["certificate"]


def test_a_field_that_no_result_has_is_named(daemon):
    verdict = daemon.post("/v1/verify", {"job": depots(), "result": solve(depots()) | {"audited": True}}).json
    assert verdict["valid"] and "/result/audited" in verdict["unchecked"]


def test_multipliers_that_cancel_do_not_hide_a_false_bound(daemon):
    """The cycle gains 3 a unit, up to 250. The forger raises both potentials until that looks like noise."""
    problem = {"type": "flow", "nodes": 2, "arcs": [[0, 1], [1, 0], [1, 0]], "supplies": [0, 0]}
    job = {"problem": problem | {"costs": [-4, 1, 1e9], "capacities": [250, None, None]}}
    forged = solve({"problem": job["problem"] | {"forbid": [0]}})
    forged["relaxation"]["multipliers"] = [1e13 - 4, 1e13]
    assert (forged["objective"]["worst_case"], solve(job)["objective"]["worst_case"]) == (0, -750)
    assert failed_checks(daemon, job, forged) == ["relaxation"]


def test_a_loose_certificate_says_so_and_is_not_optimal(daemon):
    """0.94 · 3e10 has no double, so no multiplier cancels it, and the rest is multiplied by 1,599."""
    problem = {"type": "milp", "costs": [0], "lower": -3e10, "upper": -3e10, "integer": False, "rows": []}
    ellipsoid = {"type": "ellipsoid", "factors": [[0.94]], "std_dev": [533], "radius": 3}
    job = {"problem": problem, "uncertainty": ellipsoid}
    result = solve(job)
    assert (result["status"], result["objective"]["worst_case"]) == ("feasible", 0)
    assert result["certificate"]["loose"] and 1e-3 < result["certificate"]["bound"] < 1e-2
    assert "loose_certificate" in [warning["code"] for warning in result["warnings"]]
    report = run("solve", "-", "--report", input=job).stdout
    assert "worst case  0 to 0.00" in report and "optimal" not in report
    verdict = daemon.post("/v1/verify", {"job": job, "result": result}).json
    assert verdict["valid"] and "/result/objective/worst_case" in verdict["unchecked"]
    assert failed_checks(daemon, job, result | {"status": "optimal"}) == ["gap"]
    del result["certificate"]["loose"]
    assert failed_checks(daemon, job, result) == ["certificate"]


def test_no_other_set_has_a_loose_certificate(daemon):
    result = solve(depots())
    result["certificate"]["loose"] = True
    assert failed_checks(daemon, depots(), result) == ["certificate"]
