"""What browsers and other HTTP clients expect: calls from other sites, gzip, and caching."""

import gzip
import json

import pytest
from harness import depots, run

FRIEND = {"Origin": "https://app.example"}
ALLOWED = "Access-Control-Allow-Origin"


@pytest.mark.parametrize("has_keys", [False, True])
def test_the_listed_sites_may_call_and_read(launch, tmp_path, has_keys):
    key = run("key", "app", "--keys", tmp_path / "keys").stdout.strip()
    keys = ["--keys", tmp_path / "keys"] if has_keys else []
    daemon = launch("--cors-origins", "HTTPS://App.example:443/, http://localhost:5173", *keys)
    asked = daemon.call("OPTIONS", "/v1/jobs", headers={**FRIEND, "Access-Control-Request-Method": "POST"})
    assert (asked.status, asked.headers[ALLOWED]) == (204, FRIEND["Origin"])
    assert "DELETE" in asked.headers["Access-Control-Allow-Methods"]
    assert {"Authorization", "Idempotency-Key"} <= set(
        asked.headers["Access-Control-Allow-Headers"].split(", ")
    )
    refused = daemon.post("/v1/jobs", b"{", FRIEND)
    assert (refused.status, refused.headers[ALLOWED]) == (401 if has_keys else 400, FRIEND["Origin"])
    daemon.key = key
    reply = daemon.post("/v1/jobs", depots(), FRIEND)
    assert reply.status == 202 and "Location" in reply.headers["Access-Control-Expose-Headers"]
    for origin in ["http://app.example", "https://app.example:444", "https://app.example.org", "null", "*"]:
        for method in ("OPTIONS", "GET"):
            reply = daemon.call(method, "/v1/jobs", headers={"Origin": origin})
            assert ALLOWED not in reply.headers and "Origin" in reply.headers.get_all("Vary")
            assert has_keys or reply.status == 403


def test_all_sites_may_call_only_with_keys(launch, tmp_path):
    run("key", "app", "--keys", tmp_path / "keys")
    assert (
        launch("--cors-origins", "*", "--keys", tmp_path / "keys").get("/v1/jobs", FRIEND).headers[ALLOWED]
        == "*"
    )
    for origins in ["*", "app.example", "https://app.example/page", "https://*.example", "https://"]:
        done = run("serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "data", "--cors-origins", origins)
        assert done.returncode == 2 and f'--cors-origins has "{origins}"' in done.stderr


def test_answers_are_gzipped_for_those_who_accept_it(daemon):
    address = daemon.submit({"problem": {"type": "selection", "choose": 5, "costs": list(range(40_000))}})
    daemon.wait(address)
    plain = daemon.get(f"{address}/input")
    assert plain.headers["Vary"] == "Accept-Encoding"
    for accepted in ["gzip", "br, GZIP;q=0.5", "*", "deflate , gzip ; q=1"]:
        reply = daemon.get(f"{address}/input", {"Accept-Encoding": accepted})
        assert reply.headers["Content-Encoding"] == "gzip" and gzip.decompress(reply.body) == plain.body
        assert len(reply.body) < len(plain.body) / 2
    for accepted in ["", "br", "gzip;q=0", "*, gzip; Q=0.000", "*;q=0", "gzipped"]:
        assert daemon.get(f"{address}/input", {"Accept-Encoding": accepted}).body == plain.body
    for path in ["/healthz", f"{address}/events", f"{address}/solution?format=xlsx"]:
        assert "Content-Encoding" not in daemon.get(path, {"Accept-Encoding": "gzip"}).headers


@pytest.mark.parametrize(
    "part", ["", "/result", "/solution", "/solution?format=csv", "/certificate", "/input"]
)
def test_each_large_part_of_a_job_is_gzipped(daemon, part):
    problem = {"type": "selection", "choose": 3000, "costs": list(range(6000))}
    budget = {"type": "budget", "deviations": {"relative": 0.3}, "gamma": 2000}
    address = daemon.submit({"problem": problem, "uncertainty": budget})
    daemon.wait(address)
    plain = daemon.get(address + part).body
    for _ in range(2):
        assert gzip.decompress(daemon.get(address + part, {"Accept-Encoding": "gzip"}).body) == plain


def test_an_answer_is_not_taken_for_the_last_one_of_its_length(daemon):
    jobs = [{"problem": {"type": "selection", "choose": 1, "costs": [1] * 9000 + [last]}} for last in (2, 3)]
    addresses = [daemon.submit(job) for job in jobs]
    for k in (0, 0, 1, 1, 0):
        reply = daemon.get(f"{addresses[k]}/input", {"Accept-Encoding": "gzip"})
        assert json.loads(gzip.decompress(reply.body)) == jobs[k]


def test_the_pages_files_are_cached_and_jobs_are_not(daemon):
    first, other = daemon.get("/app.js"), daemon.get("/")
    assert first.headers["Cache-Control"] == "no-cache" and first.headers["ETag"] != other.headers["ETag"]
    connection = daemon.connect()
    for tags, status in [(f'"x", {first.headers["ETag"]}', 304), (other.headers["ETag"], 200)]:
        connection.request("GET", "/app.js", headers={"If-None-Match": tags})
        reply = connection.getresponse()
        assert (reply.status, reply.read()) == (status, first.body if status == 200 else b"")
    assert daemon.get("/v1/jobs").headers["Cache-Control"] == "no-store"
