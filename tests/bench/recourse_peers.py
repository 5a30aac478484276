"""What an expert would write on HiGHS for a job with parameters: the affine counterpart, the extensive form,
or column-and-constraint generation with a big-M adversary. Only HiGHS's own time is counted.

They take the benchmark's jobs: explicit, minimizing, and with parameters that move only sides."""

import math
import time
from collections import defaultdict

import highspy
import numpy as np
from peers import GAP, Answer

INF = math.inf


class OutOfTime(Exception):
    pass


class Clock:
    def __init__(self, limit):
        self.limit, self.spent = limit, 0


class Program:
    def __init__(self):
        self.columns, self.rows = [], []

    def column(self, lower=0, upper=INF, integer=False):
        self.columns.append((lower, upper, integer))
        return len(self.columns) - 1

    def row(self, terms, lower=-INF, upper=INF):
        self.rows.append((terms, lower, upper))

    def loaded(self, costs, clock, gap=GAP):
        highs, count = highspy.Highs(), len(self.columns)
        highs.silent()
        for option, value in (
            ("time_limit", max(clock.limit - clock.spent, 1e-3)),
            ("mip_rel_gap", gap),
            ("threads", 1),
        ):
            highs.setOptionValue(option, value)
        lower, upper, integer = map(np.array, zip(*self.columns, strict=True))
        highs.addVars(count, lower.astype(float), upper.astype(float))
        highs.changeColsCost(
            len(costs), np.array([*costs], dtype=np.int32), np.array([*costs.values()], dtype=float)
        )
        if integer.any():
            highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), integer.astype(np.uint8))
        for terms, low, high in self.rows:
            highs.addRow(
                low,
                high,
                len(terms),
                np.array([*terms], dtype=np.int32),
                np.array([*terms.values()], dtype=float),
            )
        return highs

    def minimize(self, costs, clock, gap=GAP):
        """The value, its bound and the solution."""
        highs, is_mixed = self.loaded(costs, clock, gap), any(integer for _, _, integer in self.columns)
        started = time.perf_counter()
        highs.run()
        clock.spent += time.perf_counter() - started
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise OutOfTime
        info = highs.getInfo()
        value = info.objective_function_value
        return value, info.mip_dual_bound if is_mixed else value, highs.getSolution().col_value


def combined(*parts):
    total = defaultdict(float)
    for factor, terms in parts:
        for column, value in terms.items():
            total[column] += factor * value
    return {column: value for column, value in total.items() if value}


class Model:
    def __init__(self, job):
        problem, parameters = job["problem"], job["parameters"]
        self.costs, self.set, self.usual = problem["costs"], parameters["set"], parameters["usual"]
        self.bounds = [
            (-INF if low is None else low, INF if high is None else high, integer)
            for low, high, integer in zip(problem["lower"], problem["upper"], problem["integer"], strict=True)
        ]
        self.rows = [
            (
                dict(zip(row["indices"], row["values"], strict=True)),
                row.get("lower", -INF),
                row.get("upper", INF),
                {},
            )
            for row in problem["rows"]
        ]
        for effect in parameters["effects"]:
            self.rows[effect["row"]][3][effect["parameter"]] = effect["by"]
        everything = range(len(self.usual))
        self.sees = {
            j: group.get("sees", everything)
            for group in parameters.get("adaptive", [])
            for j in group["variables"]
        }
        self.up = self.set.get("up")
        self.down = self.set.get("down", self.up)
        self.constraints = [
            (
                dict(zip(row["indices"], row.get("values", [1] * len(row["indices"])), strict=True)),
                row["limit"],
            )
            for row in self.set.get("constraints", [])
        ]
        self.later = [row for row in self.rows if row[3] or row[0].keys() & self.sees.keys()]

    def first_stage(self):
        program = Program()
        for j, bounds in enumerate(self.bounds):
            program.column(*((0, 0) if j in self.sees else bounds))
        for terms, low, high, moves in self.rows:
            if not moves and not terms.keys() & self.sees.keys():
                program.row(terms, low, high)
        return program, {j: cost for j, cost in enumerate(self.costs) if j not in self.sees}

    def add_copy(self, program, moves):
        """Gives the copy's cost."""
        copy = {j: program.column(*self.bounds[j]) for j in self.sees}
        for terms, low, high, effects in self.later:
            shift = sum(by * moves[k] for k, by in effects.items())
            program.row({copy.get(j, j): a for j, a in terms.items()}, low + shift, high + shift)
        return {copy[j]: self.costs[j] for j in copy if self.costs[j]}


def affine(model, clock):
    program = Program()
    for bounds in model.bounds:
        program.column(*bounds)
    slopes = {j: {k: program.column(-INF) for k in seen} for j, seen in model.sees.items()}

    def gradient(terms, effects):
        """Per parameter: its terms, and its constant."""
        parts = {k: ({}, -by) for k, by in effects.items()}
        for j, a in terms.items():
            for k, slope in slopes.get(j, {}).items():
                parts.setdefault(k, ({}, 0))[0][slope] = a
        return parts

    def reach(parts, sign):
        thetas = [(program.column(), row, limit) for row, limit in model.constraints] if parts else []
        price = {program.column(): 1} if parts and "gamma" in model.set else {}
        total = combined(
            (model.set.get("gamma", 0), price), (1, {theta: limit for theta, _, limit in thetas})
        )
        for k in parts.keys() | {k for _, row, _ in thetas for k in row}:
            terms, constant = parts.get(k, ({}, 0))
            terms = combined((sign, terms), (-1, {theta: row.get(k, 0) for theta, row, _ in thetas}))
            excess = program.column()
            total[excess] = 1
            for move in filter(None, (model.up[k], -model.down[k])):
                program.row(combined((1, price), (1, {excess: 1}), (-move, terms)), sign * move * constant)
        return total

    bounds = [({j: 1}, *model.bounds[j][:2], {}) for j, seen in model.sees.items() if seen]
    for terms, low, high, effects in model.rows + bounds:
        parts = gradient(terms, effects)
        if not parts or low == high:
            program.row(terms, low, high)
            for slope_terms, constant in parts.values():
                program.row(slope_terms, -constant, -constant)
            continue
        for sign, side in ((1, high), (-1, low)):
            if math.isfinite(side):
                program.row(combined((sign, terms), (1, reach(parts, sign))), upper=sign * side)
    costs = combined((1, dict(enumerate(model.costs))))
    return program.minimize(combined((1, costs), (1, reach(gradient(costs, {}), 1))), clock)[:2]


def extensive(model, clock):
    program, costs = model.first_stage()
    scenarios, tail = model.set["scenarios"], model.set.get("tail")
    threshold = program.column(-INF)
    costs[threshold] = tail != 1
    for values in scenarios:
        cost = model.add_copy(program, np.subtract(values, model.usual))
        if tail == 1:
            costs |= combined((1 / len(scenarios), cost))
            continue
        excess = program.column(0, INF if tail else 0)
        costs[excess] = 1 / (tail or 1) / len(scenarios)
        program.row({**cost, threshold: -1, excess: -1}, upper=0)
    return program.minimize(costs, clock)[:2]


def gains_at_vertices(model, program, gradients, most):
    """Each move is one of a few values, whose product with the gradient the bound `most` makes linear."""
    gamma = model.set.get("gamma", len(gradients))
    gain, choices, counted = {}, [], defaultdict(dict)
    for k, gradient in enumerate(gradients):
        own = {}
        for share in {1, gamma % 1} - {0}:
            for move in filter(None, (share * model.up[k], -share * model.down[k])):
                chosen, product = program.column(0, 1, True), program.column()
                program.row({product: 1, chosen: -most[k]}, upper=0)
                program.row(
                    combined((1, {product: 1, chosen: most[k]}), (-math.copysign(1, move), gradient)),
                    upper=most[k],
                )
                gain[product], own[chosen], counted[share][chosen] = abs(move), move, 1
        program.row(dict.fromkeys(own, 1), upper=1)
        choices.append(own)
    for share, chosen in counted.items():
        program.row(chosen, upper=gamma // 1 if share == 1 else 1)
    return gain, choices


def gains_by_complementarity(model, program, gradients, most):
    """For a box with constraints: the optimality conditions of the moves' own linear program."""
    moves = [program.column(-down, up) for down, up in zip(model.down, model.up, strict=True)]
    faces = model.constraints + [
        ({k: sign}, side[k]) for k in range(len(moves)) for sign, side in ((1, model.up), (-1, model.down))
    ]
    prices = [program.column() for _ in faces]
    for price, (row, limit) in zip(prices, faces, strict=True):
        binds, width = (
            program.column(0, 1, True),
            limit + sum(abs(a) * (model.up[k] + model.down[k]) for k, a in row.items()),
        )
        terms = {moves[k]: a for k, a in row.items()}
        program.row(terms, upper=limit)
        program.row({**terms, binds: -width}, limit - width)
        program.row({price: 1, binds: -sum(most)}, upper=0)
    for k, gradient in enumerate(gradients):
        program.row(
            combined(
                (-1, gradient),
                (1, {price: row.get(k, 0) for price, (row, _) in zip(prices, faces, strict=True)}),
            ),
            0,
            0,
        )
    return {price: limit for price, (_, limit) in zip(prices, faces, strict=True)}, [
        {move: 1} for move in moves
    ]


def worst_case(model, x, clock):
    """The dual of the recourse, in which a row may be broken at a price of M, maximized over the moves."""
    big = 10 * (max(abs(model.costs[j]) for j in model.sees) or max(model.costs))
    program, value = Program(), {}
    columns, gradients = defaultdict(dict), [{} for _ in model.usual]
    bounds = [({j: 1}, *model.bounds[j][:2], {}) for j in model.sees]
    for number, (terms, low, high, effects) in enumerate(model.later + bounds):
        held = sum(a * x[j] for j, a in terms.items() if j not in model.sees)
        for sign, side in ((1, low), (-1, high)):
            if math.isfinite(side):
                price = program.column(0, big if number < len(model.later) else INF)
                value[price] = sign * (side - held)
                for j in terms.keys() & model.sees.keys():
                    columns[j][price] = sign * terms[j]
                for k, by in effects.items():
                    gradients[k][price] = sign * by
    for j, column in columns.items():
        program.row(column, model.costs[j], model.costs[j])
    most = [big * sum(map(abs, gradient.values())) for gradient in gradients]
    gain, moves = (gains_by_complementarity if model.constraints else gains_at_vertices)(
        model, program, gradients, most
    )
    _, bound, solution = program.minimize(combined((-1, value), (-1, gain)), clock, GAP / 2)
    return -bound, [sum(a * solution[column] for column, a in move.items()) for move in moves]


def column_and_constraint_generation(model, clock):
    program, costs = model.first_stage()
    level, moves, best = program.column(-INF), [0] * len(model.usual), INF
    while True:
        program.row({**model.add_copy(program, moves), level: -1}, upper=0)
        value, bound, x = program.minimize({**costs, level: 1}, clock, GAP / 2)
        worst, moves = worst_case(model, x, clock)
        best = min(best, value - x[level] + worst)
        if best - bound <= GAP * abs(best) + 1e-6:
            return best, bound


def run_expert(job, limit):
    model, clock = Model(job), Clock(limit)
    is_exact = job["parameters"].get("recourse") == "exact"
    method = (
        extensive if "scenarios" in model.set else column_and_constraint_generation if is_exact else affine
    )
    try:
        value, bound = method(model, clock)
    except OutOfTime:
        return Answer("HiGHS", limit, False, None, None)
    return Answer("HiGHS", clock.spent, True, value, bound)


def simulate(job, plan, samples, is_warm):
    """The plan's cost in each sample or None, and HiGHS's seconds. One model is kept, whose sides change."""
    model, program = Model(job), Program()
    for j in range(len(model.costs)):
        program.column(*[0 if j in model.sees else plan.get(j, 0)] * 2)
    fixed = sum(model.costs[j] * amount for j, amount in plan.items())
    highs = program.loaded(model.add_copy(program, [0] * len(model.usual)), Clock(INF))
    effects = np.array([[row[3].get(k, 0) for row in model.later] for k in range(len(model.usual))])
    shifts, values = (np.array(samples) - model.usual) @ effects, []
    moving = np.flatnonzero(effects.any(axis=0)).astype(np.int32)
    lower, upper = (np.array([row[side] for row in model.later]) + shifts for side in (1, 2))
    started = time.perf_counter()
    for low, high in zip(lower[:, moving].copy("C"), upper[:, moving].copy("C"), strict=True):
        highs.changeRowsBounds(len(moving), moving, low, high)
        if not is_warm:
            highs.clearSolver()
        highs.run()
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values.append(fixed + highs.getObjectiveValue() if is_solved else None)
    return values, time.perf_counter() - started
