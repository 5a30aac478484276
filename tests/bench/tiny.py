"""Tiny jobs beside another build of the daemon: their rate, and how long one waits behind long ones."""

import argparse
import contextlib
import json
import statistics
import tempfile
import time
from pathlib import Path

import generate
from common import ROBUSTD, Service, hardware, print_header, print_row
from service import CLIENTS, SMALL_JOB, Postgres, load

ROUNDS, SECONDS, BACKLOG, PATIENCE = 5, 4, 20, 2


def rate_of(service, clients):
    script = service.folder / "post.lua"
    script.write_text(f'wrk.method = "POST"\nwrk.body = [==[{SMALL_JOB}]==]\n')
    return load([service], "/v1/jobs?wait=30", clients, SECONDS, f"--script={script}")[0]


def longest_wait(service):
    """The first tiny job comes right after the long ones, while the backlog has not been tried."""
    hard = generate.cover(2000, elements=400)
    hard["problem"]["costs"] = [100] * 2000
    for _ in range(service.workers + BACKLOG):
        service.submit(json.dumps(hard | {"options": {"time_limit": 3600}}))
    longest = 0
    for _ in range(20):
        started = time.monotonic()
        if "result" not in json.loads(service.call("POST", f"/v1/jobs?wait={PATIENCE}", SMALL_JOB)):
            return f"over {PATIENCE} s"
        longest = max(longest, time.monotonic() - started)
    return f"{longest:.2f} s"


def compare(folder, name, programs, flags):
    """The two take turns, since the machine's speed drifts."""
    with contextlib.ExitStack() as stack:
        services = [
            stack.enter_context(Service(folder / f"{name}{k}", "--grace", "0", *flags(), program=program))
            for k, program in enumerate(programs)
        ]
        for clients in (CLIENTS, 1):
            rounds = [[rate_of(service, clients) for service in services] for _ in range(ROUNDS)]
            ours, other = (statistics.median(rates) for rates in zip(*rounds, strict=True))
            print_row(
                name,
                f"jobs a second, {clients} at a time",
                f"{ours:,.0f}",
                f"{other:,.0f}",
                f"{ours / other:.0%}",
            )
        print_row(name, "longest wait behind long jobs", *map(longest_wait, services), "")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other build's robustd")
    programs = [ROBUSTD, parser.parse_args().other]
    print(hardware())
    print_header("store", "measure", "this build", "the other", "share")
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Postgres()) as postgres:
        compare(Path(folder), "SQLite", programs, list)
        compare(Path(folder), "PostgreSQL", programs, lambda: ["--database", postgres.new_database()])


if __name__ == "__main__":
    main()
