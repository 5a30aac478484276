"""Small random jobs with parameters."""

import random


def draw_set(g, usual, units, has_history):
    count = len(usual)
    kinds = ["box", "budget", "budget", "scenarios", "scenarios"] + ["ellipsoid"] * (count <= 2)
    kind = "history" if has_history else g.choice(kinds)

    def amounts(*choices):
        return [unit * g.choice(choices) for unit in units]

    def rows_of_values(lines):
        return [
            [u + move for u, move in zip(usual, amounts(-2, -1, 0, 0.5, 1, 3), strict=True)]
            for _ in range(lines)
        ]

    if kind == "history":
        fit = g.choice(["auto", "budget", "scenarios"] + ["ellipsoid"] * (count <= 2))
        return {
            "type": kind,
            "observations": rows_of_values(g.randint(1, 6)),
            "confidence": 0.5,
            "fit": "budget" if fit == "auto" and count > 2 else fit,
        }
    if kind == "scenarios":
        spec = {"type": kind, "scenarios": rows_of_values(g.randint(1, 5))}
        if g.random() < 0.6:
            spec["tail"] = g.choice([0.1, 0.25, 0.5, 0.7, 1, 1])
            weights = [g.choice([0, 1, 2, 5]) for _ in spec["scenarios"]]
            if sum(weights) and g.random() < 0.5:
                spec["probabilities"] = [weight / sum(weights) for weight in weights]
        return spec
    if kind == "ellipsoid":
        spread, correlation = amounts(0, 0.5, 1, 2), g.choice([None, -0.5, 0.75, 1])
        spec = {"type": kind, "radius": g.choice([0, 0.5, 1, 1, 2]), "std_dev": spread}
        if correlation:
            spec["covariance"] = [
                [a * b * (1 if k == m else correlation) for m, b in enumerate(spread)]
                for k, a in enumerate(spec.pop("std_dev"))
            ]
    else:
        spec = {"type": kind, "up": amounts(0, 1, 1, 2, 3)}
        if g.random() < 0.7:
            spec["down"] = amounts(0, 0, 1, 2) if g.random() < 0.5 else [0] * count
        if kind == "budget":
            spec["gamma"] = g.choice([0, 0.5, 1, 1, 1.3, 1.5, 2, 2.25, 7])
    if g.random() < 0.25:
        spec["constraints"] = [
            {
                "indices": [*range(count)],
                "values": [g.choice([-1, 0, 1, 1, 2]) / unit for unit in units],
                "limit": g.choice([0, 0.5, 1, 2]),
            }
            for _ in range(g.randint(1, 2))
        ]
    return spec


def draw_problem(g, now, later, has_integer_recourse, scale):
    """Its rows have some room around one point, so that most jobs have a plan."""
    n = now + later
    integer = [g.random() < (0.35 if j < now or has_integer_recourse else 0) for j in range(n)]
    lower = [g.choice([0, 0, -1] if whole else [0, 0, 0, -4, None]) for whole in integer]
    upper = [g.choice([1, 1, 3] if whole else [6, 20, 20, None]) for whole in integer]
    point, rows = [g.choice([0, 1] if whole else [1, 3, 5]) for whole in integer], []
    for i in range(g.randint(0, 4)):
        size, values = scale(), [g.choice([-2, -1, 0, 0, 1, 1, 1, 3]) for _ in range(n)]
        use = sum(a * x for a, x in zip(values, point, strict=True))
        sides = g.choice([["lower"], ["lower"], ["upper"], ["upper"], ["lower", "upper"], []])
        room = {side: use + (1 if side == "upper" else -1) * g.choice([0, 2, 5, 9]) for side in sides} or {
            "lower": use,
            "upper": use,
        }
        rows.append(
            {"name": f"r{i}", "indices": [*range(n)], "values": [a * size for a in values]}
            | {side: v * size for side, v in room.items()}
        )
    size, sense = scale(), g.choice([1, 1, -1])
    costs = [sense * size * g.choice([-2, -1, 0, 1, 1, 2, 3.5, 7]) for _ in range(n)]
    return {
        "type": "milp",
        "costs": costs,
        "lower": lower,
        "upper": upper,
        "integer": integer,
        "rows": rows,
        "sense": "minimize" if sense > 0 else "maximize",
        "offset": size * g.choice([0, 0, 10, -3]),
    }


def draw_with_parameters(seed):
    """The job's name says whether its rows, costs and parameters come in units of different sizes."""
    g = random.Random(seed)
    name = g.choice(["plain", "plain", "units"])

    def scale():
        return 1 if name == "plain" else 10.0 ** g.randint(-2, 4)

    count, now, later = g.randint(1, 3), g.randint(0, 3), g.choice([0, 1, 2, 2, 3])
    now += not now + later
    units = [scale() for _ in range(count)]
    usual = [unit * g.choice([0, 5, 100]) for unit in units]
    spec = draw_set(g, usual, units, g.random() < 0.05)
    has_scenarios = "scenarios" in (spec["type"], spec.get("fit"))
    problem = draw_problem(g, now, later, has_scenarios and g.random() < 0.5, scale)
    may_move, effects = now + later * (has_scenarios and g.random() < 0.4), []
    for _ in range(g.randint(1, 5)):
        k, i = g.randrange(count), g.choice([None, *[*range(len(problem["rows"]))] * 2])
        size = max(map(abs, problem["costs"] if i is None else problem["rows"][i]["values"])) or 1
        effect = {"parameter": k, "by": g.choice([-1, 0.5, 0.25, 1]) * size / units[k]} | (
            {} if i is None else {"row": g.choice([i, f"r{i}"])}
        )
        effects.append(
            effect | ({"variable": g.randrange(may_move)} if may_move and g.random() < 0.35 else {})
        )
    parameters = {
        "usual": usual,
        "set": spec,
        "effects": effects,
        "adaptive": [{"variables": [j]} for j in range(now, now + later)],
    }
    if not has_scenarios and "ellipsoid" not in (spec["type"], spec.get("fit")) and g.random() < 0.55:
        parameters["recourse"] = "exact"
    elif not has_scenarios:
        for group in parameters["adaptive"]:
            group |= {"sees": g.sample(range(count), g.randint(0, count))} if g.random() < 0.3 else {}
    options = {"time_limit": 10, "gap": g.choice([1e-4, 1e-4, 1e-6, 0, 0.05])}
    if spec.keys() & {"gamma", "radius"} and g.random() < 0.1:
        options["sweep"] = [0, 1.5]
    return {"name": name, "problem": problem, "parameters": parameters, "options": options}
