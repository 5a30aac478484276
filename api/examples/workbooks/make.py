"""Writes the example workbooks beside this file. It needs XlsxWriter, openpyxl and LibreOffice, which
calculates the values that each formula is saved with."""

import datetime
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

Row = list[str | float | None]
RELATIONS = {"<=": 1, "=": 2, ">=": 3, "integer": 4, "binary": 5}


@dataclass
class Model:
    rows: list[Row]  # a row that starts with "#" is a heading
    decide: list[str]
    objective: str
    maximize: bool
    constraints: list[str]


def across(formula: str, columns: str) -> Row:
    return [formula.replace("@", column) for column in columns]


def product_mix() -> Model:
    rows: list[Row] = [
        ["#Joinery: next month", "Chair", "Table", "Shelf", "Desk", "Used", "Available"],
        ["Make", 0, 0, 0, 0],
        ["Price", 95, 410, 120, 330],
        ["Oak, kg", 6, 34, 11, 22, "=SUMPRODUCT($B$2:$E$2,B4:E4)", 4200],
        ["Bench hours", 1.5, 5, 1, 4.5, "=SUMPRODUCT($B$2:$E$2,B5:E5)", 640],
        ["Finishing hours", 0.5, 2, 0.8, 1.2, "=SUMPRODUCT($B$2:$E$2,B6:E6)", 260],
        ["Most we can sell", 240, 70, 150, 90],
        ["Margin", *across("=@3-@4*$B$10-(@5+@6)*$B$11", "BCDE")],
        [],
        ["Oak per kg", 4.5],
        ["Wage per hour", 19],
        ["Rent", 3000],
        ["#Profit", "=SUMPRODUCT(B2:E2,B8:E8)-B12"],
    ]
    return Model(rows, ["B2:E2"], "B13", True, ["F4:F6 <= G4:G6", "B2:E2 <= B7:E7", "B2:E2 integer"])


def roster() -> Model:
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    rows: list[Row] = [["#Five days from", *days, "Weekly pay", "Staff"]]
    for first, day in enumerate(days):
        works = [int((k - first) % 7 < 5) for k in range(7)]
        rows.append([f"From {day}", *works, 600 + 45 * works[5] + 70 * works[6], 0])
    rows += [
        [],
        ["#People", *days],
        ["Temps", *[0] * 7],
        ["On duty", *across("=SUMPRODUCT(@2:@8,$J$2:$J$8)+@11", "BCDEFGH")],
        ["Needed", 17, 13, 15, 19, 14, 16, 11],
        [],
        ["A temp's day", 260],
        ["#Cost per week", "=SUMPRODUCT(I2:I8,J2:J8)+B15*SUM(B11:H11)"],
    ]
    return Model(rows, ["J2:J8", "B11:H11"], "B16", False, ["B12:H12 >= B13:H13", "J2:J8 integer"])


def supplier_award() -> Model:
    offers = [
        ("Alder", 10.4, 0.98, 2000, 6000, 1500),
        ("Birch", 9.6, 0.93, 3000, 7000, 2500),
        ("Cedar", 11.2, 0.99, 500, 4000, 400),
        ("Damson", 9.9, 0.95, 2500, 5000, 1800),
        ("Elm", 10.8, 0.97, 1000, 4500, 900),
    ]
    headers = ["Price", "Usable share", "Minimum order", "Capacity", "Contract fee"]
    rows: list[Row] = [["#Supplier", *headers, "Award", "Order", "Floor", "Ceiling"]]
    rows += [[*offer, 0, 0, f"=D{row}*G{row}", f"=E{row}*G{row}"] for row, offer in enumerate(offers, 2)]
    rows += [
        [],
        ["Usable parts", "=SUMPRODUCT(C2:C6,H2:H6)"],
        ["Parts needed", 12000],
        ["Suppliers", "=SUM(G2:G6)"],
        ["Most suppliers", 3],
        ["#Total cost", "=SUMPRODUCT(B2:B6,H2:H6)+SUMPRODUCT(F2:F6,G2:G6)"],
    ]
    constraints = ["B8 >= B9", "H2:H6 >= I2:I6", "H2:H6 <= J2:J6", "B10 <= B11", "G2:G6 binary"]
    return Model(rows, ["G2:G6", "H2:H6"], "B12", False, constraints)


def project_years() -> Model:
    projects = [
        ("New press", 420, 120, 40, 1010),
        ("Solar roof", 260, 30, 10, 470),
        ("Web shop", 110, 140, 90, 690),
        ("Second depot", 150, 380, 210, 1250),
        ("Fleet renewal", 180, 180, 180, 830),
        ("Training", 60, 60, 60, 340),
        ("Test lab", 90, 210, 260, 960),
    ]
    rows: list[Row] = [
        ["#Spending", "Year 1", "Year 2", "Year 3", "Payback in year 4", "Present value", "Fund"]
    ]
    rows += [
        [*each, f"=NPV($B$13,-B{row},-C{row},-D{row},E{row})", 0] for row, each in enumerate(projects, 2)
    ]
    rows += [
        [],
        ["Spent", *across("=SUMPRODUCT(@2:@8,$G$2:$G$8)", "BCD")],
        ["Budget", 860, 760, 620],
        [],
        ["Discount rate", 0.08],
        ["#Total value", "=SUMPRODUCT(F2:F8,G2:G8)"],
    ]
    return Model(rows, ["G2:G8"], "B14", True, ["B10:D10 <= B11:D11", "G2:G8 binary"])


def seasonal_stock() -> Model:
    towns = ["Bath", "Derby", "Hull", "Perth"]
    depots = {"Swindon": (4, 11, 17, 31, 14), "Leeds": (16, 6, 5, 19, 15), "Stirling": (30, 21, 18, 3, 17)}
    rows: list[Row] = [["#Freight", *towns, "Cost of stock"]]
    rows += [[name, *figures] for name, figures in depots.items()]
    rows += [[], ["#Ship", *towns, "Sent", "Stock"]]
    rows += [[name, 0, 0, 0, 0, f"=SUM(B{row}:E{row})", 0] for row, name in enumerate(depots, 7)]
    rows += [
        ["Received", *across("=SUM(@7:@9)", "BCDE")],
        ["Demand", 220, 310, 180, 140],
        [],
        ["#Total cost", "=SUMPRODUCT(B2:E4,B7:E9)+SUMPRODUCT(F2:F4,G7:G9)"],
    ]
    return Model(rows, ["G7:G9", "B7:E9"], "B13", False, ["F7:F9 <= G7:G9", "B10:E10 >= B11:E11"])


def absolute(cells: str) -> str:
    return "Plan!" + openpyxl.utils.absolute_coordinate(cells)


def solver_names(model: Model) -> dict[str, object]:
    names: dict[str, object] = {
        "adj": ",".join(map(absolute, model.decide)),
        "opt": absolute(model.objective),
        "typ": 1 if model.maximize else 2,
        "num": len(model.constraints),
        **{"neg": 1, "eng": 2, "rlx": 2, "val": 0, "ver": 3},
    }
    for number, constraint in enumerate(model.constraints, 1):
        left, relation, *right = constraint.split()
        names[f"lhs{number}"] = absolute(left)
        names[f"rel{number}"] = RELATIONS[relation]
        names[f"rhs{number}"] = absolute(right[0]) if right else f'"{relation}"'
    return names


def write(path: Path, model: Model, calculated: Any = None) -> None:
    book = xlsxwriter.Workbook(path)
    book.set_properties({"created": datetime.datetime(2027, 1, 1)})
    sheet = book.add_worksheet("Plan")
    sheet.set_column(0, 0, 22)
    sheet.set_column(1, 10, 15)
    bold, decision = book.add_format({"bold": True}), book.add_format({"bg_color": "#FFF2CC", "border": 1})
    decisions = [openpyxl.worksheet.cell_range.CellRange(cells) for cells in model.decide]
    for r, row in enumerate(model.rows):
        is_heading = bool(row) and str(row[0]).startswith("#")
        for c, content in enumerate(row):
            address = xl_rowcol_to_cell(r, c)
            style = bold if is_heading else decision if any(address in each for each in decisions) else None
            if isinstance(content, str) and content.startswith("="):
                sheet.write_formula(r, c, content, style, calculated[address].value if calculated else "")
            else:
                sheet.write(r, c, content.lstrip("#") if isinstance(content, str) else content, style)
    for name, value in solver_names(model).items():
        book.define_name(f"Plan!solver_{name}", f"={value}")
        book.defined_names[-1][3] = True  # hidden, as Solver has them
    book.close()


for make in (product_mix, roster, supplier_award, project_years, seasonal_stock):
    target = Path(__file__).with_name(make.__name__.replace("_", "-") + ".xlsx")
    write(target, make())
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["soffice", "--headless", "--convert-to", "xlsx", "--outdir", folder, target], check=True
        )
        write(target, make(), openpyxl.load_workbook(Path(folder, target.name), data_only=True).active)
