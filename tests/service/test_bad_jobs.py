"""A bad job is refused before it is queued, with the cause and the place."""

import json

import pytest
from harness import depots


def changed(part, **fields):
    job = depots()
    job[part] = {key: value for key, value in {**job[part], **fields}.items() if value is not ...}
    return job


def with_set(**fields):
    return {**depots(), "uncertainty": fields}


def problem(kind, costs=(1, 1), **fields):
    return {"problem": {"type": kind, "costs": costs, **fields}}


def covariance(*rows):
    return with_set(type="ellipsoid", covariance=rows)


def sites(**fields):
    return problem("facility_location", **{"sites": 1, "customers": 1, "links": [[0, 0]], **fields})


def network(kind, **fields):
    return problem(kind, arcs=[["a", "b"], ["b", "c"]], **fields)


def route(**fields):
    return network("shortest_path", source="a", target="c", **fields)


CASES = [
    ({}, "/problem", "missing"),
    ({**depots(), "uncertanty": {}}, "/uncertanty", 'nearest known one is "uncertainty"'),
    (changed("uncertainty", gama=1), "/uncertainty/gama", 'nearest known one is "gamma"'),
    (changed("problem", **{"a/b~": 1}), "/problem/a~1b~0", "unknown field"),
    (changed("problem", type="setcover"), "/problem/type", '"set_cover"'),
    (changed("problem", costs=[1, 2]), "/problem/costs", "the length is 2; it must be 3"),
    (changed("problem", costs=[1, "2", 3]), "/problem/costs/1", "expected a number"),
    (changed("problem", costs=[1, 2, 1e300]), "/problem/costs/2", "too large"),
    (changed("problem", names=["a"]), "/problem/names", "the length is 1"),
    (changed("problem", sets=[[0], [1], [2, 3]]), "/problem/sets/2/1", "element 3 is out of range"),
    (changed("problem", sets=[[0], [-1], [2]]), "/problem/sets/1/0", "out of range"),
    (changed("problem", sets=[[0], [1.5], [2]]), "/problem/sets/1/0", "not a whole number"),
    (changed("problem", sets=[[0], ["a"], [2]]), "/problem/sets/1/0", "mixed"),
    (changed("problem", sets=[0, 1, 2]), "/problem/sets/0", "expected an array"),
    (changed("problem", elements=...), "/problem/elements", "missing"),
    (sites(links=[[0, 1]]), "/problem/links/0/1", '"customers" is 1'),
    (sites(links=[[1, 0]]), "/problem/links/0/0", '"sites" is 1'),
    (sites(costs=[1]), "/problem/costs", "it must be 2, the number of sites and links"),
    (sites(capacities=[1]), "/problem/demands", "go together"),
    (sites(capacities=[1, 2], demands=[1]), "/problem/capacities", "the number of sites"),
    (sites(capacities=[1], demands=[-1]), "/problem/demands/0", "negative"),
    (network("flow"), "/problem/supplies", "missing"),
    (network("flow", supplies=[1, -1]), "/problem/supplies", "it must be 3"),
    (network("flow", supplies={"A": 1}), "/problem/supplies/A", 'the nearest name is "a"'),
    (network("flow", supplies=[1, 0, -1], capacities=[1, -2]), "/problem/capacities/1", "negative"),
    (network("flow", supplies=[1, 0, -1], integer="yes"), "/problem/integer", "true or false"),
    (problem("assignment", pairs=[["a", "x"]] * 2, match="both"), "/problem/match", "of left, right"),
    (changed("problem", require=[3]), "/problem/require/0", "variable 3 is out of range"),
    (changed("problem", forbid=[0, -1]), "/problem/forbid/1", "out of range"),
    (changed("problem", forbid=0), "/problem/forbid", "expected an array"),
    (changed("problem", require=["a"]), "/problem/require/0", "no names"),
    (changed("problem", names=["a", "b", "b"], require=["b"]), "/problem/require/0", "both named"),
    (changed("problem", require=[1], forbid=[2, 1]), "/problem/forbid/1", "both required and forbidden"),
    (changed("problem", rows=[{"indices": [0]}]), "/problem/rows/0", 'needs "lower"'),
    (changed("problem", rows=[{"indices": [5], "upper": 1}]), "/problem/rows/0/indices/0", "out of range"),
    (route(require=[0]), "/problem/require", "cycle"),
    (route(rows=[{"indices": [0], "lower": 1}]), "/problem/rows/0/lower", "cycle"),
    (
        route(rows=[{"indices": [0, 1], "values": [0, -1], "upper": 1}]),
        "/problem/rows/0/values/1",
        "negative",
    ),
    (
        problem("spanning_tree", edges=[["a", "b"]] * 2, rows=[{"indices": [0], "upper": 0}]),
        "/problem/rows",
        "takes no rows",
    ),
    (changed("uncertainty", deviations=[1, -1, 1]), "/uncertainty/deviations/1", "negative"),
    (changed("uncertainty", deviations=[1]), "/uncertainty/deviations", "the length is 1"),
    (changed("uncertainty", deviations={"relative": -1}), "/uncertainty/deviations/relative", "negative"),
    (changed("uncertainty", deviations={"indices": [0, 0]}), "/uncertainty/deviations/indices/1", "twice"),
    (
        changed("uncertainty", deviations={"by_name": {"x": 1}}),
        "/uncertainty/deviations/by_name",
        'no "names"',
    ),
    (changed("uncertainty", gamma=-1), "/uncertainty/gamma", "negative"),
    (changed("uncertainty", gamma=...), "/uncertainty/gamma", "missing"),
    (
        with_set(type="polyhedral", constraints=[{"indices": [0, 1], "limit": 1}]),
        "/uncertainty/constraints",
        "unbounded",
    ),
    (
        with_set(type="polyhedral", constraints=[{"indices": [3], "limit": 1}]),
        "/uncertainty/constraints/0/indices/0",
        "range",
    ),
    (
        with_set(type="polyhedral", constraints=[{"indices": [0, 1], "values": [0, -1], "limit": 1}]),
        "/uncertainty/constraints/0/values/1",
        "negative",
    ),
    (
        with_set(type="polyhedral", deviations=[1], factors=[[0, -1, 1]]),
        "/uncertainty/factors/0/1",
        "negative",
    ),
    (with_set(type="ellipsoid"), "/uncertainty", "std_dev"),
    (
        with_set(type="ellipsoid", std_dev=[1] * 3, deviations=[1] * 3, two_sided=True),
        "/uncertainty/two_sided",
        "cut",
    ),
    (covariance([1, 0, 0], [0, 1, 0.5], [0, 0.2, 1]), "/uncertainty/covariance/2/1", "not symmetric"),
    (covariance([1, 2, 0], [2, 1, 0], [0, 0, 1]), "/uncertainty/covariance", "least eigenvalue is -1"),
    (covariance([1, 0, 0], [0, -1, 0], [0, 0, 1]), "/uncertainty/covariance/1/1", "negative"),
    (
        with_set(type="scenarios", scenarios=[[1, 2, 3], [1, 2]]),
        "/uncertainty/scenarios/1",
        "the length is 2",
    ),
    (with_set(type="scenarios", scenarios=[]), "/uncertainty/scenarios", "at least one"),
    (depots(method="fastest"), "/options/method", "theta_search"),
    (
        depots(method="best_atom"),
        "/options/method",
        "two-sided ellipsoid. These methods do: auto, decomposition",
    ),
    (depots(method="theta_grid", guarantee="expected"), "/options/method", "mixed strategy"),
    (depots(time_limit=-1), "/options/time_limit", "out of range"),
    (depots(seed=0.5), "/options/seed", "whole"),
    (depots(start=[1, 0, 0]), "/options/start", "element 2"),
    (depots(sweep=[1, -1]), "/options/sweep/1", "negative"),
    ({**with_set(type="box", deviations=[1] * 3), "options": {"sweep": [1]}}, "/options/sweep", "neither"),
    (
        problem("shortest_path", [1, -1], nodes=2, arcs=[[0, 1]] * 2, source=0, target=1),
        "/problem/costs/1",
        "negative",
    ),
    (
        problem("shortest_path", nodes=2, arcs=[[0, 1], [1, 2]], source=0, target=1),
        "/problem/arcs/1/1",
        "range",
    ),
    (problem("shortest_path", nodes=2, arcs=[[0, 1]] * 2, source=0, target=2), "/problem/target", "range"),
    (
        problem("shortest_path", arcs=[["York", "Hull"]] * 2, source="york", target="Hull"),
        "/problem/source",
        '"York"',
    ),
    (problem("spanning_tree", nodes=2, edges=[[0, 1], [0, 1, 1]]), "/problem/edges/1", "the length is 3"),
    (problem("spanning_tree", [], nodes=0, edges=[]), "/problem/nodes", "at least one"),
    (problem("assignment", left=1, right=1, pairs=[[0, 0], [0, 1]]), "/problem/pairs/1/1", "range"),
    (problem("selection", choose=-1), "/problem/choose", "negative"),
    (problem("knapsack", weights=[1, -1], capacity=1), "/problem/weights/1", "negative"),
    (problem("milp", rows=[{"indices": [0]}]), "/problem/rows/0", "lower"),
    (problem("milp", rows=[], upper=[1]), "/problem/upper", "the length is 1"),
    ({"problem": {"type": "file", "data": "2 2\n1 1\n1 1\n1 x"}}, "/problem/data", "line 4, column 3"),
    ({"problem": {"type": "file", "data": "p sp 1 0"}}, "/problem/source", "missing"),
    (
        {"problem": {"type": "file", "data": "/etc/passwd"}},
        "/problem/data",
        'decide from the column "/etc/passwd".',
    ),
    (
        {
            "problem": {
                "type": "file",
                "data": "Stop,Row,Side,Zone,Line,Bay,Note\nElm,N,W,Inner,Red,Two,None\n",
            }
        },
        "/problem/data",
        '"Side", "Zone" and 3 more.',
    ),
]


@pytest.mark.parametrize("job, pointer, cause", CASES, ids=[f"{case[1]}: {case[2]}" for case in CASES])
def test_an_invalid_job(daemon, job, pointer, cause):
    reply = daemon.post("/v1/jobs", job)
    assert (reply.status, reply.json["pointer"]) == (422, pointer), reply.body
    assert cause in reply.json["detail"]


@pytest.mark.parametrize(
    "text, line, column",
    [
        ('{"a": [1, 2,\n 3],\n "b": [4, 5] x}', 3, 14),
        ('{"a": [[1],\n[2, 03]]}', 2, 5),
        ('{"a": [1, 2,]}', 1, 13),
        ('{"a": [1.]}', 1, 9),
        ('{"a": [1e999]}', 1, 12),
        ('{"é": [NaN]}', 1, 10),
        ('{"a": 1,\n"a": 2}', 2, 3),
        ('{"a": "\\u00000"}', 1, 8),
        ("{[1]: 2}", 1, 4),
    ],
)
def test_what_is_not_json(daemon, text, line, column):
    reply = daemon.post("/v1/jobs", text.encode())
    assert (reply.status, reply.json["line"], reply.json["column"]) == (400, line, column), reply.body


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_json_as_editors_save_it(daemon, encoding):
    text = json.dumps({**depots(), "name": "dépôts [1, 2]"}, indent=1, ensure_ascii=False).replace(
        "\n", "\r\n"
    )
    record = daemon.post("/v1/jobs?wait=60", text.encode(encoding)).json
    assert (record["name"], record["result"]["objective"]["worst_case"]) == ("dépôts [1, 2]", 4.5)
