"""Workbooks and packed files, in and out."""

import base64
import bz2
import datetime
import gzip
import io
import lzma
import subprocess
import tarfile
import zipfile

import openpyxl
import pytest
import xlsxwriter
from harness import FILES, depots, refusal, run, solve, worst_case
from workbooks import xlsx

ROUTE = ("--source", "A", "--target", "B", "--gamma", 1)
ROADS = [["from", "to", "cost", "delay"], ["A", "B", 10, 9], ["A", "C", 6, 1], ["C", "B", 6, 1]]
CSV = "\n".join(",".join(map(str, row)) for row in ROADS).encode()


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def with_member(book, name, change):
    archive = zipfile.ZipFile(io.BytesIO(book))
    members = {each: archive.read(each) for each in archive.namelist()}
    return zipped({**members, name: change(members[name])})


def tarred(data):
    with tarfile.open(fileobj=(saved := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("roads.csv")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return saved.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": lambda data: subprocess.check_output(["zstd", "-q"], input=data),
    "zip": lambda data: zipped({"roads.csv": data}),
    "zip from a Mac": lambda data: zipped({"a/": "", "a/roads.csv": data, "__MACOSX/a/._roads.csv": "\0"}),
    "tar.gz": tarred,
}


@pytest.mark.parametrize("way", PACKERS)
def test_packed_files(way):
    pack = PACKERS[way]
    assert worst_case(pack(CSV), *ROUTE) == worst_case(pack(xlsx(Roads=ROADS)), *ROUTE) == 13
    assert "robustd: " in refusal(pack(CSV * 50)[:60], *ROUTE)


def test_unpacking_has_a_limit():
    assert "limit" in refusal(bz2.compress(b" " * (10 << 20)) * 150)
    assert "limit" in refusal(gzip.compress(gzip.compress(b" " * (10 << 20)) * 150))
    assert "b.csv" in refusal(zipped({"a.csv": CSV, "b.csv": CSV}), *ROUTE)


def test_the_sheet_that_makes_a_problem_is_found(daemon):
    notes = [["Read me"], ["These are the roads of May."]]
    assert worst_case(xlsx(Notes=notes, Empty=[], Roads=ROADS), *ROUTE) == 13
    two = xlsx(Notes=notes, May=ROADS, June=ROADS[:2])
    assert '"May", "June"' in refusal(two, *ROUTE) and '"Notes", "May"' in refusal(
        two, *ROUTE, "--sheet", "July"
    )
    assert worst_case(two, *ROUTE, "--sheet", "June") == 19
    seen = daemon.post(
        "/v1/inspect", {"type": "file", "encoding": "base64", "data": base64.b64encode(two).decode()}
    ).json
    assert (seen["format"], seen["sheets"], seen["sheet"]) == ("xlsx", ["Notes", "May", "June"], None)


def test_titles_offsets_and_merged_cells():
    def merge(book):
        book["Roads"].merge_cells("C1:F1")
        book["Roads"].merge_cells("C5:C6")

    rows = [[None, None, "Roads in May"], [], [], *([None, None, *row] for row in ROADS)]
    result = solve(xlsx(merge, Roads=rows), *ROUTE)
    assert result["objective"]["worst_case"] == 13 and "warnings" not in result


def test_percent_and_time_formats():
    def formatted(book):
        for row in book["Roads"].iter_rows(min_row=2):
            row[3].number_format = "0%"

    times = [datetime.time(1, 40), datetime.timedelta(hours=25), datetime.time(0, 30)]
    rows = [ROADS[0], *([*row[:2], time, 0.5] for row, time in zip(ROADS[1:], times, strict=True))]
    assert worst_case(xlsx(formatted, Roads=rows), *ROUTE) == 150
    assert worst_case(xlsx(formatted, Roads=rows), *ROUTE, "--forbid", 0) == 1530 + 750


def test_a_formula_counts_by_its_stored_value():
    def written(value):
        with xlsxwriter.Workbook(saved := io.BytesIO(), {"in_memory": True}) as book:
            sheet = book.add_worksheet("Roads")
            for number, row in enumerate(ROADS):
                sheet.write_row(number, 0, row)
            sheet.write_formula("C2", "=1+2", None, value)
        return saved.getvalue()

    assert worst_case(written(3), *ROUTE) == 12
    assert [warning["code"] for warning in solve(written(0), *ROUTE)["warnings"]] == ["uncalculated"]
    assert "C2" in refusal(written("#DIV/0!"), *ROUTE)
    assert "C2" in refusal(xlsx(Roads=[ROADS[0], ["A", "B", "=1+2", 9]]), *ROUTE)


@pytest.mark.parametrize("name", ["libreoffice.xlsx", "libreoffice.ods"])
def test_files_saved_by_libreoffice(name):
    """A sheet of notes; and one with a merged title, a merged label, a formula, times and percentages."""
    result = solve(FILES / name, "--source", "Zürich", "--target", "Bern", "--gamma", 1)
    assert result["objective"]["worst_case"] == pytest.approx(96) and "warnings" not in result
    assert result["solution"]["nodes"] == ["Zürich", "Olten  & Aarau", "Bern"]


def test_an_old_or_locked_workbook_says_what_to_do():
    compound = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
    assert "xlsx" in refusal(compound + "Workbook".encode("utf-16-le"))
    assert "password" in refusal(compound + "EncryptedPackage".encode("utf-16-le"))


@pytest.mark.parametrize("entity", ['"A"', 'SYSTEM "{}"'])
def test_no_entity_is_resolved(entity, tmp_path):
    (tmp_path / "label").write_text("A")
    declaration = f"<!DOCTYPE worksheet [<!ENTITY e {entity.format(tmp_path / 'label')}>]>".encode()
    book = with_member(
        xlsx(Roads=ROADS), "xl/worksheets/sheet1.xml", lambda xml: declaration + xml.replace(b">A<", b">&e;<")
    )
    assert "document type" in refusal(book, *ROUTE)


def cells_of(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "inlineStr"}
    return {sheet.title: [list(row) for row in sheet.values][1:] for sheet in book}


def test_the_solution_as_a_workbook(daemon, tmp_path):
    job = depots(proof=True)
    job["problem"]["names"] = ["=SUM(A1:A9)", " <b>&\x01007", "big"]
    assert run("solve", "-", "--workbook", tmp_path / "out.xlsx", input=job).returncode == 0
    daemon.wait(address := daemon.submit(job))
    sheets = cells_of(daemon.get(f"{address}/solution?format=xlsx").body)
    assert sheets == cells_of((tmp_path / "out.xlsx").read_bytes())
    assert [row[0] for row in sheets["Decision"]] == ["=SUM(A1:A9)", " <b>&_x0001_007"]
    assert sum(row[1] * row[3] for row in sheets["Decision"]) == 4.5
    assert ["In the worst case", 4.5] in sheets["Summary"] and sheets["Certificate"][0][:2] == ["bound", 4.5]
    assert [row[1:3] for row in sheets["Worst case"]] == [[2, 2.5]]
    assert "cannot be written" in run("solve", "-", "--workbook", tmp_path, input=job).stderr
