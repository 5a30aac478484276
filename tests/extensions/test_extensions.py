"""A problem type with lazy rows and a new kind of set, each added in one file, work with everything else."""

import itertools
import json
import random
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from adversary import Set, dense
from generator import draw
from gmpy2 import mpq
from harness import ROBUSTD, seeds
from rational_lp import Program, dot

EXTENDED = Path(ROBUSTD).parent / "tests" / "robustd-extended"


def run(*arguments, job, code=0):
    done = subprocess.run(
        [EXTENDED, *arguments], input=json.dumps(job), capture_output=True, text=True, timeout=100
    )
    assert done.returncode == code, done.stdout + done.stderr
    return done


def solve(job):
    return json.loads(run("solve", "-", job=job).stdout)


def as_built_in(spec):
    if spec["type"] != "ball_box":
        return spec
    return spec | {"type": "ellipsoid", "std_dev": spec["deviations"]}


def worst(spec, usual, x):
    return dot(Set(as_built_in(spec), [mpq(c) for c in usual]).worst_costs(x), x)


def random_set(rng, n, kinds):
    spread = [rng.randint(0, 12) for _ in range(n)]
    halves = [{"indices": list(range(k, n, 2)), "limit": rng.randint(3, 15)} for k in (0, 1)]
    return {
        "budget": {"deviations": spread, "gamma": rng.choice([1, 2.5])},
        "polyhedral": {"deviations": spread, "constraints": halves},
        "ellipsoid": {"std_dev": spread, "two_sided": True},
        "scenarios": {"scenarios": [[rng.randint(1, 30) for _ in range(n)] for _ in range(3)]},
        "ball_box": {"deviations": spread, "radius": 1.5},
    }[kind := rng.choice(kinds)] | {"type": kind}


def cycle_job(rng):
    """Edges within either half are cheap, so two short cycles would be best."""
    nodes = rng.choice([6, 7])
    edges = [edge for edge in itertools.combinations(range(nodes), 2) if rng.random() < 0.75]
    costs = [rng.randint(1, 9) + 20 * ((a < 3) != (b < 3)) for a, b in edges]
    problem = {"type": "cycle", "nodes": nodes, "edges": edges, "costs": costs}
    kinds = ["budget", "polyhedral", "ellipsoid", "scenarios", "ball_box"]
    job = {"problem": problem, "uncertainty": random_set(rng, len(edges), kinds), "options": {"gap": 1e-6}}
    if rng.random() < 0.3:
        problem["forbid"] = [k for k, (a, b) in enumerate(edges) if a < 3 <= b and rng.random() < 0.7]
    if rng.random() < 0.5:
        weights = [rng.randint(1, 20) for _ in edges]
        problem["rows"] = [{"indices": list(range(len(edges))), "values": weights, "upper": 13 * nodes}]
        if rng.random() < 0.6:
            moves = random_set(rng, len(edges), ["budget", "ellipsoid", "ball_box"])
            job["uncertain_rows"] = [{"row": nodes, "uncertainty": moves}]
    return job


def all_cycles(job):
    problem = job["problem"]
    index = {edge: k for k, edge in enumerate(problem["edges"]) if k not in problem.get("forbid", [])}
    moves = job["uncertain_rows"][0]["uncertainty"] if "uncertain_rows" in job else None
    for order in itertools.permutations(range(1, problem["nodes"])):
        used = [index.get(tuple(sorted(pair))) for pair in itertools.pairwise((0, *order, 0))]
        if order[0] > order[-1] or None in used:
            continue
        x = [mpq(k in used) for k in range(len(problem["edges"]))]
        rows = problem.get("rows", [])
        if all((worst(moves, r["values"], x) if moves else dot(r["values"], x)) <= r["upper"] for r in rows):
            yield x


@pytest.mark.without_highs
def test_cycles_are_those_of_brute_force():
    statuses = Counter()
    for seed in seeds(160):
        job = cycle_job(random.Random(seed))
        cycles, result = list(all_cycles(job)), solve(job)
        statuses[result["status"]] += 1
        assert result["status"] == ("optimal" if cycles else "infeasible"), seed
        if cycles:
            best = min(worst(job["uncertainty"], job["problem"]["costs"], x) for x in cycles)
            assert dense(result["solution"], len(cycles[0])) in cycles, seed
            assert result["objective"]["worst_case"] == pytest.approx(float(best), rel=2e-6), seed
    assert statuses["optimal"] > statuses["infeasible"] > 0


def test_a_strategy_mixes_only_cycles_and_is_the_best():
    compared = 0
    for seed in seeds(40):
        rng = random.Random(seed)
        job = cycle_job(rng)
        job["uncertainty"] = random_set(rng, len(job["problem"]["edges"]), ["scenarios"])
        job["options"]["guarantee"] = "expected"
        if not (cycles := list(all_cycles(job))):
            continue
        result, ones = solve(job), [mpq(1)] * len(cycles)
        rows = [([*(dot(costs, x) for x in cycles), -1], 0) for costs in job["uncertainty"]["scenarios"]]
        rows.append(([*(-one for one in ones), 0], -1))
        game = Program([0] * len(cycles) + [1], [0] * (len(cycles) + 1), [None] * (len(cycles) + 1), rows)
        game.solve()
        assert all(dense(atom["solution"], len(cycles[0])) in cycles for atom in result["strategy"]), seed
        assert result["objective"]["worst_case"] == pytest.approx(float(game.x[-1]), rel=1e-5), seed
        compared += 1
    assert compared > len(seeds(40)) / 2


def two_triangles():
    edges = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4)]
    return {"problem": {"type": "cycle", "nodes": 6, "edges": edges, "costs": [1] * 6 + [9, 9]}}


def test_short_cycles_are_refused_as_a_start():
    job = two_triangles() | {"options": {"start": [1] * 6 + [0, 0]}}
    assert "breaks a row that every cycle must meet" in run("solve", "-", job=job, code=2).stderr


def test_what_needs_all_rows_says_so():
    result = solve(two_triangles() | {"options": {"proof": True}})
    assert (result["objective"]["worst_case"], result["relaxation"]["bound"]) == (22, 6)
    assert "too many rows" in result["warnings"][0]["detail"]
    assert "no compact linear model" in run("convert", "-", "--to", "lp", job=two_triangles(), code=2).stderr
    assert "too many rows" in run("solve", "-", "--engines", "glpk", job=two_triangles(), code=2).stderr


def test_the_cut_pool_outgrows_its_first_program():
    """Each triangle is a cheap short cycle. A cycle through all takes two of each one's edges."""
    triangles = 25
    edges = list(itertools.combinations(range(3 * triangles), 2))
    costs = [1 if a // 3 == b // 3 else 10 for a, b in edges]
    job = {"problem": {"type": "cycle", "nodes": 3 * triangles, "edges": edges, "costs": costs}}
    result = solve(job)
    assert (result["status"], result["objective"]["worst_case"]) == ("optimal", 12 * triangles)


def test_the_new_set_gives_what_its_ellipsoid_does(tmp_path):
    jobs = [job for job in map(draw, seeds(400)) if job["name"] == "plain" and "costs" in job["problem"]]
    assert len(jobs) > len(seeds(400)) / 8
    for seed, drawn in enumerate(jobs):
        spec = random_set(random.Random(seed), len(drawn["problem"]["costs"]), ["ball_box"])
        job = {"problem": drawn["problem"], "uncertainty": spec, "options": {"proof": True, "sweep": [0.5]}}
        result, expected = solve(job), solve(job | {"uncertainty": as_built_in(spec)})
        assert (result["status"], result.get("objective")) == (expected["status"], expected.get("objective"))
        if "solution" in result:
            (tmp_path / "job.json").write_text(run("convert", "-", "--to", "json", job=job).stdout)
            assert json.loads((tmp_path / "job.json").read_text())["uncertainty"] == spec
            run("verify", tmp_path / "job.json", "-", job=result)
