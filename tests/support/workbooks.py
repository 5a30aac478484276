"""Workbooks as another program writes them."""

import io
import json
import re
import subprocess
import tempfile
import zipfile
from pathlib import Path

import openpyxl
from harness import run
from openpyxl.workbook.defined_name import DefinedName

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "integer": 4, "binary": 5, "different": 6}


def xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(rows, filtered=()):
    """One sheet, whose texts stand only in their attributes. `filtered` are rows, from 1."""

    def cell(value):
        kind, attribute = ("string", "string-value") if isinstance(value, str) else ("float", "value")
        return f'<t:table-cell o:value-type="{kind}" o:{attribute}="{value}"/>'

    def line(number, row):
        visibility = "filter" if number in filtered else "visible"
        return f'<t:table-row t:visibility="{visibility}">{"".join(map(cell, row))}</t:table-row>'

    body = "".join(line(number, row) for number, row in enumerate(rows, 1))
    spaces = " ".join(
        f'xmlns:{name[0]}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table")
    )
    sheet = f'<o:body><o:spreadsheet><t:table t:name="Sheet">{body}</t:table></o:spreadsheet></o:body>'
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<o:document-content {spaces}>{sheet}</o:document-content>")
    return saved.getvalue()


def define(book, name, text, sheet=None):
    scope = None if sheet is None else book.sheetnames.index(sheet)
    book.defined_names.append(DefinedName(name, localSheetId=scope, attr_text=str(text)))


def solver(decide, objective, *constraints, sheet="Plan", then=None, **settings):
    """A `change` for xlsx that stores a model as Solver does. A constraint is "A1:A3 <= 5" or "A1 binary"."""

    def absolute(text):
        whole = r"([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?"
        if not re.fullmatch(f"{whole}(,{whole})*", text):
            return text
        return ",".join(f"'{sheet}'!{openpyxl.utils.absolute_coordinate(part)}" for part in text.split(","))

    def change(book):
        names = {"adj": absolute(decide), "opt": objective and absolute(objective), "num": len(constraints)}
        for k, constraint in enumerate(constraints, 1):
            left, relation, right = [*constraint.split(" ", 2), "integer"][:3]
            names |= {f"lhs{k}": absolute(left), f"rel{k}": RELATIONS[relation], f"rhs{k}": absolute(right)}
        for name, text in (names | settings).items():
            if text is not None:
                define(book, f"solver_{name}", text, sheet)
        if then:
            then(book)

    return change


def recalculated(extension, *workbooks):
    """Each as LibreOffice saves it, once it has opened it."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [
            Path(folder, f"{k}.{'ods' if b'opendocument' in each[:200] else 'xlsx'}")
            for k, each in enumerate(workbooks)
        ]
        for path, each in zip(paths, workbooks, strict=True):
            path.write_bytes(each)
        command = ["soffice", f"-env:UserInstallation=file://{folder}/profile", "--headless", "--convert-to"]
        subprocess.run(
            [*command, extension, "--outdir", f"{folder}/out", *paths], check=True, capture_output=True
        )
        return [Path(folder, "out", f"{k}.{extension}").read_bytes() for k in range(len(paths))]


def opened(workbook, values=False):
    return openpyxl.load_workbook(io.BytesIO(workbook), data_only=values)


def with_member(workbook, name, edit):
    """`edit` is given the member's text, or "" if it is new."""
    old = zipfile.ZipFile(io.BytesIO(workbook))
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for each in dict.fromkeys([*old.namelist(), name]):
            content = old.read(each) if each in old.namelist() else b""
            new.writestr(each, edit(content.decode()) if each == name else content)
    return saved.getvalue()


def converted(workbook, *flags):
    """The explicit job, and the warnings."""
    done = run("convert", "-", *flags, input=workbook)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr
