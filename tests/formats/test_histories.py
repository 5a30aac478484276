"""Past figures as people keep them. Each layout must read the same, and warn of no more than it must."""

import base64
import datetime
import io
import json

import openpyxl
import pytest
from harness import refusal, run, solve
from workbooks import xlsx

DAYS = [[10, 6.5, 6], [31, 7, None], [9, 6, 5.25], [12, 8, 6]]
NAMES = ["Leeds", "Hull", "York"]
ITEMS = {"problem": {"type": "selection", "choose": 1, "names": NAMES}}
ISO = ["2026-01-30", "2026-01-31", "2026-02-01", "2026-02-02"]
ROUTE = ("--source", "A", "--target", "B")
# Four observations are too few for a promise, whatever the layout.
EXPECTED = "a promise at a confidence"


def csv(rows, separator=","):
    lines = [separator.join("" if cell is None else str(cell) for cell in row) for row in rows]
    return "\n".join(lines) + "\n"


def wide(dates=ISO, names=NAMES):
    return [["Date", *names], *([date, *day] for date, day in zip(dates, DAYS, strict=True))]


def long(dates=ISO, names=NAMES):
    cells = [
        [date, *pair] for date, day in zip(dates, DAYS, strict=True) for pair in zip(names, day, strict=True)
    ]
    return [["date", "name", "value"], *(row for row in cells if row[2] is not None)]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


@pytest.fixture
def read(tmp_path):
    """Gives the observations and the warnings."""

    def convert(history, problem=ITEMS, *flags):
        if history is not None:
            path = tmp_path / "past"
            path.write_bytes(history if isinstance(history, bytes) else history.encode())
            flags = (*flags, "--history", path)
        done = run("convert", "-", *flags, input=problem)
        if done.returncode:
            return None, done.stderr
        warnings = [line for line in done.stderr.splitlines() if EXPECTED not in line]
        return json.loads(done.stdout)["uncertainty"]["observations"], "\n".join(warnings)

    return convert


STAMPS = [datetime.datetime.fromisoformat(date) for date in ISO]
LAYOUTS = {
    "wide": csv(wide()),
    "wide, without dates": csv(row[1:] for row in wide()),
    "wide, with numbered days": csv(wide([1, 2, 3, 4])),
    "wide, the columns in another order": csv([row[3], row[1], row[0], row[2]] for row in wide()),
    "wide, newest first": csv([wide()[0], *wide()[:0:-1]]),
    "wide, in other letters": csv(wide(names=["LEEDS", " hull ", "york"])),
    "wide, with units": csv(wide(names=["Leeds (min)", "Hull [min]", "York (min)"])),
    "wide, with a weekday": csv(
        [row[0], day, *row[1:]] for row, day in zip(wide(), ["Day", "Fri", "Sat", "Sun", "Mon"], strict=True)
    ),
    "wide, under a title": "Costs by depot\n\n" + csv(wide()),
    "wide, as Excel saves it in Germany": "\ufeff" + csv(wide(), ";").replace(".", ",").replace("\n", "\r\n"),
    "wide, with tabs and n/a": csv(wide(), "\t").replace("7\t\n", "7\tn/a\n"),
    "wide, with a short row": csv(wide()).replace("7,\n", "7\n"),
    "wide, with an empty day": csv([*wide(), ["2026-02-03", None, None, None]]),
    "wide, as pandas saves it": csv(
        [number, *row] for number, row in zip(["", 0, 1, 2, 3], wide(), strict=True)
    ),
    "wide, the date in three columns": csv(wide()).replace("Date", "Year,Month,Day").replace("-", ","),
    "long, the date in three columns": csv(long()).replace("date", "Jahr,Monat,Tag").replace("-", ","),
    "long, each at its own time": csv(
        [long()[0], *([f"{date} 8:{10 + k}", *rest] for k, (date, *rest) in enumerate(long()[1:]))]
    ),
    "JSON": json.dumps(DAYS),
    "a row a name": csv(turned(wide())),
    "long": csv(long()),
    "long, without a header": csv(long()[1:]),
    "long, name first": csv([name, date, value] for date, name, value in long()),
    "long, by name": csv([long()[0], *sorted(long()[1:], key=lambda row: row[1])]),
    "long, in French": csv([["Jour", "Dépôt", "Coût"], *long()[1:]], ";").replace(".", ","),
    "long, each date once": csv(
        [date if name in ("name", "Leeds") else None, name, value] for date, name, value in long()
    ),
    "a workbook": xlsx(Notes=[["Kept by the office"]], Past=wide(STAMPS)),
    "a long workbook": xlsx(Past=long([stamp.date() for stamp in STAMPS])),
    "a workbook with dates across": xlsx(Past=turned(wide(STAMPS))),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(read, name):
    assert read(LAYOUTS[name]) == (DAYS, "")


@pytest.mark.parametrize("shift", ["", "x"])
def test_a_long_header_of_several_lines(read, shift):
    """Only its start is looked at, and that may end within a character."""
    header = f'"note (a)\n{shift}{"ü" * 150}"'
    assert read(csv([[*row, header if row[0] == "Date" else ""] for row in wide()]))[0] == DAYS
    assert solve(f"item,cost,{header}\na,1,5\nb,2,6\n", "--choose", 1)["solution"]["names"] == ["a"]


def test_a_long_label_is_cut_between_characters(tmp_path):
    (path := tmp_path / "past").write_text(csv(wide([f"{k}{'ü' * 150}" for k in range(4)])))
    labels = json.loads(run("convert", "-", "--history", path, input=ITEMS).stdout)["uncertainty"]["labels"]
    assert labels == [f"{k}{'ü' * 99}" for k in range(4)]


SPELLINGS = [
    "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%y",
    '"%B %d, %Y"', "%a %d %B %Y", "%Y-%m-%dT08:00:00Z", "%m/%d/%Y 8:00 AM", "%s", "%s000",
]  # fmt: skip


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_dates_put_the_days_in_order(read, spelling):
    dates = [stamp.strftime(spelling) for stamp in STAMPS]
    assert read(csv([long(dates)[0], *long(dates)[:0:-1]])) == (DAYS, "")
    assert read(csv([wide(dates)[0], *wide(dates)[:0:-1]])) == (DAYS, "")


HEADERS = [
    ISO,
    ["Week 1", "Week 2", "Week 3", "Week 4"],
    ["d1", "d2", "d3", "d4"],
    [f"cost {date}" for date in ISO],
    [f"{date} (min)" for date in ISO],
    [1, 2, 3, 4],
    [2021, 2022, 2023, 2024],
    ["Jan", "Feb", "Mar", "Apr"],
    ["30. Januar 2026", "31. Januar 2026", "1. Februar 2026", "2. Februar 2026"],
    ["2025-Q3", "2025-Q4", "2026-Q1", "2026-Q2"],
    ["Mon", "Tue", "Wed", "Thu"],
]
ENDS = [["A", "B"], ["A", "C"], ["C", "B"]]


def roads(headers=ISO):
    return [
        ["from", "to", *headers],
        *([*ends, *days] for ends, days in zip(ENDS, turned(DAYS), strict=True)),
    ]


@pytest.mark.parametrize("headers", HEADERS, ids=str)
def test_the_tables_own_columns(read, headers):
    assert read(None, csv(roads(headers)), *ROUTE) == (DAYS, "")
    items = turned(wide(headers))
    items[0][0] = "name"
    assert read(None, csv(items), "--choose", 1, "--sense", "minimize") == (DAYS, "")


def test_a_wide_table_alone_is_a_choice_among_its_columns(read):
    for table in (LAYOUTS["wide"], LAYOUTS["wide, under a title"], LAYOUTS["a workbook"]):
        assert read(None, table, "--choose", 1, "--sense", "maximize") == (DAYS, "")
    result = solve(LAYOUTS["wide"], "--choose", 1, "--sense", "maximize", "--confidence", 0.5)
    assert result["solution"]["names"] == ["Leeds"]
    late = csv(
        [
            ["Date", "old", "older", "new"],
            *([f"1.1.{1900 + t % 100}", 1, 2, 3 if t > 1100 else None] for t in range(1200)),
        ]
    )
    assert len(read(None, late, "--choose", 1)[0][0]) == 3
    assert "low ones are good" in read(None, LAYOUTS["wide"], "--choose", 1)[1]


def test_roads_by_their_ends(read):
    network = csv([["from", "to"], *ENDS])
    for names in (
        ["A -> B", "A -> C", "C -> B"],
        ["A-B", "A-C", "C-B"],
        ["a to b", "A→C", "C B"],
        ["A nach B", "A à C", "C naar B"],
    ):
        assert read(csv(wide(names=names)), network, *ROUTE) == (DAYS, "")
    pairs = csv(long(names=[",".join(ends) for ends in ENDS])).replace("name", "from,to")
    assert read(pairs, network, *ROUTE) == (DAYS, "")
    doubled = [[cost for cost in day for _ in "ab"] for day in DAYS]
    assert read(pairs, network, *ROUTE, "--two-way")[0] == doubled
    assert read(None, xlsx(Roads=roads(STAMPS)), *ROUTE, "--two-way")[0] == doubled


def test_a_table_with_costs_keeps_its_meaning_until_its_history_is_asked_for(read):
    table = csv([*row[:2], cost, *row[2:]] for row, cost in zip(roads(), ["cost", 1, 2, 3], strict=True))
    result = solve(table, *ROUTE)
    assert "history" not in result and [each["code"] for each in result["warnings"]] == ["unused_history"]
    assert read(None, table, *ROUTE, "--confidence", "80%") == (DAYS, "")


def test_a_log_is_its_own_problem_once_a_history_is_asked_for(read):
    for log, flags in (
        (csv(long(names=[",".join(ends) for ends in ENDS])).replace("name,value", "from,to,minutes"), ROUTE),
        (csv(long()).replace("value", "cost"), ("--choose", 2)),
    ):
        assert "past figures of 3 variables" in solve(log, *flags)["warnings"][0]["detail"]
        assert read(None, log, *flags, "--fit", "auto") == (DAYS, "")
        assert read(log, log, *flags) == (DAYS, "")


def test_several_rounds_in_a_day_stay_apart(read):
    rows = [[f"2026-03-02 {8 + k}:00", NAMES[k % 3], k] for k in range(6)]
    assert read(csv(rows))[0] == [[0, 1, 2], [3, 4, 5]]


def test_units_are_converted(read):
    rows = [
        ["date", "Leeds (h)", "Hull (min)", "York"],
        *([date, 1.5 + k, 30 + k, f"1:1{k}"] for k, date in enumerate(ISO)),
    ]
    day = read(csv(rows))[0][0]
    assert (day[0] / day[1], day[2] / day[1]) == pytest.approx((3, 7 / 3))


DOUBTS = {
    'history\'s "Yrok" is not the name of one variable': csv([*long(), [ISO[0], "Yrok", 5]]),
    'nearest name is "Hull"': csv(
        [*row, cost] for row, cost in zip(wide(), ["Hul", 1, 2, 3, 4], strict=True)
    ),
    "Total": csv([*wide(), ["Total", 62, 27.5, 17.25]]),
    'row "Std dev"': csv([*wide(), ["Std dev", 9, 1, 0.5]]),
    'row "95th percentile"': csv([*wide(), ["95th percentile", 28, 8, 6]]),
    'row "Budget"': csv([*wide(), ["Budget", 12, 7, 6]]),
    'row "62"': csv([*wide(), ["", 62, 27.5, 17.25]]),
    'row "January total"': csv([*wide()[:3], ["January total", 41, 13.5, 6], *wide()[3:]]),
    'row "Max"': csv([*wide(["a", "b", "c", "d"]), ["Max", 31, 8, 6]]),
    'column "Mean"': csv([*row, cost] for row, cost in zip(wide(), ["Mean", 8, 19, 7, 9], strict=True)),
    "no date can be read at line 3": csv(wide([ISO[0], "Christmas", *ISO[2:]])),
    "no date can be read at line 5": csv(wide([*ISO[:3], "2026-22-02"])),
    "columns are taken as the variables in their order": csv(DAYS),
}


@pytest.mark.parametrize("words", DOUBTS)
def test_what_is_left_out_or_guessed_is_warned_of(read, words):
    days, warnings = read(DOUBTS[words])
    assert days == DAYS and words in warnings and "\n" not in warnings


@pytest.mark.parametrize(
    "column", [["Total", 22.5, 38, 20.25, 26], ["Average", 7.5, 19, 6.8, 8.7], ["Week", 5, 5, 5, 6]]
)
def test_a_column_beside_a_wide_table_is_no_item(read, column):
    table = csv([*row, cell] for row, cell in zip(wide(), column, strict=True))
    days, warnings = read(None, table, "--choose", 1, "--sense", "minimize")
    assert days == DAYS and f'"{column[0]}"' in warnings and "\n" not in warnings


@pytest.mark.parametrize("name", ["MAX", "DAY", "COST", "LOW"])
def test_a_share_may_be_named_like_a_header(read, name):
    table = csv(wide(names=["ALL", name, "XOM"]))
    assert read(None, table, "--choose", 1, "--sense", "minimize", "--fit", "auto") == (DAYS, "")


def test_dates_with_a_column_of_costs_stay_items():
    table = "Date,Venue,Catering,Total cost\n2026-05-01,4,1,5\n2026-05-02,2,2,4\n2026-05-03,1,6,7\n"
    assert solve(table, "--choose", 1)["solution"]["indices"] == [1]


def test_repeated_and_absent_figures(read):
    days, warnings = read(csv([*long(), [ISO[0], "Leeds", 20]]))
    assert days[0][0] == 15 and "averaged" in warnings
    partial = csv(row[:3] for row in wide())
    assert 'no observation has a cost for variable "York"' in read(partial)[1]
    days, warnings = read(partial, {"problem": {**ITEMS["problem"], "costs": [1, 2, 3]}})
    assert [day[2] for day in days] == [3] * 4 and 'no past figure for "York"' in warnings


REFUSALS = {
    "line 3": csv(wide()).replace("31,7,", "31,seven,"),
    "more cells than the header": csv(wide()).replace("6.5", "6,5"),
    'such as "Leeds"': csv(wide(names=["a", "b", "c"])),
    "no date with a figure": csv([["name"], *([name] for name in NAMES)]),
    "without a single past figure": "date,Leeds,Hull,York\n2026-01-01,,,\n",
}


@pytest.mark.parametrize("words", REFUSALS)
def test_refusals(read, words):
    days, error = read(REFUSALS[words])
    assert days is None and words in error and "past:" in error


def test_flags_need_a_history():
    assert "need past costs" in refusal("name,cost\na,1\nb,2\n", "--choose", 1, "--fit", "budget")


def test_over_http_and_out_as_a_workbook(daemon):
    dates = [datetime.date(2026, 1, 1) + datetime.timedelta(t) for t in range(40)]
    book = xlsx(
        Old=wide(),
        Past=[
            ["Date", *NAMES],
            *([date, 1 if t % 4 else 30, 12 + t % 2, 20 + t % 3] for t, date in enumerate(dates)),
        ],
    )
    file = {"data": base64.b64encode(book).decode(), "encoding": "base64", "sheet": "Past"}
    job = {**ITEMS, "uncertainty": {"type": "history", "file": file, "held_out": "last"}}
    address = daemon.submit(job)
    result = daemon.wait(address)["result"]
    assert (result["solution"]["names"], result["history"]["promise"]) == (["Hull"], 13)
    assert daemon.post("/v1/verify", {"job": job, "result": result}).json["valid"]
    saved = openpyxl.load_workbook(io.BytesIO(daemon.get(f"{address}/solution?format=xlsx").body))
    assert dict(saved["Summary"].values)["Promise"] == 13
    assert list(saved["Decision"].values)[1][:3] == ("Hull", 1, 12.5)
    assert list(saved["Held out"].values)[-1] == ("2026-02-09", 13, 1, 39)

    file["sheet"] = "Future"
    assert daemon.post("/v1/jobs", job).json["pointer"] == "/uncertainty/file/sheet"
    assert daemon.post("/v1/inspect", {"data": csv(roads())}).json["has_history"]
