"""Holds all that the program says of a job with parameters against the reference."""

import json
import tempfile

from rational_lp import FAR
from referee import call, require
from reference import Undecided
from staged_reference import StagedReference


def judge_plan(job, result):
    reference, objective = StagedReference(job, False), result["objective"]
    sign, size = reference.sign, max(map(abs, [*job["problem"]["costs"], objective["worst_case"], 1e-3]))
    held = dict(zip(result["solution"]["indices"], result["solution"]["values"], strict=True))
    best, worst = reference.optimum(), StagedReference(job, True, held).optimum()
    if best is not None and -FAR / 10**12 < best < -1e14:
        raise Undecided  # only a last digit of the costs makes that direction pay
    require(worst is not None, "some case has no response")
    require(worst <= sign * result["certificate"]["bound"] + 1e-9 * size, "wrong certificate", worst)
    if best is not None and objective["best_bound"] is not None:
        require(
            sign * objective["best_bound"] <= best + 1e-6 * size, "wrong bound", objective["best_bound"], best
        )
    if best is not None and result["status"] == "optimal":
        require(worst <= best + job["options"]["gap"] * abs(worst) + 1e-6 * size, "not optimal", worst, best)


def judge_result(job, result):
    status, codes = result["status"], [warning["code"] for warning in result.get("warnings", [])]
    require(result["stopped_by"] != "time_limit", "ran out of time")
    if status == "infeasible":
        require(StagedReference(job, False).optimum() is None, "wrongly infeasible")
    elif status == "unbounded":
        require((StagedReference(job, True).optimum() or 0) < -1e14, "wrongly unbounded")
    elif result.get("policy") is not None:
        judge_plan(job, result)
    if status in ("feasible", "no_solution"):
        is_delicate = (
            job["name"] != "plain"
            or job["options"]["gap"] < 1e-5
            or job["parameters"]["set"]["type"] == "ellipsoid"
        )
        require(is_delicate and "rounding_limit" in codes, "gave up", status, result.get("objective"))
        return "limited by rounding"
    return f"{status}, with a partial certificate" if "partial_certificate" in codes else status


def with_set(job, spec):
    return job | {"parameters": job["parameters"] | {"set": spec}}


def judge_with_parameters(program, job):
    """Gives the outcome in a few words, or raises a Fault."""
    text = json.dumps(job)
    done = call(program, "solve", "-", text=text)
    require(done.returncode == 0, "refused", done.stderr[-400:])
    result = json.loads(done.stdout)
    if result.get("policy") is not None:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(text)
            file.flush()
            verdict = call(program, "verify", file.name, "-", text=done.stdout)
        require(verdict.returncode == 0, "not verified", verdict.stdout, verdict.stderr)
    spec = result["history"]["set"] if "history" in result else job["parameters"]["set"]
    try:
        for entry in result.get("sweep", []):
            judge_result(
                with_set(job, spec | {"gamma" if "gamma" in spec else "radius": entry["value"]}),
                entry["result"],
            )
        return judge_result(with_set(job, spec), result)
    except Undecided:
        return "the reference is undecided"
