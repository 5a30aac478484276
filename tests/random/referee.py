"""Runs the program on a job, and holds all that it says against the reference."""

import json
import subprocess
import tempfile

from adversary import ZERO, dense
from gmpy2 import mpq
from rational_lp import VAST, dot
from reference import Reference, Undecided, size_of


class Fault(Exception):
    """Its first argument is the kind, and its second the figures."""


def require(condition, kind, *figures):
    if not condition:
        raise Fault(kind, " ".join(f"{float(v):.17g}" if isinstance(v, mpq) else str(v) for v in figures))


def call(program, *arguments, text):
    try:
        done = subprocess.run([program, *arguments], input=text, capture_output=True, text=True, timeout=40)
    except subprocess.TimeoutExpired as error:
        raise Fault("overrun", arguments[0]) from error
    require(done.returncode in (0, 1, 2) and "Sanitizer" not in done.stderr, "crash", done.stderr[:2000])
    require("runtime error" not in done.stderr, "crash", done.stderr[:2000])
    return done


def solution_of(ref, vector):
    """A row may be missed by a millionth: of its side, or where its numbers are small, of those. The last
    digit of its terms comes on top."""
    x = dense(vector, ref.n)
    for v, low, high, is_whole in zip(x, ref.lower, ref.upper, ref.integer, strict=True):
        require(not is_whole or v.denominator == 1, "not whole", v)
        require(low is None or v >= low - 1e-9 * abs(low), "below its bound", v, low)
        require(high is None or v <= high + 1e-9 * abs(high), "above its bound", v, high)
    require(ref.has_shape(x), "wrong shape")
    units = [
        1 if None in (low, high) or is_whole else min(1, max(-low, high))
        for low, high, is_whole in zip(ref.lower, ref.upper, ref.integer, strict=True)
    ]
    plain = [ZERO if abs(v) <= 1e-9 * unit else v * (1 + mpq(1e-6)) for v, unit in zip(x, units, strict=True)]
    require(not ref.choices(plain), "broken condition")
    sides = [(usual, ref.sides(x, [i])) for i, (usual, _, _) in enumerate(ref.rows)]
    for i, (usual, each) in enumerate([*sides, ([ZERO] * ref.n, ref.indicator_sides(x, x))]):
        for a, b in each:
            terms = size_of(a, x) + size_of(a, units) + size_of(usual, units)
            allowed = 1e-6 * max(abs(b), min(1, terms)) + size_of(a, x) / 2**52
            require(dot(a, x) - b <= allowed, "broken row", i, dot(a, x), b)
    return x


def least_cost_of(ref):
    """What a difference is measured by where the worst case is all but 0, or its terms cancel."""
    return min((abs(c) for costs in (ref.set.base, *(ref.set.factors or [])) for c in costs if c), default=1)


def better_value(ref, below):
    """Decimals that tie may not do so as doubles, and their last digit then pays without end."""
    value, x = ref.best(below=below) or (None, [0])
    if max(map(abs, x)) > VAST and below - value <= size_of(ref.set.worst_costs(x), x) / 2**52:
        raise Undecided
    return value


def judge_solution(ref, options, result):
    atoms = result.get("strategy", [{"probability": 1, "solution": result["solution"]}])
    weights, points = [mpq(a["probability"]) for a in atoms], [solution_of(ref, a["solution"]) for a in atoms]
    x = [dot(weights, values) for values in zip(*points, strict=True)]
    objective, worst = result["objective"], ref.worst_case(x)
    # What rounding leaves of terms that cancel, also in a mix.
    costs = ref.set.worst_costs(x)
    sizes = [dot(weights, map(abs, values)) for values in zip(*points, strict=True)]
    noise = 1e-14 * (abs(ref.offset) + size_of(costs, sizes) + size_of(ref.set.base, sizes)) + 1e-15
    noise += 1e-14 * ref.set.spread_of(x)
    claimed = ref.sign * mpq(objective["worst_case"])
    require(abs(claimed - worst) <= 1e-6 * abs(worst) + noise, "wrong worst case", claimed, worst)
    require(ref.sign * result["certificate"]["bound"] >= worst - noise * 1e-30, "wrong certificate", worst)
    if "start" in options:
        start = ref.worst_case(dense(options["start"], ref.n))
        require(worst <= start + 1e-8 * abs(start) + noise, "worse than the start", worst, start)
    bounds = [objective["best_bound"], result["relaxation"]["bound"], result.get("proof", {}).get("bound")]
    if bounds := [ref.sign * mpq(bound) for bound in bounds if bound is not None]:
        below = max(bounds) - 1e-8 * abs(max(bounds)) - noise
        below -= 2e-7 * least_cost_of(ref)
        better = ref.better_mix(x, mpq(below)) if "strategy" in result else better_value(ref, mpq(below))
        require(better is None, "wrong bound", max(bounds), better)


def has_solution(ref):
    """Where variables lack bounds, the reference can go so far out that its tolerance is vast."""
    _, x = ref.best(lambda _: [ZERO] * ref.n) or (None, None)
    if x and max(map(abs, x)) >= 1e20 and any(dot(a, x) > b for a, b in ref.sides(x)):
        raise Undecided
    return x is not None


def has_no_room(job):
    """Whether the uncertain rows can hold only by touching their sides."""
    ref = Reference(job)
    for i in ref.row_sets:
        a, lower, upper = ref.rows[i]
        ref.rows[i] = a, widened(a, lower, 1), widened(a, upper, -1)
    return not has_solution(ref)


def judge_conflict(job, rows):
    """Only when it holds all the rows may a conflict rest on a route's having no cycle."""
    ref = Reference(job)
    if len(rows) < len(ref.rows):
        ref.problem = ref.problem | {"type": "milp"}
    ref.rows = [row if i in rows else (row[0], None, None) for i, row in enumerate(ref.rows)]
    require(not has_solution(ref), "wrong conflict", rows)


def widened(a, side, sign):
    """By what a near miss may be off."""
    largest = max(map(abs, a), default=0)
    return None if side is None else mpq(side) + sign * (abs(mpq(side)) + mpq(min(largest, 1)) / 100) / 10**7


def widened_row(row):
    sides = (("lower", -1), ("upper", 1))
    return row | {name: widened(row["values"], row.get(name), sign) for name, sign in sides}


def judge_result(job, result):
    ref, options, status = Reference(job), job["options"], result["status"]
    codes = [warning["code"] for warning in result.get("warnings", [])]
    is_late = result["stopped_by"] == "time_limit"
    # Branching on a whole number without a bound need not end.
    is_endless = any(
        whole and None in (low, high)
        for whole, low, high in zip(ref.integer, ref.lower, ref.upper, strict=True)
    )
    require(is_endless or "method" in options or not is_late, "ran out of time")
    require("search_erred" not in codes, "search erred")
    if "near_miss" in codes:
        x = dense(result["solution"], ref.n)
        require(any(dot(a, x) > b for a, b in ref.sides(x)), "no row is missed")
    if status in ("optimal", "feasible"):
        judge_solution(ref, options, result)
    elif status == "infeasible":
        require(not has_solution(ref), "wrongly infeasible")
        if "conflict" in result:
            judge_conflict(job, result["conflict"]["rows"])
    elif status == "unbounded":
        ref.rows = [(a, widened(a, lower, -1), widened(a, upper, 1)) for a, lower, upper in ref.rows]
        ref.problem = ref.problem | {
            "indicators": [widened_row(row) for row in ref.problem.get("indicators", [])]
        }
        _, x = ref.best(below=-VAST) or ref.best() or (None, [0])
        require(max(map(abs, x)) >= 1e20, "wrongly unbounded")  # that much is infinity
    if is_late:
        return "out of time, by a named method or on integers without bounds"
    if status in ("feasible", "no_solution") and "method" not in options:
        # The manual allows that only where rounding is worth more than the gap, and with a warning.
        objective = result.get("objective", {})
        is_delicate = (
            job["name"] != "plain"
            or options.get("gap", 1e-4) < 1e-8
            or ref.set.spec.get("radius", 1) > 1e5
            or any(0 < moving.spec.get("gamma", 1) <= 1e-6 for moving in ref.row_sets.values())
            or (objective.get("worst_case") == 0 and abs(objective["best_bound"] or 1) < 1e-7)
            or (
                None in ref.lower + ref.upper
                and ("strategy" in result or ref.set.spec["type"] == "ellipsoid")
            )
            or (any(each.spec["type"] == "ellipsoid" for each in ref.row_sets.values()) and has_no_room(job))
        )
        require(is_delicate and "rounding_limit" in codes, "gave up", status, result.get("objective"))
        return "limited by rounding"
    return status


def judge(program, job):
    """Gives the outcome in a word or three, or raises a Fault."""
    text = json.dumps(job)
    done = call(program, "solve", "-", text=text)
    if done.returncode == 2 and "method" in job["options"] and "/options/method" in done.stderr:
        return "the method does not apply"
    require(done.returncode == 0, "refused", done.stderr[-400:])
    result = json.loads(done.stdout)
    if "solution" in result or "proof" in result:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(text)
            file.flush()
            verdict = call(program, "verify", file.name, "-", text=done.stdout)
        require(verdict.returncode == 0, "not verified", verdict.stdout, verdict.stderr)
    if "history" in result:
        fitted = result["history"]
        job = job | {
            "problem": job["problem"] | {"costs": fitted["costs"]},
            "uncertainty": fitted["uncertainty"],
        }
    try:
        for entry in result.get("sweep", []):
            size = {"gamma" if job["uncertainty"]["type"] == "budget" else "radius": entry["value"]}
            judge_result(job | {"uncertainty": job["uncertainty"] | size}, entry["result"])
        return judge_result(job, result)
    except Undecided:
        return "the reference is undecided"
