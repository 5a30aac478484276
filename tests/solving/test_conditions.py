"""Sites, flows and side conditions, at sizes beyond brute force, against HiGHS on rows built here."""

import random

import numpy as np
import pytest
from harness import EXAMPLES, refusal, seeds, solve
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_matrix


def sites(rng, count=18, customers=30):
    """Its costs are no distances, so its relaxation has a gap."""
    links = [[s, c] for c in range(customers) for s in range(count) if rng.random() < 0.9]
    costs = [rng.randint(100, 200) for _ in range(count)] + [round(rng.uniform(10, 80), 2) for _ in links]
    problem = {"type": "facility_location", "sites": count, "customers": customers, "links": links}
    rows = [({count + k: 1 for k, link in enumerate(links) if link[1] == c}, 1, 1) for c in range(customers)]
    rows += [({count + k: 1, s: -1}, -np.inf, 0) for k, (s, _) in enumerate(links)]
    return {**problem, "costs": costs}, rows, range(count)


def full_sites(rng):
    problem, rows, main = sites(rng, 5, 12)
    demands, capacities = [rng.randint(1, 9) for _ in range(12)], [rng.randint(15, 40) for _ in main]
    for site in main:
        loads = {5 + k: demands[c] for k, (s, c) in enumerate(problem["links"]) if s == site}
        rows.append(({**loads, site: -capacities[site]}, -np.inf, 0))
    return {**problem, "capacities": capacities, "demands": demands}, rows, main


def streets(rng, side):
    edges = [
        (v, v + step)
        for v in range(side * side)
        for step in (1, side)
        if v + step < side * side and (step > 1 or (v + 1) % side)
    ]
    arcs = [list(arc) for edge in edges for arc in (edge, edge[::-1])]
    balance = [{} for _ in range(side * side)]
    for j, (u, v) in enumerate(arcs):
        balance[u][j], balance[v][j] = 1, -1
    return {
        "nodes": side * side,
        "arcs": arcs,
        "costs": [round(rng.uniform(1, 30), 1) for _ in arcs],
    }, balance


def route(rng):
    graph, balance = streets(rng, 23)
    ends = {0: 1, 300: -1}
    rows = [(row, ends.get(v, 0), ends.get(v, 0)) for v, row in enumerate(balance)]
    return {"type": "shortest_path", **graph, "source": 0, "target": 300}, rows, range(len(graph["arcs"]))


def flow(rng):
    graph, balance = streets(rng, 7)
    supplies = [
        rng.choice([0, 0, 0, -rng.randint(1, 9), -rng.randint(1, 9), rng.randint(9, 50)]) for _ in balance
    ]
    integer = rng.random() < 0.3
    capacities = [rng.choice([None, rng.randint(4, 20), 7.5]) for _ in graph["arcs"]]
    costs = [cost - 4 * (rng.random() < 0.1) for cost in graph["costs"]]
    rows = [(row, min(supply, 0), supply) for row, supply in zip(balance, supplies, strict=True)]
    problem = {
        "type": "flow",
        **graph,
        "costs": costs,
        "supplies": supplies,
        "capacities": capacities,
        "integer": integer,
    }
    return problem, rows, range(len(costs))


def highs(problem, rows, deviations=None, gamma=0):
    """The best worst case, or None if there is no solution. Without deviations, only whether there is one."""
    n = len(problem["costs"])
    uncertain = [j for j in range(n) if deviations and deviations[j]]
    rows = [*rows, *(({j: -deviations[j], n: 1, n + 1 + k: 1}, 0, np.inf) for k, j in enumerate(uncertain))]
    width = n + 1 + len(uncertain)
    matrix = lil_matrix((len(rows), width))
    for i, (entries, _, _) in enumerate(rows):
        matrix[i, list(entries)] = list(entries.values())
    lower, upper = np.zeros(width), np.array([1.0] * n + [np.inf] * (width - n))
    if problem["type"] == "flow":
        total = sum(supply for supply in problem["supplies"] if supply > 0)
        rooms = [min(total, room or total) for room in problem["capacities"]]
        upper[:n] = np.floor(rooms) if problem["integer"] else rooms
    lower[problem.get("require", [])], upper[problem.get("forbid", [])] = 1, 0
    answer = milp(
        [*problem["costs"], gamma, *[1] * len(uncertain)] if deviations else np.zeros(width),
        constraints=LinearConstraint(matrix.tocsr(), [row[1] for row in rows], [row[2] for row in rows]),
        integrality=[problem.get("integer", True)] * n + [False] * (width - n),
        bounds=Bounds(lower, upper),
        options={"mip_rel_gap": 1e-7, "presolve": False},
    )
    assert answer.status in (0, 2), answer.message
    return answer.fun if answer.status == 0 else None


def add_conditions(rng, problem, rows, main, plain):
    """They bar the plain problem's solution."""
    chosen = {j: value for j, value in zip(plain["indices"], plain["values"], strict=True) if j in main}
    problem["forbid"] = rng.sample(sorted(chosen), rng.randint(0, 1))
    if problem["type"] != "shortest_path":
        problem["require"] = rng.sample(
            [j for j in main if j not in chosen], min(rng.randint(0, 1), len(main) - len(chosen))
        )
    problem["rows"] = []
    for _ in range(rng.choice([0, 1, 1, 1, 3])):
        entries = {j: rng.choice([1, 2, 3.7]) for j in main}
        used = sum(entries[j] * value for j, value in chosen.items())
        rises = problem["type"] != "shortest_path" and rng.random() < 0.3
        side = round(used * (rng.uniform(1.1, 1.6) if rises else rng.uniform(0.75, 1)), 1)
        problem["rows"].append(
            {"indices": list(entries), "values": list(entries.values()), "lower" if rises else "upper": side}
        )
        rows.append((entries, side if rises else -np.inf, np.inf if rises else side))


@pytest.mark.parametrize("seed", seeds(4))
@pytest.mark.parametrize("make", [sites, full_sites, route, flow])
def test_against_highs(make, seed):
    rng = random.Random(f"{make.__name__} {seed}")
    problem, rows, main = make(rng)
    share = 1 if make is flow else 0.1
    deviations = [round(abs(cost) * rng.random(), 1) * (rng.random() < share) for cost in problem["costs"]]
    job = {
        "problem": problem,
        "uncertainty": {"type": "budget", "deviations": deviations, "gamma": rng.choice([0.5, 2, 3.5])},
    }
    for has_conditions in (False, True):
        result, expected = (
            solve(job, "--gap", 1e-7, "--proof"),
            highs(problem, rows, deviations, job["uncertainty"]["gamma"]),
        )
        assert "proof" in result and "warnings" not in result
        if expected is None:
            assert result["status"] == "infeasible"
            assert highs(problem, [rows[i] for i in result["conflict"]["rows"]]) is None
            return
        assert result["status"] == "optimal"
        assert result["objective"]["worst_case"] == pytest.approx(expected, rel=1e-6)
        if not has_conditions:
            add_conditions(rng, problem, rows, main, result["solution"])


@pytest.mark.parametrize("seed", seeds(4))
def test_a_cover_with_the_fewest_sets_possible(seed):
    rng = random.Random(seed)
    elements, count = 30, 80
    sets = [sorted({j % elements, *rng.sample(range(elements), rng.randint(1, 7))}) for j in range(count)]
    rows = [({j: 1 for j in range(count) if i in sets[j]}, 1, np.inf) for i in range(elements)]
    cover = {"type": "set_cover", "elements": elements, "sets": sets}
    certain = [0] * count
    fewest = round(highs({**cover, "costs": [1] * count}, rows, certain))
    cover["costs"] = [len(members) ** 2 + rng.randint(0, 5) for members in sets]

    def within(most):
        return solve({"problem": {**cover, "rows": [{"indices": [*range(count)], "upper": most}]}})

    expected = highs(cover, [*rows, (dict.fromkeys(range(count), 1), -np.inf, fewest)], certain)
    assert within(fewest)["objective"]["worst_case"] == pytest.approx(expected)
    assert within(fewest - 1)["status"] == "infeasible"


def test_decimal_demands_use_up_a_supply():
    arcs, supplies = [["well", "a"], ["a", "b"]], {"well": 0.3, "a": -0.1, "b": -0.2}
    result = solve({"problem": {"type": "flow", "arcs": arcs, "supplies": supplies, "costs": [1, 1]}})
    assert result["solution"]["values"] == [0.3, 0.2]


def two_sites(**fields):
    links = [["Leeds", "a"], ["Leeds", "b"], ["Hull", "b"], ["Hull", "c"]]
    return {"type": "facility_location", "links": links, "costs": [1] * 6, **fields}


def pipes(**fields):
    return {"type": "flow", "arcs": [["well", "pump"], ["pump", "farm"]], "costs": [1, 1], **fields}


def triangle(kind, key, **fields):
    return {"type": kind, key: [["a", "b"], ["b", "c"], ["a", "c"]], "costs": [1] * 3, **fields}


@pytest.mark.parametrize(
    "problem, rows, reason",
    [
        (two_sites(customers=4), [3], "customer 3 has no link"),
        (
            two_sites(forbid=["Hull"]),
            [2, 6],
            'customer "c" has no link to a site that may serve it; "Hull" is forbidden',
        ),
        (
            two_sites(capacities=[9, 4], demands={"c": 5}),
            [2, 8],
            'customer "c", 5, fits none of its sites ("Hull")',
        ),
        (
            two_sites(capacities=[3, 3], demands=[2, 2, 2]),
            [0, 1, 2, 7, 8],
            'customers "a", "b" and "c" need 6 in all',
        ),
        (
            two_sites(rows=[{"name": "one", "indices": [0, 1], "upper": 1}]),
            [0, 2, 3, 6, 7],
            'row "one" cannot hold, given that customer "a" must be served',
        ),
        (pipes(supplies={"well": 3, "farm": -5}), [2], 'node "farm" is 5, and all supplies come to 3'),
        (pipes(supplies=[9, 0, -5], capacities=[4, None]), [1, 2], "what can get there is at most 4"),
        (pipes(supplies=[9, 0, -2.5], integer=True), [2], 'node "farm" needs 2.5'),
        (
            pipes(supplies=[9, 0, 0], capacities=0.5, require=[0]),
            [],
            '"well -> pump" has no value between its bounds 1 and 0.5',
        ),
        (
            triangle("shortest_path", "arcs", source="a", target="c", forbid=["b -> c", 2]),
            [2],
            "no route leads",
        ),
        (triangle("spanning_tree", "edges", require=[0, 1, 2]), None, "edge 2 closes a cycle"),
        (
            triangle("spanning_tree", "edges", forbid=[1, "a -- c"]),
            None,
            'join node "c" to node "a"; variables 1 and 2 are forbidden',
        ),
        (
            triangle("vertex_cover", "edges", rows=[{"indices": [0, 1, 2], "upper": 1.5}]),
            [0, 1, 2, 3],
            'row 3 (number 0 of "rows") cannot hold',
        ),
    ],
)
def test_a_conflict_in_the_users_terms(problem, rows, reason):
    result = solve({"problem": problem})
    assert result["status"] == "infeasible" and reason in result["reason"], result["reason"]
    assert result.get("conflict", {}).get("rows") == rows
    assert rows is None or result["conflict"]["irreducible"]


def test_a_conflict_among_many_rows():
    """A chain of 200 rows, hidden among 3,000 that are harmless."""
    rng = random.Random(1)
    chain = [
        {"indices": [j, (j + 1) % 200], "values": [1, -1], "lower": 0.1, "name": f"after {j}"}
        for j in range(200)
    ]
    rows = chain + [{"indices": rng.sample(range(900), 5), "upper": 500} for _ in range(3000)]
    rng.shuffle(rows)
    problem = {"type": "milp", "rows": rows, "costs": [1] * 900, "upper": None, "integer": False}
    conflict = solve({"problem": problem})["conflict"]
    assert conflict["rows"] == [i for i, row in enumerate(rows) if "name" in row] and conflict["irreducible"]
    assert len(conflict["statements"]) == 100


def test_flags_add_conditions_by_name_or_index():
    def chosen(*flags):
        return solve(EXAMPLES / "warehouses.json", *flags)["solution"]["names"][:2]

    assert chosen() == ["Leeds", "Hull"]
    assert chosen("--forbid", "Leeds") == chosen("--require", "York, 3") == ["York", "Doncaster"]
    assert chosen("--require", "York", "--require", "Doncaster") == ["York", "Doncaster"]
    assert solve('name,cost\n"a, b",5\nb,1\n', "--choose", 1, "--require", "a, b")["solution"]["indices"] == [
        0
    ]
    assert '--forbid: no variable is named "Lees"; the nearest name is "Leeds"' in refusal(
        {"problem": two_sites()}, "--forbid", "Lees"
    )


def test_a_files_problem_takes_conditions():
    data = "min\n x + 2 y + 3 z\nst\n need: x + y + z >= 2\nbounds\n z free\nend\n"
    problem = {
        "type": "file",
        "data": data,
        "forbid": ["z"],
        "rows": [{"indices": [0], "upper": 0.5, "name": "mine"}],
    }
    assert solve({"problem": problem})["objective"]["worst_case"] == 3.5
    assert solve({"problem": {**problem, "forbid": ["z", "y"]}})["reason"].startswith(
        'rows "need" and "mine" contradict'
    )


def test_rows_and_a_start_by_name():
    items = {"type": "selection", "choose": 2, "costs": [1, 2, 4], "names": ["a", "b", "c"]}
    apart = {"by_name": {"a": 1, "b": 1}, "upper": 1}
    job = {"problem": items | {"rows": [apart]}, "options": {"start": {"by_name": {"b": 1, "c": 1}}}}
    assert solve(job)["solution"]["names"] == ["a", "c"]
    assert "/options/start" in refusal(job | {"options": {"start": {"by_name": {"a": 1, "b": 1}}}})
    misspelt = {"problem": items | {"rows": [{"by_name": {"aa": 1}, "upper": 1}]}}
    assert '/problem/rows/0/by_name/aa: no variable is named "aa"' in refusal(misspelt)
    assert "not both" in refusal({"problem": items | {"rows": [apart | {"indices": [0]}]}})
