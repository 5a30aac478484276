"""Seeded linear models that take an engine a known kind of effort."""

import random


def budgeted(problem, gamma=3, **options):
    uncertainty = {"type": "budget", "deviations": {"relative": 0.2}, "gamma": gamma}
    return {"problem": {"type": "milp", **problem}, "uncertainty": uncertainty, "options": options}


def market_split(rows, items, seed=1, **options):
    """Cornuéjols and Dawande's: split each row's weights in half, as nearly as can be. Its relaxation says
    nothing, so the effort doubles with each item; with 6 rows of 50 no engine ever ends."""
    rng = random.Random(seed)
    equations = []
    for i in range(rows):
        weights = [rng.randint(1, 99) for _ in range(items)]
        half = sum(weights) // 2 + 0.5
        indices = [*range(items), items + 2 * i, items + 2 * i + 1]
        equations.append({"indices": indices, "values": [*weights, 1, -1], "lower": half, "upper": half})
    problem = {
        "costs": [0] * items + [1] * 2 * rows,
        "rows": equations,
        "upper": [1] * items + [None] * 2 * rows,
        "integer": [True] * items + [False] * 2 * rows,
    }
    return budgeted(problem, **options)


def twins(pairs=40, **options):
    """Each y equals an x, the sum of all is odd unless a dear last variable is used. A presolve that merges
    the twins sees that at once; branching does not."""
    rows = [{"indices": [j, pairs + j], "values": [1, -1], "lower": 0, "upper": 0} for j in range(pairs)]
    rng = random.Random(2)
    weights = [rng.randint(100, 999) for _ in range(pairs)]
    others = [2 * rng.randint(50, 499) + weight % 2 for weight in weights]
    total = (sum(weights) + sum(others)) // 2 | 1
    rows.append(
        {
            "indices": list(range(2 * pairs + 1)),
            "values": [*weights, *others, 1],
            "lower": total,
            "upper": total,
        }
    )
    return budgeted({"costs": [0] * 2 * pairs + [10], "rows": rows}, **options)


def lot_sizing(seed, items=3, periods=6):
    """Setups, stocks and a shared capacity with overtime, in decimals."""
    rng = random.Random(seed)
    costs, rows, integer, made = [], [], [], [[] for _ in range(periods)]

    def column(cost, whole=False):
        costs.append(round(cost, 2))
        integer.append(whole)
        return len(costs) - 1

    for _ in range(items):
        stock, demands = None, [round(rng.uniform(5, 60), 2) * (rng.random() < 0.8) for _ in range(periods)]
        for t, demand in enumerate(demands):
            amount, setup, left = column(rng.uniform(0, 2)), column(rng.uniform(40, 200), True), column(1.13)
            entries = {amount: 1, left: -1, **({} if stock is None else {stock: 0.97})}
            rows.append(
                {"indices": [*entries], "values": [*entries.values()], "lower": demand, "upper": demand}
            )
            rows.append({"indices": [amount, setup], "values": [1, -rng.choice([90.5, 400])], "upper": 0})
            made[t].append(amount)
            stock = left
    for amounts in made:
        rows.append({"indices": [*amounts, column(7)], "values": [1] * items + [-1], "upper": 35.5 * items})
    upper = [1 if whole else None for whole in integer]
    return {"type": "milp", "costs": costs, "rows": rows, "upper": upper, "integer": integer}


def large_program(size=2500):
    """A linear program whose bases are dense."""
    rng = random.Random(3)
    rows = [
        {
            "indices": rng.sample(range(size), 8),
            "values": [rng.randint(1, 20) for _ in range(8)],
            "lower": rng.randint(10, 50),
        }
        for _ in range(size * 2 // 3)
    ]
    costs = [rng.randint(10, 30) for _ in range(size)]
    return {"type": "milp", "costs": costs, "rows": rows, "upper": [None] * size, "integer": [False] * size}


def mps(rows=" G r\n", columns=" x c 1 r 1\n", rest="RHS\n B r 2\n"):
    return f"NAME\nROWS\n N c\n{rows}COLUMNS\n{columns}{rest}ENDATA\n"


def lp(objective="x", rows="r: x >= 2\n", rest=""):
    return f"Minimize\n {objective}\nSubject To\n {rows}{rest}End\n"


def with_large_certificate(job, rows, used):
    """Each added row is uncertain and slack, and its certificate has a y for each of the added variables."""
    problem, first = job["problem"], len(job["problem"]["costs"])
    added = {"costs": 0, "lower": 1, "upper": 1, "integer": True}
    problem = problem | {key: problem.get(key, [0] * first) + [value] * used for key, value in added.items()}
    box = {"type": "box", "deviations": {"relative": 0.1}}
    uncertain = [{"row": len(problem["rows"]) + i, "uncertainty": box} for i in range(rows)]
    problem["rows"] = problem["rows"] + [{"indices": [first + i % used], "upper": 2} for i in range(rows)]
    return {"problem": problem, "uncertain_rows": uncertain, "options": job["options"]}
