"""A seeded problem of each type, of some dozens of variables."""

import models


def links(rng, nodes, count):
    ring = [[v, (v + 1) % nodes] for v in range(nodes)]
    return ring + [rng.sample(range(nodes), 2) for _ in range(count - nodes)]


def costs(rng, count):
    return [round(rng.uniform(10, 100), 2) for _ in range(count)]


def knapsack(rng, count=200):
    weights = [rng.randint(1, 1000) for _ in range(count)]
    gains = [max(1, weight + rng.randint(-100, 100)) for weight in weights]
    return {"type": "knapsack", "weights": weights, "capacity": sum(weights) // 4, "costs": gains}


PROBLEMS = {
    "set_cover": lambda rng: {
        "elements": 25,
        "sets": [[j % 25, *rng.sample(range(25), 3)] for j in range(80)],
        "costs": costs(rng, 80),
    },
    "vertex_cover": lambda rng: {"nodes": 50, "edges": links(rng, 50, 90), "costs": costs(rng, 50)},
    "shortest_path": lambda rng: {
        "nodes": 90,
        "arcs": links(rng, 90, 200),
        "source": 0,
        "target": 45,
        "costs": costs(rng, 200),
    },
    "spanning_tree": lambda rng: {"nodes": 30, "edges": links(rng, 30, 60), "costs": costs(rng, 60)},
    "tour": lambda rng: {
        "nodes": 12,
        "edges": [[u, v] for u in range(12) for v in range(u)],
        "costs": costs(rng, 66),
    },
    "assignment": lambda rng: {
        "left": 10,
        "right": 10,
        "pairs": [[k // 10, k % 10] for k in range(100)],
        "costs": costs(rng, 100),
    },
    "selection": lambda rng: {"choose": 12, "costs": costs(rng, 80)},
    "knapsack": lambda rng: knapsack(rng, 60),
    "facility_location": lambda rng: {
        "sites": 6,
        "customers": 12,
        "links": [[k % 6, k // 6] for k in range(72)],
        "costs": costs(rng, 78),
    },
    "flow": lambda rng: {
        "nodes": 30,
        "arcs": links(rng, 30, 80),
        "supplies": [60, 40, *(-rng.randint(0, 5) for _ in range(28))],
        "costs": costs(rng, 80),
    },
    "milp": lambda rng: models.lot_sizing(rng.random(), items=2, periods=5),
}
