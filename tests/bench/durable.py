"""How long a better solution takes to reach the store, for checkpoints of several sizes.

It looks at the job's progress and at the store's own table in turn, about twenty times a second."""

import argparse
import contextlib
import functools
import json
import math
import sqlite3
import sys
import tempfile
import time
from pathlib import Path

import generate
from common import Service, hardware, print_header, print_row

sys.path.append(str(Path(__file__).parents[1] / "support"))
import models
from postgres import Postgres

STORED = "SELECT incumbent, length(body) FROM robustd_checkpoints"
LAST_SECONDS = 8  # a solution found in them is not counted, since the run may end before it is stored


def jobs(seed):
    split = models.market_split(12, 110, seed, time_limit=3600)
    yield "market split", split
    for rows in (1000, 6000):
        yield f"the same with {rows:,} uncertain rows", models.with_large_certificate(split, rows, 2500)
    yield "a cover of 200,000 sets", generate.cover(200_000, seed) | {"options": {"time_limit": 3600}}


def stored_in_sqlite(folder):
    with contextlib.closing(sqlite3.connect(folder / "data" / "robustd.db")) as database:
        return database.execute(STORED).fetchone()


def stored_in_postgres(postgres, url):
    row = postgres.sql(url, STORED)
    return tuple(map(float, row.split("|"))) if row else None


def watch(service, job, stored, seconds):
    address, end = service.submit(json.dumps(job)), time.monotonic() + seconds
    found_at, delays, sizes = {}, {}, {}
    while (now := time.monotonic()) < end:
        value = json.loads(service.call("GET", address))["progress"]["incumbent"]
        if value is not None and now < end - LAST_SECONDS:
            found_at.setdefault(value, now)
        kept, size = stored() or (math.inf, 0)
        sizes[kept] = size
        for value, at in found_at.items():
            if kept <= value + 1e-9 * abs(value):
                delays.setdefault(value, time.monotonic() - at)
        time.sleep(0.05)
    longest = max(delays.get(value, math.inf) for value in found_at)
    megabytes = [size / 1e6 for size in sizes.values() if size]
    return f"{max(megabytes):.3g}", len(found_at), len(megabytes), f"{longest:.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=25, help="for each job and store")
    arguments = parser.parse_args()
    print(hardware())
    print_header("job", "store", "checkpoint, MB", "solutions", "checkpoints", "longest delay, s")
    with tempfile.TemporaryDirectory() as root, contextlib.closing(Postgres()) as postgres:
        for k, (name, job) in enumerate(jobs(arguments.seed)):
            with Service(Path(root) / f"sqlite{k}") as service:
                stored = functools.partial(stored_in_sqlite, service.folder)
                print_row(name, "SQLite", *watch(service, job, stored, arguments.seconds))
            url = postgres.new_database()
            with Service(Path(root) / f"postgres{k}", "--database", url) as service:
                stored = functools.partial(stored_in_postgres, postgres, url)
                print_row(name, "PostgreSQL", *watch(service, job, stored, arguments.seconds))


if __name__ == "__main__":
    main()
