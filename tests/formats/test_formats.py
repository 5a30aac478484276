import base64
import csv
import gzip
import io
import json

import pytest
from harness import EXAMPLES, FILES, refusal, run, solve, worst_case
from models import lp, mps

ROUTE = ("--source", "Zürich", "--target", "Sion, VS", "--gamma", 1)
SAMPLES = {
    "cover.scp": (("--deviation", "20%", "--gamma", 1), 3.6),
    "cover.rail": (("--deviation", 2), 5),
    "sites.cap": ((), 26.5),
    "fixed.mps": ((), 45.5),
    "highs.mps": ((), 45.5),
    "pyomo.mps": ((), 45.5),
    "pulp.mps": ((), 35.5),
    "highs.lp": ((), 45.5),
    "pyomo.lp": ((), 45.5),
    "pulp.lp": ((), 35.5),
    "gurobi-style.lp": ((), 45.5),
    "roads.gr": (("--source", 1, "--target", 4, "--deviation", "100%", "--gamma", 1), 9),
    "corridors.col": ((), 2),
    "zones.tntp": (("--source", 1, "--target", 2), 8.5),
    "arcs.csv": (ROUTE, 1216.25),
    "sets.csv": (("--gamma", 1), 4.5),
    "pairs.csv": ((), 7.5),
    "items.csv": (("--capacity", 6, "--gamma", 1), 9.5),
}
SAVED_AS = {
    "clean": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "BOM and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).rstrip().encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0", 9).encode(),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_however_it_was_saved(name):
    flags, expected = SAMPLES[name]
    for way, save in SAVED_AS.items():
        assert worst_case(save((FILES / name).read_text()), *flags) == pytest.approx(expected, abs=1e-9), way
    explicit = run("convert", FILES / name, *flags).stdout
    assert "file" not in json.loads(explicit)["problem"]["type"]
    assert worst_case(explicit) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("name", ["arcs.csv", "sets.csv", "pairs.csv", "items.csv"])
@pytest.mark.parametrize("separator, mark", [(";", ","), ("\t", ","), ("\t", "."), (",", ","), ("|", ".")])
def test_a_spreadsheets_export(name, separator, mark):
    header, *rows = csv.reader((FILES / name).read_text().splitlines())
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [
            ["Costs, as of May"],
            [""] * 5,
            ["", *(f" {title.upper()} (each)" for title in header), "Remarks"],
            *(["", *(cell.replace(".", mark) for cell in row), 'a "long"\nremark'] for row in rows),
            [""] * 5,
        ]
    )
    flags, _ = SAMPLES[name]
    assert solve(text.getvalue(), *flags)["solution"] == solve(FILES / name, *flags)["solution"]


@pytest.mark.parametrize(
    "cells, flags, total",
    [
        (["1.234,5", "2.000"], (), 3234.5),
        (["$1,234.50", "(4)", "\u22120.5"], (), 1230),
        (["1 234,5 €", "1'000"], (), 2234.5),
        (["1,234", "0,5"], (), 1.734),
        (["1,234"], ("--decimal", "point"), 1234),
        (["1,5E+2"], (), 150),
    ],
)
def test_numbers_as_people_write_them(cells, flags, total):
    text = "name;cost\n" + "".join(f"x{k};{cell}\n" for k, cell in enumerate(cells))
    assert worst_case(text, "--choose", len(cells), *flags) == pytest.approx(total)


def test_other_tables():
    assert solve("set,cost,covers\nA,3,x; y\nB,1,y\nC,1,x\nD,9,z\n")["solution"]["names"] == ["B", "C", "D"]
    assert worst_case("asset,return,deviation\nA,10,50%\nB,8,10%\n", "--choose", 1) == 7.2
    assert (
        worst_case("a,b,5\nb,c,2\na,c,4\n", "--columns", "from=1,to=2,cost=3", "--as", "spanning_tree") == 6
    )
    assert (
        worst_case(
            "from,to,km,hours\na,b,90,1\n", "--columns", "cost=Hours", "--source", "a", "--target", "b"
        )
        == 1
    )


def test_an_assignment_of_gains_and_its_matched_side():
    scores = "worker,task,score\na,x,1\nb,x,5\nc,x,3\n"
    assert '"match" to "right"' in solve(scores, "--match", "left")["reason"]
    assert worst_case(scores) == worst_case(scores, "--match", "right") == 5
    assert worst_case(scores, "--match", "right", "--sense", "minimize") == 1
    assert worst_case(scores, "--match", "right", "--columns", "cost=score") == 1


def test_warehouses_have_capacities_only_where_they_can_bind():
    def capacities(text, *flags):
        return json.loads(run("convert", "-", *flags, input=text).stdout)["problem"].get("capacities")

    text = (FILES / "sites.cap").read_text()
    assert capacities(text) == [12, 100]
    assert capacities(text.replace(" 12 10", " 15 10")) is None
    assert capacities(text.replace(" 100 ", " Capacity ")) == [12, 15]
    assert capacities(text.replace(" 100 ", " capacity "), "--capacity", 9) == [9, 9]
    assert worst_case(text, "--forbid", "site 1") == 30.5


def test_answers_use_the_files_own_labels():
    solution = solve(FILES / "zones.tntp", "--source", 1, "--target", 2)["solution"]
    assert (solution["indices"], solution["nodes"]) == ([0, 3, 4], ["1", "4", "5", "2"])
    assert solve(FILES / "zones.tntp", "--source", 3, "--target", 2)["solution"]["names"] == [
        "3 -> 5",
        "5 -> 2",
    ]
    assert solve(FILES / "corridors.col")["solution"]["names"] == ["1", "3"]


@pytest.mark.parametrize(
    "kind, width, sides", [("G", -3, [2, 5]), ("L", 3, [-1, 2]), ("E", 3, [2, 5]), ("E", -3, [-1, 2])]
)
def test_mps_ranges(kind, width, sides):
    text = mps(f" {kind} r\n", rest=f"RHS\n r 2\nRANGES\n R r {width}\n")
    (row,) = json.loads(run("convert", "-", input=text).stdout)["problem"]["rows"]
    assert [row["lower"], row["upper"]] == sides


@pytest.mark.parametrize(
    "marked, bound, expected",
    [
        (False, "", [0, None, False]),
        (True, "", [0, 1, True]),
        (True, " LO B x 1\n", [1, None, True]),
        (True, " PL B x\n", [0, None, True]),
        (False, " UP x 1e30\n MI x\n", [None, None, False]),
        (False, " FX B x 3\n", [3, 3, False]),
        (False, " FR B x\n", [None, None, False]),
        (False, " BV B x 1\n", [0, 1, True]),
        (False, " li B x -2\n ui B x 9\n", [-2, 9, True]),
    ],
)
def test_mps_bounds(marked, bound, expected):
    columns = " M 'MARKER' 'INTORG'\n" * marked + " x c 1\n"
    problem = json.loads(run("convert", "-", input=mps(columns=columns, rest=f"BOUNDS\n{bound}")).stdout)[
        "problem"
    ]
    assert [problem[key][0] for key in ("lower", "upper", "integer")] == expected


@pytest.mark.parametrize(
    "text, value",
    [
        (lp("obj: 2x + 3 x - -1"), 11),
        (lp(rows="-5 <= x - y + 1 <= -3\n", rest="bounds\n -inf <= x\n y = 1\n"), -5),
        (lp(rows="3 =< x\n c2: x => 1e0\n"), 3),
        (lp("bin + end1", "bin + end1 > 1.5\n", "GENERAL\n bin end1\n"), 2),
        ("max 3 x\nst\nx < 4\nend", 12),
        (mps(columns=f" {'x' * 400} c 1 r 1\n"), 2),
        ("OBJSENSE\n  MAXIMIZE\n" + mps(" L r\n"), 2),
    ],
)
def test_linear_dialects(text, value):
    assert worst_case(text) == value


@pytest.mark.parametrize(
    "text, message",
    [
        (mps(rest="QUADOBJ\n x x 2\n"), "line 8, column 2: the model has a quadratic objective"),
        (mps(rest="QCMATRIX r\n x x 2\n"), "quadratic constraints"),
        (
            mps(columns=" x c 1 q 1\n"),
            'line 6, column 8: expected the name of a row that ROWS lists, and found "q"',
        ),
        (mps(columns=" x r 1\n x r 2\n"), "already"),
        (mps()[:-7], "expected ENDATA"),
        (lp("x + [ x ^ 2 ] / 2"), "line 2, column 6: the model has quadratic terms"),
        (lp(rows="x y >= 2\n"), "line 4, column 4"),
        (lp()[:-4], "End"),
        ("2 2000000000\n1 1", "too many for a file of 16 bytes"),
        ("p edge 2000000000 1\ne 1 2\n", "line 1, column 8"),
        ("p edge 3 5\ne 1 2\n", "announces 5 edges, and the file has 1"),
        ("p edge 3 1\ne 1 4\n", "line 2, column 5"),
        ("<NUMBER OF NODES> 2\n1 2 9 9\n", "line 2, column 8: expected the free-flow time"),
        ("1 1\n1\n1 1\n", "fit both"),
        ("name;cost\nx;1,234\n", 'line 2, column 2: "1,234" may be 1234 or 1.234'),
        ("name,cost\nx,1,5\n", "more cells than the header"),
        ('name,cost\n"x,1\n', "never closed"),
        ("from,to,km,hours\na,b,90,1\n", 'both "km" and "hours" could be the column "cost"'),
        ("from,to,score\na,b,1\n", "sounds like a gain"),
        ("2 1\n9 1\n-9 1\n1\n2 2\n", "line 3, column 1: a site's capacity is negative"),
        ("2 2\n9 1.5\n9 1\n1\n2 2\n1\n2", "line 7, column 2: expected the cost of serving a customer"),
        ("set,element,cost\na,x,1\na,y,2\n", "line 3, column 3: an earlier row gives this set the cost 1"),
        ("item,value,weight\na,1,1\n", '--capacity: "capacity" is missing'),
        ("name,cost\nСклад,1\n".encode("cp1251"), "line 2, column 1: this is neither UTF-8 nor Western"),
        (b"PK\3\4", "damaged"),
        ("\n", "empty"),
    ],
)
def test_refusals_name_the_cause_and_the_place(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("text", ["item,value,weight\na,1,1\n", "p edge 2 1\ne 1 2\n"])
def test_a_misspelt_type_is_not_blamed_on_the_file(text):
    assert '"knapsak", which is no type; the nearest is knapsack' in refusal(text, "--as", "knapsak")


def test_an_empty_column_of_deviations_is_none():
    items = ("name,cost,deviation\nx,1,\ny,2,\n", "--choose", 1)
    assert worst_case(*items) == 1
    assert "--gamma needs deviations" in refusal(*items, "--gamma", 1)


def test_a_column_number_is_whole(daemon):
    answer = daemon.post("/v1/inspect", {"data": "a,b\nx,1\n", "columns": {"cost": 1.5}})
    assert (answer.status, answer.json["pointer"].endswith("/columns/cost")) == (422, True)


def test_deviations_by_name(tmp_path):
    items = ("name,cost\nx,1\ny,2\nz,3\n", "--choose", 1)
    assert worst_case(*items, "--deviations", FILES / "deviations.csv") == 2
    assert worst_case(*items, "--robust", FILES / "companion.txt") == 2.5
    assert worst_case(*items, "--robust", FILES / "companion.txt", "--gamma", 0.1) == 1.4
    path = tmp_path / "deviations.csv"
    path.write_text("x;0,25\r\n", encoding="utf-16")
    assert worst_case(*items, "--deviations", path) == 1.25
    for empty in ("name,deviation\n", "name,deviation\nx,\ny,\n"):
        path.write_text(empty)
        assert "without a single deviation" in refusal(*items, "--deviations", path)
    path.write_text("name,deviation\nX,1\n")
    assert 'line 2, column 1: no variable is named "X"; the nearest name is "x"' in refusal(
        *items, "--deviations", path
    )


@pytest.mark.parametrize("form", ["mps", "lp"])
@pytest.mark.parametrize("name", ["depots", "route", "projects", "overruns", "cameras", "production"])
def test_the_dualized_model_has_the_same_optimum(name, form):
    path = EXAMPLES / f"{name}.json"
    assert worst_case(run("convert", path, "--to", form).stdout) == pytest.approx(worst_case(path), rel=1e-4)


def test_a_file_in_a_job(daemon):
    data = base64.b64encode(gzip.compress((FILES / "arcs.csv").read_text().encode("utf-16"))).decode()
    file = {"type": "file", "data": data, "encoding": "base64"}
    seen = daemon.post("/v1/inspect", file).json
    assert (seen["as"], seen["columns"]) == ("shortest_path", {"from": 1, "to": 2, "cost": 3, "deviation": 4})
    job = {
        "problem": {**file, "source": "Zürich", "target": "Genève"},
        "uncertainty": {"type": "budget", "gamma": 1},
    }
    assert daemon.post("/v1/jobs?wait=60", job).json["result"]["solution"]["nodes"] == [
        "Zürich",
        "Bern",
        "Genève",
    ]


@pytest.mark.parametrize(
    "settings, pointer",
    [
        ({}, "/problem/choose"),
        ({"choose": 1, "sense": "maximise"}, "/problem/sense"),
        ({"choose": 1, "labels": "fuzzy"}, "/problem/labels"),
        ({"choose": 1, "data": "Item,Cost\nA,4\nB,x\nC,2\n"}, "/problem/data"),
    ],
)
def test_an_inspection_says_why_a_job_would_be_refused(daemon, settings, pointer):
    file = {"type": "file", "data": "Item,Cost\nA,4\nB,3\n", "as": "selection"}
    assert "refusal" not in daemon.post("/v1/inspect", {**file, "choose": 1}).json
    seen = daemon.post("/v1/inspect", file | settings).json
    assert (seen["headers"], seen["refusal"]["pointer"]) == (["Item", "Cost"], pointer)
    assert seen["refusal"] == daemon.post("/v1/jobs", {"problem": file | settings}).json


MPS = "NAME\nROWS\n N c\n G r\nCOLUMNS\n x c 2 r 1{}\nRHS\n {} r 3\nBOUNDS\n{}ENDATA\n"


@pytest.mark.parametrize(
    "text",
    [
        MPS.format("", "*RHS*", ""),
        MPS.format("", "$rhs", ""),
        MPS.format("   $ the only column", "RHS", " UP B x 9 $ ample\n"),
        MPS.format("", "RHS", " UP *B* x 9\n* a comment\n"),
        MPS.format("", "RHS", "").replace("x c", "*x c"),
        MPS.format("", "RHS", "").replace("x c", "x$1 c").replace(" r", " r*$"),
        "Minimize\n obj: 2 x\nSubject To\n 1st_row: x >= 3\n 2: x <= 9\n 3e: x <= 8\nEnd\n",
    ],
)
def test_names_and_comments_of_other_programs(text):
    result = solve(text)
    assert result["objective"]["worst_case"] == 6 and "warnings" not in result


def test_a_bound_on_an_unused_column_is_told():
    result = solve(MPS.format("", "RHS", " UP B y 4\n"))
    assert result["objective"]["worst_case"] == 6 and '"y"' in result["warnings"][0]["detail"]


def test_tntp_nodes_with_numbers_of_their_own():
    head = "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 3\n<FIRST THRU NODE> 1\n<END OF METADATA>\n"
    links = [(70000, 5, 9), (70000, 123456789, 2), (123456789, 5, 3)]
    text = head + "".join(f"{tail} {to} 100 1 {time} 0.15 4 0 0 1 ;\n" for tail, to, time in links)
    result = solve(text, "--source", 70000, "--target", 5)
    assert (result["objective"]["worst_case"], result["solution"]["nodes"]) == (
        5,
        ["70000", "123456789", "5"],
    )
