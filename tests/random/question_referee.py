"""Holds the answers to further questions against the references. Values minimize."""

import copy
import functools
import itertools
import json
import math
import tempfile

import referee
import staged_referee
from adversary import dense
from gmpy2 import mpq
from question_generator import binaries, first_stage
from rational_lp import VAST, dot
from referee import call, require
from reference import Reference, Undecided
from staged_reference import StagedReference

STEP = mpq(1, 10**7)
ROUNDING = mpq(1, 10**13)  # sides get this much room, since decimals have no doubles


class Judge:
    """`job` has its fitted set, if it had a history."""

    def __init__(self, job, result):
        self.job, self.result, self.options = job, result, job["options"]
        self.is_staged, self.ref = "parameters" in job, Reference({"problem": job["problem"]})
        self.sign, self.gap = self.ref.sign, self.options.get("gap", 1e-4)
        self.spec = job["parameters"]["set"] if self.is_staged else job.get("uncertainty", {})
        self.sets = [self.spec, *(each["uncertainty"] for each in job.get("uncertain_rows", []))]
        self.is_curved = any(spec.get("type") == "ellipsoid" for spec in self.sets)

    def optimum(self, job=None, held=None, shifts=None):
        """With these variables held, and these rows' (lower, upper) sides moved; infinite if infeasible."""
        job = copy.deepcopy(job or self.job)
        job["problem"]["fix"] = [*job["problem"].get("fix", []), *(held or {}).items()]
        ref = Reference(job if not self.is_staged else {"problem": job["problem"]})
        if ref.has_empty_range():
            return math.inf
        for i, (a, *sides) in enumerate(ref.rows):
            moves = zip(sides, (shifts or {}).get(i, (0, 0)), (-ROUNDING, ROUNDING), strict=True)
            ref.rows[i] = (
                a,
                *(None if side is None else mpq(side) + mpq(move) + room for side, move, room in moves),
            )
        if self.is_staged:
            for row, (_, lower, upper) in zip(job["problem"]["rows"], ref.rows, strict=True):
                row |= {"lower": lower, "upper": upper}
            value = StagedReference(job, False).optimum()
        else:
            value, _ = ref.best() or (None, None)
        if value is not None and value < -VAST / 10**10:
            raise Undecided
        return math.inf if value is None else value

    @property
    def has_tiny_gamma(self):
        """It makes near misses."""
        return any(0 < spec.get("gamma", 1) < 1e-4 for spec in self.sets)

    def point(self, result):
        return dense(result["solution"], self.ref.n)

    def value(self, result, key="worst_case"):
        return self.sign * result["objective"][key]

    def breaches(self):
        def shifts(share, room):
            sizes = [max(1, *(abs(float(side or 0)) for side in sides)) for _, *sides in self.ref.rows]
            moves = {i: [-room * size, room * size] for i, size in enumerate(sizes)}
            for each in self.result["breaches"]:
                side = each["side"] == "upper"
                moves[each["row"]][side] += (2 * side - 1) * each["by"] * share
            return moves

        costless = copy.deepcopy(self.job)
        costless["problem"]["costs"] = [0] * self.ref.n
        costless.pop("uncertainty", None)
        if self.is_staged:
            costless["parameters"]["effects"] = [e for e in self.job["parameters"]["effects"] if "row" in e]
        require(self.optimum(costless, shifts=shifts(1, 1e-6)) < math.inf, "a breach is understated")
        if not self.job["problem"].keys() & {"semicontinuous", "sos", "indicators"}:
            require(self.optimum(costless, shifts=shifts(0.9, 0)) == math.inf, "the breaches are overstated")

    def alternatives(self):
        counted = self.options.get("differ_in", binaries(self.job))
        listed = [self.result, *self.result["alternatives"]]
        patterns = [tuple(self.point(each)[j] for j in counted) for each in listed]
        require(len(set(patterns)) == len(patterns), "alternatives do not differ")
        ref = None if self.is_staged else Reference(self.job)
        if ref and ref.solutions() is not None:
            best = {}
            for x in ref.solutions():
                pattern = tuple(x[j] for j in counted)
                best[pattern] = min(best.get(pattern, math.inf), ref.worst_case(x))
        elif len(counted) <= 4:
            choices = itertools.product((0, 1), repeat=len(counted))
            best = {each: self.optimum(held=dict(zip(counted, each, strict=True))) for each in choices}
        else:
            raise Undecided
        for k, each in enumerate(listed[1:], 1):
            rest = min(
                (value for pattern, value in best.items() if pattern not in patterns[:k]), default=math.inf
            )
            room = 1e-6 * max(abs(rest), referee.least_cost_of(self.ref))
            if each["objective"]["best_bound"] is not None:
                require(
                    self.value(each, "best_bound") <= rest + room, "wrong bound of an alternative", k, rest
                )
            require(
                each["status"] == "optimal"
                or self.gap < 1e-5
                or self.is_curved
                or self.has_tiny_gamma
                or abs(rest) < 1e-6
                or self.job["name"] != "plain",
                "gave up on an alternative",
                k,
            )
        count = sum(value < math.inf for value in best.values())
        require(len(listed) >= min(count, self.options["solutions"]), "too few alternatives", count)

    def usual_value(self, held):
        usual = {"type": "scenarios", "scenarios": [self.job["parameters"]["usual"]]}
        return self.optimum(staged_referee.with_set(self.job, usual), held)

    def ties(self):
        """Only where the decisions can be listed."""
        now = first_stage(self.job)
        if not self.is_staged:
            ref = Reference(self.job)
            costs = dense(self.job["problem"]["costs"], ref.n)
            plans = [
                (ref.worst_case(x), ref.offset + self.sign * dot(costs, x)) for x in ref.solutions() or []
            ]
        elif all(self.ref.integer[j] for j in now) and (
            self.spec["type"] == "scenarios"
            or self.job["parameters"].get("recourse") == "exact"
            or len(now) == self.ref.n
        ):
            points = itertools.product(*(range(self.ref.lower[j], self.ref.upper[j] + 1) for j in now))
            plans = [
                (self.optimum(held=held), self.usual_value(held))
                for held in (dict(zip(now, x, strict=True)) for x in points)
            ]
        else:
            return
        worst, usual = self.value(self.result), self.result["objective"]["nominal"]
        best = min((nominal for value, nominal in plans if value <= worst + 1e-11), default=math.inf)
        require(
            best == math.inf or (usual is not None and self.sign * usual <= best + 1e-3),
            "dominated",
            best,
            usual,
        )

    def resized(self, step):
        job = copy.deepcopy(self.job)
        spec = job["parameters"]["set"] if self.is_staged else job.get("uncertainty", {})
        specs = (
            [each["uncertainty"] for each in job["uncertain_rows"]]
            if self.result["sensitivity"]["size"]["of_rows"]
            else [spec]
        )
        for each in specs:
            for key in {"gamma", "radius"} & each.keys():
                each[key] = mpq(each[key]) + step
                if each[key] < 0:
                    return None
        return job

    def with_certain(self, index):
        job = copy.deepcopy(self.job)
        spec = job["parameters"]["set"] if self.is_staged else job["uncertainty"]
        for row in spec.get("scenarios", []):
            row[index] = (job["parameters"]["usual"] if self.is_staged else job["problem"]["costs"])[index]
        if self.is_staged:
            for key in {"up", "down"} & spec.keys():
                spec[key][index] = 0
        elif "scenarios" not in spec:
            ref = Reference(job)
            factors = spec.get("factors", [[int(j == r) for j in range(ref.n)] for r in range(ref.n)])
            spec["factors"] = [
                [0 if j == index else v for j, v in enumerate(dense(factor, ref.n))] for factor in factors
            ]
            for key in {"deviations", "std_dev"} & spec.keys():
                if isinstance(spec[key], dict):
                    spec[key] = [spec[key]["relative"] * abs(c) for c in job["problem"]["costs"]]
        return job

    def require_price(self, entry, value_at, base):
        step = STEP * (100 if self.is_curved else 1)
        for direction, claimed in ((1, entry["price"]), (-1, entry.get("price_down", entry["price"]))):
            slope = (value_at(direction * step) - base) / (direction * step)
            has_none = abs(slope) * step > 1e-2 * max(1, abs(base))  # no plan is left, or the value jumps
            if claimed is None or abs(slope) == math.inf:
                require(claimed is None and has_none, "wrong side without a plan", entry, slope)
            else:
                room = (2e-2 if self.is_curved else 1e-3) * abs(slope) + (1e-2 if self.is_curved else 1e-4)
                require(abs(self.sign * claimed - slope) <= room, "wrong price", entry, direction, slope)

    def sensitivity(self):
        sensitivity, x = self.result["sensitivity"], self.point(self.result)
        held = {j: int(x[j]) for j in first_stage(self.job) if self.ref.integer[j]}
        waits = any(self.ref.integer[j] for j in range(self.ref.n) if j not in held)
        if self.job["problem"].keys() & {"semicontinuous", "sos"} or self.spec.get("gamma", 0) > 100:
            return
        value_of = functools.partial(self.optimum, held=held)
        base, listed = value_of(), {each["row"]: each for each in sensitivity["rows"]}
        if base == math.inf:
            raise Undecided  # the solution leans on a row's tolerance
        own_rows = len(self.ref.rows) - len(self.job["problem"].get("rows", []))
        for i in range(len(self.ref.rows)) if not waits else ():
            if i in listed or i >= own_rows:
                self.require_price(
                    listed.get(i, {"row": i, "price": 0}),
                    lambda step, i=i: value_of(shifts={i: (step, step)}),
                    base,
                )
        if sensitivity["size"] and not self.has_tiny_gamma:
            self.require_price(
                sensitivity["size"],
                lambda step: value_of(job) if (job := self.resized(step)) else math.inf,
                base,
            )
        for each in sensitivity["drivers"]:
            index = each.get("parameter", each.get("variable"))
            saving = base - value_of(self.with_certain(index))
            require(each["saving"] is not None or abs(saving) == math.inf, "no saving", each, saving)
            require(
                each["saving"] is None or abs(each["saving"] - saving) <= 1e-5 * max(1, abs(base)),
                "wrong saving",
                each,
                saving,
            )
            if not self.is_staged:
                alone = [v * (j == index) for j, v in enumerate(x)]
                exposure = Reference(self.job).worst_case(alone) - self.ref.worst_case(alone)
                require(
                    abs(each["exposure"] - exposure) <= 1e-6 * max(1, abs(exposure)),
                    "wrong exposure",
                    each,
                    exposure,
                )

    def simulation(self):
        """Only the user's own samples, and no rule."""
        samples, groups = (
            self.job["simulation"]["samples"],
            self.job.get("parameters", {}).get("adaptive", []),
        )
        if not isinstance(samples, list) or any("sees" in group for group in groups):
            return
        usual = self.job["parameters"]["usual"] if self.is_staged else self.job["problem"]["costs"]
        for key, holder in (
            ("decision", self.result),
            ("nominal_plan", self.result["simulation"]["nominal_plan"]),
        ):
            x = self.point(holder) if holder else None
            for sample, claimed in (
                zip(samples, self.result["simulation"][key]["values"], strict=True) if holder else ()
            ):
                figures = [u if v is None else v for v, u in zip(sample, usual, strict=True)]
                if self.is_staged:
                    job = staged_referee.with_set(self.job, {"type": "scenarios", "scenarios": [figures]})
                    value = StagedReference(job, True, {j: x[j] for j in first_stage(job)}).optimum()
                else:
                    value = self.ref.offset + self.sign * dot(dense(figures, self.ref.n), x)
                if value is None or value < -1e14:
                    require(claimed is None, "a broken sample has a value", key, sample)
                else:
                    require(
                        claimed is not None and abs(self.sign * claimed - value) <= 1e-3 * max(1, abs(value)),
                        "wrong value in a sample",
                        key,
                        sample,
                        value,
                    )


def as_answered(job, result):
    fitted = result.get("history", {})
    if "set" in fitted:
        return staged_referee.with_set(job, fitted["set"])
    return (
        job | {"problem": job["problem"] | {"costs": fitted["costs"]}, "uncertainty": fitted["uncertainty"]}
        if fitted
        else job
    )


def with_rows_resized(job, size):
    def resized(each):
        key = "gamma" if each["uncertainty"]["type"] == "budget" else "radius"
        return (
            each | {"uncertainty": each["uncertainty"] | {key: size}}
            if each["row"] in job["options"]["sweep_rows"]
            else each
        )

    return job | {"uncertain_rows": [resized(each) for each in job["uncertain_rows"]]}


def judge_answers(job, result):
    judge, judge_result = (
        Judge(job, result),
        (staged_referee if "parameters" in job else referee).judge_result,
    )
    outcome = judge_result(job, result)
    for entry in result.get("sweep", []):
        judge_result(with_rows_resized(job, entry["value"]), entry["result"])
    if job["options"].get("compare"):
        judge_result(job | {"problem": job["problem"] | {"fix": []}}, result["unfixed"])
    if job["name"] != "plain" and outcome == "optimal" and not judge.is_staged and "alternatives" in result:
        judge.alternatives()
    # The reference of an ellipsoid of parameters is only a polygon.
    if (
        job["name"] != "plain"
        or outcome not in ("optimal", "infeasible")
        or (judge.is_staged and judge.is_curved)
    ):
        return outcome
    gaps = [
        each["detail"]
        for each in result.get("warnings", [])
        if each["code"] in ("unanswered", "open_ties") and "nominal plan" not in each["detail"]
    ]
    if gaps:
        require(judge.is_curved or judge.has_tiny_gamma, "unanswered", gaps)
        return "unanswered under an ellipsoid or a tiny gamma"
    if "breaches" in result:
        judge.breaches()
    if outcome == "optimal":
        asked = {
            judge.alternatives: job["options"].get("solutions"),
            judge.ties: job["options"].get("tie_break") == "exact" and "history" not in result,
            judge.sensitivity: job["options"]["sensitivity"],
            judge.simulation: "simulation" in job,
        }
        for check in filter(asked.get, asked):
            check()
    return outcome


def judge_with_questions(program, job):
    """Gives the outcome in a few words, or raises a Fault."""
    text = json.dumps(job)
    done = call(program, "solve", "-", text=text)
    require(done.returncode == 0, "refused", done.stderr[-400:])
    result = json.loads(done.stdout)
    if result.get("certificate"):
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(text)
            file.flush()
            verdict = call(program, "verify", file.name, "-", text=done.stdout)
        require(verdict.returncode == 0, "not verified", verdict.stdout[-400:], verdict.stderr)
    try:
        return judge_answers(as_answered(job, result), result)
    except Undecided:
        return "the reference is undecided"
