"""Workbooks as another program writes them."""

import io
import zipfile

import openpyxl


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
