"""A job as the manual defines it, and its optimum by enumeration. Nothing here comes from the product.

Values are in the minimizing sense, with the offset."""

import itertools
import math

from adversary import ZERO, Set, dense
from gmpy2 import mpfr, mpq
from rational_lp import FAR, VAST, Program, dot

# An ellipsoid's tangents never end, so a search stops once they change a value by less than this share.
CLOSE = mpq(1, 10**11)


class Undecided(Exception):
    """The reference ran out of patience, and so has no opinion."""


def size_of(a, x):
    return sum(abs(u * v) for u, v in zip(a, x, strict=True))


def rounding_of(number):
    """Whole numbers stand for themselves."""
    return abs(number) / 2**53 if number.denominator > 1 else ZERO


def shortened(numbers):
    return [mpq(mpfr(v, 100)) for v in numbers]


def narrowed(lower, upper, choice):
    lower, upper = list(lower), list(upper)
    for j, (low, high) in choice.items():
        lower[j] = low if lower[j] is None else max(lower[j], low)
        upper[j] = high if upper[j] is None else min(upper[j], high)
    return lower, upper


def has_empty_range(lower, upper):
    return any(None not in bounds and bounds[0] > bounds[1] for bounds in zip(lower, upper, strict=True))


def network_rows(nodes, arcs):
    return [[mpq((u == node) - (v == node)) for u, v in arcs] for node in range(nodes)]


def own_rows(p, n):
    """The type's rows, as (entries, lower, upper)."""

    def having(condition, items):
        return [mpq(condition(item)) for item in items]

    match p["type"]:
        case "set_cover":
            return [(having(lambda s, i=i: i in s, p["sets"]), 1, None) for i in range(p["elements"])]
        case "vertex_cover":
            return [(having(lambda v, e=e: v in e, range(n)), 1, None) for e in p["edges"]]
        case "shortest_path":
            sides = [(v == p["source"]) - (v == p["target"]) for v in range(p["nodes"])]
            return list(zip(network_rows(p["nodes"], p["arcs"]), sides, sides, strict=True))
        case "tour" if "arcs" in p:
            nodes = range(p["nodes"])
            return [
                (having(lambda arc, v=v, e=e: arc[e] == v, p["arcs"]), 1, 1) for e in (0, 1) for v in nodes
            ]
        case "tour":
            return [(having(lambda edge, v=v: v in edge, p["edges"]), 2, 2) for v in range(p["nodes"])]
        case "flow":
            rows = network_rows(p["nodes"], p["arcs"])
            return [(row, min(s, 0), s) for row, s in zip(rows, p["supplies"], strict=True)]
        case "assignment":
            return [
                (
                    having(lambda pair, v=v, end=end: pair[end] == v, p["pairs"]),
                    1 if side == p["match"] else None,
                    1,
                )
                for end, side in enumerate(("left", "right"))
                for v in range(p[side])
            ]
        case "selection":
            return [([mpq(1)] * n, p["choose"], p["choose"])]
        case "knapsack":
            return [(dense(p["weights"], n), None, p["capacity"])]
        case "facility_location":
            return facility_rows(p, n)
    return []


def facility_rows(p, n):
    links = list(enumerate(p["links"], p["sites"]))

    def row(entries):
        return dense({"indices": list(entries), "values": list(entries.values())}, n)

    rows = [(row({j: 1 for j, (_, c) in links if c == customer}), 1, 1) for customer in range(p["customers"])]
    rows += [(row({j: 1, site: -1}), None, 0) for j, (site, _) in links]
    for site, capacity in enumerate(p.get("capacities", [])):
        rows.append(
            (row({site: -capacity} | {j: p["demands"][c] for j, (s, c) in links if s == site}), None, 0)
        )
    return rows


class Reference:
    def __init__(self, job):
        p = self.problem = job["problem"]
        n = self.n = len(p["costs"])
        self.sign = -1 if p["type"] == "knapsack" or p.get("sense") == "maximize" else 1
        self.offset = self.sign * mpq(p.get("offset", 0))
        self.set = Set(job.get("uncertainty"), dense(p["costs"], n), self.sign)
        self.lower, self.upper = list(p.get("lower", [0] * n)), list(p.get("upper", [1] * n))
        self.integer = p.get("integer", [True] * n)
        if p["type"] == "flow":
            self.upper, self.integer = list(p.get("capacities", [None] * n)), [p["integer"]] * n
        for j in p.get("require", []):
            self.lower[j] = max(self.lower[j] or 0, 1)
        for j in p.get("forbid", []):
            self.lower[j], self.upper[j] = max(self.lower[j] or 0, 0), min(self.upper[j] or 0, 0)
        for j, value in p.get("fix", []):
            self.lower[j] = value if self.lower[j] is None else max(self.lower[j], value)
            self.upper[j] = value if self.upper[j] is None else min(self.upper[j], value)
        self.rows = own_rows(p, n) + [
            (dense(r, n), r.get("lower"), r.get("upper")) for r in p.get("rows", [])
        ]
        self.row_sets = {
            u["row"]: Set(u["uncertainty"], self.rows[u["row"]][0]) for u in job.get("uncertain_rows", [])
        }
        self._solutions = None

    def has_empty_range(self):
        return has_empty_range(self.lower, self.upper)

    def worst_case(self, x):
        return self.offset + dot(self.set.worst_costs(x), x)

    def sides(self, x, rows=None):
        """Each side of each row as (a, b) for a·x <= b, with the entries that are worst for this x."""
        for i in range(len(self.rows)) if rows is None else rows:
            a, lower, upper = self.rows[i]
            shift = [ZERO] * self.n
            if moving := self.row_sets.get(i):
                signs = [1 if moving.two_sided or v >= 0 else -1 for v in x]
                moved = moving.worst_costs([s * v for s, v in zip(signs, x, strict=True)])
                shift = [s * (m - u) for s, m, u in zip(signs, moved, a, strict=True)]
            for sign, side in ((1, upper), (-1, lower)):
                if side is not None:
                    yield [sign * u + s for u, s in zip(a, shift, strict=True)], sign * mpq(side)

    def indicator_sides(self, lower, upper):
        """(a, b) for a·x <= b, of the indicator constraints that these bounds switch on."""
        for row in self.problem.get("indicators", []):
            if lower[row["variable"]] == upper[row["variable"]] == row["value"]:
                for sign, side in ((1, row.get("upper")), (-1, row.get("lower"))):
                    if side is not None:
                        yield [sign * a for a in dense(row, self.n)], sign * mpq(side)

    def choices(self, x):
        """The ways to keep a semi-continuous variable or an SOS that x breaks, each {j: (lower, upper)}."""
        for j, least in enumerate(dense(self.problem.get("semicontinuous", [0] * self.n), self.n)):
            if least and x[j] and x[j] / least < 1:
                return [{j: (0, 0)}, {j: (least, FAR) if least > 0 else (-FAR, least)}]
        for sos in self.problem.get("sos", []):
            members, width = sos["indices"], sos["type"]
            used = [k for k, j in enumerate(members) if x[j]]
            if used and used[-1] - used[0] >= width:
                return [
                    dict.fromkeys(members[:k] + members[k + width :], (0, 0)) for k in range(len(members))
                ]
        return None

    def has_shape(self, x):
        """What the rows leave out: that a route has no cycle, a tree none either, and a tour just one."""
        p, chosen = self.problem, [j for j in range(self.n) if x[j]]
        if p["type"] == "tour":
            links, reached = [p.get("arcs", p.get("edges"))[j] for j in chosen], {0}
            for _ in links:
                reached |= {v for link in links if reached & set(link) for v in link}
            return len(reached) == len(links) == p["nodes"] and all(u != v for u, v in links)
        if p["type"] not in ("shortest_path", "spanning_tree"):
            return True
        group = list(range(p["nodes"]))
        for j in chosen:
            u, v = (group[end] for end in p.get("arcs", p.get("edges"))[j])
            if u == v:
                return False
            group = [u if g == v else g for g in group]
        return p["type"] == "shortest_path" or len(chosen) == p["nodes"] - 1

    def solutions(self):
        """All of them, or None if they are too many to list."""
        bounds = list(zip(self.lower, self.upper, strict=True))
        if self._solutions is None and all(self.integer) and None not in self.lower + self.upper:
            ranges = [range(math.ceil(low), math.floor(high) + 1) for low, high in bounds]
            if math.prod(len(each) or 1 for each in ranges) <= 2048:
                self._solutions = list(self._enumerate(ranges))
        return self._solutions

    def _enumerate(self, ranges):
        rough = [([float(v) for v in a], lower, upper) for a, lower, upper in self.rows]
        for whole in itertools.product(*ranges):
            if all(is_roughly_within(a, whole, lower, upper) for a, lower, upper in rough) and self.has_shape(
                whole
            ):
                x = [mpq(v) for v in whole]
                # A decimal has no double, so 0.1 + 0.2 must meet 0.3.
                if not self.choices(x) and all(
                    dot(a, x) - b <= size_of(map(rounding_of, a), x) + rounding_of(b)
                    for a, b in (*self.sides(x), *self.indicator_sides(x, x))
                ):
                    yield x

    def best(self, worst_costs=None, below=math.inf):
        """(value, x) of the best solution, or None if no value is below `below`."""
        worst_costs = worst_costs or self.set.worst_costs
        found = None
        if self.solutions() is not None:
            costs = worst_costs([ZERO] * self.n)
            for x in self.solutions():
                # Any scenario bounds a worst case from below, and the last one often rules a solution out.
                if self.offset + dot(costs, x) < below:
                    costs = worst_costs(x)
                    if (value := self.offset + dot(costs, x)) < below:
                        below, found = value, (value, x)
            return found
        parts = [(self.lower, self.upper)]
        for _ in range(300):
            if not parts:
                return found
            lower, upper = parts.pop(0)
            if not (x := self._relax(worst_costs, lower, upper, below)):
                continue
            if choices := self._branches(x, lower, upper):
                parts += [narrowed(lower, upper, choice) for choice in choices]
            elif (value := self.offset + dot(worst_costs(x), x)) < below:
                below, found = value, (value, x)
                if value < -VAST:
                    return found
        raise Undecided

    def _branches(self, x, lower, upper):
        for j in range(self.n):
            if self.integer[j] and x[j].denominator > 1:
                down = x[j].numerator // x[j].denominator
                return [{j: (-FAR, down)}, {j: (down + 1, FAR)}]
        for j in (row["variable"] for row in self.problem.get("indicators", [])):
            if lower[j] != upper[j]:
                return [{j: (0, 0)}, {j: (1, 1)}]
        return self.choices(x)

    def _relax(self, worst_costs, lower, upper, below):
        """Kelley's cutting planes. The last variable is the worst case."""
        if has_empty_range(lower, upper):
            return None
        rows = [
            ([*a, ZERO], b) for a, b in (*self.sides([ZERO] * self.n), *self.indicator_sides(lower, upper))
        ]
        rows.append(([*worst_costs([ZERO] * self.n), mpq(-1)], ZERO))
        program = Program([ZERO] * self.n + [mpq(1)], [*lower, -FAR * FAR], [*upper, FAR * FAR], rows)
        for _ in range(300):
            value = program.solve()
            if value is None or self.offset + value >= below:
                return None
            x = program.x[:-1]
            cuts = [
                ([*a, ZERO], b)
                for a, b in self.sides(x, self.row_sets)
                if dot(a, x) - b > CLOSE**2 * size_of(a, x)
            ]
            costs = worst_costs(x)
            if dot(costs, x) - value > max(CLOSE * abs(self.offset + value), CLOSE**2 * size_of(costs, x)):
                cuts.append(([*costs, mpq(-1)], ZERO))
            if not cuts:
                return x
            program.rows += [(shortened(a), b) for a, b in cuts]
        raise Undecided

    def better_mix(self, first, below):
        """The worst case of a mix of solutions that is below `below`, or None if there is none. Each side of
        the game answers the other's best mix so far."""
        points, scenarios = [first], [self.set.worst_costs(first)]
        for _ in range(60):
            count = len(points)
            rows = [([*(dot(costs, x) for x in points), mpq(-1)], ZERO) for costs in scenarios]
            rows += [([mpq(sign)] * count + [ZERO], mpq(sign)) for sign in (1, -1)]
            program = Program(
                [ZERO] * count + [mpq(1)], [0] * count + [-FAR * FAR], [None] * count + [FAR * FAR], rows
            )
            program.solve()
            mean = [dot(program.x[:-1], values) for values in zip(*points, strict=True)]
            if (value := self.worst_case(mean)) < below:
                return value
            weights = [program.multiplier(k) for k in range(len(scenarios))]
            mixed = [dot(weights, costs) for costs in zip(*scenarios, strict=True)]
            if not (reply := self.best(lambda _, mixed=mixed: mixed, below)):
                return None
            points += [reply[1]] * (reply[1] not in points)
            scenarios.append(shortened(self.set.worst_costs(mean)))
        raise Undecided


def is_roughly_within(a, x, lower, upper):
    terms = [u * v for u, v in zip(a, x, strict=True) if v]
    activity, room = sum(terms), 1e-12 * sum(map(abs, terms))
    return (lower is None or activity >= lower - room) and (upper is None or activity <= upper + room)
