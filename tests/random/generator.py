"""Small random jobs in which the features meet. A new feature joins by a draw of its own in `draw`."""

import math
import random

from gmpy2 import mpq
from reference import Reference

METHODS = [
    "decomposition",
    "theta_grid",
    "theta_search",
    "threshold_rounding",
    "randomized_rounding",
    "best_atom",
]


def rounded_up(number):
    """So that no last digit of a cost makes a variable pay without end."""
    return float(number) if float(number) >= number else math.nextafter(float(number), math.inf)


class Generator(random.Random):
    """`spread` says how the sizes of the numbers vary: not at all (`plain`), from one group to the next, such
    as the costs or a row (`units`), also among the costs (`costs`), or also within the rows (`all`)."""

    def __init__(self, seed):
        super().__init__(seed)
        self.spread = self.choices(["plain", "units", "costs", "all"], [4, 2, 2, 1])[0]

    def chance(self, share):
        return self.random() < share

    def some(self, items, share=0.6):
        items = list(items)
        return [item for item in items if self.chance(share)] or [self.choice(items)]

    def number(self, most=12, signed=False):
        value = self.choice(
            [0, self.randint(1, most), self.randint(1, most), *[round(self.uniform(0, most), 2)] * 3]
        )
        return -value if signed and self.chance(0.3) else value

    def scale(self, of_costs=True):
        """A function that gives the size of each number in one group."""
        unit = 1 if self.spread == "plain" else 10.0 ** self.randint(-6, 11)
        if self.spread != "all" and not (of_costs and self.spread == "costs"):
            return lambda: unit
        sizes = [1, 1, unit, 10.0 ** self.randint(-6, 11)]
        return lambda: self.choice(sizes)

    def numbers(self, count, size, most=12, signed=False):
        return [self.number(most, signed) * size() for _ in range(count)]

    def links(self, nodes, count):
        """With self loops and parallel links. Most graphs hold a path through all their nodes."""
        links = [[v, v + 1] for v in range(nodes - 1)] if self.chance(0.85) else []
        links += [[self.randrange(nodes), self.randrange(nodes)] for _ in range(max(count - len(links), 1))]
        self.shuffle(links)
        return links

    # Each type gives its own fields, and the number of its variables.

    def set_cover(self):
        elements, n = self.randint(1, 5), self.randint(1, 7)
        return {"elements": elements, "sets": [self.some(range(elements), 0.5) for _ in range(n)]}, n

    def vertex_cover(self):
        nodes = self.randint(2, 7)
        return {"nodes": nodes, "edges": self.links(nodes, self.randint(1, 8))}, nodes

    def shortest_path(self):
        nodes = self.randint(2, 5)
        arcs = self.links(nodes, self.randint(2, 9))
        target = nodes - 1 if self.chance(0.9) else self.randrange(nodes)
        return {"nodes": nodes, "arcs": arcs, "source": 0, "target": target}, len(arcs)

    def spanning_tree(self):
        nodes = self.randint(2, 5)
        edges = self.links(nodes, self.randint(2, 7))
        return {"nodes": nodes, "edges": edges}, len(edges)

    def tour(self):
        """Most graphs hold a tour."""
        nodes = self.choice([2, 3, 4, 4, 5, 5, 6, 6])
        order = self.sample(range(nodes), nodes)
        links = [[order[k - 1], order[k]] for k in range(nodes)] if self.chance(0.9) else []
        while len(links) < self.choice([nodes, 9, 11, 11, 11]):
            links.append(self.sample(order, 2) if self.chance(0.95) else [order[0]] * 2)
        self.shuffle(links)
        return {"nodes": nodes, self.choice(["edges", "arcs"]): links, "start": order[0]}, len(links)

    def assignment(self):
        left, right = self.randint(1, 3), self.randint(1, 3)
        pairs = self.some([[u, v] for u in range(left) for v in range(right)], 0.8)[:7]
        pairs += [self.choice(pairs)] * self.chance(0.2)
        match = "left" if left <= right or self.chance(0.1) else "right"
        return {"left": left, "right": right, "pairs": pairs, "match": match}, len(pairs)

    def selection(self):
        n = self.randint(1, 7)
        return {"choose": self.randint(0, n)}, n

    def knapsack(self):
        weights = self.numbers(self.randint(1, 7), self.scale(False))
        return {"weights": weights, "capacity": sum(self.some(weights)) * self.choice([1, 1.1, 0.8])}, len(
            weights
        )

    def facility_location(self):
        sites, customers = self.randint(1, 3), self.randint(1, 2)
        links = self.some([[s, c] for s in range(sites) for c in range(customers)], 0.9)
        fields = {"sites": sites, "customers": customers, "links": links}
        if self.chance(0.5):
            size = self.scale(False)
            fields |= {"capacities": self.numbers(sites, size), "demands": self.numbers(customers, size, 4)}
        return fields, sites + len(links)

    def flow(self):
        nodes, is_whole = self.randint(2, 4), self.chance(0.4)
        arcs, size = self.links(nodes, self.randint(2, 5)), (lambda: 1) if is_whole else self.scale(False)
        amounts = [self.randint(0, 3) * size() for _ in range(nodes - 1)]
        supplies = [sum(amounts) * self.choice([1, 2]), *(a * self.choice([-1, -1, 0, 1]) for a in amounts)]
        fields = {"nodes": nodes, "arcs": arcs, "supplies": supplies, "integer": is_whole}
        if self.chance(0.7):
            fields["capacities"] = [None if self.chance(0.3) else self.randint(1, 7) * size() for _ in arcs]
        return fields, len(arcs)

    def milp(self):
        if self.chance(0.4):
            return {"offset": self.choice([0, self.number(40, True)])}, self.randint(1, 8)
        n, size = self.randint(1, 4), self.scale(False)
        integer = [self.chance(0.5) for _ in range(n)]
        units = [1 if is_whole else size() for is_whole in integer]
        lower = [self.choice([0, 0, 0, 1, -3, None]) for _ in range(n)]
        upper = [self.choice([1, 1, 4, 7, 2.5, None]) for _ in range(n)]
        lower, upper = (
            [v and v * unit for v, unit in zip(side, units, strict=True)] for side in (lower, upper)
        )
        return {
            "integer": integer,
            "lower": lower,
            "upper": upper,
            "offset": self.choice([0, self.number(40, True)]),
        }, n

    def row(self, problem, n):
        """Its sides lie around the activity of some point within the bounds, so that most rows can hold."""
        is_route, size = problem["type"] == "shortest_path", self.scale(False)
        indices = self.some(range(n))
        values = [value or size() for value in self.numbers(len(indices), size, 7, not is_route)]
        lower, upper = (
            problem.get("lower", [0] * n),
            problem.get("upper", problem.get("capacities") if problem["type"] == "flow" else None) or [1] * n,
        )
        point = [self.choice([lower[j] or 0, upper[j] or 2]) for j in indices]
        activity = sum(a * x for a, x in zip(values, point, strict=True))
        room = [abs(self.choice(values)) * self.choice([0, 0.5, 1, 3]) for _ in range(2)]
        sides = {"lower": activity - room[0], "upper": activity + room[1]}
        sides = {side: max(-9e19, min(value, 9e19)) for side, value in sides.items()}  # 1e20 is infinity
        kept = ["upper"] if is_route else self.choice([["upper"], ["upper"], ["lower"], ["lower", "upper"]])
        return {"indices": indices, "values": values} | {side: sides[side] for side in kept}

    def problem(self, size):
        kind = self.choice([*TYPES, "milp", "milp"])
        fields, n = getattr(self, kind)()
        problem = {"type": kind, **fields}
        problem["costs"] = self.numbers(n, size, signed=kind != "shortest_path" and self.chance(0.4))
        if kind in ("assignment", "selection", "milp") and self.chance(0.4):
            problem["sense"] = "maximize"
        if kind == "milp" or (kind != "spanning_tree" and self.chance(0.3)):
            problem["rows"] = [self.row(problem, n) for _ in range(self.randint(kind != "milp", 3))]
        held = self.sample(range(n), min(n, 2))
        if kind != "shortest_path" and self.chance(0.12):
            problem["require"] = held[:1]
        if self.chance(0.12):
            problem["forbid"] = held[1:]
        return problem | (self.logic(problem, n) if kind == "milp" and self.chance(0.25) else {})

    def logic(self, problem, n):
        """Conditions on the variables that have the bounds for them."""
        lower, upper = problem.get("lower", [0] * n), problem.get("upper", [1] * n)
        integer, fields = problem.get("integer", [True] * n), {}
        if not (boxed := [j for j in range(n) if None not in (lower[j], upper[j])]):
            return {}
        if self.chance(0.5):
            indices = self.some(boxed)
            ends = [lower[j] if lower[j] < 0 and self.chance(0.5) else upper[j] for j in indices]
            least = [end * self.choice([0.3, 0.5, 1, 1.5]) for end in ends]
            fields["semicontinuous"] = {"indices": indices, "values": least}
        if self.chance(0.5):
            members = self.sample(boxed, self.randint(1, len(boxed)))
            fields["sos"] = [{"type": self.randint(1, 2), "indices": members}]
        binary = [j for j in boxed if integer[j] and (lower[j], upper[j]) == (0, 1)]
        rows = [row for row in (self.row(problem, n) for _ in range(2)) if set(row["indices"]) <= set(boxed)]
        if binary and rows and self.chance(0.7):
            fields["indicators"] = [
                row | {"variable": self.choice(binary), "value": self.randint(0, 1)} for row in rows
            ]
        return fields

    # Each set is drawn for n figures of this size.

    def spreads(self, count, size, may_be_relative):
        if may_be_relative and self.chance(0.25):
            return {"relative": self.choice([0.01, 0.2, 0.5, 2])}
        return self.numbers(count, size, 6)

    def box(self, n, size):
        return {"type": "box", "deviations": self.spreads(n, size, True)}

    def budget(self, n, size):
        huge = 10.0 ** self.randint(3, 25)
        gamma = self.choice(
            [0, 1, 1, 2, 3, round(self.uniform(0, n), 2), 0.5, n, huge, 10.0 ** -self.randint(1, 9)]
        )
        return {"type": "budget", "deviations": self.spreads(n, size, True), "gamma": gamma}

    def factors(self, n, signed):
        return [self.numbers(n, lambda: 1, 3, signed) for _ in range(self.randint(1, 3))]

    def constraint(self, indices, size):
        values = [self.choice([1, 1, 1, 2, 0.5]) for _ in indices]
        return {"indices": indices, "values": values, "limit": self.number(8) * size()}

    def polyhedral(self, n, size):
        spec = {"type": "polyhedral"}
        if self.chance(0.3):
            spec["factors"] = self.factors(n, False)
        k = len(spec.get("factors", range(n)))
        spec["constraints"] = [self.constraint(self.some(range(k)), size) for _ in range(self.randint(0, 3))]
        if self.chance(0.7):
            spec["deviations"] = self.spreads(k, size, "factors" not in spec)
        if "deviations" not in spec or not spec["constraints"]:
            spec["constraints"].append(self.constraint(list(range(k)), size))
        return spec

    def covariance(self, k, size):
        """Its root has few bits, so the product is semidefinite exactly. It is often singular."""
        rank = self.choice([k, self.randint(1, k)])
        units = [2.0 ** round(math.log2(size())) / 2 for _ in range(k)]
        root = [[self.randint(-2, 3) * unit for _ in range(rank)] for unit in units]
        return [[sum(u * v for u, v in zip(a, b, strict=True)) for b in root] for a in root]

    def ellipsoid(self, n, size):
        spec = {
            "type": "ellipsoid",
            "radius": self.choice([0, 0.5, 1, 1, 2, 3]),
            "two_sided": self.chance(0.45),
        }
        if self.chance(0.3):
            spec["factors"] = self.factors(n, spec["two_sided"])
        k = len(spec.get("factors", range(n)))
        if self.chance(0.4):
            spec["covariance"] = self.covariance(k, size)
        else:
            spec["std_dev"] = self.spreads(k, size, "factors" not in spec)
        if not spec["two_sided"] and self.chance(0.25):
            spec["deviations"] = self.numbers(k, size, 6)
        if not spec["two_sided"] and self.chance(0.25):
            spec["constraints"] = [
                self.constraint(self.some(range(k)), size) for _ in range(self.randint(1, 2))
            ]
        return spec

    def scenarios(self, n, size, signed):
        spec = {
            "type": "scenarios",
            "scenarios": [self.numbers(n, size, signed=signed) for _ in range(self.randint(1, 6))],
        }
        return spec | ({"tail": self.choice([0.1, 0.3, 0.5, 1])} if self.chance(0.4) else {})

    def history(self, n, size, signed):
        usual = self.numbers(n, size, signed=signed)
        days = [
            [float(f"{c * self.uniform(0.5, 2):.3g}") for c in usual] for _ in range(self.randint(12, 30))
        ]
        days[self.randrange(len(days))][self.randrange(n)] = None
        return {
            "type": "history",
            "observations": days,
            "confidence": self.choice([0.5, 0.8, 0.9]),
            "fit": self.choice(["auto", "budget", "ellipsoid", "scenarios"]),
            "held_out": self.choice(["random", "last"]),
        }

    def uncertainty(self, problem, size):
        n, signed = len(problem["costs"]), problem["type"] != "shortest_path" and self.chance(0.3)
        kind = self.choices([*ROW_SETS, "scenarios", "history", None], [2, 6, 4, 6, 4, 1, 1])[0]
        return kind and getattr(self, kind)(n, size, *([] if kind in ROW_SETS else [signed]))

    def uncertain_rows(self, job):
        rows = Reference({"problem": job["problem"]}).rows
        inequalities = [i for i, (_, lower, upper) in enumerate(rows) if lower != upper]
        drawn = []
        for i in self.sample(inequalities, min(len(inequalities), self.choice([1, 1, 2, 3]))):
            sizes = [abs(float(a)) / 16 for a in rows[i][0] if a] or [1]
            spec = getattr(self, self.choice(ROW_SETS))(
                len(rows[i][0]), lambda sizes=sizes: self.choice(sizes)
            )
            drawn.append({"row": i, "uncertainty": spec})
        return drawn

    def far_out(self, job):
        """Lets a milp's variable go far: by a bound, a row, or a switch with a vast factor. Often the set
        takes back just what it earns."""
        problem, spec = job["problem"], job.get("uncertainty", {})
        j, most = self.randrange(len(problem["costs"])), 10.0 ** self.randint(5, 15)
        switches = [k for k, is_whole in enumerate(problem["integer"]) if is_whole and k != j]
        problem["lower"][j], problem["upper"][j] = min(problem["lower"][j] or 0, 1), self.choice([None, most])
        if problem["upper"][j] is None and switches and self.chance(0.4):
            problem["rows"].append({"indices": [j, self.choice(switches)], "values": [1, -most], "upper": 0})
        elif problem["upper"][j] is None and self.chance(0.5):
            problem["rows"].append({"indices": [j], "values": [1], "upper": most})
        if spec.get("type") != "history" and self.chance(0.8):
            ref, sign = Reference(job), -1 if problem.get("sense") == "maximize" else 1
            worst = ref.set.worst_costs([mpq(k == j) for k in range(ref.n)])[j]
            for costs in spec.get("scenarios", [problem["costs"]]):
                costs[j] = sign * rounded_up(sign * mpq(costs[j]) - worst)

    def options(self, job):
        spec, options = job.get("uncertainty", {}), {"time_limit": 20, "seed": self.randrange(100)}
        if self.chance(0.3):
            options["gap"] = self.choice([0, 1e-6, 1e-6, 0.01])
        if self.chance(0.2):
            options["guarantee"] = "expected"
        elif self.chance(0.08) and "uncertain_rows" not in job:
            options["method"] = self.choice(METHODS)
        if self.chance(0.3):
            options["proof"] = True
        if self.chance(0.1):
            options["threads"] = 2
        if self.chance(0.15) and spec.get("type") in ("budget", "ellipsoid"):
            options["sweep"] = [self.choice([0, 0.5, 1, 2, 5, 1e6]) for _ in range(self.randint(1, 2))]
        if self.chance(0.15) and (solutions := Reference(job | {"uncertainty": None}).solutions()):
            start = [int(v) for v in self.choice(solutions)]
            # Where no cycle can pay, a flow is held to the total supply.
            if max(start) <= sum(max(s, 0) for s in job["problem"].get("supplies", [math.inf])):
                options["start"] = start
        return options


TYPES = [
    "set_cover", "vertex_cover", "shortest_path", "spanning_tree", "assignment",
    "selection", "knapsack", "facility_location", "flow", "milp", "tour",
]  # fmt: skip
LOGIC = {"semicontinuous", "sos", "indicators"}
ROW_SETS = ["box", "budget", "polyhedral", "ellipsoid"]


def draw(seed):
    """The job's name says how its numbers are spread."""
    g = Generator(seed)
    size = g.scale()
    job = {"name": g.spread, "problem": g.problem(size)}
    if uncertainty := g.uncertainty(job["problem"], size):
        job["uncertainty"] = uncertainty
    if g.chance(0.35) and (rows := g.uncertain_rows(job)):
        job["uncertain_rows"] = rows
    if "upper" in job["problem"] and not job["problem"].keys() & LOGIC and g.chance(0.15):
        g.far_out(job)
        job["name"] = "far"
    return job | {"options": g.options(job)}
