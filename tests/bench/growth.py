"""Time and memory at 1, 10 and 100 times the size, and how soon a time limit and a cancel take hold."""

import csv
import json
import re
import tempfile
import time
from pathlib import Path

import generate
import openpyxl
import xlsxwriter
from common import Service, hardware, peak_megabytes, print_header, print_row, solve

SIZES = (10_000, 100_000, 1_000_000)


def seconds_to_cancel(service, path):
    """The longest wait for a cancelled job's record with its result, over several moments of its run."""
    body, waits = path.read_bytes(), []
    for moment in (0, 0.03, 0.1, 0.3, 1, 2):
        address = service.submit(body)
        time.sleep(moment)
        asked = time.perf_counter()
        answer = service.call("POST", f"{address}/cancel")
        while (state := re.search(r'"state":"(\w+)"', answer)[1]) == "running":
            answer = service.call("GET", f"{address}?wait=60")
        waits.append(time.perf_counter() - asked)
        service.call("DELETE", address)
        if state != "cancelled":
            break
    return max(waits)


def read_by_openpyxl(path):
    started = time.perf_counter()
    for _ in openpyxl.load_workbook(path, read_only=True, data_only=True).active.values:
        pass
    return time.perf_counter() - started


def tables(scratch):
    """The route's arcs as a planner's file, with the towns' names."""
    print_header("table", "rows", "process, s", "MB", "openpyxl reads it in, s")
    for size in SIZES:
        job = generate.path(size)
        problem, deviations = job["problem"], job["uncertainty"]["deviations"]
        arcs = zip(problem["arcs"], problem["costs"], deviations, strict=True)
        rows = [("from", "to", "cost", "delay"), *((f"town {a}", f"town {b}", c, d) for (a, b), c, d in arcs)]
        with (scratch / "roads.csv").open("w") as text:
            csv.writer(text).writerows(rows)
        with xlsxwriter.Workbook(scratch / "roads.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        ends = ("--source", f"town {problem['source']}", "--target", f"town {problem['target']}")
        for path in (scratch / "roads.csv", scratch / "roads.xlsx"):
            peer = f"{read_by_openpyxl(path):.2f}" if path.suffix == ".xlsx" else ""
            figures = (
                f"{solve(path, *ends, verify=False).seconds:.3f}",
                f"{peak_megabytes(path, *ends):.0f}",
                peer,
            )
            print_row(path.suffix[1:], f"{len(rows) - 1:,}", *figures)


def main():
    print(hardware())
    print_header(
        "problem",
        "variables",
        "status",
        "process, s",
        "of which solving",
        "MB",
        "over a 1 s limit",
        "cancel, s",
    )
    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch) / "daemon") as service:
        path = Path(scratch) / "job.json"
        for make in (generate.path, generate.tree, generate.knapsack, generate.cover):
            # For the cover, the first certified solution.
            flags = ("--time-limit", "0") if make is generate.cover else ()
            for size in SIZES:
                path.write_text(json.dumps(make(size)))
                run, overrun = solve(path, *flags), ""
                if size == SIZES[-1]:
                    overrun = f"{solve(path, '--time-limit', '1').result['seconds'] - 1:.2f}"
                times = (f"{run.seconds:.3f}", f"{run.result['seconds']:.3f}")
                print_row(
                    make.__name__,
                    f"{size:,}",
                    run.result["status"],
                    *times,
                    f"{peak_megabytes(path, *flags):.0f}",
                    overrun,
                    f"{seconds_to_cancel(service, path):.2f}",
                )
        tables(Path(scratch))


if __name__ == "__main__":
    main()
