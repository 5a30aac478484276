"""The benchmark's jobs with parameters. A name starts with how later decisions are made: `static` (there are
none), `affine`, `exact` or `scenarios`."""

import itertools
import math
from functools import partial


class Draft:
    """A job in the making, whose variables and parameters go by keys."""

    def __init__(self, usual):
        self.usual, self.columns, self.rows, self.effects, self.groups = usual, {}, [], [], {}

    def now(self, key, cost=0.0, upper=None, integer=False):
        self.columns[key] = (len(self.columns), cost, upper, integer)

    def later(self, key, cost=0.0, upper=None, integer=False, sees=None):
        self.now(key, cost, upper, integer)
        self.groups.setdefault(sees, []).append(self.columns[key][0])

    def require(self, terms, lower=None, upper=None, plus=()):
        """Both sides grow by each (parameter, factor) in `plus`."""
        shift = sum(self.usual[k] * factor for k, factor in plus)
        self.effects += [{"parameter": k, "row": len(self.rows), "by": factor} for k, factor in plus]
        sides = {key: side + shift for key, side in (("lower", lower), ("upper", upper)) if side is not None}
        indices = [self.columns[key][0] for key in terms]
        self.rows.append({"indices": indices, "values": list(terms.values()), **sides})

    def finish(self, kind, parameter_set):
        _, costs, upper, integer = map(list, zip(*self.columns.values(), strict=True))
        problem = {"type": "milp", "costs": costs, "lower": [0] * len(costs), "upper": upper}
        parameters = {"usual": self.usual, "set": parameter_set, "effects": self.effects}
        if kind != "static":
            parameters["adaptive"] = [
                {"variables": group} | ({} if sees is None else {"sees": list(sees)})
                for sees, group in self.groups.items()
            ]
        if kind in ("affine", "exact"):
            parameters["recourse"] = kind
        return {"problem": problem | {"integer": integer, "rows": self.rows}, "parameters": parameters}


def rises(up, gamma):
    return {"type": "budget", "up": up, "down": [0] * len(up), "gamma": gamma}


def location_transportation(demands, sites):
    """A site is its cost to open, its capacity's cost and limit, and its freight to each customer."""
    draft = Draft(demands)
    for i, (opening, building, limit, freight) in enumerate(sites):
        draft.now(("open", i), opening, 1, True)
        draft.now(("capacity", i), building)
        for j, rate in enumerate(freight):
            draft.later((i, j), rate)
        draft.require({("capacity", i): 1, ("open", i): -limit}, upper=0)
        draft.require({(i, j): 1 for j in range(len(demands))} | {("capacity", i): -1}, upper=0)
    for j in range(len(demands)):
        draft.require({(i, j): 1 for i in range(len(sites))}, lower=0, plus=[(j, 1)])
    return draft


def zeng_zhao(kind, _rng):
    """The example of Zeng and Zhao (2013)."""
    sites = [(400, 18, 800, (22, 33, 24)), (414, 25, 800, (33, 23, 30)), (326, 20, 800, (20, 25, 27))]
    shared = [{"indices": list(range(count)), "limit": 40 * most} for count, most in ((3, 1.8), (2, 1.2))]
    box = {"type": "box", "up": [40, 40, 40], "down": [0, 0, 0], "constraints": shared}
    return location_transportation([206, 274, 220], sites).finish(kind, box)


def plants(kind, count, customers, size, rng):
    towns = [complex(rng.random(), rng.random()) for _ in range(customers)]
    demands = [rng.randint(10, 500) for _ in towns]
    swings = [round(rng.uniform(0.1, 0.5) * demand) for demand in demands]
    sites = []
    for place in [complex(rng.random(), rng.random()) for _ in range(count)]:
        limit = round(rng.uniform(3, 5) * sum(demands) / count)
        freight = [round(100 * abs(place - town), 1) for town in towns]
        sites.append((rng.randint(2000, 9000), rng.randint(10, 40), limit, freight))
    draft = location_transportation(demands, sites)
    if kind != "scenarios":
        return draft.finish(kind, rises(swings, size))
    years = []
    for economy in [rng.uniform(-0.5, 0.5) for _ in range(size)]:
        shocks = [economy + rng.uniform(-0.5, 0.5) for _ in towns]
        years.append([round(d + s * shock, 1) for d, s, shock in zip(demands, swings, shocks, strict=True)])
    return draft.finish(kind, {"type": "scenarios", "scenarios": years, "tail": 0.2})


def inventory(kind, periods, percent, rng):
    """With 24 periods, that of Ben-Tal, Goryashko, Guslitzer and Nemirovski (2004)."""
    seasons = [1 + 0.5 * math.sin(math.pi * t / 12) for t in range(periods)]
    draft = Draft([(1000 if periods == 24 else rng.uniform(900, 1000)) * season for season in seasons])
    for t, factory in itertools.product(range(periods), range(3)):
        draft.later((t, factory), (1 + factory / 2) * seasons[t], 567, sees=range(t))
    for end in range(1, periods + 1):
        output = dict.fromkeys(itertools.product(range(end), range(3)), 1)
        draft.require(output, 0, 1500, [(t, 1) for t in range(end)])
    for factory in range(3):
        draft.require({(t, factory): 1 for t in range(periods)}, upper=periods / 24 * 13600)
    return draft.finish(kind, {"type": "box", "up": [percent / 100 * demand for demand in draft.usual]})


def stores(kind, count, rng):
    """Lot-sizing on a network, after Bertsimas and de Ruiter (2016)."""
    places, draft = [10 * complex(rng.random(), rng.random()) for _ in range(count)], Draft([0] * count)
    for i, j in itertools.permutations(range(count), 2):
        draft.later((i, j), round(abs(places[i] - places[j]), 2))
    for i in range(count):
        draft.now(i, 20, 20)
        others = [j for j in range(count) if j != i]
        balance = {i: 1} | {(j, i): 1 for j in others} | {(i, j): -1 for j in others}
        draft.require(balance, lower=0, plus=[(i, 1)])
    return draft.finish(kind, rises([20] * count, round(count**0.5, 1)))


def power(kind, count, gamma, rng):
    """Unit commitment under uncertain wind. An affine rule sees the wind of its own hour."""
    capacities, hours = rng.choices((55, 85, 130, 160, 455), k=count), range(24)
    draft = Draft([round(rng.uniform(0.08, 0.16) * sum(capacities), 1) for _ in hours])
    later = [partial(draft.later, sees=(t,) if kind == "affine" else None) for t in hours]
    for unit, capacity in enumerate(capacities):
        fuel, standing = round(rng.uniform(30, 32) - capacity / 35, 2), rng.randint(300, 900)
        for t in hours:
            draft.now(("on", unit, t), standing, 1, True)
            later[t]((unit, t), fuel)
            draft.require({(unit, t): 1, ("on", unit, t): -capacity}, upper=0)
            draft.require({(unit, t): 1, ("on", unit, t): -capacity / 4}, lower=0)
        for t in hours[1:]:
            draft.now(("start", unit, t), 8 * capacity)
            draft.require({("start", unit, t): 1, ("on", unit, t): -1, ("on", unit, t - 1): 1}, lower=0)
            draft.require({(unit, t): 1, (unit, t - 1): -1}, -capacity / 2, capacity / 2)
    for t in hours:
        later[t](("shed", t), 1000)
        later[t](("curtail", t))
        load = round((0.55 + 0.2 * math.sin((t - 8) / 12 * math.pi)) * sum(capacities), 1)
        supply = {(unit, t): 1 for unit in range(count)} | {("shed", t): 1, ("curtail", t): -1}
        draft.require(supply, load, load, [(t, -1)])
    return draft.finish(
        kind, {"type": "budget", "up": [round(0.4 * w, 1) for w in draft.usual], "gamma": gamma}
    )


def project(kind, count, gamma, rng):
    """Crashing: pay now to shorten tasks, so that the usual end holds though some overrun."""
    draft, finish = Draft([rng.randint(2, 12) for _ in range(count)]), []
    draft.later("end")
    for task, duration in enumerate(draft.usual):
        draft.now(("crash", task), rng.randint(1, 9), duration / 2)
        draft.later(task)
        earlier = rng.sample(range(task)[-8:], min(2, task))
        finish.append(duration + max((finish[each] for each in earlier), default=0))
        for first, second in [(task, "end"), *((each, task) for each in earlier)]:
            draft.require({second: 1, first: -1, ("crash", first): 1}, lower=0, plus=[(first, 1)])
    draft.require({"end": 1}, upper=max(finish))
    return draft.finish(kind, rises([duration / 2 for duration in draft.usual], gamma))


def roster(kind, days, size, rng):
    """Crews work five days running, and overtime makes up the rest: whole shifts, under scenarios."""
    draft = Draft([rng.randint(10, 20) for _ in range(days)])
    for day in range(days):
        draft.now(day, 500, integer=True)
    for day in range(days):
        draft.later(("overtime", day), 190, 6, kind == "scenarios")
        at_work = {first % days: 1 for first in range(day - 4, day + 1)}
        draft.require(at_work | {("overtime", day): 1}, lower=0, plus=[(day, 1)])
    if kind != "scenarios":
        return draft.finish(kind, {"type": "budget", "up": [4] * days, "gamma": size})
    needs = [[rng.randint(need - 4, need + 4) for need in draft.usual] for _ in range(size)]
    return draft.finish(kind, {"type": "scenarios", "scenarios": needs, "tail": 1})


def _maker(name):
    kind, rest = name.split(".", 1)
    family, *sizes = rest.split("-")
    families = {
        each.__name__: each for each in (zeng_zhao, plants, inventory, stores, power, project, roster)
    }
    return partial(families[family], kind, *(float(size) if "." in size else int(size) for size in sizes))


NAMES = """static.zeng_zhao affine.zeng_zhao exact.zeng_zhao affine.plants-10-10-3 affine.plants-10-20-4
    exact.plants-10-10-3 exact.plants-15-20-4 exact.plants-25-30-6 scenarios.plants-10-20-100
    scenarios.plants-15-30-400 static.inventory-24-2.5 affine.inventory-24-20 affine.inventory-48-10
    affine.stores-10 affine.stores-20 affine.stores-30 exact.stores-8 exact.stores-12 exact.stores-20
    affine.power-10-4 exact.power-10-2 exact.power-20-6 affine.project-30-3 affine.project-90-5
    exact.project-30-3 exact.project-90-5 affine.roster-28-4 exact.roster-14-2 scenarios.roster-14-200"""
CATALOGUE = {name: _maker(name) for name in NAMES.split()}
