"""The exact optimum of a job with parameters, from one linear model over all the vertices of its set."""

import itertools
import math

from gmpy2 import mpq
from rational_lp import Program, dot

SIDES_OF_POLYGON = 16


def meeting_point(faces):
    """Where these faces are all tight; None if that is no single point."""
    rows = [[*a, b] for a, b in faces]
    for c in range(len(rows)):
        pivot = next((r for r in range(c, len(rows)) if rows[r][c]), None)
        if pivot is None:
            return None
        rows[c], rows[pivot] = rows[pivot], rows[c]
        rows[c] = [v / rows[c][c] for v in rows[c]]
        rows = [
            row if r == c else [u - row[c] * v for u, v in zip(row, rows[c], strict=True)]
            for r, row in enumerate(rows)
        ]
    return tuple(row[-1] for row in rows)


def axes_and_faces(spec, count, is_outer):
    """The set as the moves `axes`·w, for w within these faces. An ellipsoid is a polygon, just inside or
    outside it."""
    unit = [[mpq(k == m) for m in range(count)] for k in range(count)]
    if spec["type"] != "ellipsoid":
        ends = {1: spec["up"], -1: spec.get("down", spec["up"])}
        faces = [([sign * u for u in unit[k]], mpq(ends[sign][k])) for k in range(count) for sign in ends]
        for signs in itertools.product(ends, repeat=count) if "gamma" in spec else ():
            faces.append(
                (
                    [sign / mpq(ends[sign][k]) if ends[sign][k] else mpq(0) for k, sign in enumerate(signs)],
                    mpq(spec["gamma"]),
                )
            )
        return unit, faces
    variances = spec.get("covariance") or [
        [s * s * (k == m) for m in range(count)] for k, s in enumerate(spec["std_dev"])
    ]
    first = math.sqrt(variances[0][0])
    shared = variances[-1][0] / first if first else 0
    rest = variances[-1][-1] - shared**2
    root = (
        [[first]]
        if count == 1
        else [[first, 0], [shared, math.sqrt(rest) if rest > 1e-12 * variances[1][1] else 0]]
    )
    angles = (
        [0, math.pi]
        if count == 1
        else [2 * math.pi * (s + 0.1) / SIDES_OF_POLYGON for s in range(SIDES_OF_POLYGON)]
    )
    reach = mpq(1.001 if is_outer else 0.999 * math.cos(math.pi / SIDES_OF_POLYGON))
    faces = [
        ([mpq(round(1e4 * f(angle)), 10**4) for f in (math.cos, math.sin)[:count]], reach) for angle in angles
    ]
    return [[mpq(spec["radius"] * v) for v in row] for row in root], faces


def sum_of_parts(parts):
    """What cancels in decimals is 0, whatever the doubles' last digits leave."""
    return sum(parts) if abs(sum(parts)) > 1e-12 * sum(map(abs, parts)) else mpq(0)


def vertices(spec, count, is_outer):
    axes, faces = axes_and_faces(spec, count, is_outer)
    for row in spec.get("constraints", []):
        normal = [
            sum_of_parts([mpq(v) * a for v, a in zip(row["values"], axis, strict=True)])
            for axis in zip(*axes, strict=True)
        ]
        faces.append((normal, mpq(row["limit"])))
    points = {meeting_point(some) for some in itertools.combinations(faces, count)} - {None}
    return sorted(
        {tuple(dot(axis, w) for axis in axes) for w in points if all(dot(a, w) <= b for a, b in faces)}
    )


class StagedReference:
    """With `is_generous`, rows have some tolerance and an ellipsoid is a little smaller, so its optimum is no
    more than the job's. Otherwise it is no less. Values minimize."""

    def __init__(self, job, is_generous, held=None):
        problem, parameters = job["problem"], job["parameters"]
        spec, count = parameters["set"], len(parameters["usual"])
        self.sign = -1 if problem["sense"] == "maximize" else 1
        self.columns, self.rows, self.is_generous = [], [], is_generous
        sees = {
            j: group.get("sees", range(count)) for group in parameters["adaptive"] for j in group["variables"]
        }
        bounds = list(zip(problem["lower"], problem["upper"], problem["integer"], strict=True))
        for j, value in problem.get("fix", []):
            bounds[j] = value, value, bounds[j][2]
        if spec["type"] == "scenarios":
            cases = [
                [mpq(v) - mpq(u) for v, u in zip(values, parameters["usual"], strict=True)]
                for values in spec["scenarios"]
            ]
        else:
            cases = vertices(spec, count, not is_generous)
        now = {
            j: {self.column(*((held.get(j, 0),) * 2 if held is not None else each)): 1}
            for j, each in enumerate(bounds)
            if j not in sees
        }
        has_rule = spec["type"] != "scenarios" and parameters.get("recourse") != "exact"
        rules = {j: {k: self.column() for k in (None, *seen)} for j, seen in sees.items() if has_rule}
        level = self.column()
        self.costs = {level: mpq(1)}
        chances = [mpq(p) for p in spec.get("probabilities", [1] * len(cases))]
        for moves, chance in zip(cases, chances, strict=True):
            x = now | {
                j: {column: 1 if k is None else moves[k] for k, column in rule.items()}
                for j, rule in rules.items()
            }
            x |= {j: {self.column(*bounds[j]): 1} for j in sees if not has_rule}
            for j in rules:
                self.require(x[j], 0, *bounds[j][:2])
            for i, row in enumerate(problem["rows"]):
                terms, constant = self.form(parameters, (i, row["name"]), row["values"], x, moves)
                self.require(terms, -constant, row.get("lower"), row.get("upper"))
            terms, constant = self.form(parameters, (None,), problem["costs"], x, moves)
            terms = {column: self.sign * a for column, a in terms.items()} | {level: -1}
            if "tail" in spec:
                excess = self.column(0)
                terms[excess], self.costs[excess] = -1, chance / sum(chances) / mpq(spec["tail"])
            self.rows.append((terms, -self.sign * (constant + mpq(problem["offset"]))))

    def column(self, lower=None, upper=None, integer=False):
        self.columns.append((lower, upper, integer))
        return len(self.columns) - 1

    @staticmethod
    def form(parameters, keys, values, x, moves):
        parts, constant, terms = [[mpq(v)] for v in values], mpq(0), {}
        for effect in parameters["effects"]:
            change = mpq(effect["by"]) * moves[effect["parameter"]] if effect.get("row") in keys else 0
            if "variable" in effect:
                parts[effect["variable"]].append(change)
            else:
                constant += change
        for j, a in enumerate(map(sum_of_parts, parts)):
            for column, factor in x[j].items():
                terms[column] = terms.get(column, 0) + a * factor
        return terms, constant

    def require(self, terms, constant, lower, upper):
        for sign, side in ((-1, lower), (1, upper)):
            if side is not None:
                room = mpq(self.is_generous * 1.1e-6 * max(1, abs(side)))
                self.rows.append(
                    ({c: sign * a for c, a in terms.items()}, sign * (mpq(side) - constant) + room)
                )

    def optimum(self):
        """None if there is no plan."""
        n, best = len(self.columns), None
        costs, *rows = (
            [mpq(terms.get(c, 0)) for c in range(n)]
            for terms in (self.costs, *(terms for terms, _ in self.rows))
        )
        rows = [(a, side) for a, (_, side) in zip(rows, self.rows, strict=True)]
        lower, upper, integer = map(list, zip(*self.columns, strict=True))
        nodes = [(lower, upper)]
        while nodes:
            lower, upper = nodes.pop()
            program = Program(costs, lower, upper, rows)
            value = program.solve()
            if value is None or (best is not None and value >= best):
                continue
            c = next((c for c in range(n) if integer[c] and program.x[c].denominator > 1), None)
            if c is None:
                best = value
                continue
            below = math.floor(program.x[c])
            nodes += [
                (lower, [*upper[:c], below, *upper[c + 1 :]]),
                ([*lower[:c], below + 1, *lower[c + 1 :]], upper),
            ]
        return best
