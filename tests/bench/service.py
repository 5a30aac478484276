"""The daemon under load, on loopback. The load generator, wrk, and PostgreSQL share the machine's cores."""

import argparse
import contextlib
import gzip
import json
import re
import resource
import subprocess
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path

import generate
from common import Service, hardware, print_header, print_row

sys.path.append(str(Path(__file__).parents[1] / "support"))
from postgres import Postgres

SMALL_JOB = (Path(__file__).parents[2] / "api" / "examples" / "depots.json").read_text()
WAITERS, CLIENTS, FIRST_JOBS = 1000, 32, 20_000


def load(services, path, connections, seconds, *flags):
    """Gives the rate of requests over all the services, and the highest 99th percentile of their times."""
    command = ["wrk", "-t1", f"-c{round(connections / len(services))}", f"-d{seconds}s", "--latency", *flags]
    runs = [
        subprocess.Popen([*command, each.url + path], stdout=subprocess.PIPE, text=True) for each in services
    ]
    reports = "".join(run.communicate()[0] for run in runs)
    if "Non-2xx" in reports or "Socket errors" in reports or any(run.returncode for run in runs):
        raise SystemExit(reports)
    units = {"us": 1e-3, "ms": 1, "s": 1e3}
    slowest = max(float(time) * units[unit] for time, unit in re.findall(r"99%\s+([\d.]+)(\w+)", reports))
    return sum(map(float, re.findall(r"Requests/sec:\s+(\S+)", reports))), slowest


def solve_small_jobs(services, jobs):
    """Gives their rate, and the first daemon's memory early and at the end."""
    script = services[0].folder / "post.lua"
    script.write_text(f'wrk.method = "POST"\nwrk.body = [==[{SMALL_JOB}]==]\n')
    rates, memory, solved = [], [], 0
    while solved < jobs:
        rates.append(load(services, "/v1/jobs?wait=30", CLIENTS, 3, f"--script={script}")[0])
        solved = sum(each.metric('jobs_finished_total{outcome="optimal"}') for each in services)
        if solved >= min(FIRST_JOBS, jobs):
            memory.append(f"{services[0].megabytes():.0f} MB after {solved:,}")
    return sum(rates) / len(rates), ", ".join(
        dict.fromkeys([memory[0], memory[len(memory) // 2], memory[-1]])
    )


def while_busy(services):
    """Gives the status calls' rate and slow time, and how long after their job's end the waiters are done."""
    hard = generate.cover(20_000, elements=4000)
    hard["problem"]["costs"] = [100] * 20_000  # with equal costs, it takes its whole time limit
    workers = sum(each.workers for each in services)
    busy = [services[0].submit(json.dumps(hard)) for _ in range(workers)]
    waiters = [
        services[k % len(services)].send(
            "GET", f"{busy[0]}?wait=100", headers=k % 2 and {"Accept-Encoding": "gzip"}
        )
        for k in range(WAITERS)
    ]
    rate, slow = load(services, busy[0], 9, 10)
    if sum(each.metric("workers_busy") for each in services) != workers or (
        sum(each.metric("connections") for each in services) <= WAITERS
    ):
        raise SystemExit("the workers were not all busy, or the clients not all waiting")
    cancel = services[0].send("POST", f"{busy[0]}/cancel")
    answers = [waiter.getresponse().read() for waiter in waiters]
    seconds = time.time() - datetime.fromisoformat(json.load(cancel.getresponse())["finished_at"]).timestamp()
    plain = {*answers[::2], *map(gzip.decompress, set(answers[1::2]))}
    if {json.loads(answer)["state"] for answer in plain} != {"cancelled"}:
        raise SystemExit("a client got another answer")
    return rate, slow, f"{seconds:.2f} s, {len(answers[0]) / 1000:.0f} kB each"


def measure(folder, daemons, flags, jobs):
    print(f"measuring {folder.name}", file=sys.stderr)
    with contextlib.ExitStack() as stack:
        services = [stack.enter_context(Service(folder / str(k), *flags)) for k in range(daemons)]
        rate, memory = solve_small_jobs(services, jobs)
        ended = json.loads(services[0].call("GET", "/v1/jobs?state=succeeded&limit=1"))["jobs"][0]["id"]
        idle = load(services, f"/v1/jobs/{ended}", 9, 5)[0]
        busy, slow, answered = while_busy(services)
    return [
        f"{rate:,.0f}",
        f"{busy:,.0f} (p99 {slow:.0f} ms)",
        f"{rate / busy:.0%}",
        f"{idle:,.0f}",
        f"{rate / idle:.0%}",
        answered,
        memory,
    ]


MEASURES = [
    f"small jobs stored, solved and answered a second, for {CLIENTS} clients",
    f"status calls a second, with all workers busy and {WAITERS:,} clients waiting",
    "the jobs' rate as a share of that",
    "status calls a second, with nothing else to do",
    "the jobs' rate as a share of that",
    "from their job's end until one process has read all those clients' answers, half of them gzipped",
    "the resident memory of a daemon and its children, by jobs",
]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", help="on the disk to measure; default: the system's temporary folder")
    parser.add_argument("--jobs", type=int, default=500_000, help="with SQLite; PostgreSQL gets a tenth")
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with (
        tempfile.TemporaryDirectory(dir=arguments.folder) as folder,
        contextlib.closing(Postgres()) as server,
    ):
        columns = {"SQLite": measure(Path(folder) / "SQLite", 1, [], arguments.jobs)}
        for daemons, title in [(1, "PostgreSQL"), (3, "PostgreSQL, 3 daemons")]:
            flags = ["--database", server.new_database()]
            columns[title] = measure(Path(folder) / title, daemons, flags, arguments.jobs // 10)
    print(hardware())
    print_header("measure", *columns)
    for cells in zip(MEASURES, *columns.values(), strict=True):
        print_row(*cells)


if __name__ == "__main__":
    main()
