"""Seeded uncertainty sets around a problem's own figures."""

import math

# How far a figure can move, as the least and the greatest share of itself.
WIDE, MODERATE, SLIGHT = (0.5, 2), (0.1, 0.9), (0.1, 0.5)


def deviations(rng, figures, shares):
    return [round(abs(figure) * rng.uniform(*shares), 2) for figure in figures]


def budget(moves, gamma):
    return {"type": "budget", "deviations": moves, "gamma": gamma}


def ball(moves):
    return {"type": "ellipsoid", "std_dev": moves, "radius": 2}


def regional_budgets(moves, region_of, gammas):
    """A budget for each region, and three quarters of their sum for all together."""

    def constraint(regions, limit):
        inside = {j: 1 / move for j, move in enumerate(moves) if move and region_of[j] in regions}
        return {"indices": list(inside), "values": list(inside.values()), "limit": limit}

    each = [constraint({region}, gamma) for region, gamma in enumerate(gammas)]
    return {
        "type": "polyhedral",
        "deviations": moves,
        "constraints": [*each, constraint(range(len(gammas)), 0.75 * sum(gammas))],
    }


def random_regions(rng, moves, gammas):
    return regional_budgets(moves, rng.choices(range(len(gammas)), k=len(moves)), gammas)


def factors(rng, moves, count):
    """Each figure depends on one or two of them."""
    loads = [{} for _ in range(count)]
    for j, move in enumerate(moves):
        for factor in rng.choices(loads, k=2) if move else []:
            factor[j] = move
    return [{"indices": list(factor), "values": list(factor.values())} for factor in loads]


def three_factors_at_once(rng, moves, count):
    limit = {"indices": list(range(count)), "limit": 3}
    return {
        "type": "polyhedral",
        "factors": factors(rng, moves, count),
        "deviations": [1] * count,
        "constraints": [limit],
    }


def month_of_scenarios(rng, costs, moves):
    """Half of a day's move comes from one of six shared causes, and half is the cost's own."""
    causes, days = rng.choices(range(6), k=len(costs)), []
    for _ in range(30):
        shocks = [rng.uniform(-0.5, 0.5) for _ in range(6)]
        shares = [shocks[cause] + rng.uniform(-0.5, 0.5) for cause in causes]
        days.append([round(max(0, c + m * s), 3) for c, m, s in zip(costs, moves, shares, strict=True)])
    return {"type": "scenarios", "scenarios": days}


def for_the_grid(rng, kind, costs, chosen):
    """One of six sets, sized for a problem whose solutions use about `chosen` variables."""
    moves = deviations(rng, costs, MODERATE)
    halves = [move / 2 for move in moves]
    return {
        "budget": lambda: budget(moves, round(1.5 * math.sqrt(chosen))),
        "regions": lambda: random_regions(rng, moves, [round(math.sqrt(chosen / 8))] * 8),
        "factors": lambda: three_factors_at_once(rng, halves, 12),
        "history": lambda: month_of_scenarios(rng, costs, moves),
        "independent": lambda: ball(halves),
        "correlated": lambda: ball([0.5] * 12) | {"factors": factors(rng, halves, 12)},
    }[kind]()
