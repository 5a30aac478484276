"""Random jobs of either kind, with further questions."""

import itertools
import math
import random

from generator import draw
from reference import Reference
from staged_generator import draw_with_parameters


def first_stage(job):
    groups = job.get("parameters", {}).get("adaptive", [])
    later = {j for group in groups for j in group["variables"]}
    return [j for j in range(len(job["problem"]["costs"])) if j not in later]


def binaries(job):
    ref = Reference(
        {"problem": {k: v for k, v in job["problem"].items() if k not in ("require", "forbid", "fix")}}
    )
    return [
        j
        for j in first_stage(job)
        if ref.integer[j]
        and None not in (ref.lower[j], ref.upper[j])
        and ref.lower[j] > -1
        and ref.upper[j] < 2
    ]


def draw_fix(g, job):
    ref = Reference({"problem": job["problem"]})
    if job["problem"]["type"] == "shortest_path" and g.random() < 0.7 and ref.solutions():
        return [[j, 1] for j, v in enumerate(g.choice(ref.solutions())) if v]
    pairs = []
    for j in g.sample(range(ref.n), g.choice([1, 1, min(2, ref.n), ref.n])):
        low, high = ref.lower[j], 0 if job["problem"]["type"] == "shortest_path" else ref.upper[j]
        values = [
            v
            for v in (low, high, 0, 1, 2)
            if v is not None and (low is None or v >= low) and (high is None or v <= high)
        ]
        if values := [v for v in values if not ref.integer[j] or v == math.floor(v)]:
            pairs.append([j, g.choice(values)])
    return pairs


def make_ties_likely(g, job):
    problem, spec = job["problem"], job.get("uncertainty", {})
    problem["costs"] = [g.randint(0, 3) for _ in problem["costs"]]
    for key in {"deviations", "std_dev"} & spec.keys():
        spec[key] = [g.randint(0, 3) for _ in spec.get("factors", problem["costs"])]
    if "scenarios" in spec:
        spec["scenarios"] = [[g.randint(1, 3) for _ in costs] for costs in spec["scenarios"]]


def draw_simulation(g, job):
    spec = job["parameters"]["set"] if "parameters" in job else job.get("uncertainty", {})
    usual = job["parameters"]["usual"] if "parameters" in job else job["problem"]["costs"]
    if spec.get("type") == "history" and g.random() < 0.4:
        return {"samples": "history"}
    if (spec or "uncertain_rows" in job) and g.random() < 0.5:
        return {"samples": g.choice([1, 40])}
    return {
        "samples": [
            [g.choice([None, v, v + 1, v - 2, v * 1.25]) for v in usual] for _ in range(g.randint(1, 4))
        ]
    }


def base_job(g, seed):
    """Most are plain, where the reference can judge every figure."""
    draw_job, is_plain = draw_with_parameters if g.random() < 0.35 else draw, g.random() < 0.8
    jobs = (draw_job(seed * 100 + attempt) for attempt in itertools.count())
    job = next(job for job in jobs if job["name"] == "plain" or not is_plain)
    for key in ("method", "start", "guarantee", "sweep"):
        job["options"].pop(key, None)
    return job


def draw_with_questions(seed):
    g = random.Random(seed)
    job = base_job(g, seed)
    problem, options = job["problem"], job["options"]
    if g.random() < 0.3:
        options["tie_break"] = g.choice(["exact", "exact", "exact", "none"])
        if job["name"] == "plain":
            make_ties_likely(g, job)
    if g.random() < 0.35 and (pairs := draw_fix(g, job)):
        problem["fix"] = pairs
        options["compare"] = g.random() < 0.5
    if g.random() < 0.5 and (choices := binaries(job)):
        options["solutions"] = g.choice([2, 3, 5, 9])
        if g.random() < 0.5:
            options["differ_in"] = g.sample(choices, g.randint(1, len(choices)))
    options["sensitivity"] = g.random() < 0.5
    if g.random() < 0.3:
        job["simulation"] = draw_simulation(g, job)
    sized = [
        each["row"]
        for each in job.get("uncertain_rows", [])
        if each["uncertainty"]["type"] in ("budget", "ellipsoid")
    ]
    if sized and g.random() < 0.4:
        options |= {
            "sweep": [g.choice([0, 0.5, 1, 2, 5]) for _ in range(2)],
            "sweep_rows": g.sample(sized, g.randint(1, len(sized))),
        }
    return job
