"""The real program, run as a user would: as a command, and as a daemon over HTTP."""

import functools
import http.client
import json
import math
import os
import random
import re
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
RELEASES = {1: "7bacf03", 3: "ed5bbd5"}  # a commit for each released format of the store
ROBUSTD = os.environ.get("ROBUSTD", str(ROOT / "build" / "robustd"))
FILES, EXAMPLES = ROOT / "tests" / "formats" / "files", ROOT / "api" / "examples"
OPENAPI = json.loads((ROOT / "api" / "openapi.json").read_text())
IS_SANITIZED = Path(ROBUSTD).parent.name.startswith("build-")
HAS_HIGHS = "highs" in subprocess.check_output([ROBUSTD, "--version"], text=True)
# A sanitizer looks for faults of memory, which a few seeds show as well as many.
EFFORT = float(os.environ.get("ROBUSTD_TEST_EFFORT", 0.25 if IS_SANITIZED else 1))
ENDED = ("succeeded", "failed", "cancelled")
MISSPELT = {"problem": {"type": "file", "data": "item,cost,dealy\na,1,5\nb,2,1\n", "choose": 1}}


def seeds(count):
    return range(math.ceil(count * EFFORT))


def depots(**options):
    """Its best worst case is 4.5, with sets 0 and 1."""
    return {
        "name": "depots",
        "problem": {
            "type": "set_cover",
            "elements": 3,
            "sets": [[0, 1], [1, 2], [0, 1, 2]],
            "costs": [2, 2, 3],
        },
        "uncertainty": {"type": "budget", "deviations": [0.5, 0.5, 4], "gamma": 1},
        "options": options,
    }


def endless(time_limit=600):
    """A cover with equal costs, far too hard to prove optimal: it runs until it is stopped."""
    rng = random.Random(1)
    sets = [[j % 300, *rng.sample(range(300), 9)] for j in range(900)]
    return {
        "problem": {"type": "set_cover", "elements": 300, "sets": sets, "costs": [1] * 900},
        "uncertainty": {"type": "budget", "deviations": {"relative": 0.5}, "gamma": 3},
        "options": {"time_limit": time_limit},
    }


def run(*arguments, input=None):
    data = json.dumps(input).encode() if isinstance(input, dict) else input
    data = data.encode() if isinstance(data, str) else data
    done = subprocess.run(
        [ROBUSTD, *map(str, arguments)], input=data or b"", capture_output=True, timeout=200
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode(errors="replace")
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    return done


def solve(job, *flags):
    """Takes a job, a file's bytes or text, or a path."""
    done = run("solve", job, *flags) if isinstance(job, Path) else run("solve", "-", *flags, input=job)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def worst_case(job, *flags):
    result = solve(job, *flags)
    assert result["status"] == "optimal", result
    return result["objective"]["worst_case"]


def refusal(job, *flags):
    done = run("solve", "-", *flags, input=job)
    assert (done.returncode, done.stdout) == (2, ""), done.stdout or done.stderr
    return done.stderr


def preloadable(name, folder):
    """Builds one of the C files beside this one, for LD_PRELOAD."""
    library, source = folder / f"{name}.so", Path(__file__).with_name(f"{name}.c")
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source], check=True)
    return str(library)


def eventually(condition, seconds=180 if IS_SANITIZED else 60):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came to hold"
        time.sleep(0.02)
    return value


@functools.cache
def _validator(schema):
    return jsonschema.Draft202012Validator({**json.loads(schema), "components": OPENAPI["components"]})


def validate(value, schema):
    _validator(json.dumps(schema)).validate(value)


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @functools.cached_property
    def json(self):
        return json.loads(self.body)

    def hold_against_description(self, method, path):
        template = re.sub(r"^/v1/jobs/[^/]+", "/v1/jobs/{id}", path.split("?")[0])
        operation = OPENAPI["paths"].get(template, {}).get(method.lower())
        if not operation:
            return
        described = operation["responses"][str(self.status)]
        if "$ref" in described:
            described = OPENAPI["components"]["responses"][described["$ref"].split("/")[-1]]
        assert all(name in self.headers for name in described.get("headers", {}))
        if self.status != 204:
            schema = described["content"][self.headers.get_content_type()]["schema"]
            if (
                self.headers.get_content_type().endswith("json")
                and len(self.body) < 100_000
                and "Content-Encoding" not in self.headers
            ):
                validate(self.json, schema)


class Daemon:
    """Every answer that `call` gets is held against the OpenAPI description."""

    def __init__(self, folder, *flags, environment=None, program=ROBUSTD):
        folder.mkdir(exist_ok=True)
        self.folder, self.flags, self.environment = folder, [*map(str, flags)], environment or {}
        self.program = program
        self.key = self.tls = None
        self.start()

    def start(self):
        known = (self.folder / "log").stat().st_size if (self.folder / "log").exists() else 0
        command = [self.program, "serve", "--data", self.folder / "data", *self.flags]
        environment = {
            **os.environ,
            "no_proxy": "*",
            "ROBUSTD_LISTEN": "127.0.0.1:0",
            "ROBUSTD_WORKERS": "2",
            **self.environment,
        }
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(command, stderr=log, env=environment)
        eventually(lambda: self.log("listening", known) or self.process.poll() is not None)
        assert self.process.poll() is None, self.log_text()
        self.url = self.log("listening", known)[0]["url"]
        self.port = urlsplit(self.url).port

    def log_text(self, start=0):
        with (self.folder / "log").open("rb") as log:
            log.seek(start)
            return log.read().decode()

    def log(self, event, start=0):
        lines = self.log_text(start).split("\n")[:-1]
        return [json.loads(line) for line in lines if f'"event":"{event}"' in line]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """The second signal cuts the grace period short."""
        if self.process.poll() is None:
            for number in (signal.SIGCONT, signal.SIGTERM, signal.SIGINT):
                self.process.send_signal(number)
            assert self.process.wait(60) == 0, self.log_text()[-5000:]
        assert self.process.returncode in (0, -signal.SIGKILL), self.log_text()[-5000:]
        assert "Sanitizer" not in self.log_text(), self.log_text()[-5000:]

    def connect(self):
        if self.tls:
            return http.client.HTTPSConnection("127.0.0.1", self.port, timeout=120, context=self.tls)
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)

    def call(self, method, path, body=None, headers=None):
        headers = {**({"Authorization": f"Bearer {self.key}"} if self.key else {}), **(headers or {})}
        connection = self.connect()
        try:
            connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body, headers)
            response = connection.getresponse()
            reply = Reply(response.status, response.headers, response.read())
        finally:
            connection.close()
        reply.hold_against_description(method, path)
        return reply

    def get(self, path, headers=None):
        return self.call("GET", path, headers=headers)

    def post(self, path, body=None, headers=None):
        return self.call("POST", path, body, headers)

    def submit(self, job):
        reply = self.post("/v1/jobs", job)
        assert reply.status == 202, reply.body
        return reply.headers["Location"]

    def wait(self, address):
        record = self.get(f"{address}?wait=100").json
        assert record["state"] in ENDED, record
        return record

    def state(self, address):
        return self.get(address).json["state"]

    def start_endless(self):
        """Returns once it has a solution."""
        address = self.submit(endless())
        eventually(lambda: self.get(address).json["progress"]["incumbent"])
        return address
