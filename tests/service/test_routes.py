import csv
import gzip
import io
import json
import socket

import pytest
import yaml
from harness import EXAMPLES, OPENAPI, ROOT, depots, endless, eventually, validate


def test_a_job_and_its_parts(daemon):
    body = json.dumps(depots(), indent=3).encode()
    reply = daemon.post("/v1/jobs?wait=60", body)
    assert (reply.status, reply.json["state"], reply.json["name"]) == (200, "succeeded", "depots")
    address, result = reply.headers["Location"], reply.json["result"]
    assert result["objective"] == {"nominal": 4, "worst_case": 4.5, "best_bound": 4.5, "gap": 0}
    assert result["solution"] == {"indices": [0, 1], "values": [1, 1]}
    assert reply.json["submitted_at"] <= reply.json["started_at"] <= reply.json["finished_at"]
    assert daemon.get(address).json == reply.json
    assert daemon.get(f"{address}/result").json == result
    assert daemon.get(f"{address}/solution").json == result["solution"]
    assert daemon.get(f"{address}/certificate").json == result["certificate"]
    assert daemon.get(f"{address}/input").body == body


def test_parts_are_the_results_own_whatever_the_names_and_the_sweep(daemon):
    job = depots(sweep=[0], guarantee="expected")
    job["problem"]["names"] = ['"certificate":{', "\\", "}}"]
    address = daemon.submit(job)
    result = daemon.wait(address)["result"]
    assert daemon.get(f"{address}/certificate").json == result["certificate"]
    assert daemon.get(f"{address}/solution").json == result["solution"]


@pytest.mark.parametrize("query, headers", [("?format=csv", {}), ("", {"Accept": "text/csv"})])
def test_names_in_csv_are_no_formulas(daemon, query, headers):
    names = ["=1+1", "@x", "-2", 'say "hi", twice', "two\nlines", "Zürich"]
    address = daemon.submit({"problem": {"type": "selection", "choose": 6, "costs": [1] * 6, "names": names}})
    daemon.wait(address)
    rows = list(csv.DictReader(io.StringIO(daemon.get(f"{address}/solution{query}", headers).body.decode())))
    assert [row["name"] for row in rows] == ["'=1+1", "'@x", "'-2", *names[3:]]


def test_gzip(daemon):
    body, headers = json.dumps(depots()).encode(), {"Content-Encoding": "gzip"}
    reply = daemon.post("/v1/jobs?wait=60", gzip.compress(body), headers)
    assert daemon.get(reply.headers["Location"] + "/input").body == body
    assert daemon.post("/v1/jobs", gzip.compress(body)[:-12], headers).status == 400
    assert daemon.post("/v1/jobs", body, headers).status == 400
    assert daemon.post("/v1/jobs", body, {"Content-Encoding": "br"}).status == 415


def test_an_infeasible_job_succeeds_and_says_why(daemon):
    job = depots()
    job["problem"]["elements"] = 4
    address = daemon.submit(job)
    record = daemon.wait(address)
    assert (record["state"], record["result"]["status"]) == ("succeeded", "infeasible")
    assert record["result"]["reason"] == "element 3 is in no set"
    assert daemon.get(f"{address}/solution").status == 409


def test_a_wait_that_runs_out_and_a_time_limit(daemon):
    reply = daemon.post("/v1/jobs?wait=0.05", endless(time_limit=1.5))
    assert reply.status == 202 and "result" not in reply.json
    result = daemon.wait(reply.headers["Location"])["result"]
    assert (result["status"], result["stopped_by"], result["method"]["ratio"]) == (
        "feasible",
        "time_limit",
        None,
    )
    assert daemon.post("/v1/verify", {"job": endless(), "result": result}).json["valid"]


@pytest.mark.threads
def test_events_tell_of_states_and_progress(launch):
    daemon = launch("--workers", 1)
    blocker, address = daemon.start_endless(), daemon.submit(endless(time_limit=1))
    connection = daemon.connect()
    connection.request("GET", f"{address}/events")
    response = connection.getresponse()
    daemon.call("DELETE", blocker)
    blocks = [
        block.split("\n") for block in response.read().decode().split("\n\n") if block.startswith("event")
    ]
    events = [
        (name.removeprefix("event: "), json.loads(data.removeprefix("data: "))) for name, data in blocks
    ]
    assert [data["state"] for name, data in events if name == "state"] == ["queued", "running", "succeeded"]
    incumbents = [data["incumbent"] for name, data in events if name == "progress" and data["incumbent"]]
    assert len(incumbents) > 1 and incumbents == sorted(incumbents, reverse=True)
    assert b'"state":"succeeded"' in daemon.get(f"{address}/events").body


@pytest.mark.threads
def test_head_on_events_sends_no_body(daemon):
    address = daemon.submit(depots())
    with socket.create_connection(("127.0.0.1", daemon.port)) as connection:
        connection.sendall(f"HEAD {address}/events HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        connection.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
        head, rest = connection.makefile("rb").read().split(b"\r\n\r\n", 1)
    assert b"text/event-stream" in head and rest.startswith(b"HTTP/1.1 200")


@pytest.mark.threads
def test_waiting_and_uploading_clients_hold_up_nobody(launch):
    daemon = launch()
    address = daemon.start_endless()
    waiters = [daemon.connect() for _ in range(60)]
    for waiter in waiters:
        waiter.request("GET", f"{address}?wait=600")
    with socket.create_connection(("127.0.0.1", daemon.port)) as uploader:
        uploader.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999999\r\n\r\n{")
        assert daemon.post("/v1/jobs?wait=60", depots()).status == 200
    for waiter in waiters[30:]:
        waiter.close()
    eventually(lambda: b"robustd_connections 31\n" in daemon.get("/metrics").body)
    daemon.post(f"{address}/cancel")
    assert {json.load(waiter.getresponse())["state"] for waiter in waiters[:30]} == {"cancelled"}


def test_evaluate(daemon):
    evaluation = daemon.post("/v1/evaluate", {"job": depots(), "solution": [0, 0, 1]}).json
    assert evaluation["objective"] == {"nominal": 3, "worst_case": 7}
    assert evaluation["worst_case_scenario"] == {"indices": [2], "values": [4]}
    assert evaluation["certificate"]["bound"] == 7
    broken = daemon.post("/v1/evaluate", {"job": depots(), "solution": {"indices": [0]}})
    assert broken.status == 422 and "row 2" in broken.json["detail"] and "element 2" in broken.json["detail"]
    bad_job = daemon.post("/v1/evaluate", {"job": depots(gap=-1), "solution": [0, 0, 1]})
    assert bad_job.json["pointer"] == "/job/options/gap"


@pytest.mark.parametrize(
    "method, path, status",
    [
        ("GET", "/v1/jobs/" + "0" * 32, 404),
        ("GET", "/v1/jobs/%27%20OR%201=1/result", 404),
        ("DELETE", "/v1/jobs/x", 404),
        ("POST", "/v1/jobs/x/cancel", 404),
        ("GET", "/../etc/passwd", 404),
        ("PUT", "/v1/jobs", 405),
        ("GET", "/v1/jobs?state=done", 400),
        ("GET", "/v1/jobs?limit=0", 400),
        ("GET", "/v1/jobs?cursor=x", 400),
        ("POST", "/v1/jobs?wait=soon", 400),
        ("POST", "/v1/jobs", 400),
    ],
)
def test_bad_requests_get_problem_details(daemon, method, path, status):
    reply = daemon.call(method, path)
    assert reply.status == reply.json["status"] == status
    assert reply.headers["Content-Type"] == "application/problem+json"


def test_the_description_is_served_and_is_its_source(daemon):
    assert daemon.get("/openapi.json").json == yaml.safe_load((ROOT / "api" / "openapi.yaml").read_text())
    routes = (ROOT / "server" / "http" / "routes.c").read_text()
    served = {tuple(line.split('"')[1:4:2]) for line in routes.splitlines() if line.startswith('    {"')}
    described = {(method.upper(), path) for path, item in OPENAPI["paths"].items() for method in item}
    assert served - {("GET", "/{file}")} == described - {("GET", "/"), ("GET", "/openapi.json")}


def test_the_descriptions_examples_are_valid_and_work(daemon):
    for name, schema in OPENAPI["components"]["schemas"].items():
        for example in schema.get("examples", []):
            validate(example, {"$ref": f"#/components/schemas/{name}"})
    posted = set()
    for path, item in OPENAPI["paths"].items():
        content = item.get("post", {}).get("requestBody", {}).get("content", {}).get("application/json", {})
        for example in content.get("examples", {}).values():
            validate(example["value"], content["schema"])
            reply = daemon.post(path, example["value"])
            assert reply.status in (200, 202) and reply.json.get("valid", True)
            posted.add(path)
    assert {"/v1/jobs", "/v1/evaluate", "/v1/verify"} <= posted


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_each_example_is_solved_and_verified(daemon, path):
    job = daemon.get(f"/examples/{path.name}").json
    validate(job, {"$ref": "#/components/schemas/Job"})
    result = daemon.post("/v1/jobs?wait=60", job).json["result"]
    assert result["status"] == "optimal" and result["solution"]["names"]
    assert daemon.post("/v1/verify", {"job": job, "result": result}).json["valid"]
    explicit = daemon.post("/v1/convert", job).json
    assert daemon.post("/v1/verify", {"job": explicit, "result": result}).json["valid"]


def test_the_description_lists_the_daemons_types_fields_and_methods(daemon):
    """The page goes by these lists."""

    def refusal(job):
        return daemon.post("/v1/jobs", job).json

    schemas = OPENAPI["components"]["schemas"]
    types = {each["properties"]["type"]["const"]: each for each in schemas.values() if "x-page" in each}
    assert refusal({"problem": {"type": "?"}})["detail"].endswith(", of " + ", ".join([*types, "file"]))
    methods = ", ".join(schemas["Options"]["properties"]["method"]["enum"])
    assert refusal(depots(method="?"))["detail"].endswith(methods)
    fields = {field for each in types.values() for field in each["properties"]} - {"type", "rows", "require"}
    for name, schema in types.items():
        known = {
            field
            for field in fields
            if "unknown field" not in refusal({"problem": {"type": name, field: {}}})["detail"]
        }
        assert known == fields & set(schema["properties"]), name


def test_a_solution_that_can_break_a_row_is_refused_or_reported(daemon):
    job = json.loads((EXAMPLES / "overruns.json").read_text())
    body = {"job": job, "solution": {"indices": [0, 1, 4, 5, 7, 8]}}
    refused = daemon.post("/v1/evaluate", body)
    assert (refused.status, refused.json["pointer"]) == (422, "/solution")
    assert "row 0 (the items chosen may weigh 200 at most)" in refused.json["detail"]
    assert "42 above its limit" in refused.json["detail"]
    [use] = daemon.post("/v1/evaluate?rows=report", body).json["uncertain_rows"]
    assert (use["usual"], use["excess"], use["upper"]) == (200, 42, 200)
    assert daemon.post("/v1/evaluate?rows=ignore", body).status == 400
    kept = daemon.post("/v1/evaluate", {**body, "solution": {"indices": [1, 2]}}).json
    assert kept["certificate"]["rows"][0]["reach"] == pytest.approx(9)
