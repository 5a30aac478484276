"""Tours: against dynamic programming, with their certificates, and with unlisted edges."""

import copy
import itertools
import json
import math
import random

import pytest
from harness import refusal, run, seeds, solve


def shortest_tour(nodes, cost):
    """By Held and Karp's dynamic program."""
    best = {(1 << v, v): cost.get((0, v), math.inf) for v in range(1, nodes)}
    for seen in range(2, 1 << nodes, 2):
        inside = [v for v in range(nodes) if seen >> v & 1]
        for v in inside if len(inside) > 1 else ():
            best[seen, v] = min(best[seen ^ 1 << v, u] + cost.get((u, v), math.inf) for u in inside if u != v)
    return min(best[(1 << nodes) - 2, v] + cost.get((v, 0), math.inf) for v in range(1, nodes))


def verdict(job, result, folder):
    (folder / "job.json").write_text(json.dumps(job))
    return run("verify", folder / "job.json", "-", input=result)


def stops(count, seed=1, **fields):
    rng = random.Random(seed)
    centres = [[rng.uniform(0, 20), rng.uniform(40, 55)] for _ in range(6)]
    spots = [[x + rng.gauss(0, 1), y + rng.gauss(0, 1)] for x, y in rng.choices(centres, k=count)]
    return {"problem": {"type": "tour", "coordinates": spots, **fields}}


@pytest.mark.parametrize("seed", seeds(12))
def test_a_budget_against_dynamic_programming(seed):
    rng, nodes, field = random.Random(seed), 10, ("edges", "arcs")[seed % 2]
    pairs = (itertools.combinations if field == "edges" else itertools.permutations)(range(nodes), 2)
    links = [pair for pair in pairs if rng.random() < 0.75]
    costs = [rng.randint(1, 9) + 20 * (u // 3 != v // 3) for u, v in links]
    delays = [rng.choice([0, 3, 8, 20]) for _ in links]

    def bound_at(theta):
        cost = {link: c + max(d - theta, 0) for link, c, d in zip(links, costs, delays, strict=True)}
        back = {(v, u): c for (u, v), c in cost.items() if field == "edges"}
        return 3 * theta + shortest_tour(nodes, cost | back)

    problem = {"type": "tour", "nodes": nodes, field: links, "costs": costs, "start": 4}
    job = {"problem": problem, "uncertainty": {"type": "budget", "deviations": delays, "gamma": 3}}
    result, best = solve(job, "--proof"), min(map(bound_at, (0, 3, 8, 20)))
    assert result["objective"]["worst_case"] == pytest.approx(best)
    assert result["proof"]["bound"] == pytest.approx(best, rel=1e-4)
    visits = result["solution"]["nodes"]
    assert visits[0] == visits[-1] == 4 and sorted(visits[1:]) == list(range(nodes))


@pytest.mark.parametrize("seed", seeds(4))
def test_the_search_with_its_blossoms_agrees_with_the_exact_proof(seed):
    job = stops(70, seed) | {"uncertainty": {"type": "budget", "deviations": {"relative": 0.4}, "gamma": 6}}
    result = solve(job, "--proof")
    assert result["status"] == "optimal" and "warnings" not in result
    assert result["proof"]["bound"] == pytest.approx(result["objective"]["worst_case"], rel=1e-4)


def test_subtours_carry_the_relaxation_and_the_proof(tmp_path):
    job = stops(40)
    result = solve(job, "--proof")
    assert result["relaxation"]["bound"] > 0.97 * result["objective"]["worst_case"]
    assert verdict(job, result, tmp_path).returncode == 0
    for nodes in (list(range(40)), [], [0, 0, 1], [0, 40], [0, 1]):
        forged = copy.deepcopy(result)
        forged["relaxation"]["subtours"] = [nodes for _ in result["relaxation"]["subtours"]]
        assert verdict(job, forged, tmp_path).returncode, nodes
        forged = copy.deepcopy(result)
        forged["proof"]["steps"] = [
            {"subtour": nodes} if "subtour" in step else step for step in result["proof"]["steps"]
        ]
        assert verdict(job, forged, tmp_path).returncode, nodes


def test_edges_may_be_travelled_either_way_round_but_not_in_any_order(tmp_path):
    job = stops(6)
    result = solve(job)
    solution = result["solution"]
    backwards = {"indices": solution["indices"][::-1], "values": solution["values"]}
    assert verdict(job, result | {"solution": backwards}, tmp_path).returncode == 0
    backwards["indices"][1:3] = backwards["indices"][2:0:-1]
    assert "travel order" in verdict(job, result | {"solution": backwards}, tmp_path).stdout


def test_named_stops_on_the_globe():
    places = {"Quito": [-78.5, 0], "Kampala": [32.5, 0], "Pontianak": [109.3, 0]}
    problem = {"type": "tour", "coordinates": places, "metric": "geographic", "start": "Kampala"}
    delay = {"type": "box", "deviations": {"by_name": {"Pontianak -- Quito": 100}}}
    result = solve({"problem": problem, "uncertainty": delay})
    assert result["objective"]["worst_case"] == pytest.approx(2 * math.pi * 6371.0088 + 100)
    assert result["solution"]["nodes"] == ["Kampala", "Quito", "Pontianak", "Kampala"]


def test_back_within_the_shift():
    """The cheapest round takes a road whose time may double."""
    edges = [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [1, 3]]
    shift = {"name": "shift", "indices": [*range(6)], "values": [2] * 6, "upper": 9}
    problem = {"type": "tour", "nodes": 4, "edges": edges, "costs": [1, 1, 1, 1, 2, 2], "rows": [shift]}
    jam = {"type": "budget", "deviations": [2, 0, 0, 0, 0, 0], "gamma": 1}
    result = solve({"problem": problem, "uncertain_rows": [{"row": "shift", "uncertainty": jam}]})
    assert (result["status"], result["objective"]["worst_case"]) == ("optimal", 6)


def test_a_history_without_costs_survives_conversion():
    rng, edges = random.Random(3), [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [1, 3]]
    days = [[rng.uniform(1, 2) + 9 * (j == 0) for j in range(6)] for _ in range(100)]
    problem = {"type": "tour", "nodes": 4, "edges": edges}
    job = {"problem": problem, "uncertainty": {"type": "history", "observations": days}}
    for form in (job, run("convert", "-", input=job).stdout):
        assert solve(form)["solution"]["nodes"] == [0, 3, 1, 2, 0]


def test_a_decomposition_claims_its_ratio_only_where_it_holds():
    job = stops(30) | {"uncertainty": {"type": "budget", "deviations": {"relative": 0.5}, "gamma": 5}}
    result = solve(job, "--method", "decomposition")
    assert result["method"]["ratio"] == pytest.approx(1.5, rel=0.01)
    assert result["objective"]["worst_case"] <= 1.51 * result["relaxation"]["bound"]
    # Petersen's graph has no tour, though its relaxation has a point.
    petersen = [e for v in range(5) for e in ([v, (v + 1) % 5], [v, v + 5], [v + 5, (v + 2) % 5 + 5])]
    problem = {"type": "tour", "nodes": 10, "edges": [*petersen, [0, 2]], "costs": [1] * 15 + [100]}
    result = solve({"problem": problem}, "--method", "decomposition")
    assert (result["objective"]["worst_case"], result["method"]["ratio"]) == (109, None)


TRIANGLES = ["ab", "bc", "ca", "de", "ef", "fd"]


@pytest.mark.parametrize(
    "field, links, fields, reason",
    [
        ("edges", TRIANGLES, {}, 'no route leads from node "a" to node "d"'),
        ("edges", ["ab", "bc", "ca", "cd"], {}, 'node "d" is a dead end'),
        ("edges", ["ab", "bc", "ca", "cd", "de", "ec"], {}, 'passes node "c"'),
        ("arcs", ["ab", "bc", "ac"], {}, 'no usable arc leaves node "c"'),
        ("arcs", [*TRIANGLES, "ad"], {}, 'no route leads from node "d" to node "a"'),
        ("edges", ["ab", "ac", "ad", "bc", "bd", "cd"], {"require": [0, 1, 2]}, '3 links at node "a"'),
        ("edges", ["ax", "ay", "az", "bx", "by", "bz"], {}, "no order of the nodes"),
        ("edges", TRIANGLES[:3], {"rows": [{"indices": [0, 1], "upper": 1, "name": "toll"}]}, "toll"),
    ],
)
def test_why_there_is_no_tour(field, links, fields, reason):
    problem = {"type": "tour", field: [list(link) for link in links], "costs": [1] * len(links), **fields}
    result = solve({"problem": problem}, "--proof")
    assert result["status"] == "infeasible" and reason in result["reason"] and "proof" in result


@pytest.mark.parametrize(
    "fields, message",
    [
        ({}, 'needs "edges", "arcs" or "coordinates"'),
        ({"edges": [], "arcs": []}, "not both"),
        ({"coordinates": [[0, 0], [1, 1]]}, "at least three"),
        ({"coordinates": [[0, 0], [1, 1], None]}, "node 2 needs two coordinates"),
        ({"coordinates": [[0, 0], [1, 1], [35, 139]], "metric": "geographic"}, "longitude and then"),
        ({"coordinates": [[0, 0], [1, 1], [2, 0]], "start": 3}, "/problem/start"),
        ({"edges": [["a", "b"]], "metric": "euclidean"}, '"coordinates" is missing'),
    ],
)
def test_refusals(fields, message):
    assert message in refusal({"problem": {"type": "tour", **fields}})


def test_a_route_to_its_own_source_points_to_tours():
    problem = {"type": "shortest_path", "arcs": [["a", "b"]], "costs": [1], "source": "a", "target": "a"}
    [warning] = solve({"problem": problem})["warnings"]
    assert warning["code"] == "same_ends" and "tour" in warning["detail"]


def test_a_bound_holds_for_the_edges_that_are_not_listed(tmp_path):
    """The listed edges cross, and the square's own sides do not."""
    square = {
        "type": "tour",
        "nodes": 4,
        "coordinates": [[0, 0], [1, 0], [1, 1], [0, 1]],
        "metric": "euclidean",
    }
    listed = {"problem": square | {"edges": [[0, 1], [1, 3], [3, 2], [2, 0]]}}
    job = {"problem": listed["problem"] | {"unlisted_edges": True}}
    result = solve(job, "--proof")
    assert result["status"] == "feasible" and result["objective"]["best_bound"] <= 4
    assert {warning["code"] for warning in result["warnings"]} == {"unlisted_edges", "no_proof"}
    assert verdict(job, solve(listed), tmp_path).returncode == 1
    job["problem"]["forbid"] = [0]
    assert solve(job)["status"] == "no_solution"


@pytest.mark.parametrize("metric", ["euclidean", "geographic", "EUC_2D", "CEIL_2D", "ATT", "GEO"])
def test_a_bound_with_unlisted_edges_is_the_lagrangian_one_over_all_pairs(metric):
    """The listed edges are long ones, so many of the others would gain."""
    for seed in seeds(12):
        rng, count = random.Random(seed), 24
        whole = json.loads(
            run("convert", "-", input={"problem": stops(count, seed, metric=metric)["problem"]}).stdout
        )
        pairs = list(itertools.combinations(range(count), 2))
        cost = dict(zip(pairs, whole["problem"]["costs"], strict=True))
        listed = [(u, v) for u, v in pairs if v - u in (1, count - 1) or rng.random() < 0.04 * (seed % 12)]
        problem = {key: whole["problem"][key] for key in ("type", "nodes", "coordinates")}
        relaxation = solve(
            {"problem": problem | {"edges": listed, "metric": metric, "unlisted_edges": True}}
        )["relaxation"]
        y, subtours = relaxation["multipliers"], list(enumerate(relaxation.get("subtours", []), count))
        sides = 2 * sum(y[:count]) + sum(y[k] * (len(nodes) - 1) for k, nodes in subtours)
        gain = sum(
            min(0, cost[u, v] - y[u] - y[v] - sum(y[k] for k, nodes in subtours if u in nodes and v in nodes))
            for u, v in pairs
        )
        assert 0 <= sides + gain - relaxation["bound"] + 1e-12 * sides < 2e-6 * (sides - gain)


@pytest.mark.slow
@pytest.mark.parametrize("metric", ["euclidean", "geographic"])
def test_many_stops_have_only_their_short_edges(metric, tmp_path):
    job = stops(1100, metric=metric) | {"options": {"gap": 0.05}}
    job["problem"]["coordinates"][:20] = [[3, 50]] * 20
    result = solve(job)
    assert sorted(result["solution"]["nodes"][1:]) == list(range(1100))
    assert (
        result["status"] == "optimal" and result["objective"]["best_bound"] == result["relaxation"]["bound"]
    )
    explicit = json.loads(run("convert", "-", input=job).stdout)
    assert len(explicit["problem"]["edges"]) < 8 * 1100
    assert verdict(explicit, result, tmp_path).returncode == 0
    assert "give edges by name" in refusal({"problem": job["problem"] | {"forbid": [7]}})
    assert "/options/solutions" in refusal(job | {"options": {"solutions": 2}})
