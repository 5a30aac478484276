"""Every cell is used, or listed and told. A table gets the same answer whatever is added around it."""

import base64
import csv
import io
import itertools
import json
import random

import openpyxl
import pytest
from harness import run, seeds
from openpyxl.utils import range_boundaries
from workbooks import xlsx

TOWNS = ["Ayr", "Bath", "Deal", "Ely", "Frome", "Goole"]
PEOPLE = ["Ann", "Bob", "Cleo", "Dirk", "Eve", "Finn"]
WORDS = ["Colour", "Owner", "Region", "Priority", "Risk", "Grade", "Contract", "Floor", "Zone"]
VALUES = ["red", "amber", "green", "later", "urgent", "east"]
SETTINGS = ["VAT rate", "Lead time in days", "Discount", "Exchange rate", "Safety margin"]


def figures(rng, count):
    return [rng.randint(11, 99) for _ in range(count)]


def roads(rng):
    links = [*itertools.pairwise(TOWNS), ("Ayr", "Ely"), ("Bath", "Frome")]
    rows = [["From", "To", "Minutes", "Delay"], *([*link, *figures(rng, 2)] for link in links)]
    return rows, {"source": "Ayr", "target": "Goole"}


def prices(rng):
    return [["Supplier", "Price"], *([name, *figures(rng, 1)] for name in PEOPLE)], {"choose": 2}


def projects(rng):
    return [["Project", "Cost", "Value"], *([name, *figures(rng, 2)] for name in TOWNS)], {"capacity": 150}


def pairs(rng):
    cells = itertools.product(PEOPLE[:3], TOWNS[:3])
    return [["Worker", "Task", "Cost"], *([*pair, *figures(rng, 1)] for pair in cells)], {}


def sets(rng):
    members = [(k, TOWNS[(k + step) % 4], cost) for k, cost in enumerate(figures(rng, 4)) for step in (0, 1)]
    return [["Depot", "Town", "Cost"], *([PEOPLE[k], town, cost] for k, town, cost in members)], {}


def costs(rng):
    return [[None, *TOWNS[:4]], *([name, *figures(rng, 4)] for name in PEOPLE[:4])], {}


def distances(rng):
    rows = [[a, *(0 if a == b else rng.randint(11, 99) for b in TOWNS)] for a in TOWNS]
    return [["km", *TOWNS], *rows], {"source": "Ayr", "target": "Ely"}


def sites(rng):
    return [["Site", "Opening cost", *TOWNS[:4]], *([name, *figures(rng, 5)] for name in PEOPLE[:4])], {}


def transport(rng):
    rows = [[name, *figures(rng, 3), 200] for name in PEOPLE[:3]]
    return [["Plant", *TOWNS[:3], "Supply"], *rows, ["Demand", *figures(rng, 3)]], {}


def ticks(rng):
    rows = [
        [name, *figures(rng, 1), *("x" if (k + e) % 3 else None for e in range(4))]
        for k, name in enumerate(PEOPLE)
    ]
    return [["Depot", "Cost", *TOWNS[:4]], *rows], {}


def series(rng):
    rows = [[f"2026-03-{day:02}", *figures(rng, 3)] for day in range(1, 25)]
    return [["Date", *TOWNS[:3]], *rows], {"choose": 1, "sense": "minimize"}


LISTS = [roads, prices, projects, pairs, sets]
LAYOUTS = [*LISTS, costs, distances, sites, transport, ticks, series]


def cells_of(rows, top=1, left=1):
    return {
        (r, c): value
        for r, row in enumerate(rows, top)
        for c, value in enumerate(row, left)
        if value is not None
    }


def rows_of(cells):
    height, width = (max(place[k] for place in cells) for k in (0, 1))
    return [[cells.get((r, c)) for c in range(1, width + 1)] for r in range(1, height + 1)]


def block(rng):
    if rng.random() < 0.5:
        return [[label, rng.choice([0.2, 14, 3.5])] for label in rng.sample(SETTINGS, rng.randint(1, 3))]
    header = rng.sample(WORDS, rng.randint(2, 4))
    return [
        header,
        *([value, *figures(rng, len(header) - 1)] for value in rng.sample(VALUES, rng.randint(1, 4))),
    ]


def addition(rng, layout, rows):
    """The cells to add to the table's own sheet, and those of a further one. A column of numbers in a matrix,
    or a row like the others, is a part of the table, and so no addition."""
    height, width = len(rows), max(map(len, rows))
    kind = rng.choice(["column", "row", "below", "beside", "sheet"])
    if kind == "column":
        values = (
            figures(rng, height) if layout in LISTS and rng.random() < 0.5 else rng.choices(VALUES, k=height)
        )
        return cells_of([[rng.choice(WORDS)], *([value] for value in values[1:])], 1, width + 1), {}
    if kind == "row":
        row = rng.choice([[rng.choice(SETTINGS), 0.2], ["Approved", *rng.choices(VALUES, k=width - 1)]])
        return cells_of([row], height + 1), {}
    if kind == "sheet":
        return {}, cells_of(block(rng), rng.randint(1, 3), rng.randint(1, 3))
    gap = rng.randint(2, 3)
    place = (height + gap, rng.randint(1, 2)) if kind == "below" else (rng.randint(1, 3), width + gap)
    return cells_of(block(rng), *place), {}


def saved(sheets, as_workbook):
    if as_workbook:
        return xlsx(**{name: rows_of(cells) for name, cells in sheets.items() if cells})
    csv.writer(text := io.StringIO()).writerows(rows_of(sheets["Data"]))
    return text.getvalue().encode()


def solved(data, settings):
    """The explicit job, the reading and the warnings; or None for a refusal."""
    job = {
        "problem": {"type": "file", "encoding": "base64", "data": base64.b64encode(data).decode(), **settings}
    }
    done = run("solve", "-", "--progress", input=job)
    assert done.returncode in (0, 2), done.stderr
    if done.returncode:
        return None
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    warnings = [each for each in lines[-1].get("warnings", []) if each["code"] != "assumed_task"]
    return json.loads(run("convert", "-", input=job).stdout), lines[0]["reading"], warnings


def covered(ranges, sheet):
    places = set()
    for name, _, cells in (each.rpartition("!") for each in ranges):
        left, top, right, bottom = range_boundaries(cells)
        if name in ("", sheet) if sheet == "Data" else name == sheet:
            places |= set(itertools.product(range(top, bottom + 1), range(left, right + 1)))
    return places


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.__name__)
def test_whatever_is_added_is_told_and_changes_nothing(layout):
    # On fewer seeds, the share that is read would be a matter of chance.
    read, tried = 0, max(range(40), seeds(40), key=len)
    for seed in tried:
        rng = random.Random(f"{layout.__name__} {seed}")
        rows, settings = layout(rng)
        own, (beside, further) = cells_of(rows), addition(rng, layout, rows)
        as_workbook = bool(further) or rng.random() < 0.3
        job, reading, warnings = solved(saved({"Data": own}, as_workbook), settings)
        assert (reading["unused"], warnings) == ([], []), seed
        outcome = solved(saved({"Data": own | beside, "More": further}, as_workbook), settings)
        if outcome is None:
            continue
        read += 1
        assert (outcome[0], outcome[1]["question"]) == (job, reading["question"]), (seed, beside, further)
        told = [
            each for each in outcome[1]["unused"] if any(each in warning["detail"] for warning in outcome[2])
        ]
        assert covered(told, "Data") >= beside.keys() and covered(told, "More") >= further.keys(), (
            seed,
            outcome[1:],
        )
        assert not covered(outcome[1]["unused"], "Data") & own.keys(), seed
    assert read > 0.75 * len(tried), "a refusal passes, so most must be read for this to test anything"


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.__name__)
def test_spacing_and_notes_change_nothing_and_are_not_told(layout):
    for seed in seeds(10):
        rng = random.Random(f"{layout.__name__} {seed}")
        rows, settings = layout(rng)
        plain = solved(saved({"Data": cells_of(rows)}, False), settings)
        share = rng.choice([0, 0.3, 1])
        spaced = [line for row in rows for line in [row, *[[]] * (rng.random() < share)]]
        top, left = rng.randint(3, 5), rng.randint(1, 3)
        notes = {(1, 1): "Planning figures", (top + len(spaced) + 1, left): "Source: the survey of May"}
        job, reading, warnings = solved(
            saved({"Data": cells_of(spaced, top, left) | notes}, seed % 2), settings
        )
        # A short list of prices cannot be told from settings below it but by the user.
        warnings = [each for each in warnings if layout is not prices or "follow a gap" not in each["detail"]]
        assert (job, warnings, covered(reading["unused"], "Data")) == (plain[0], [], set(notes)), seed


def test_the_question_opens_the_report_the_workbook_and_the_record(daemon, tmp_path):
    table = "Item,Acme,Borg,Chen,Buyer\nBolts,10,14,15,Ann\nNuts,20,29,27,Bob\nWashers,5,9,8,Ann\n"
    question = "Give each Item a different one of Acme, Borg and Chen, at the least total"
    assert f"robustd: question: {question}.\n" in run("solve", "-", input=table).stderr
    report = run("solve", "-", "--report", "--workbook", tmp_path / "out.xlsx", input=table).stdout
    first = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0]
    assert report.startswith(question) and [row[1] for row in first.values][1:] == [question, "E1:E4"]
    problem = {"type": "file", "data": table}
    record = daemon.wait(daemon.submit({"problem": problem}))
    inspected = daemon.post("/v1/inspect", problem).json
    assert record["reading"] == inspected["reading"] == {"question": question, "unused": ["E1:E4"]}
    assumed = record["warnings"][0]
    assert (assumed["code"], assumed["remedy"]["settings"]) == ("assumed_task", {"as": "assignment"})
    confirmed = daemon.post("/v1/inspect", {**problem, "as": "assignment"}).json
    assert [warning["code"] for warning in confirmed["warnings"]] == ["unused_cells"]


def test_inspection_gives_only_the_roles_that_are_used(daemon):
    table = "Project,Cost,Benefit,Weight\nRoof,4,9,3\nFleet,3,8,1\n"
    seen = daemon.post("/v1/inspect", {"type": "file", "data": table, "choose": 1}).json
    assert (seen["columns"], seen["reading"]["unused"]) == ({"name": 1, "cost": 2}, ["C1:C3", "D1:D3"])
    seen = daemon.post("/v1/inspect", {"type": "file", "data": table}).json
    assert (
        seen["columns"] == {"name": 1, "cost": 3, "weight": 4}
        and "a given capacity" in seen["reading"]["question"]
    )


def test_very_many_ranges_are_all_listed():
    rows = [["Name", "Cost"], ["A", 1], ["B", 2]]
    scattered = {(r, c): 7 for r in range(1, 120, 2) for c in range(1, 60, 2)}
    _, reading, warnings = solved(saved({"Data": cells_of(rows), "More": scattered}, True), {"choose": 1})
    assert len(reading["unused"]) <= 1000 and covered(reading["unused"], "More") >= scattered.keys()
    assert len(warnings) == 5 and "more are not used either" in warnings[-1]["detail"]
