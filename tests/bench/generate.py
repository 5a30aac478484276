"""Seeded problems and jobs of any size, which need no public file."""

import json
import math
import random

from random_sets import WIDE, budget, deviations


def _budget(rng, problem, gamma, *shares):
    return {
        "problem": problem,
        "uncertainty": budget(deviations(rng, problem["costs"], shares or WIDE), gamma),
    }


def _grid(links):
    side = max(2, round(math.sqrt(links / 2)))
    right = [[v, v + 1] for v in range(side * side) if (v + 1) % side]
    return side, right + [[v, v + side] for v in range(side * (side - 1))]


def _costs(rng, count):
    return [round(rng.uniform(1, 100), 2) for _ in range(count)]


def path(arcs, seed=0):
    rng = random.Random(seed)
    side, edges = _grid(arcs / 2)
    both_ways = edges + [edge[::-1] for edge in edges]
    problem = {
        "type": "shortest_path",
        "nodes": side**2,
        "arcs": both_ways,
        "source": 0,
        "target": side**2 - 1,
    }
    return _budget(rng, {**problem, "costs": _costs(rng, len(both_ways))}, side // 4)


def tree(size, seed=0):
    rng = random.Random(seed)
    side, edges = _grid(size)
    problem = {"type": "spanning_tree", "nodes": side**2, "edges": edges, "costs": _costs(rng, len(edges))}
    return _budget(rng, problem, size // 40)


def knapsack(items, seed=0):
    rng = random.Random(seed)
    weights = [rng.randint(1, 1000) for _ in range(items)]
    values = [max(1, w + rng.randint(-100, 100)) for w in weights]
    problem = {"type": "knapsack", "weights": weights, "capacity": sum(weights) // 4, "costs": values}
    return _budget(rng, problem, items // 20, 0.1, 0.9)


def cover(sets, seed=0, elements=None):
    rng = random.Random(seed)
    elements = elements or sets // 10
    members = [
        sorted({j % elements, *rng.choices(range(elements), k=rng.randint(2, 7))}) for j in range(sets)
    ]
    problem = {
        "type": "set_cover",
        "elements": elements,
        "sets": members,
        "costs": [rng.randint(1, 100) for _ in members],
    }
    return _budget(rng, problem, max(5, elements // 20))


def sites(links, seed=0):
    rng = random.Random(seed)
    count = round(math.sqrt(links / 2))
    spots = [(rng.random(), rng.random()) for _ in range(3 * count)]
    pairs = [[site, customer] for customer in range(2 * count) for site in range(count)]
    costs = [rng.randint(300, 900) for _ in range(count)]
    costs += [round(1000 * math.dist(spots[site], spots[count + customer])) for site, customer in pairs]
    problem = {
        "type": "facility_location",
        "sites": count,
        "customers": 2 * count,
        "links": pairs,
        "costs": costs,
    }
    return _budget(rng, problem, 10, 0.1, 0.9)


def flow(arcs, seed=0):
    rng, job = random.Random(seed), path(arcs, seed)
    roads = {key: job["problem"][key] for key in ("nodes", "arcs", "costs")}
    supplies = [0] * roads["nodes"]
    for rank, node in enumerate(rng.sample(range(roads["nodes"]), 60)):
        supplies[node] = 500 if rank < 10 else -rng.randint(10, 100)
    return {**job, "problem": {"type": "flow", **roads, "supplies": supplies}}


def assignment(rng, size):
    pairs = [divmod(k, size) for k in range(size * size)]
    costs = [rng.randint(1, 1000) for _ in pairs]
    return {"type": "assignment", "left": size, "right": size, "pairs": pairs, "costs": costs}


def capacitated_sites(rng, count, customers):
    """Points in a unit square. Together the sites can hold about three times the demand."""
    site_spots, customer_spots = (
        [(rng.random(), rng.random()) for _ in range(n)] for n in (count, customers)
    )
    demands = [rng.randint(5, 35) for _ in range(customers)]
    capacities = [round(rng.uniform(2, 4) * sum(demands) / count) for _ in range(count)]
    links = [divmod(k, customers) for k in range(count * customers)]
    opening = [rng.uniform(0, 100) + 30 * math.sqrt(capacity) for capacity in capacities]
    serving = [10 * demands[c] * math.dist(site_spots[s], customer_spots[c]) for s, c in links]
    problem = {"type": "facility_location", "sites": count, "customers": customers, "links": links}
    return problem | {
        "capacities": capacities,
        "demands": demands,
        "costs": [round(c, 2) for c in opening + serving],
    }


def with_split_demands(problem):
    """The same sites as a milp, in which a customer may be served by several."""
    count = problem["sites"]
    served = [{"indices": [], "lower": 1, "upper": 1} for _ in problem["demands"]]
    loads = [{"indices": [s], "values": [-room], "upper": 0} for s, room in enumerate(problem["capacities"])]
    only_if_open = []
    for j, (site, customer) in enumerate(problem["links"], count):
        served[customer]["indices"].append(j)
        loads[site]["indices"].append(j)
        loads[site]["values"].append(problem["demands"][customer])
        only_if_open.append({"indices": [j, site], "values": [1, -1], "upper": 0})
    integer = [True] * count + [False] * len(problem["links"])
    return {
        "type": "milp",
        "costs": problem["costs"],
        "integer": integer,
        "rows": served + loads + only_if_open,
    }


def write_small_set(folder):
    """A few jobs that the peers finish in seconds. Gives their paths."""
    risky = path(1200)
    spread = {"type": "ellipsoid", "std_dev": risky["uncertainty"]["deviations"], "radius": 2}
    few = sites(800)
    few["problem"]["rows"] = [{"indices": list(range(few["problem"]["sites"])), "upper": 3}]
    heavy = knapsack(60)
    overruns = _budget(random.Random(0), {"costs": heavy["problem"]["weights"]}, 6, 0.1, 0.5)["uncertainty"]
    jobs = {
        "cover-budget.600": cover(600, elements=120),
        "path-budget.1200": risky,
        "path-ellipsoid.1200": {**risky, "uncertainty": spread},
        "tree-budget.5000": tree(5000),
        "knapsack-budget.150": knapsack(150),
        "sites.800": sites(800),
        "flow.5000": flow(5000),
        "side.sites": few,
        "rows.knapsack": {**heavy, "uncertain_rows": [{"row": 0, "uncertainty": overruns}]},
    }
    for name, job in jobs.items():
        (folder / f"{name}.json").write_text(json.dumps(job))
    return sorted(folder.glob("*.json"))
