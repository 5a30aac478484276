"""Writes the benchmark's jobs as FOLDER/FAMILY.INSTANCE.json, but for those whose public file is missing."""

import argparse
import fnmatch
import json
import math
import random
import sys
from fractions import Fraction
from pathlib import Path

import generate
import networkx as nx
import random_sets as sets
from public_data import Missing, PublicData
from random_sets import MODERATE, SLIGHT, WIDE, budget, deviations

CATALOGUE = {}


def family(name, *instances):
    """Lists a maker of jobs under each instance. Its words, split at the dashes, are the arguments."""

    def register(maker):
        for instance in instances:
            words = [int(word) if word.isdigit() else word for word in instance.split("-")]
            CATALOGUE[f"{name}.{instance}"] = lambda data, rng, words=words: maker(data, rng, *words)
        return maker

    return register


def with_set(problem, uncertainty):
    return {"problem": problem, "uncertainty": uncertainty}


def with_rows(problem, set_of_row):
    return {
        "problem": problem,
        "uncertain_rows": [{"row": row, "uncertainty": each} for row, each in set_of_row.items()],
    }


def sparse(entries):
    return {"indices": list(entries), "values": list(entries.values())}


COVERS, CITIES = ["scp41", "scp51", "scp61"], ["ChicagoSketch", "Barcelona", "ChicagoRegional"]


@family("cover-budget", *(f"{name}-{gamma}" for name in [*COVERS, "scpa1", "scpc1"] for gamma in (10, 25)))
@family("cover-large", "scpnre1-20", "scpnrg1-20", "scpnrh1-20", "rail507-20", "rail516-20", "rail582-20")
def cover_under_budget(data, rng, name, gamma):
    problem = data.problem(f"{name}.txt")
    return with_set(problem, budget(deviations(rng, problem["costs"], WIDE), gamma))


def list_covers_under(kind, make_set):
    @family(f"cover-{kind}", *COVERS)
    def cover(data, rng, name):
        problem = data.problem(f"{name}.txt")
        return with_set(problem, make_set(rng, lambda: deviations(rng, problem["costs"], WIDE)))


list_covers_under("polyhedral", lambda rng, draw: sets.random_regions(rng, draw(), [6, 10]))
list_covers_under("factors", lambda rng, draw: sets.three_factors_at_once(rng, draw(), 20))
list_covers_under(
    "scenarios", lambda _, draw: {"type": "scenarios", "scenarios": [draw() for _ in range(10)]}
)
list_covers_under("ellipsoid", lambda _, draw: sets.ball(draw()))


@family("side.cover", "scp41-55", "scp61-30")
def cover_with_few_sets(data, rng, name, most):
    job = cover_under_budget(data, rng, name, 10)
    job["problem"]["rows"] = [{"indices": list(range(len(job["problem"]["costs"]))), "upper": most}]
    return job


def long_route(roads, rng):
    """It ends among the tenth of the nodes that are most hops away. Also gives each node's hops."""
    graph = nx.DiGraph(map(tuple, roads.arcs))
    source = rng.choice(sorted(max(nx.strongly_connected_components(graph), key=len)))
    hops = nx.single_source_shortest_path_length(graph, source)
    target = rng.choice(sorted(hops, key=lambda node: (-hops[node], node))[: len(hops) // 10])
    problem = {"type": "shortest_path", "nodes": roads.nodes, "arcs": roads.arcs, "costs": roads.minutes}
    return problem | {"source": source, "target": target}, hops


@family("path-budget", *(f"{city}-{gamma}" for city in CITIES for gamma in (5, 15)))
@family("path-ellipsoid", *CITIES)
def route(data, rng, city, gamma=None):
    roads = data.roads(city)
    return with_set(
        long_route(roads, rng)[0], budget(roads.delays, gamma) if gamma else sets.ball(roads.delays)
    )


@family("path-polyhedral", *CITIES)
def route_with_a_budget_for_each_half(data, rng, city):
    roads = data.roads(city)
    problem, hops = long_route(roads, rng)
    halves = [int(2 * hops.get(tail, 0) > hops[problem["target"]]) for tail, _ in roads.arcs]
    return with_set(problem, sets.regional_budgets(roads.delays, halves, [4, 6]))


@family("rows.route", *CITIES[:2])
def cheapest_route_that_is_on_time(data, rng, city):
    """The deadline is that of the quickest route when every road is jammed."""
    roads, jammed = data.roads(city), nx.MultiDiGraph()
    problem, _ = long_route(roads, rng)
    jammed.add_weighted_edges_from(
        (*arc, m + d) for arc, m, d in zip(roads.arcs, roads.minutes, roads.delays, strict=True)
    )
    deadline = nx.dijkstra_path_length(jammed, problem["source"], problem["target"])
    problem["costs"] = [round(rng.uniform(0, 10), 2) for _ in roads.arcs]
    problem["rows"] = [sparse(dict(enumerate(roads.minutes))) | {"name": "deadline", "upper": deadline}]
    return with_rows(problem, {"deadline": budget(roads.delays, 5)})


def road_tree(roads):
    graph = nx.Graph()
    graph.add_weighted_edges_from((*arc, m) for arc, m in zip(roads.arcs, roads.minutes, strict=True))
    graph = nx.convert_node_labels_to_integers(graph.subgraph(max(nx.connected_components(graph), key=len)))
    costs = [minutes for *_, minutes in graph.edges(data="weight")]
    return {"type": "spanning_tree", "nodes": len(graph), "edges": list(graph.edges), "costs": costs}


@family("tree-budget", "ChicagoSketch-50", "ChicagoRegional-500")
def tree(data, rng, city, gamma):
    problem = road_tree(data.roads(city))
    return with_set(problem, budget(deviations(rng, problem["costs"], WIDE), gamma))


@family("flow", "ChicagoSketch")
def five_plants_and_thirty_markets(data, rng, city):
    roads = data.roads(city)
    connected = sorted(max(nx.strongly_connected_components(nx.DiGraph(map(tuple, roads.arcs))), key=len))
    supply = dict(
        zip(rng.sample(connected, 35), [500] * 5 + [-rng.randint(10, 100) for _ in range(30)], strict=True)
    )
    problem = {"type": "flow", "nodes": roads.nodes, "arcs": roads.arcs, "costs": roads.minutes}
    return with_set(
        problem | {"supplies": [supply.get(v, 0) for v in range(roads.nodes)]}, budget(roads.delays, 10)
    )


@family("assignment-budget", "100-20", "300-60")
def assignment(_, rng, size, gamma):
    problem = generate.assignment(rng, size)
    return with_set(problem, budget([round(rng.uniform(0, 100), 2) for _ in problem["costs"]], gamma))


@family("knapsack-budget", "1000", "10000")
def knapsack(_, rng, items):
    return generate.knapsack(items, rng.random())


@family("rows.knapsack", "200", "200-gains", "5000")
def knapsack_with_uncertain_weights(_, rng, items, also=None):
    problem, gamma = generate.knapsack(items, rng.random())["problem"], round(math.sqrt(items))
    job = with_rows(problem, {0: budget(deviations(rng, problem["weights"], SLIGHT), gamma)})
    return job | ({"uncertainty": budget(deviations(rng, problem["costs"], MODERATE), gamma)} if also else {})


@family("selection-ellipsoid", "hangseng-5", "dax-10", "nikkei-10")
def portfolio(data, rng, index, choose):
    means, covariance = data.market(index)
    risk = {
        "type": "ellipsoid",
        "covariance": covariance,
        "radius": round(rng.uniform(0.2, 0.5), 2),
        "two_sided": True,
    }
    return with_set({"type": "selection", "sense": "maximize", "choose": choose, "costs": means}, risk)


def as_shares(means):
    whole = {"indices": list(range(len(means))), "lower": 1, "upper": 1}
    return {
        "type": "milp",
        "sense": "maximize",
        "costs": means,
        "integer": [False] * len(means),
        "rows": [whole],
    }


@family("amounts.independent", "150", "2000")
def shares_whose_risk_grows_with_their_return(_, rng, count):
    premiums = [rng.uniform(0, 0.05) for _ in range(count)]
    spreads = [round(0.02 + 1.2 * math.sqrt(premium), 5) for premium in premiums]
    return with_set(
        as_shares([round(1.15 + premium, 5) for premium in premiums]), sets.ball(spreads) | {"radius": 1.5}
    )


@family("amounts.correlated", "dax", "nikkei")
def shares_of_an_index(data, rng, index):
    job = portfolio(data, rng, index, 0)
    return with_set(as_shares(job["problem"]["costs"]), job["uncertainty"])


@family("amounts.freight", "ChicagoSketch")
def freight_spread_over_many_routes(data, rng, city):
    roads = data.roads(city)
    route, _ = long_route(roads, rng)
    ends = {route["source"]: 100, route["target"]: -100}
    problem = {"type": "flow", "nodes": roads.nodes, "arcs": roads.arcs, "costs": roads.minutes}
    return with_set(
        problem | {"supplies": [ends.get(v, 0) for v in range(roads.nodes)]}, sets.ball(roads.delays)
    )


@family("sites", "cap71", "cap101", "cap131", "cap133", "capa")
def sites(data, rng, name):
    problem = data.problem(f"{name}.txt")
    return with_set(
        problem,
        budget(deviations(rng, problem["costs"], MODERATE), round(1.5 * math.sqrt(problem["customers"]))),
    )


@family("rows.sites", "8-24", "10-40")
def sites_with_uncertain_demands(_, rng, count, customers):
    """At each site, three customers may order a third more."""
    problem = generate.capacitated_sites(rng, count, customers)
    surges = [{} for _ in range(count)]
    for link, (site, customer) in enumerate(problem["links"]):
        surges[site][count + link] = round(problem["demands"][customer] / 3, 2)
    first_capacity = customers + len(problem["links"])
    return with_rows(
        problem, {first_capacity + site: budget(sparse(surge), 3) for site, surge in enumerate(surges)}
    )


def list_models(name, models, is_uncertain, shares, gamma):
    @family(name, *models.split())
    def model(data, rng, *words):
        problem = data.problem(f"{'-'.join(map(str, words))}.mps")
        columns = zip(problem["costs"], problem["lower"], problem["upper"], problem["integer"], strict=True)
        moving = [cost if is_uncertain(*column) else 0 for cost, *column in columns]
        return with_set(problem, budget(deviations(rng, moving, shares), gamma))


def is_binary(lower, upper, is_integer):
    return is_integer and (lower, upper) == (0, 1)


list_models("milp-budget", "p0201 p0282 lseu mod008 mod010 l152lav air03 khb05250", is_binary, WIDE, 5)
list_models(
    "binary", "air05 cap6000 fiber fixnet6 gesa2 mitre p0548 p2756 set1ch vpm1", is_binary, SLIGHT, 10
)
list_models(
    "recent",
    """aflow30a beasleyC3 beavma binkar10_1 exp-1-500-5-5 f2gap201600 f2gap801600 gmu-35-40 mik-250-20-75-4
    neos-1516309 nexp-50-20-4-2 p200x1188c sp150x300d tr12-30""",
    is_binary,
    SLIGHT,
    10,
)
list_models(
    "model",
    "bell5 blend2 dcmulti egout fiber fixnet6 gen gesa2 gt2 khb05250 modglob pp08a qnet1 rgn set1ch",
    lambda lower, *_: lower is not None and lower >= 0,
    SLIGHT,
    10,
)


@family("rows.netlib", "25fv47", "80bau3b", "adlittle", "afiro", "bnl2", "greenbea", "israel", "pilot4")
def program_with_measured_coefficients(data, _, name):
    """After Ben-Tal and Nemirovski: a coefficient that is no simple fraction may be off by 0.1%."""
    problem, set_of_row = data.problem(f"{name}.mps"), {}
    for i, row in enumerate(problem["rows"]):
        entries = zip(row["indices"], row["values"], strict=True)
        errors = {j: abs(a) / 1000 for j, a in entries if a != float(Fraction(a).limit_denominator(100))}
        if errors and row.get("lower") != row.get("upper"):
            set_of_row[i] = budget(sparse(errors), 3)
    return with_rows(problem, set_of_row)


def road_vertex_cover(data, rng):
    graph = road_tree(data.roads("Anaheim"))
    return graph | {"type": "vertex_cover", "costs": [rng.randint(1, 100) for _ in range(graph["nodes"])]}


# Each problem comes with the number of variables that a solution roughly uses.
GRID = {
    "cover": (lambda data, _: data.problem("scp62.txt"), 40),
    "vertices": (road_vertex_cover, 190),
    "path": (lambda data, rng: long_route(data.roads("Barcelona"), rng)[0], 30),
    "tree": (lambda data, _: road_tree(data.roads("Anaheim")), 370),
    "assignment": (lambda _, rng: generate.assignment(rng, 40), 40),
    "selection": (
        lambda _, rng: {"type": "selection", "choose": 30, "costs": deviations(rng, [100] * 300, WIDE)},
        30,
    ),
    "knapsack": (lambda _, rng: generate.knapsack(200, rng.random())["problem"], 70),
    "facility": (lambda _, rng: generate.with_split_demands(generate.capacitated_sites(rng, 16, 60)), 70),
}


def list_grid(name, make_problem, chosen):
    @family(f"grid.{name}", "budget", "regions", "factors", "history", "independent", "correlated")
    def pair(data, rng, kind):
        problem = make_problem(data, rng)
        return with_set(problem, sets.for_the_grid(rng, kind, problem["costs"], chosen))


for grid_name, grid_entry in GRID.items():
    list_grid(grid_name, *grid_entry)


@family("tour-budget", "berlin52", "st70", "eil76", "kroA100", "ch130")
def tour_under_budget(data, rng, name):
    return tour_under(data, rng, name, "budget")


@family("tour-budget.hills", "berlin52")
def tour_whose_ways_differ(data, rng, name):
    towns = data.problem(f"{name}.tsp")
    problem = {
        "type": "tour",
        "nodes": towns["nodes"],
        "arcs": [arc for u, v in towns["edges"] for arc in ([u, v], [v, u])],
        "costs": [round(cost * rng.uniform(1, 1.3)) for cost in towns["costs"] for _ in range(2)],
    }
    return with_set(problem, sets.for_the_grid(rng, "budget", problem["costs"], problem["nodes"]))


@family(
    "tour-sets", *(f"st70-{kind}" for kind in ("regions", "factors", "history", "independent", "correlated"))
)
def tour_under(data, rng, name, kind):
    problem = data.problem(f"{name}.tsp")
    return with_set(problem, sets.for_the_grid(rng, kind, problem["costs"], problem["nodes"]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"], help="such as 'grid.*.budget'")
    parser.add_argument("--data", type=Path, help="the folder with the public files")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_intermixed_args()
    data, missing, written = PublicData(arguments.data), set(), 0
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name in sorted(
        {name for pattern in arguments.patterns for name in fnmatch.filter(CATALOGUE, pattern)}
    ):
        try:
            job = CATALOGUE[name](data, random.Random(f"{arguments.seed} {name}"))
        except Missing as file:
            missing.add(str(file))
            continue
        (arguments.folder / f"{name}.json").write_text(json.dumps(job))
        written += 1
    print(f"{written} jobs are in {arguments.folder}")
    if missing:
        print("Others need these files in the folder given as --data:", *sorted(missing), file=sys.stderr)
    return not written


if __name__ == "__main__":
    sys.exit(main())
