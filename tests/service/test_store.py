"""One suite for both stores."""

import json
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
import robustd
from harness import MISSPELT, depots, endless, eventually, run

pytestmark = pytest.mark.waits


def test_list_filters_and_pages_newest_first(launch, store):
    daemon = launch(*store, "--workers", 0)
    names = [f"job {k}'); DROP TABLE robustd_jobs; -- ✓" for k in range(7)]
    addresses = [daemon.submit({**depots(), "name": name}) for name in names]
    daemon.post(f"{addresses[2]}/cancel")
    listed, query = [], "limit=3"
    while query:
        page = daemon.get(f"/v1/jobs?{query}").json
        listed += [record["name"] for record in page["jobs"]]
        query = page["next"] and f"limit=3&cursor={page['next']}"
    assert listed == names[::-1]
    assert [record["name"] for record in daemon.get("/v1/jobs?state=cancelled").json["jobs"]] == [names[2]]


def test_an_idempotency_key_gives_one_job(launch, store):
    daemon, headers = launch(*store), {"Idempotency-Key": "order 7"}
    with ThreadPoolExecutor(8) as clients:
        replies = list(clients.map(lambda _: daemon.post("/v1/jobs?wait=60", depots(), headers), range(8)))
    assert {(reply.status, reply.json["id"]) for reply in replies} == {(200, replies[0].json["id"])}
    assert daemon.post("/v1/jobs", depots(seed=1), headers).status == 422
    assert len(daemon.get("/v1/jobs").json["jobs"]) == 1


def test_cancel_keeps_the_best_solution(launch, store):
    daemon = launch(*store, "--workers", 1)
    running, queued = daemon.start_endless(), daemon.submit(endless())
    assert daemon.get(f"{running}/result").status == 409
    record = daemon.post(f"{queued}/cancel").json
    assert (record["state"], record["result"]["status"]) == ("cancelled", "no_solution")
    daemon.post(f"{running}/cancel")
    record = daemon.wait(running)
    assert (record["state"], record["result"]["stopped_by"]) == ("cancelled", "cancel")
    assert daemon.post("/v1/verify", {"job": endless(), "result": record}).json["valid"]
    assert daemon.post(f"{running}/cancel").json == record


def test_delete_frees_the_worker(launch, store):
    daemon = launch(*store, "--workers", 1)
    address = daemon.start_endless()
    assert daemon.call("DELETE", address).status == 204
    assert daemon.get(address).status == daemon.get(f"{address}/input").status == 404
    assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"


def test_a_large_input_is_kept_whole(launch, store):
    daemon = launch(*store)
    for size in (8 << 20, 9_000_001):
        body = json.dumps(depots()).encode().ljust(size)
        address = daemon.submit(body)
        assert daemon.wait(address)["state"] == "succeeded"
        assert daemon.get(f"{address}/input").body == body


def test_jobs_survive_a_kill(launch, store):
    daemon = launch(*store, "--workers", 1)
    finished = daemon.wait(daemon.submit(depots()))
    running, queued = daemon.start_endless(), daemon.submit(endless(time_limit=1.5))
    key_set = daemon.get("/.well-known/jwks.json").json
    daemon.kill()
    daemon.start()
    assert daemon.get(f"/v1/jobs/{finished['id']}").json == finished
    assert daemon.get("/.well-known/jwks.json").json == key_set
    eventually(lambda: daemon.log("job_recovered") and daemon.state(running) == "running")
    daemon.post(f"{running}/cancel")
    assert daemon.wait(queued)["result"]["status"] == "feasible"


@pytest.mark.threads
def test_sigterm_drains(launch, store):
    daemon = launch(*store, "--grace", 4)
    long = daemon.start_endless()
    short = daemon.submit(endless(time_limit=1.5))
    eventually(lambda: daemon.state(short) == "running")
    daemon.process.send_signal(signal.SIGTERM)
    eventually(lambda: daemon.log("draining"))
    assert daemon.get("/readyz").status == daemon.post("/v1/jobs", depots()).status == 503
    assert daemon.process.wait(60) == 0
    daemon.flags += ["--workers", "0"]
    daemon.start()
    assert (daemon.state(short), daemon.state(long)) == ("succeeded", "queued")
    assert not daemon.log("job_recovered")


def test_a_full_queue_is_refused(launch, store):
    daemon = launch(*store, "--workers", 0, "--max-queue", 3)
    addresses = [daemon.submit(depots()) for _ in range(3)]
    assert daemon.post("/v1/jobs", depots()).status == 429
    daemon.post(f"{addresses[1]}/cancel")
    daemon.submit(depots())
    assert daemon.post("/v1/jobs", depots()).status == 429


def test_retention_removes_only_ended_jobs(launch, store):
    daemon = launch(*store, "--retention", "1s")
    running, ended = daemon.start_endless(), daemon.submit(depots())
    eventually(lambda: daemon.get(ended).status == 404)
    assert daemon.state(running) == "running"


def test_keys_see_only_their_own(launch, store, tmp_path):
    busy, other = (run("key", name, "--keys", tmp_path / "keys").stdout.strip() for name in ("busy", "other"))
    daemon = launch(*store, "--keys", tmp_path / "keys")
    daemon.key = busy
    address = daemon.start_endless()
    daemon.key = other
    for method, part in [
        ("GET", ""),
        ("GET", "/input"),
        ("GET", "/solution"),
        ("GET", "/events"),
        ("POST", "/cancel"),
        ("DELETE", ""),
    ]:
        assert daemon.call(method, address + part).status == 404
    daemon.submit(depots())
    assert len(daemon.get("/v1/jobs").json["jobs"]) == 1


def test_turns_go_on_after_the_queue_was_empty(launch, postgres):
    """Or a job that is being committed just then, with its high turn, would be overtaken for long
    on a daemon of format 3."""
    url = postgres.new_database()
    daemon = launch("--database", url, "--workers", 0)
    for address in [daemon.submit(depots()) for _ in range(3)]:
        daemon.post(f"{address}/cancel")
    daemon.submit(depots())
    assert postgres.sql(url, "SELECT turn FROM robustd_jobs ORDER BY sequence").split() == [
        "0",
        "1",
        "2",
        "2",
    ]


def test_a_newer_store_is_refused_untouched(launch, store, postgres):
    daemon = launch(*store)
    daemon.wait(daemon.submit(depots()))
    daemon.stop()
    path = daemon.folder / "data" / "robustd.db"
    if store:
        postgres.sql(store[1], "UPDATE robustd_settings SET value = '99' WHERE name = 'format'")
    else:
        database = sqlite3.connect(path)
        database.execute("PRAGMA user_version = 99")
        database.close()

    def contents():
        return (
            postgres.sql(store[1], "SELECT * FROM robustd_settings, robustd_jobs")
            if store
            else path.read_bytes()
        )

    before = contents()
    done = run("serve", "--listen", "127.0.0.1:0", "--data", path.parent, *store)
    assert done.returncode == 2 and "format 99, from a newer robustd" in done.stderr
    assert contents() == before


def test_a_record_has_its_warnings_from_the_start(launch, store):
    daemon = launch(*store, "--workers", 0)
    queued = daemon.post("/v1/jobs", MISSPELT).json
    assert queued["state"] == "queued" and [each["code"] for each in queued["warnings"]] == ["unused_column"]
    assert daemon.get("/v1/jobs").json["jobs"] == [queued]
    assert "warnings" not in daemon.post("/v1/jobs", depots()).json


def test_jobs_are_found_by_a_part_of_their_name(launch, store):
    daemon = launch(*store, "--workers", 0)
    client = robustd.Client(daemon.url)
    names = ["Depots 100%", "depots_Köln", "Routes", *(f"old depots {k}" for k in range(60))]
    addresses = [daemon.submit({**depots(), "name": name}) for name in [*names, None]]
    daemon.post(f"{addresses[1]}/cancel")
    for sought in ["DEPOTS", "%", "_", "köln", "'", "s 1"]:
        found = [record["name"] for record in client.jobs(name=sought)]
        assert found == [name for name in names[::-1] if sought.lower() in name.lower()]
    assert [record["name"] for record in client.jobs(name="depots", state="cancelled")] == [names[1]]
    assert len(list(client.jobs(name=""))) == len(addresses)
    assert daemon.get("/v1/jobs?name=%ff").status == 400


@pytest.mark.threads
def test_concurrent_quick_jobs_run_once_and_are_answered_as_stored(launch, store):
    daemon = launch(*store)
    with ThreadPoolExecutor(16) as clients:
        answers = list(clients.map(lambda _: daemon.post("/v1/jobs?wait=60", depots()).json, range(300)))
    for answer in answers:
        assert answer == daemon.get(f"/v1/jobs/{answer['id']}").json
        assert answer["submitted_at"] <= answer["started_at"] <= answer["finished_at"]
    daemon.stop()
    assert [entry["outcome"] for entry in daemon.log("job")] == ["optimal"] * len(answers)


def test_two_daemons_on_one_folder_are_refused(launch):
    done = run("serve", "--listen", "127.0.0.1:0", "--data", launch().folder / "data")
    assert done.returncode == 2 and "another robustd is using this folder" in done.stderr
