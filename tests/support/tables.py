"""Writing tables, and asking how they were read."""

import csv
import io
import json

from harness import run, solve


def lines(rows):
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return text.getvalue()


def question(text, *flags):
    return run("solve", "-", "--report", *flags, input=text).stdout.splitlines()[0]


def read(text, *flags):
    done = run("convert", "-", *flags, input=text)
    assert done.returncode == 0, done.stderr
    job = json.loads(done.stdout)
    return {**job["problem"], "deviations": job.get("uncertainty", {}).get("deviations")}


def codes(text, *flags):
    found = (warning["code"] for warning in solve(text, *flags).get("warnings", []))
    return sorted(code for code in found if code != "assumed_task")
