"""A model's own workbook, given back with its plan."""

import io
import zipfile

import pytest
from harness import run
from openpyxl.comments import Comment
from openpyxl.styles import Font
from workbooks import converted, opened, recalculated, solver, with_member, xlsx

ROWS = [
    [None, "=Chair()", "<Table & co>", "Used", "Limit"],
    ["Make", 0, None],
    ["Margin", 3, 5],
    ["Wood", 1, 2, "=SUMPRODUCT(B2:C2,B4:C4)", 14],
    ["Hours", 3, 2, "=SUMPRODUCT(B2:C2,B5:C5)+A9+B9", 18],
    [
        "Profit",
        "=SUMPRODUCT(B2:C2,B3:C3)-A9-B9",
        '=IF(B6>30,"good","poor")',
        "=B2*C2",
        '=IF(C2="","none",C2)',
    ],
    ["=B2:C2*2"],
]


def decorate(book):
    sheet = book["Plan"]
    sheet["B1"].data_type = "s"
    sheet["B2"].font, sheet["B2"].number_format, sheet["B2"].comment = (
        Font(italic=True),
        "0.0",
        Comment("Ask Ann", ""),
    )
    sheet.formula_attributes["A7"] = {"t": "array", "ref": "A7:B7"}


BOOK = xlsx(
    solver("B2:C2,A9:B9", "B6", "D4:D5 <= E4:E5", "A9 >= 1", "B9 >= 0", typ=1, then=decorate),
    Plan=ROWS,
    Notes=[["=Plan!B6"]],
)


def filled(workbook, folder, *flags):
    done = run("solve", "-", "--workbook", folder / "out", *flags, input=workbook)
    assert done.returncode == 0, done.stderr
    return (folder / "out").read_bytes()


def members(workbook):
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


@pytest.mark.parametrize("extension", [None, "xlsx", "ods"])
def test_it_opens_in_libreoffice_with_the_plan_and_all_formulas_up_to_date(extension, tmp_path):
    original = recalculated(extension, BOOK)[0] if extension else BOOK
    answer = filled(original, tmp_path, "--decide", "B2:C2,A9:B9")
    (calculated,) = recalculated("xlsx", answer)
    book, formulas = opened(calculated, values=True), opened(calculated)["Plan"]
    values = [
        book["Plan"][cell].value
        for cell in ("B2", "C2", "A9", "B9", "D5", "B6", "C6", "D6", "E6", "A7", "B7")
    ]
    assert values == pytest.approx([1.5, 6.25, 1, 0, 18, 34.75, "good", 9.375, 6.25, 3, 12.5])
    assert (book.sheetnames, book["Notes"]["A1"].value) == (["Plan", "Notes", "Robust plan"], 34.75)
    assert (formulas["D6"].value, formulas["B2"].font.italic, formulas["B2"].number_format) == (
        "=B2*C2",
        True,
        "0.0",
    )
    assert "Ask Ann" in formulas["B2"].comment.text
    report = {row[0].value: row for row in opened(calculated)["Robust plan"].iter_rows()}
    assert [cell.value for cell in report["Make / <Table & co> (C2)"][1:4]] == [6.25, 5, 31.25]
    assert report["The question"][0].font.bold
    assert converted(answer, "--decide", "B2:C2,A9:B9") == (
        converted(original, "--decide", "B2:C2,A9:B9")[0],
        "",
    )


def test_a_viewer_that_calculates_nothing_sees_new_values_or_none(tmp_path):
    sheet = opened(filled(recalculated("xlsx", BOOK)[0], tmp_path, "--decide", "B2:C2,A9:B9"), values=True)[
        "Plan"
    ]
    assert [sheet[cell].value for cell in ("B6", "C6", "D6")] == [34.75, None, None]


def test_all_other_parts_keep_their_bytes_and_macros_stay(tmp_path):
    main = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main"
    original = with_member(
        BOOK,
        "[Content_Types].xml",
        lambda xml: xml.replace(main, "application/vnd.ms-excel.sheet.macroEnabled.main"),
    )
    original = with_member(
        with_member(original, "xl/vbaProject.bin", lambda _: "\0macro"), "xl/calcChain.xml", lambda _: "<c/>"
    )
    before, after = members(original), members(filled(original, tmp_path))
    assert {name for name in before | after if before.get(name) != after.get(name)} == {
        *(
            "[Content_Types].xml",
            "xl/workbook.xml",
            "xl/_rels/workbook.xml.rels",
            "xl/styles.xml",
            "xl/calcChain.xml",
        ),
        *(f"xl/worksheets/{name}.xml" for name in ("sheet1", "sheet2", "robust1")),
    }
    assert b'fullCalcOnLoad="1"' in after["xl/workbook.xml"]
    assert (
        "of the format xlsm" in run("solve", "-", "--workbook", tmp_path / "out.xlsx", input=original).stderr
    )


def test_a_second_run_adds_a_second_report_and_says_what_was_assumed(tmp_path):
    book = opened(
        filled(
            filled(BOOK, tmp_path), tmp_path, "--uncertain", "E4:E5=10%", "--gamma", "1", "--adaptive", "C2"
        )
    )
    assert book.sheetnames[2:] == ["Robust plan", "Robust plan 2"]
    report = {row[0]: row[1:] for row in book["Robust plan 2"].iter_rows(values_only=True) if row[0]}
    assert report["Limit / Wood (E4)"][2:4] == (12.6, 15.4)
    assert any("no more than 1 of them" in line for line in report) and any(
        "Decided later" in line for line in report
    )
    assert all(cell.data_type != "f" for row in book["Robust plan 2"].iter_rows() for cell in row)
