"""Uncertain rows against brute force, and where variables are continuous against cutting planes on SciPy."""

import json
import math
import random

import numpy as np
import pytest
from harness import HAS_HIGHS, run, seeds, solve
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from uncertain import KINDS, LINEAR, Adversary, dense, random_set, vector, whole_points

INF = math.inf


def weights(rng, n, least=0):
    return [rng.choice([rng.randint(least, 9), round(rng.uniform(least, 9), 1)]) for _ in range(n)]


def unit(n, indices):
    return [float(j in indices) for j in range(n)]


# Each gives a problem and its own rows, as (entries, lower, upper).


def knapsack(rng):
    n = rng.randint(5, 10)
    row = weights(rng, n)
    capacity = round(sum(row) * rng.uniform(0.2, 0.8))
    return {"type": "knapsack", "weights": row, "capacity": capacity}, n, [(row, -INF, capacity)]


def selection(rng):
    choose = rng.randint(2, 4)
    problem = {"type": "selection", "choose": choose, "sense": rng.choice(["minimize", "maximize"])}
    return problem, 9, [([1] * 9, choose, choose)]


def cover(rng):
    sets = [rng.sample(range(4), 2) for _ in range(8)]
    rows = [([float(e in members) for members in sets], 1, INF) for e in range(4)]
    return {"type": "set_cover", "elements": 4, "sets": sets}, 8, rows


def route(rng):
    arcs = [[0, 1], [1, 2], [2, 4], [0, 3], [3, 4], *(rng.sample(range(5), 2) for _ in range(5))]
    sides = {0: 1, 4: -1}
    rows = [([(u == at) - (v == at) for u, v in arcs], sides.get(at, 0), sides.get(at, 0)) for at in range(5)]
    return {"type": "shortest_path", "nodes": 5, "arcs": arcs, "source": 0, "target": 4}, 10, rows


def assignment(rng):
    pairs = [[u, v] for u in range(2) for v in range(4)]
    rows = [([float(u == at) for u, _ in pairs], 1, 1) for at in range(2)]
    rows += [([float(v == at) for _, v in pairs], -INF, 1) for at in range(4)]
    return {"type": "assignment", "left": 2, "right": 4, "pairs": pairs}, 8, rows


def sites(rng):
    links = [[s, c] for c in range(3) for s in range(2)]
    demands, capacities = weights(rng, 3, 1), [rng.randint(8, 24) for _ in range(2)]
    rows = [(unit(8, {2 + 2 * c, 3 + 2 * c}), 1, 1) for c in range(3)]
    rows += [(np.subtract(unit(8, {2 + k}), unit(8, {s})), -INF, 0) for k, (s, _) in enumerate(links)]
    for site in range(2):
        room = [-capacities[s] * (s == site) for s in range(2)]
        rows.append((room + [demands[c] * (s == site) for s, c in links], -INF, 0))
    problem = {"type": "facility_location", "sites": 2, "customers": 3, "links": links}
    return {**problem, "demands": demands, "capacities": capacities}, 8, rows


def flow(rng):
    arcs, supplies = [[0, 2], [0, 3], [1, 2], [1, 3], [2, 3]], [4, 5, -1, -2]
    rows = [([(u == at) - (v == at) for u, v in arcs], min(s, 0), s) for at, s in enumerate(supplies)]
    problem = {"type": "flow", "nodes": 4, "arcs": arcs, "supplies": supplies, "capacities": [2] * 5}
    return {**problem, "integer": True}, 5, rows


def signed(rng):
    bounds = [rng.choice([(-2, 2), (-3, 0), (0, 3), (0, 1), (-1, 1), (1, 1)]) for _ in range(4)]
    problem = {"type": "milp", "sense": rng.choice(["minimize", "maximize"]), "offset": rng.choice([0, 7])}
    return {**problem, "lower": [b[0] for b in bounds], "upper": [b[1] for b in bounds]}, 4, []


def binary(rng):
    return {"type": "milp", "sense": "maximize"}, 9, []


MAKERS = [knapsack, selection, cover, route, assignment, sites, flow, signed, binary]


def stated_row(entries, lower, upper):
    sides = {"lower": lower, "upper": upper}
    return {**vector(entries), **{key: side for key, side in sides.items() if math.isfinite(side)}}


def side_row(rng, maker, n, point):
    """One that the point keeps as stated, with some room."""
    entries = weights(rng, n, -6 if maker is signed or (maker is not route and rng.random() < 0.2) else 0)
    usual, room = round(float(np.dot(entries, point)), 1), rng.choice([0, 2, 4, 6, 9])
    sides = [(-INF, usual + room)] * 2 + [(usual - room, INF), (usual - room - 3, usual + room + 3)]
    lower, upper = rng.choice(sides)
    return entries, min(lower, 0) if maker is route and lower > -INF else lower, upper


class Case:
    def __init__(self, rng, maker, kinds):
        problem, n, self.rows = maker(rng)
        self.n, self.maker = n, maker
        self.lower = problem.get("lower", [0] * n)
        self.upper = problem.get("upper", [2 if maker is flow else 1] * n)
        self.points = whole_points(self.lower, self.upper)
        own = self.points[self.keeps(range(len(self.rows)), {})]
        point = own[rng.randrange(len(own))] if len(own) else self.points[0]
        first = len(self.rows)
        count = rng.choice([0, 0, 0, 1] if maker in (knapsack, sites) else [1, 1, 2, 3])
        self.rows += [side_row(rng, maker, n, point) for _ in range(count)]
        problem["rows"] = [stated_row(*row) for row in self.rows[first:]]
        problem["costs"] = weights(rng, n, -5 if maker is signed else 0)
        if rng.random() < 0.2 and maker not in (signed, route):
            problem["require"] = [j := rng.randrange(n)]
            self.points = self.points[self.points[:, j] >= 1]
        self.problem, self.sense = (
            problem,
            -1 if maker is knapsack or problem.get("sense") == "maximize" else 1,
        )
        own_open = [i for i in range(first) if self.rows[i][1] != self.rows[i][2]]
        listed = own_open[-2:] if maker in (knapsack, sites) or rng.random() < 0.15 else []
        listed += [i for i in range(first, len(self.rows)) if i == first or rng.random() < 0.8]
        sets = {
            i: random_set(rng, n, rng.choice(kinds), 1 if i < first and maker is not knapsack else 3)
            for i in listed
        }
        self.job = {
            "problem": problem,
            "uncertain_rows": [{"row": i, "uncertainty": stated} for i, stated in sets.items()],
            "options": {"gap": 1e-6},
        }
        self.adversaries = {i: Adversary(stated, n) for i, stated in sets.items()}
        self.costs = None
        if rng.random() < 0.5:
            self.job["uncertainty"] = random_set(rng, n, rng.choice(kinds))
            self.costs = Adversary(self.job["uncertainty"], n)

    def keeps(self, rows, adversaries, tolerance=1e-9):
        """Per point."""
        holds = np.ones(len(self.points), bool)
        for is_moving in (False, True):
            for i in rows:
                entries, lower, upper = self.rows[i]
                reach = np.zeros(len(self.points))
                for k in np.flatnonzero(holds) if is_moving and i in adversaries else []:
                    reach[k] = adversaries[i].shift(self.points[k]) @ self.points[k]
                usual = self.points @ entries
                holds &= (usual + reach <= upper + tolerance) & (usual - reach >= lower - tolerance)
        return holds

    def is_simple(self, x):
        """A route's arcs hold no cycle besides it."""
        heads = {u: v for (u, v), used in zip(self.problem["arcs"], x, strict=True) if used}
        at, steps = 0, 0
        while at != 4 and at in heads and steps <= sum(x):
            at, steps = heads[at], steps + 1
        return at == 4 and steps == sum(x)

    def solutions(self, adversaries, tolerance=1e-9):
        points = self.points[self.keeps(range(len(self.rows)), adversaries, tolerance)]
        return [x for x in points if self.maker is not route or self.is_simple(x)]

    def worst_cost(self, x):
        """In the minimizing sense."""
        usual = self.sense * (np.dot(self.problem["costs"], x) + self.problem.get("offset", 0))
        return usual + (self.costs.move(x) @ x if self.costs else 0)

    def best(self, tolerance):
        return min(map(self.worst_cost, self.solutions(self.adversaries, tolerance)), default=INF)


def verified(job, result, folder):
    (folder / "result.json").write_text(json.dumps(result))
    return run("verify", "-", folder / "result.json", input=job).returncode == 0


def check_verdict(case, result):
    assert result["status"] == "infeasible"
    blames_uncertainty = "only the uncertainty" in result["reason"]
    assert blames_uncertainty == bool(case.solutions({}))
    moving, rows = case.adversaries if blames_uncertainty else {}, result["conflict"]["rows"]
    if case.maker is route:
        return  # the rows alone allow cycles
    assert not case.keeps(rows, moving).any()
    for dropped in rows if result["conflict"]["irreducible"] else []:
        assert case.keeps([i for i in rows if i != dropped], moving, 1e-6).any()


def check_against_brute_force(case, folder, *flags):
    result = solve(case.job, *flags)
    # SciPy's worst cases are good to some 1e-7, so a row that close to its limit may count either way.
    least, most = case.best(1e-6), case.best(-1e-6)
    most = case.best(1e-11) if math.isinf(most) or most > least else most
    if result["status"] == "infeasible" and math.isinf(most):
        check_verdict(case, result)
        return result
    assert result["status"] == "optimal", result
    assert least - 1e-4 <= case.sense * result["objective"]["worst_case"] <= most + 1e-4
    assert verified(case.job, result, folder)
    x = dense(result["solution"], case.n)
    assert {use["row"] for use in result["uncertain_rows"]} == set(case.adversaries)
    for use in result["uncertain_rows"]:
        assert use["reach"] == pytest.approx(case.adversaries[use["row"]].shift(x) @ x, abs=1e-5)
        entries, lower, upper = case.rows[use["row"]]
        key, side = ("upper", upper) if math.isfinite(upper) else ("lower", lower)
        assert use["usual"] - use[key] == pytest.approx(np.dot(entries, x) - side, abs=1e-9)
    return result


@pytest.mark.without_highs
@pytest.mark.parametrize("maker", MAKERS)
def test_each_type_under_each_set_agrees_with_brute_force(maker, tmp_path):
    statuses = []
    for seed in seeds(40):
        rng = random.Random(f"{maker.__name__} {seed}")
        case = Case(rng, maker, rng.choice([KINDS, ["budget"], ["budget", "box", "std_dev"]]))
        print(seed, json.dumps(case.job))
        statuses.append(check_against_brute_force(case, tmp_path)["status"])
    assert statuses.count("optimal") >= len(statuses) / 4


@pytest.mark.without_highs
@pytest.mark.parametrize("engine", ["glpk", "highs"])
def test_the_other_engines_alone_keep_the_rows(engine, tmp_path):
    if engine == "highs" and not HAS_HIGHS:
        pytest.skip("built without HiGHS")
    for seed in seeds(27):
        case = Case(random.Random(seed), MAKERS[seed % len(MAKERS)], LINEAR)
        result = check_against_brute_force(case, tmp_path, "--engines", engine)
        assert "builtin" not in result["method"]["engines"]


def test_every_solution_of_a_mixed_strategy_keeps_the_rows_and_the_mix_is_best(tmp_path):
    mixes = 0
    for seed in seeds(36):
        rng = random.Random(seed)
        case = Case(rng, MAKERS[seed % len(MAKERS)], ["budget", "box", "hedged"])
        days = [weights(rng, case.n) for _ in range(3)]
        case.job["uncertainty"] = {"type": "scenarios", "scenarios": days}
        result, points = (
            solve(case.job, "--guarantee", "expected"),
            np.array(case.solutions(case.adversaries)),
        )
        if not len(points):
            assert result["status"] == "infeasible"
            continue
        payoffs = case.sense * np.array(days) @ points.T
        game = linprog(
            [*np.zeros(len(points)), 1],
            np.hstack([payoffs, -np.ones((3, 1))]),
            np.zeros(3),
            [[*np.ones(len(points)), 0]],
            [1],
            bounds=[(0, None)] * len(points) + [(None, None)],
        )
        expected = case.sense * game.fun + case.problem.get("offset", 0)
        assert (result["status"], result["objective"]["worst_case"]) == (
            "optimal",
            pytest.approx(expected, abs=1e-4),
        )
        assert all((points == dense(atom["solution"], case.n)).all(1).any() for atom in result["strategy"])
        assert verified(case.job, result, tmp_path)
        mixes += len(result["strategy"]) > 1
    assert mixes


def by_cutting_planes(problem, rows, adversaries, costs):
    """Adds the scenarios that the point breaks. The last column is what the costs' worst case adds."""
    n, cuts = len(problem["costs"]), [([*entries, 0], lower, upper) for entries, lower, upper in rows]
    bounds = Bounds([*problem["lower"], 0], [*problem["upper"], INF])
    for _ in range(400):
        found = milp(
            [*problem["costs"], 1],
            constraints=LinearConstraint(*zip(*cuts, strict=True)),
            bounds=bounds,
            integrality=[*problem["integer"], 0],
            options={"mip_rel_gap": 0, "presolve": False},
        )
        if found.x is None:
            return INF
        x, before = found.x[:n], len(cuts)
        for i, adversary in adversaries.items():
            (entries, lower, upper), shift = rows[i], adversary.shift(x)
            if (entries + shift) @ x > upper + 2e-6:
                cuts.append(([*(entries + shift), 0], -INF, upper))
            if (entries - shift) @ x < lower - 2e-6:
                cuts.append(([*(entries - shift), 0], lower, INF))
        if costs and costs.move(x) @ x > found.x[n] + 2e-6:
            cuts.append(([*costs.move(x), -1], -INF, 0))
        if len(cuts) == before:
            return found.fun
    raise AssertionError("the reference does not converge")


@pytest.mark.parametrize("kind", sorted(set(KINDS)))
def test_continuous_and_mixed_models_agree_with_cutting_planes(kind, tmp_path):
    for seed in seeds(8):
        rng, n = random.Random(f"{kind} {seed}"), 4
        bounds = [rng.choice([(-4, 4), (-3, 0), (0, 5), (0, 1), (1, 1)]) for _ in range(n)]
        point = [rng.uniform(*pair) / 4 if pair != (1, 1) else 1 for pair in bounds]
        rows = [side_row(rng, signed, n, point) for _ in range(rng.randint(1, 3))]
        problem = {
            "type": "milp",
            "costs": weights(rng, n, -9),
            "lower": [low for low, _ in bounds],
            "upper": [high for _, high in bounds],
            "integer": [seed % 2 == 1 and j < 2 for j in range(n)],
            "rows": [stated_row(*row) for row in rows],
        }
        sets = [random_set(rng, n, kind) for _ in rows]
        job = {
            "problem": problem,
            "uncertain_rows": [{"row": i, "uncertainty": s} for i, s in enumerate(sets)],
        }
        if seed % 4 > 1:
            job["uncertainty"] = random_set(rng, n, rng.choice(KINDS))
        print(seed, json.dumps(job))
        costs = Adversary(job["uncertainty"], n) if "uncertainty" in job else None
        expected = by_cutting_planes(problem, rows, {i: Adversary(s, n) for i, s in enumerate(sets)}, costs)
        result = solve(job)
        if math.isinf(expected):
            assert result["status"] == "infeasible"
        else:
            assert result["status"] == "optimal"
            assert result["objective"]["worst_case"] == pytest.approx(expected, rel=2e-4, abs=2e-4)
            assert verified(job, result, tmp_path)
