"""The daemon under load, on loopback, with SQLite. The load generator, wrk, shares the machine's cores."""

import argparse
import http.client
import json
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import generate
from common import ROBUSTD, hardware, print_header, print_row

SMALL_JOB = (Path(__file__).parents[2] / "api" / "examples" / "depots.json").read_text()
WAITERS, JOBS, MOST_ROUNDS = 1000, 100_000, 30


class Service:
    def __init__(self, folder):
        self.folder, log = folder, folder / "log"
        with log.open("w") as stderr:
            self.process = subprocess.Popen(
                [ROBUSTD, "serve", "--listen", "127.0.0.1:0", "--data", folder / "data"], stderr=stderr
            )
        while "\n" not in log.read_text():
            time.sleep(0.05)
        started = json.loads(log.read_text().splitlines()[0])
        self.url, self.workers = started["url"], started["workers"]

    def send(self, method, path, body=None):
        connection = http.client.HTTPConnection(self.url.removeprefix("http://"), timeout=120)
        connection.request(method, path, body)
        return connection

    def call(self, method, path, body=None):
        return self.send(method, path, body).getresponse().read().decode()

    def metric(self, name):
        return int(
            re.search(rf"^robustd_{re.escape(name)} (\d+)", self.call("GET", "/metrics"), re.MULTILINE)[1]
        )

    def megabytes(self):
        return (
            int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1]) / 1000
        )

    def load(self, path, connections, *flags):
        """Ten seconds of requests. Gives their rate, and the 99th percentile of their times."""
        command = [
            "wrk",
            "--threads=1",
            f"--connections={connections}",
            "--duration=10s",
            "--latency",
            *flags,
            self.url + path,
        ]
        report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        if "Non-2xx" in report or "Socket errors" in report:
            raise SystemExit(report)
        return float(re.search(r"Requests/sec:\s+(\S+)", report)[1]), re.search(r"99%\s+(\S+)", report)[1]


def measure_throughput(service):
    script = service.folder / "post.lua"
    script.write_text(f'wrk.method = "POST"\nwrk.body = [==[{SMALL_JOB}]==]\n')
    rates, memory, solved = [], [], 0
    while solved < JOBS and len(rates) < MOST_ROUNDS:
        rates.append(service.load("/v1/jobs?wait=30", 32, f"--script={script}")[0])
        solved = service.metric('jobs_finished_total{outcome="optimal"}')
        memory.append(f"{service.megabytes():.0f} MB after {solved:,}")
    print_row("small jobs stored, solved and answered, 32 clients", f"{sum(rates) / len(rates):.0f} a second")
    print_row("resident memory", ", ".join([memory[0], memory[len(memory) // 2], memory[-1]]))


def measure_while_busy(service):
    hard = generate.cover(20_000, elements=4000)
    hard["problem"]["costs"] = [100] * 20_000  # with equal costs, it takes its whole time limit
    long_job = json.dumps(hard)
    busy = [
        f"/v1/jobs/{json.loads(service.call('POST', '/v1/jobs', long_job))['id']}"
        for _ in range(service.workers)
    ]
    waiters = [service.send("GET", f"{busy[0]}?wait=100") for _ in range(WAITERS)]
    rate, slow = service.load(busy[0], 8)
    if service.metric("workers_busy") != service.workers or service.metric("connections") <= WAITERS:
        raise SystemExit("the workers were not all busy, or the clients not all waiting")
    print_row(
        f"status calls, all workers busy and {WAITERS:,} clients waiting",
        f"p99 {slow}, at {rate:.0f} a second",
    )
    memory, started = service.megabytes(), time.perf_counter()
    service.call("POST", f"{busy[0]}/cancel")
    answered = sum(json.load(waiter.getresponse())["state"] == "cancelled" for waiter in waiters)
    print_row(
        "those clients, once their job is cancelled",
        f"{answered:,} answered in {time.perf_counter() - started:.2f} s; {memory:.0f} MB in all",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", help="on the disk to measure; default: the system's temporary folder")
    with tempfile.TemporaryDirectory(dir=parser.parse_args().folder) as folder:
        resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
        service = Service(Path(folder))
        try:
            print(hardware())
            print_header("measure", "result")
            measure_throughput(service)
            measure_while_busy(service)
        finally:
            service.process.kill()


if __name__ == "__main__":
    main()
