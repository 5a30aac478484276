"""Tours from TSPLIB's files, lists of stops, lists of roads and matrices."""

import json

import pytest
from harness import refusal, run, solve, worst_case

WEIGHTS = [[0, 3, 9, 4], [3, 0, 5, 8], [9, 5, 0, 6], [4, 8, 6, 0]]
MATRIX = "Minutes,Depot,Ann,Bo,Cy\nDepot,0,3,9,4\nAnn,3,0,5,8\nBo,9,5,0,6\nCy,4,8,6,0\n"
STOPS = "Stop,X,Y\nDepot,0,0\nAnn,3,4\nBo,3,0\nCy,0,4\n"


def explicit(text, *flags):
    return json.loads(run("convert", "-", *flags, input=text).stdout)["problem"]


def tsplib(kind, body, count=4, layout=""):
    return f"NAME : four\nTYPE: TSP\nDIMENSION:{count}\nEDGE_WEIGHT_TYPE : {kind}\n{layout}{body}\nEOF\n"


def weights(layout, numbers):
    body = "EDGE_WEIGHT_SECTION\n" + " ".join(map(str, numbers))
    return tsplib("EXPLICIT", body, layout=f"EDGE_WEIGHT_FORMAT: {layout}\n")


def places(kind, *spots):
    lines = [f"{k} {x} {y}" for k, (x, y) in enumerate(spots, 1)]
    return tsplib(kind, "\n".join(["NODE_COORD_SECTION", *lines]), len(spots))


@pytest.mark.parametrize("by_columns", [False, True])
@pytest.mark.parametrize(
    "shape, holds",
    [("UPPER", int.__lt__), ("LOWER", int.__gt__), ("UPPER_DIAG", int.__le__), ("LOWER_DIAG", int.__ge__)],
)
def test_each_layout_of_weights(shape, holds, by_columns):
    cells = [(v, u) if by_columns else (u, v) for u in range(4) for v in range(4)]
    numbers = [WEIGHTS[u][v] for u, v in cells if holds(u, v)]
    problem = explicit(weights(f"{shape}_{'COL' if by_columns else 'ROW'}", numbers))
    assert len(problem["edges"]) == 6 and problem["costs"] == [WEIGHTS[u][v] for u, v in problem["edges"]]


def test_a_full_matrix_has_arcs_only_where_the_ways_differ():
    numbers = [weight for row in WEIGHTS for weight in row]
    assert len(explicit(weights("FULL_MATRIX", numbers))["edges"]) == 6
    numbers[1] = 30
    result = solve(weights("FULL_MATRIX", numbers), "--source", "2")
    assert (result["solution"]["nodes"], result["objective"]["worst_case"]) == (["2", "1", "4", "3", "2"], 18)


@pytest.mark.parametrize(
    "kind, costs", [("EUC_2D", [1, 30, 29]), ("CEIL_2D", [2, 30, 30]), ("ATT", [1, 10, 10])]
)
def test_tsplib_rounds_its_distances(kind, costs):
    assert explicit(places(kind, (0, 0), (1, 1), (30, 0)))["costs"] == costs


def test_tsplib_writes_latitudes_first_and_minutes_as_hundredths():
    # Half a degree of latitude, and a degree of longitude at 60° north, are both about 55.7 km.
    assert explicit(places("GEO", (60, 0), (60.30, 0), (60, 1)))["costs"][:2] == [56, 56]


@pytest.mark.parametrize(
    "text, message",
    [
        (weights("UPPER_ROW", [1, 2, 3]), "line 8, column 1: expected a weight"),
        (weights("UPPER_ROW", range(7)), "the section's end"),
        (places("EUC_3D", (0, 0)), "EXPLICIT, EUC_2D"),
        (places("ATT", (0, 0), (1, 1), (2, 0)).replace("TSP", "CVRP"), "TSP or ATSP"),
        (places("ATT", (0, 0), (1, 1), (2, 0)).replace("\n3 ", "\n2 "), "has its coordinates already"),
        (places("ATT", (0, 0), (1, 1), (2, 0)).replace("EOF", "FIXED_EDGES_SECTION"), "no fixed edges"),
        (tsplib("EUC_2D", ""), "NODE_COORD_SECTION"),
    ],
)
def test_faults_in_tsplib(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("flags", [(), ("--as", "tour")])
def test_a_list_of_stops(flags):
    result = solve(STOPS, "--source", "Cy", *flags)
    assert result["objective"]["worst_case"] == 14 and "warnings" not in result
    assert result["solution"]["nodes"] == ["Cy", "Depot", "Bo", "Ann", "Cy"]
    assert worst_case(STOPS, *flags) == 14


def test_other_places_are_stops_only_by_a_guess():
    towns = STOPS.replace("Stop", "Town") + "Di,1,0\n"
    assert [warning["code"] for warning in solve(towns)["warnings"]] == ["assumed_task"]
    assert worst_case(towns, "--as", "spanning_tree") == 10


def test_a_file_in_a_job_takes_a_start():
    job = {"problem": {"type": "file", "data": MATRIX, "as": "tour", "start": "Bo"}}
    assert solve(job)["solution"]["nodes"][0] == "Bo"


def test_matrices():
    triangle = "Minutes,Depot,Ann,Bo,Cy\nDepot,,3,9,4\nAnn,,,5,8\nBo,,,,6\nCy,,,,\n"
    for text in (MATRIX, triangle):
        assert len(explicit(text, "--as", "tour")["edges"]) == 6
        assert worst_case(text, "--as", "tour", "--source", "Ann", "--target", "Ann") == 18
    assert worst_case(MATRIX, "--as", "tour", "--forbid", "Ann -- Depot") == 26
    uphill = solve(MATRIX.replace("Depot,0,3", "Depot,0,30"), "--as", "tour")
    assert uphill["solution"]["nodes"] == ["Depot", "Cy", "Bo", "Ann", "Depot"]


def test_a_list_of_roads():
    roads = "from,to,minutes,delay\nA,B,1,5\nB,C,1,0\nA,C,1,0\n"
    assert "two_way" in solve(roads, "--as", "tour", "--gamma", "1")["reason"]
    assert worst_case(roads, "--as", "tour", "--two-way", "--gamma", "1") == 8
