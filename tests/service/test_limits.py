"""Each stated limit, at its edge and just past it. The program's memory and time are capped."""

import gzip
import io
import json
import re
import resource
import subprocess
import zipfile

import pytest
from harness import EFFORT, IS_SANITIZED, ROBUSTD, depots, eventually, solve

MEGABYTES, SECONDS = 1500, 60
ITEMS = b"item,cost\na,1\nb,2\n"


def cap(pid, megabytes=MEGABYTES):
    if not IS_SANITIZED:
        resource.prlimit(pid, resource.RLIMIT_DATA, (megabytes << 20,) * 2)
        resource.prlimit(pid, resource.RLIMIT_CPU, (SECONDS,) * 2)


def capped(*arguments, data, megabytes=MEGABYTES):
    """The cap is on before the program has its input."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([ROBUSTD, *arguments], **pipes) as process:
        cap(process.pid, megabytes)
        printed = process.communicate(data if isinstance(data, bytes) else json.dumps(data).encode())
    return process.returncode, b"".join(printed)[:2000].decode()


def items(count=2, cost=1, **more):
    return {"problem": {"type": "selection", "choose": 1, "costs": [cost] * count}, **more}


def packed(data, layers):
    return packed(gzip.compress(data, 9), layers - 1) if layers else data


def ods(tables):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    with zipfile.ZipFile(data := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", content)
    return data.getvalue()


def cell(text="", times=1):
    content = text and f"<text:p>{text}</text:p>"
    return f'<table:table-cell table:number-columns-repeated="{times}">{content}</table:table-cell>'


def row(*cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'


def sheet(above="", name="s"):
    rows = "".join(row(*map(cell, line.split(","))) for line in ITEMS.decode().split())
    return f'<table:table table:name="{name}">{above}{rows}</table:table>'


def covariance(rows):
    job = json.dumps(items(rows, uncertainty={"type": "ellipsoid", "covariance": "?"}))
    lines = ("[" + "0," * k + "1" + ",0" * (rows - k - 1) + "]" for k in range(rows))
    return job.replace('"?"', f"[{','.join(lines)}]").encode()


def claimed_nodes(beyond):
    text = "p sp %d 1\na 1 2 1\n"
    return (text % (len(text % 10_000) + 10_000 + beyond)).encode()


def counted_nodes(count):
    return {"problem": {"type": "vertex_cover", "nodes": count, "edges": [], "costs": [1]}}


CHOOSE = ["--choose", "1"]
# Each makes its input from a figure. The edge is None where it would take long to read what lies on it.
FILE_LIMITS = {
    "a number's size": (lambda cost: items(cost=cost), 1e30, 1.0000001e30, "1.0000001e+30 is too large"),
    "a number's smallness": (
        lambda cost: items(cost=cost),
        1e-60,
        0.9999999e-60,
        "9.999999e-61 is too small",
    ),
    "a name": (lambda length: items(name="n" * length), 1000, 1001, "1000"),
    "a sweep": (lambda count: depots(sweep=[1] * count), 200, 201, "200"),
    "threads": (lambda count: depots(threads=count), 1024, 1025, "1024"),
    "the gap": (lambda gap: depots(gap=gap), 1, 1.000001, "/options/gap"),
    "the largest epsilon": (lambda value: depots(epsilon=value), 100, 100.0001, "/options/epsilon"),
    "the least epsilon": (lambda value: depots(epsilon=value), 1e-4, 0.9999e-4, "/options/epsilon"),
    "a covariance": (covariance, 3000 if EFFORT > 1 else None, 3001, "3000"),
    "a bare count": (counted_nodes, None, 20_000_001, "20000000"),
    "nesting": (
        lambda depth: b'{"name":' + b"[" * (depth - 1) + b'""' + b"]" * (depth - 1) + b"}",
        None,
        421,
        "420",
    ),
    "a header's count": (claimed_nodes, 0, 1, "nodes", "--source", "1", "--target", "2"),
    "layers of packing": (lambda layers: packed(ITEMS, layers), 4, 5, "4 times", *CHOOSE),
    "unpacking": (lambda size: packed(ITEMS.ljust(size), 2), None, (64 << 20) + 1, "once unpacked", *CHOOSE),
    "sheets": (
        lambda count: ods("".join(sheet(name=k) for k in range(count))),
        1000,
        1001,
        "1000 sheets",
        "--sheet",
        "7",
        *CHOOSE,
    ),
    "a sheet's rows": (
        lambda rows: ods(sheet(row(cell(), times=rows - 3))),
        1 << 22,
        (1 << 22) + 1,
        "too large",
        *CHOOSE,
    ),
    "a sheet's columns": (
        lambda columns: ods(sheet(row(cell(times=columns - 1), cell("x")))),
        1 << 14,
        (1 << 14) + 1,
        "too large",
        *CHOOSE,
    ),
    "a sheet's cells": (
        lambda rows: ods(sheet(row(cell("x", 10_000), times=rows))),
        None,
        3000,
        "too large",
        *CHOOSE,
    ),
}


@pytest.mark.parametrize("limit", FILE_LIMITS)
def test_a_limit_on_input(limit):
    make, edge, past, words, *flags = FILE_LIMITS[limit]
    status, printed = capped("solve", "-", *flags, data=make(past))
    assert status == 2 and words in printed, printed
    if edge is not None:
        status, printed = capped("convert", "-", *flags, data=make(edge))
        assert status == 0, printed


def test_the_costs_of_a_history(tmp_path):
    side = 14_143  # its square is just over 2e8
    job = items(side)
    job["problem"]["names"] = [f"v{j}" for j in range(side)]
    days = "day,name,cost\n" + "".join(f"d{j},v{j},1\n" for j in range(side))
    status, printed = capped(
        "solve", "-", data={**job, "uncertainty": {"type": "history", "file": {"data": days}}}
    )
    assert status == 2 and "200000000 costs in all" in printed, printed


@pytest.mark.skipif(EFFORT <= 1, reason="it takes gigabytes, so it waits for ROBUSTD_TEST_EFFORT")
def test_the_length_of_a_file():
    status, printed = capped("solve", "-", *CHOOSE, data=ITEMS.ljust((1 << 30) + 1), megabytes=6000)
    assert status == 2 and "1 GiB" in printed, printed


@pytest.mark.parametrize(
    "steps, words",
    [
        (lambda: [0] * 1_000_001, "up to 1000000 steps"),
        (lambda: [{"branch": {"indices": list(range(1000))}, "at": 0}] * 10_001, "10000000"),
        (lambda: [{"branch": {"indices": [0]}, "at": 2**52 + 1}], "at most 2^52"),
    ],
    ids=["steps", "entries", "a branch's k"],
)
def test_a_limit_on_proofs(tmp_path, steps, words):
    (tmp_path / "job").write_text(json.dumps(items(1000)))
    result = {**solve(items(1000)), "proof": {"bound": 1, "steps": steps()}}
    status, printed = capped("verify", tmp_path / "job", "-", data=result)
    assert status == 1 and words in printed, printed


@pytest.mark.skipif(EFFORT <= 1, reason="it takes half a minute, so it waits for ROBUSTD_TEST_EFFORT")
def test_the_work_of_checking_a_proof(tmp_path):
    job = items(100_000)
    (tmp_path / "job").write_text(json.dumps(job))
    result = solve(job)

    def verify(fixes):
        proof = {"bound": 0, "steps": [{"fix": {}}] * fixes + [{"close": {}}]}
        return capped("verify", tmp_path / "job", "-", data={**result, "proof": proof})

    status, printed = verify(100_000)
    assert status == 1 and "5e+09 operations" in printed, printed
    edge = int(re.search(r"at step (\d+)", printed)[1])
    assert verify(edge - 1)[0] == 0 and verify(edge)[0] == 1


def test_the_limits_on_requests(launch):
    flags = ["--max-body", 2000, "--max-count", 50, "--max-time-limit", 10, "--max-queue", 7, "--workers", 0]
    daemon, job = launch(*flags, "--notify-allow", "http://127.0.0.1:9"), json.dumps(depots()).encode()
    cap(daemon.process.pid)

    def route(nodes):
        return {
            "problem": {
                "type": "shortest_path",
                "nodes": nodes,
                "arcs": [[0, 1]],
                "costs": [1],
                "source": 0,
                "target": 1,
            }
        }

    for send, edge, refusal in [
        (lambda size: daemon.post("/v1/jobs", job.ljust(size)), 2000, 413),
        (lambda size: daemon.post("/v1/jobs", gzip.compress(job.ljust(size))), 2000, 413),
        (lambda nodes: daemon.post("/v1/jobs", route(nodes)), 50, 422),
        (lambda seconds: daemon.post("/v1/jobs", depots(time_limit=seconds / 1000)), 10_000, 422),
        (lambda length: daemon.post("/v1/jobs", job, {"Idempotency-Key": "k" * length}), 255, 400),
        (
            lambda length: daemon.post(f"/v1/jobs?notify={'http://127.0.0.1:9/'.ljust(length, 'a')}", job),
            2000,
            422,
        ),
        (lambda count: daemon.get(f"/v1/jobs?limit={count}"), 10**9, 400),
    ]:
        assert (send(edge + 1).status, send(edge).status // 100) == (refusal, 2)
    assert [daemon.post("/v1/jobs", job).status for _ in range(2)] == [202, 429]
    assert daemon.post(f"/v1/jobs?wait={10**9 + 1}", job).status == 400


def test_the_default_limit_on_a_body_is_told_before_it_comes(daemon):
    connection = daemon.connect()
    connection.request("POST", "/v1/jobs", headers={"Content-Length": str((256 << 20) + 1)})
    assert connection.getresponse().status == 413


def test_the_limit_on_connections(launch):
    daemon, held = launch("--max-connections", 20), []
    cap(daemon.process.pid)
    for count in range(1, 22):
        held.append(daemon.connect())
        held[-1].request("GET", "/healthz")
        assert held[-1].getresponse().status == (200 if count <= 20 else 503)
    held.pop(0).close()
    eventually(lambda: daemon.get("/healthz").status == 200)
