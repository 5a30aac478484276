"""Tables as planners keep them. Each must read right, and warn of no more than it must."""

import json
import re
import statistics
import unicodedata

import pytest
from harness import EXAMPLES, refusal, run, solve, worst_case
from tables import codes, lines, read

A_TO_B = ("--source", "A", "--target", "B")


def roads(header, *rows, separator=","):
    lines = [
        separator.join([*ends, *map(str, row)]) for ends, row in zip(("AB", "AC", "CB"), rows, strict=True)
    ]
    return "\n".join([header, *lines]) + "\n"


PLAIN = ((10, 9), (6, 1), (6, 1))
# Each has costs of 10, 6 and 6, and deviations of 9, 1 and 1.
CLEAN_ROADS = {
    "German": roads("Von;Nach;Fahrzeit (min);Verspätung (min)", *PLAIN, separator=";"),
    "German without umlauts": roads("START,ZIEL,Kosten,Verspaetung", *PLAIN),
    "French": roads("Départ;Arrivée;Durée;Retard", *PLAIN, separator=";"),
    "French without accents": roads("de,a,cout,ecart", *PLAIN),
    "French, decomposed": unicodedata.normalize("NFD", roads("De,À,Temps de trajet,Écart", *PLAIN)),
    "Spanish": roads("Origen,Destino,Duración,Retraso", *PLAIN),
    "Italian": roads("Da,A,Tempo di percorrenza,Ritardo", *PLAIN),
    "Portuguese": roads("De,Para,Custo,Atraso", *PLAIN),
    "abbreviated": roads("from,to,mins,delay mins", *PLAIN),
    "Dutch": roads("Van,Naar,Reistijd,Vertraging", *PLAIN),
    "worst case": roads("from,to,usual time,worst case", (10, 19), (6, 7), (6, 7)),
    "worst case first": roads("from,to,Worst-case minutes,minutes", (19, 10), (7, 6), (7, 6)),
    "worst case, qualified": roads("from,to,cost (typical),cost (worst)", (10, 19), (6, 7), (6, 7)),
    "three points": roads("from,to,low,typical,high", (8, 10, 19), (5, 6, 7), (6, 6, 7)),
    "three points, PERT": roads(
        "from,to,optimistic,most likely,pessimistic", (8, 10, 19), (5, 6, 7), (6, 6, 7)
    ),
    "min, mean, max": roads("from,to,min,mean,max", (8, 10, 19), (5, 6, 7), (6, 6, 7)),
    "units in cells": roads(
        "from,to,time,delay", ("10 min", "540 s"), ("6min", "1 min"), ("6 Min.", "60 sec")
    ),
    "units in headers": roads("from,to,time (min),delay (s)", (10, 540), (6, 60), (6, 60)),
    "a row of units": roads("from,to,length,deviation\n,,km,m", (10, 9000), (6, 1000), (6, 1000)),
    "currency": roads("from,to,cost,deviation", ("10 €", "€9"), ("EUR 6", "1 €"), ("6 €", "1 EUR")),
    "signed deviations": roads("from,to,cost,deviation", (10, "±9"), (6, "+/- 1"), (6, "+1")),
    "both in one cell": roads("from,to,cost", ("10 ± 9",), ("6±1",), ("6 +/- 1",)),
    "clock times": roads(
        "from,to,time,delay", ("0:10:00", "0:09:00"), ("00:06:00", "0:01:00"), ("0:06:00", "0:01:00")
    ),
    "numbered rows": "No.,from,to,cost,delay\n1,A,B,10,9\n2,A,C,6,1\n3,C,B,6,1\n",
    "a matrix": ",A,B,C\nA,0,10 ± 9,6 ± 1\nB,x,0,inf\nC,-,6 ± 1,0\n",
}


@pytest.mark.parametrize("name", CLEAN_ROADS)
def test_roads_in_many_hands(name):
    problem = read(CLEAN_ROADS[name], *A_TO_B)
    assert problem["costs"] == pytest.approx([10, 6, 6]) and problem["deviations"] == pytest.approx([9, 1, 1])
    assert codes(CLEAN_ROADS[name], *A_TO_B, "--gamma", 1) == []


@pytest.mark.parametrize(
    "text, code",
    [
        (roads("", *PLAIN), "guessed_layout"),
        (roads("mistä,mihin,aika,viive", *PLAIN), "guessed_layout"),
        (roads("from,to,aika,viive", *PLAIN), "guessed_layout"),
        (roads("from,to,cost,max", (10, 19), (6, 7), (6, 7)), "guessed_column"),
        (roads("from,to,time,delay", ("0:10", "0:09"), ("00:06", "0:01"), ("0:06", "0:01")), "clock_times"),
        (
            roads("from,to,time,delay", ("10 min", "9 min"), ("360 s", "1 min"), ("6 min", "1 min")),
            "mixed_units",
        ),
        (roads("from,to,low,high", (1, 19), (5, 7), (5, 7)), "guessed_column"),
        (roads("from,to,cost,delay", *PLAIN) + "Total,,22,11\n", "total_skipped"),
        (roads("von,nach,Kosten,Abweichung", *PLAIN) + "Summe,,22,11\n", "total_skipped"),
        (roads("from,to,cost,delay", *PLAIN) + ",,22,11\n", "total_skipped"),
        (roads("from,to,cost,delay", *PLAIN) + "Source: the survey of May\n", "note_skipped"),
        (roads("from,to,cost,delay,lanes", (10, 9, 2), (6, 1, 4), (6, 1, 2)), "unused_column"),
    ],
)
def test_a_guess_is_right_and_told(text, code):
    problem = read(text, *A_TO_B)
    assert (problem["costs"], problem["deviations"]) == ([10, 6, 6], [9, 1, 1])
    assert codes(text, *A_TO_B) == [code]


def test_a_misspelt_column_is_told_and_its_remedy_works(daemon):
    problem = {"type": "file", "data": roads("from,to,cost,dealy", *PLAIN), "source": "A", "target": "B"}
    (warning,) = daemon.post("/v1/inspect", problem).json["warnings"]
    assert warning["code"] == "unused_column" and '"dealy"' in warning["detail"]
    assert (
        "robustd: warning: " + warning["detail"] in run("solve", "-", *A_TO_B, input=problem["data"]).stderr
    )
    mended = {**problem, "columns": warning["remedy"]["columns"]}
    result = solve({"problem": mended, "uncertainty": {"type": "budget", "gamma": 1}})
    assert result["objective"]["worst_case"] == 13 and "warnings" not in result


@pytest.mark.parametrize("flags", [("--gamma", 1), ("--radius", 1), ()])
def test_a_set_in_which_nothing_moves_is_told(flags):
    assert codes(roads("from,to,cost,delay", (10, 0), (6, 0), (6, 0)), *A_TO_B, *flags) == [
        "nothing_uncertain"
    ]


@pytest.mark.parametrize(
    "one, other",
    [
        ("Hull", "hull"),
        ("St. Ives", "St Ives"),
        ("New  York", "New York"),
        ("ＡＢＣ", "ABC"),
        ("Straße", "STRASSE"),
        ("Bad-Ems", "Bad Ems"),
    ],
)
def test_labels_that_nearly_match(one, other):
    text = f"from,to,cost\nA,{one},1\n{other},B,1\nA,B,9\n"
    assert worst_case(text, *A_TO_B) == 9 and codes(text, *A_TO_B) == ["similar_labels"]
    loose = (*A_TO_B, "--labels", "loose")
    assert worst_case(text, *loose) == 2 and codes(text, *loose) == []


@pytest.mark.parametrize("one, other", [("Gate 1", "Gate 2"), ("1.5", "15"), ("-1", "1"), ("North", "South")])
def test_labels_that_differ_are_left_alone(one, other):
    text = f"from,to,cost\nA,{one},1\n{other},B,1\nA,B,9\n"
    assert codes(text, *A_TO_B) == []


def test_unicode_spellings_are_one_label():
    composed, decomposed = (unicodedata.normalize(form, "Zürich") for form in ("NFC", "NFD"))
    text = f"from,to,cost\nA,{composed},1\n{decomposed},B,1\nA,B,9\n"
    assert worst_case(text, *A_TO_B) == 2 and codes(text, *A_TO_B) == []
    assert worst_case(text, "--source", decomposed, "--target", "B") == 1


def test_two_way_roads():
    text = "road,from,to,cost\nM1,B,A,4\nM2,A,C,3\nM3,B,C,3\n"
    assert "two_way" in solve(text, *A_TO_B)["reason"]
    assert "two_way" not in solve("from,to,cost\nA,C,1\nD,B,1\n", *A_TO_B)["reason"]
    assert read(text, *A_TO_B, "--two-way")["arcs"] == [[0, 1], [1, 0], [1, 2], [2, 1], [0, 2], [2, 0]]
    assert worst_case(text, *A_TO_B, "--two-way") == 4
    assert worst_case(text, *A_TO_B, "--two-way", "--forbid", "M1") == 6


MATRICES = {
    "costs": (",Paint,Weld\nAnn,3,4\nBob,4,9\n", "assignment", 8),
    "scores": ("Score,Paint,Weld\nAnn,3,4\nBob,4,9\n", "assignment", 12),
    "a corner": ("Worker \\ Task;Paint;Weld\nAnn;3,5;4\nBob;4;9\n", "assignment", 8),
    "barred pairs": (",P,Q,R\nAnn,x,4,-\nBob,1,,inf\nCy,0,0,7\n", "assignment", 12),
    "more tasks": (",P,Q,R\nAnn,3,4,1\nBob,4,9,9\n", "assignment", 5),
    "a title": ("Hours for each job\n\n,,Paint,Weld\n,Ann,3,4\n,Bob,4,9\n", "assignment", 8),
    "tasks named like figures": (",Setup,Production\nAnn,3,4\nBob,4,9\n", "assignment", 8),
    "an unknown corner": ("Nurse,Mon,Tue,Wed\nAnn,4,1,3\nBo,2,0,5\nCy,3,2,2\n", "assignment", 5),
    "numbered rows": ("No.,Worker,Paint,Weld\n1,Ann,3,4\n2,Bob,4,9\n", "assignment", 8),
    "labels last": ("North,South,Opening cost,Site\n2,7,10,Ayr\n6,3,12,Ely\n", "facility_location", 19),
    "thousands": (',X,Y,Supply\nP,0.5,6,"1,500"\nDemand,"1,200",0\n', "flow", 600),
    "transport": (",X,Y,Supply\nP,4,6,50\nQ,5,3,40\nDemand,30,45,\n", "flow", 270),
    "transport, with a total": (",X,Y,Capacity\nP,4,6,50\nQ,5,3,40\nDemand,30,45,75\n", "flow", 270),
    "transport, turned": (",P,Q,Demand\nX,4,5,30\nY,6,3,45\nSupply,50,40,\n", "flow", 270),
    "transport, in German": ("Werk;X;Y;Angebot\nP;4;6;50\nQ;5;3;40\nBedarf;30;45\n", "flow", 270),
    "transport, to a city": (
        "Warehouse,City,Airport,Supply\nP,4,6,50\nQ,5,3,40\nDemand,30,45\n",
        "flow",
        270,
    ),
    "sites": ("Site,Opening cost,X,Y\nP,10,2,7\nQ,12,6,3\n", "facility_location", 19),
    "sites, cost last": (",X,Y,Fixed cost\nP,10,2,7\nQ,12,6,3\n", "facility_location", 19),
    "sites, turned": (",P,Q\nX,2,6\nY,7,3\nOpening cost,10,12\n", "facility_location", 19),
    "sites, for a city": ("Site,Opening cost,City,Airport\nP,10,2,7\nQ,12,6,3\n", "facility_location", 19),
    "ticks": ("Depot,Cost,X,Y,Z\nP,4,x,x,\nQ,5,,X,x\nR,10,x,x,x\n", "set_cover", 9),
    "ones": ("Depot,X,Y,Z,Cost\nP,1,1,0,4\nQ,0,1,1,5\nR,1,1,1,10\n", "set_cover", 9),
    "yes and no": ("Depot,Cost,X,Y,Z\nP,4,yes,Yes,no\nQ,5,no,✓,TRUE\nR,10,y,y,y\n", "set_cover", 9),
    "ticks, turned": ("Town,P,Q,R\nX,x,,x\nY,x,x,x\nZ,,x,x\nCost,4,5,10\n", "set_cover", 9),
    "ticks, for a city": ("Depot,Cost,City,Y,Z\nP,4,x,x,\nQ,5,,x,x\nR,10,x,x,x\n", "set_cover", 9),
}


@pytest.mark.parametrize("name", MATRICES)
def test_matrices(name):
    text, kind, best = MATRICES[name]
    assert (read(text)["type"], worst_case(text), codes(text)) == (kind, best, [])


def test_the_smaller_side_is_matched():
    text = ",Paint,Weld\nAnn,3,4\nBob,4,9\nCy,1,9\n"
    assert (worst_case(text), codes(text)) == (5, ["spare_workers"])


def test_a_matrix_of_distances():
    whole, half = "km,A,B,C\nA,0,9,3\nB,9,0,4\nC,3,4,0\n", ",A,B,C\nA,,,\nB,9,,\nC,3,4,\n"
    assert worst_case(whole, *A_TO_B) == worst_case(half, *A_TO_B, "--two-way") == 7
    assert worst_case(whole, "--as", "spanning_tree") == worst_case(half, "--as", "spanning_tree") == 7
    assert codes(whole, *A_TO_B) == []
    assert worst_case(",C,A,B\nA,3,0,9\nB,4,9,0\nC,0,3,4\n", *A_TO_B) == 7


def test_a_place_spelt_in_two_ways_along_a_matrix_is_told():
    assert codes(",A,B,Cologne\nA,0,9,3\nB,9,0,4\nKöln,3,4,\n", *A_TO_B) == ["unmatched_label"]


def test_totals_around_a_matrix_are_left_out():
    text = ",Paint,Weld,Total\nAnn,3,4,7\nBob,4,9,13\nTotal,7,13,20\n"
    assert worst_case(text) == 8 and codes(text) == ["total_skipped"] * 2


@pytest.mark.parametrize("header", ["project,value,cost", "Projekt,Nutzen,Kosten", "item,profit,hours"])
def test_costs_use_up_a_capacity(header):
    text = f"{header}\nP,9,4\nQ,6,3\n"
    assert (worst_case(text, "--capacity", 5), codes(text, "--capacity", 5)) == (9, [])


@pytest.mark.parametrize(
    "row, skipped", [("All projects,15,7", True), ("Average,7.5,3.5", True), ("All Saints,2,9", False)]
)
def test_a_summary_is_no_item(row, skipped):
    text = f"project,value,weight\nP,9,4\nQ,6,3\n{row}\n"
    assert len(read(text, "--capacity", 12)["costs"]) == 3 - skipped
    assert codes(text, "--capacity", 12) == ["total_skipped"] * skipped


STATISTICS = {
    "Average": statistics.fmean,
    "Mittelwert": statistics.fmean,
    "Median": statistics.median,
    "Min": min,
    "MAX": max,
    "Std. dev.": statistics.stdev,
    "Écart type": statistics.pstdev,
    "Count": len,
    "Grand total": sum,
}
BLOCKS = [*([label] for label in STATISTICS), ["Min", "MAX"], ["Average", "Grand total"], [*STATISTICS]]
FIGURES = [[4, 2, 9, 7], [6, 5, 1, 3], [12, 8, 2, 4], [5, 3, 8, 9]]


def summed_up(figures, label):
    return [round(STATISTICS[label](column), 1) for column in zip(*figures, strict=True)]


@pytest.mark.parametrize("block", BLOCKS, ids=" ".join)
@pytest.mark.parametrize(
    "header, labels, flags",
    [
        ("project,value,weight", [["P"], ["Q"], ["R"], ["S"]], ("--capacity", 12)),
        ("from,to,cost,delay", ["AB", "BC", "AC", "CB"], A_TO_B),
        (",Paint,Weld,Sand,Pack", [["Ann"], ["Bob"], ["Cy"], ["Di"]], ()),
    ],
)
def test_statistics_below_a_table_change_nothing(header, labels, flags, block):
    figures = [row[: header.count(",") + 1 - len(labels[0])] for row in FIGURES]
    clean = f"{header}\n" + lines([*own, *row] for own, row in zip(labels, figures, strict=True))
    text = clean + lines([label, *[""] * (len(labels[0]) - 1), *summed_up(figures, label)] for label in block)
    assert read(text, *flags) == read(clean, *flags)
    assert set(codes(text, *flags)) == {"total_skipped"}


@pytest.mark.parametrize("block", [["Average"], ["Min", "MAX", "Median"]], ids=" ".join)
def test_statistics_beside_a_matrix_change_nothing(block):
    rows = [["", "Paint", "Weld", "Sand", "Pack"], *([f"w{k}", *row] for k, row in enumerate(FIGURES))]
    columns = [[label, *summed_up([*zip(*FIGURES, strict=True)], label)] for label in block]
    text = lines([*row, *more] for row, *more in zip(rows, *columns, strict=True))
    assert read(text) == read(lines(rows)) and codes(text) == ["total_skipped"] * len(block)


@pytest.mark.parametrize(
    "text, flags, variables, skipped",
    [
        (",Paint,Weld,Sand\nAnn,4,2,9\nBob,6,5,1\nMax,6,4,2\n", (), 9, 0),
        (",Paint,Weld,Sand\nAnn,4,2,9\nBob,6,5,1\nMax,7,4,2\nMin,4,2,1\n", (), 9, 1),
        ("name,cost\nAnn,4\nBob,6\nMax,6\n", ("--choose", 1), 3, 0),
        ("name,cost,deviation\nA,12,3\nB,18,7\nC,14,1\nAll Saints,15,11\n", ("--choose", 1), 4, 0),
        ("name,cost\nSales,4\nPrint,6\nMedia,8\n", ("--choose", 1), 3, 0),
        ("from,to,cost,delay\nA,B,4,1\nA,Min,6,2\nMin,B,4,1\n", A_TO_B, 3, 0),
        ("name,cost\nAnn,4\nBob,6\n90th percentile,5.8\nAverage,5\n", ("--choose", 1), 2, 2),
    ],
)
def test_a_name_is_a_statistic_only_by_the_figures(text, flags, variables, skipped):
    assert (len(read(text, *flags)["costs"]), codes(text, *flags)) == (variables, ["total_skipped"] * skipped)


def test_a_skipped_row_is_told_by_its_label():
    (warning,) = solve("cost,name\n4,Ann\n6,Bob\n5,Average\n", "--choose", 1)["warnings"]
    assert 'the row "Average", A4:B4' in warning["detail"]


def test_a_column_above_the_costs_is_offered_as_their_worst_case():
    (warning,) = solve(roads("from,to,time,peak", (10, 19), (6, 7), (6, 7)), *A_TO_B)["warnings"]
    assert warning["remedy"]["columns"] == {"worst": "4"}


def test_the_worst_case_of_a_gain_is_its_low_end():
    for header, rows in [
        ("project,profit,worst case,weight", "P,9,3,4\nQ,6,5,3"),
        ("project,low,expected profit,high,weight", "P,3,9,11,4\nQ,5,6,9,3"),
        ("Projekt,Gewinn,Abweichung,Gewicht", "P,9,6,4\nQ,6,1,3"),
    ]:
        assert read(f"{header}\n{rows}\n", "--capacity", 4)["deviations"] == [6, 1]


@pytest.mark.parametrize(
    "charset, town",
    [("windows-1251", "Тверь"), ("shift_jis", "東京"), ("ISO-8859-2", "Łódź"), ("cp850", "Köln")],
)
def test_a_named_charset(charset, town):
    data = f"from,to,cost\nA,{town},1\n{town},B,1\n".encode(charset)
    assert solve(data, *A_TO_B, "--charset", charset)["solution"]["nodes"] == ["A", town, "B"]


@pytest.mark.parametrize(
    "text, words",
    [
        (roads("from,to,time,delay", ("10 min", 1), ("6 km", 1), ("6 min", 1)), "line 3"),
        (roads("from,to,cost,delay", ("10 €", 1), ("$6", 1), ("6 €", 1)), "line 3"),
        (roads("from,to,cost,worst case", (10, 19), (6, 5), (6, 7)), "line 3"),
        (roads("from,to,time", ("0:10",), ("0:75",), ("0:06",)), "line 3"),
        (",A,B\nA,0,4\nA,4,0\nB,1,0\nC,1,1\nD,1,1\nE,1,1\n", '"A" twice'),
        (",A,B,C\nA,0,4,1\nB,4,0,1\nC,1,l,0\n", "line 4"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(text, words):
    assert words in refusal(text, *A_TO_B)


def test_settings_are_checked():
    text = roads("from,to,cost,delay", *PLAIN)
    assert "--charset" in refusal(text, *A_TO_B, "--charset", "klingon")
    assert "--labels" in refusal(text, *A_TO_B, "--labels", "sloppy")
    assert "--sheet" in refusal(text, *A_TO_B, "--sheet", "Roads")
    assert "--two-way" in refusal("name,cost\nA,1\n", "--choose", 1, "--two-way")


TEMPLATES = {
    "roads": (A_TO_B, 14),
    "distances": (A_TO_B, 14),
    "items": (("--capacity", 6), 9),
    "pairs": ((), 10),
    "cost-matrix": ((), 10),
    "sets": ((), 13),
    "ticks": ((), 13),
    "sites": ((), 22),
    "transport": ((), 415),
}


@pytest.mark.parametrize("name", sorted(path.stem for path in (EXAMPLES / "templates").iterdir()))
def test_each_template_is_blank_and_solves_once_filled_in(name, daemon):
    flags, best = TEMPLATES[name]
    blank, sample = (daemon.get(f"/{folder}/{name}.csv").body for folder in ("templates", "samples"))
    assert not re.search(rb"\d|,x", blank) and re.search("no rows|no figures", refusal(blank, *flags))
    for empty, filled in zip(
        blank.decode().splitlines(), sample.decode("utf-8-sig").splitlines(), strict=False
    ):
        assert all(
            cell in ("", figure) for cell, figure in zip(empty.split(","), filled.split(","), strict=True)
        )
    assert (worst_case(sample, *flags), codes(sample, *flags)) == (best, [])


def test_a_report_for_people():
    text = roads("from,to,cost,delay", *PLAIN).replace("C", "\x1b[2J")
    report = run("solve", "-", *A_TO_B, "--gamma", 1, "--report", input=text).stdout
    assert (
        report.splitlines()[1].startswith("optimal")
        and "worst case  13 " in report
        and "A >  [2J > B" in report
    )
    assert [line.split()[-3:] for line in report.splitlines()[-2:]] in (
        [["1", "6", "7"], ["1", "6", "6"]],
        [["1", "6", "6"], ["1", "6", "7"]],
    )
    assert "infeasible" in run("solve", "-", "--source", "B", "--target", "A", "--report", input=text).stdout


@pytest.mark.parametrize(
    "header, first, second",
    [
        ("name,value,weight,weight deviation", "4,3", "5,0"),
        ("Name;Wert;Gewicht;Gewichtsabweichung", "4;3", "5;"),
        ("item,profit,size (kg),size (dev)", "4,75%", "5,-"),
        ("item,profit,weight (kg),weight uncertainty (g)", "4,3000", "5,0"),
        ("name,value,weight", "4 ± 3", "5"),
        ("project,benefit,cost,cost overrun", "4,3", "5,0"),
        ("project,benefit,cost,overrun", "4,3", "5,0"),
    ],
)
def test_the_deviation_of_a_weight_is_none_of_the_value(header, first, second):
    separator = ";" if ";" in header else ","
    table = "\n".join([header, separator.join(["A", "9", first]), separator.join(["B", "7", second]), ""])
    job = json.loads(run("convert", "-", "--capacity", 6, input=table).stdout)
    moves = {"type": "box", "deviations": {"indices": [0], "values": [pytest.approx(3)]}}
    assert job["uncertain_rows"] == [{"row": 0, "uncertainty": moves}] and "uncertainty" not in job
    assert [worst_case(table, "--capacity", 6, "--row-gamma", gamma) for gamma in (0.5, 1)] == [9, 7]


def test_a_job_takes_a_tables_weight_deviations_only_if_it_lists_the_row():
    data = "project,value,value deviation,cost,cost deviation\nA,9,1,4,3\nB,7,2,5,0\n"
    job = {"problem": {"type": "file", "data": data, "capacity": 6}, "uncertainty": {"type": "box"}}
    result = solve(job)
    assert result["objective"]["worst_case"] == 8 and "list row 0" in result["warnings"][0]["detail"]
    result = solve({**job, "uncertain_rows": [{"row": 0, "uncertainty": {"type": "budget", "gamma": 1}}]})
    assert result["objective"]["worst_case"] == 5 and "warnings" not in result
