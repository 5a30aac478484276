"""What the benchmarks share: running robustd as a user would, and printing tables."""

import contextlib
import http.client
import json
import math
import os
import platform
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROBUSTD = os.environ.get("ROBUSTD", str(Path(__file__).resolve().parents[2] / "build" / "robustd"))


@dataclass
class Run:
    result: dict
    seconds: float


def solve(path, *flags, verify=True, quiet=False):
    """Times the whole process, then has the result verified."""
    errors = subprocess.DEVNULL if quiet else None
    with tempfile.NamedTemporaryFile() as output:
        started = time.perf_counter()
        subprocess.run(
            [ROBUSTD, "solve", str(path), *flags],
            stdout=output,
            stderr=errors,
            check=True,
        )
        seconds = time.perf_counter() - started
        result = json.loads(Path(output.name).read_text())
        if verify and "solution" in result:
            subprocess.run(
                [ROBUSTD, "verify", str(path), output.name],
                stdout=subprocess.DEVNULL,
                stderr=errors,
                check=True,
            )
        return Run(result, seconds)


def median_run(path, *flags):
    """Short runs are noisy, so they are repeated."""
    runs = [solve(path, *flags)]
    while len(runs) < 5 and runs[0].seconds < 1:
        runs.append(solve(path, *flags, verify=False))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def peak_megabytes(path, *flags):
    """GNU time starts small; a child of ours would inherit our own peak."""
    command = ["time", "--format", "%M", ROBUSTD, "solve", path, *flags]
    return (
        int(
            subprocess.run(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
            ).stderr.split()[-1]
        )
        / 1000
    )


class Service:
    """A daemon with default settings, on loopback."""

    def __init__(self, folder, *flags, program=ROBUSTD):
        folder.mkdir(parents=True)
        self.folder, log = folder, folder / "log"
        with log.open("w") as stderr:
            command = [program, "serve", "--listen", "127.0.0.1:0", "--data", folder / "data", *flags]
            self.process = subprocess.Popen(command, stderr=stderr)
        while "\n" not in log.read_text():
            time.sleep(0.05)
        started = json.loads(log.read_text().splitlines()[0])
        self.url, self.workers = started["url"], started["workers"]

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.process.kill()
        self.process.wait()

    def send(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection(self.url.removeprefix("http://"), timeout=120)
        connection.request(method, path, body, headers or {})
        return connection

    def call(self, method, path, body=None):
        return self.send(method, path, body).getresponse().read().decode()

    def submit(self, job):
        return f"/v1/jobs/{json.loads(self.call('POST', '/v1/jobs', job))['id']}"

    def metric(self, name):
        return int(
            re.search(rf"^robustd_{re.escape(name)} (\d+)", self.call("GET", "/metrics"), re.MULTILINE)[1]
        )

    def megabytes(self):
        """With its children. Pages that they share count once."""
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        total = 0
        for task in [None, *tasks]:
            with contextlib.suppress(OSError):  # a thread or a child has ended meanwhile
                for process in task.read_text().split() if task else [self.process.pid]:
                    total += int(
                        re.search(r"Pss:\s+(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text())[1]
                    )
        return total / 1000


def geometric_mean(values):
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms))


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def hardware():
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return f"{models[0] if models else platform.machine()}, {len(os.sched_getaffinity(0))} cores"
