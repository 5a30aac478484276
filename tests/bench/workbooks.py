"""Reading spreadsheet models of growing size, beside LibreOffice's opening and calculating them."""

import argparse
import random
import subprocess
import tempfile
import time
from pathlib import Path

import xlsxwriter
from common import ROBUSTD, print_header, print_row

# Each has a decision in column A and a figure in B, and its objective is F1. {r} is the row, {n} the last.
SHAPES = {
    "line totals": ("=A{r}*B{r}*(1+$G$1)", "=SUM(C2:C{n})"),
    "a running total": ("=C{before}*0.999+A{r}-B{r}", "=C{n}"),
    "running sums": ("=SUM(A$2:A{r})-SUM(B$2:B{r})", "=SUM(C2:C{n})"),
    "lookups": ("=A{r}*VLOOKUP(B{r},$D$2:$E${n},2,FALSE)", "=SUM(C2:C{n})"),
    "conditional sums": ("=SUMIF($B$2:$B${n},D{r},$A$2:$A${n})*E{r}", "=SUM(C2:C{n})"),
    "shares of a total": ("=A{r}*B{r}/SUM($B$2:$B${n})", "=SUM(C2:C{n})"),
}


def write(path, shape, count, draw):
    line, total = SHAPES[shape]
    with xlsxwriter.Workbook(path) as book:
        sheet, n = book.add_worksheet("Plan"), count + 1
        sheet.write_formula("F1", total.format(n=n), None, "")
        sheet.write("G1", 0.2)
        for r in range(2, n + 1):
            sheet.write_row(r - 1, 0, [0, draw(2, n)])
            sheet.write_formula(r - 1, 2, line.format(r=r, before=r - 1, n=n), None, "")
            if "D" in line:
                sheet.write_row(r - 1, 3, [r, draw(1, 99)])
        for name, cells in (("adj", f"$A$2:$A${n}"), ("opt", "$F$1")):
            book.define_name(f"Plan!solver_{name}", f"=Plan!{cells}")


def seconds(*command, limit=30):
    started = time.perf_counter()
    status = subprocess.run(["timeout", "-s", "KILL", str(limit), *command], capture_output=True).returncode
    return (
        f"{time.perf_counter() - started:.2f} s"
        if not status
        else "failed"
        if status > 0
        else f"over {limit} s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    draw = random.Random(parser.parse_args().seed).randint
    print_header("formulas", "25,000", "100,000", "400,000", "LibreOffice, 100,000")
    with tempfile.TemporaryDirectory() as folder:
        for shape in SHAPES:
            paths = {count: Path(folder, f"{count}.xlsx") for count in (25_000, 100_000, 400_000)}
            for count, path in paths.items():
                write(path, shape, count, draw)
            peer = seconds("soffice", "--headless", "--convert-to", "csv", "--outdir", folder, paths[100_000])
            print_row(shape, *(seconds(ROBUSTD, "convert", path) for path in paths.values()), peer)


main()
