"""The set takes back exactly what x earns. Far out, x uses up the set, and y then earns its 7 unharmed."""

import math

import pytest
from harness import solve


def sets(move):
    """In each, x can lose 1 a unit, and y `move`."""
    ellipsoid = {"type": "ellipsoid", "radius": 0.5}
    return {
        "budget": {"type": "budget", "gamma": 1, "deviations": [1, move]},
        "polyhedron": {
            "type": "polyhedral",
            "constraints": [{"indices": [0, 1], "values": [move, 1], "limit": move}],
        },
        "scenarios": {"type": "scenarios", "scenarios": [[0, 7], [1, 7 - move]]},
        "one-sided": ellipsoid | {"std_dev": [2, 2 * move]},
        "two-sided": ellipsoid | {"std_dev": [2, 2 * move], "two_sided": True},
        "covariance": ellipsoid | {"covariance": [[4, 0], [0, 4 * move**2]]},
    }


def job_with(uncertainty, most=None, rows=(), integer=False):
    problem = {"type": "milp", "sense": "maximize", "costs": [1, 7], "offset": 10, "integer": integer}
    problem |= {"upper": [most, 1], "rows": list(rows)}
    return {"problem": problem, "uncertainty": uncertainty, "options": {"time_limit": 1}}


def value_at(kind, move, x, y):
    if sets(move)[kind]["type"] != "ellipsoid":
        return 10 + 7 * y - max(move * y - x, 0)
    return 10 + 7 * y - (move * y) ** 2 / (math.hypot(x, move * y) + x)


@pytest.mark.parametrize("kind", sets(1))
@pytest.mark.parametrize("move, most", [(3e5, 1e13), (3e7, 1e18), (3e9, None), (3e9, 1e11), (3e13, None)])
@pytest.mark.parametrize("by_row", [False, True])
def test_no_bound_misses_the_gain_far_out(kind, move, most, by_row):
    rows = [{"indices": [0], "upper": most}] if by_row and most else []
    result = solve(job_with(sets(move)[kind], None if rows else most, rows), "--proof")
    bounds = [result["objective"]["best_bound"], result.get("proof", {}).get("bound")]
    best = max(value_at(kind, move, most or 1e30, y) for y in (0, 1))
    assert result["status"] in ("optimal", "feasible")
    assert all(bound >= best - 1e-5 for bound in bounds if bound is not None)


def test_a_switch_with_a_vast_factor_lets_a_variable_go_far():
    job = job_with(sets(3e5)["one-sided"] | {"std_dev": [2, 6e5, 0]}, integer=[False, False, True])
    job["problem"] |= {"costs": [1, 7, 0], "upper": [None, 1, 1]}
    job["problem"]["rows"] = [{"indices": [0, 2], "values": [1, -1e13], "upper": 0}]
    assert solve(job)["objective"]["best_bound"] >= value_at("one-sided", 3e5, 1e13, 1)


def test_a_ray_that_pays_hides_no_flat_one():
    job = job_with(sets(3e9)["one-sided"] | {"std_dev": [2, 6e9, 0]})
    job["problem"] |= {"costs": [1, 7, 1e-6], "upper": [None, 1, 1e6]}
    assert solve(job)["objective"]["best_bound"] == pytest.approx(18)


def test_the_rays_own_scenario_gives_the_true_bound():
    assert solve(job_with(sets(3e9)["budget"]))["objective"]["best_bound"] == 17


def forgery(job, scenario):
    """Calls 0 optimal, by a scenario that takes all of x's earnings and all of y's."""
    forged = solve(job | {"problem": job["problem"] | {"forbid": [0, 1]}})
    forged["relaxation"] |= {"bound": 10, "scenario": scenario}
    return forged


@pytest.mark.parametrize("kind, move", [("budget", 3e10), ("one-sided", 3e5), ("one-sided", 3e8)])
def test_a_scenario_just_outside_its_set_proves_no_optimum(daemon, kind, move):
    job = job_with(sets(move)[kind], 1e18)
    verdict = daemon.post("/v1/verify", {"job": job, "result": forgery(job, [1, 7])}).json
    assert {"/result/status", "/result/objective/best_bound"} <= set(verdict["unchecked"])
    assert "proved optimal" not in str(verdict) and "leans on the tolerance" in str(verdict)


def test_nor_does_it_in_a_proof(daemon):
    job = job_with(sets(3e10)["budget"], 1e18)
    forged = forgery(job, [1, 7]) | {"proof": {"bound": 10, "steps": [{"close": {"scenario": [1, 7]}}]}}
    verdict = daemon.post("/v1/verify", {"job": job, "result": forged}).json
    assert verdict["valid"] and "/result/status" in verdict["unchecked"]
