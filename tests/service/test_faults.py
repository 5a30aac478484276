"""Nothing that got a 202 is lost, whatever breaks."""

import contextlib
import http.client
import itertools
import json
import os
import random
import resource
import signal
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import models
import pytest
from harness import ENDED, HAS_HIGHS, IS_SANITIZED, depots, endless, eventually, seeds
from postgres import Postgres
from processes import children, descendants, is_gone, named

pytestmark = pytest.mark.waits
REFUSE_COMMITS_THAT_REQUEUE = """
CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''not now''; END';
CREATE CONSTRAINT TRIGGER refusal AFTER UPDATE ON robustd_jobs INITIALLY DEFERRED
FOR EACH ROW WHEN (NEW.state = 'queued') EXECUTE FUNCTION refuse();
"""


@contextlib.contextmanager
def load_on(daemon):
    """Submits jobs from three clients. Gives each accepted one's address, and its result if one was seen."""
    accepted, done = {}, threading.Event()

    def submit_some():
        for count in itertools.count(1):
            if done.wait(0.02):
                return
            with contextlib.suppress(OSError, http.client.HTTPException):
                job = depots() if count % 20 else endless(time_limit=0.01)
                reply = daemon.post(f"/v1/jobs?wait={count % 2 / 20}", job)
                assert reply.status in (200, 202, 503)
                if reply.status != 503:
                    accepted[reply.headers["Location"]] = reply.json.get("result")

    with ThreadPoolExecutor(3) as clients:
        futures = [clients.submit(submit_some) for _ in range(3)]
        try:
            yield accepted
        finally:
            done.set()
        for future in futures:
            future.result()


def assert_each_ends_once(daemon, accepted):
    """Gives how many failed. Only a job whose own process died twice may."""
    assert len(accepted) > 20
    records = {address: daemon.wait(address) for address in accepted}
    died_twice = {entry.get("job") for entry in daemon.log("process_died") if entry["times"] == 2}
    for address, record in records.items():
        assert record["state"] == "succeeded" or record["id"] in died_twice, record
        assert accepted[address] in (None, record.get("result")), record
    stored = Counter(
        entry["job"] for entry in daemon.log("job") if entry["outcome"] in ("optimal", "feasible")
    )
    assert max(stored.values()) == 1
    return sum(record["state"] == "failed" for record in records.values())


def test_kills_under_load(launch, store):
    """A result has its seconds in it, so a second one would differ from the one that a client saw.

    Before each kill of the daemon comes one of a child, and no job is spared.
    """
    daemon, rng, engines, kills = launch(*store, "--quiet"), random.Random(), 0, seeds(40)
    with load_on(daemon) as accepted:
        for kill in kills:
            if HAS_HIGHS and kill % 10 == 9:
                accepted[address := daemon.submit(models.market_split(6, 50, time_limit=3))] = None
                eventually(
                    lambda address=address: (
                        named(daemon.process.pid, "robustd-highs") or daemon.state(address) in ENDED
                    )
                )
            time.sleep(rng.uniform(0, 0.2) * (4 if IS_SANITIZED else 1))
            with contextlib.suppress(ProcessLookupError):
                os.kill(rng.choice(eventually(lambda: children(daemon.process.pid))), signal.SIGKILL)
            time.sleep(rng.uniform(0, 0.2) * (4 if IS_SANITIZED else 1))
            orphans = descendants(daemon.process.pid)
            engines += len(named(daemon.process.pid, "robustd-highs"))
            daemon.kill()
            # At once, since a long run uses each process id several times.
            eventually(lambda orphans=orphans: all(map(is_gone, orphans)))
            daemon.start()
    failed = assert_each_ends_once(daemon, accepted)
    deaths = len(daemon.log("process_died"))
    print(f"{len(kills)} kills of each kind, {engines} with an engine, {deaths} of a child at work")
    print(f"{len(accepted)} jobs, {failed} failed")


def test_postgres_restarts_under_load(launch):
    with contextlib.closing(Postgres()) as server:
        daemon = launch("--database", server.new_database(), "--lease", 2)
        with load_on(daemon) as accepted:
            for _ in range(2):
                eventually(lambda known=len(accepted): len(accepted) > known + 20)  # noqa: B008
                server.crash()
                assert daemon.get("/readyz").status == daemon.post("/v1/jobs", depots()).status == 503
                assert daemon.get("/healthz").status == 200
                server.start()
        assert_each_ends_once(daemon, accepted)
        daemon.stop()


@pytest.mark.threads
def test_any_daemon_answers_for_any_job(launch, postgres):
    url = postgres.new_database()
    with ThreadPoolExecutor(1) as starter:
        starting = starter.submit(launch, "--database", url)
        front, back = launch("--database", url, "--workers", 0), starting.result()
    assert front.post("/v1/jobs?wait=60", depots()).json["state"] == "succeeded"
    address = front.start_endless()
    events = front.connect()
    events.request("GET", f"{address}/events")
    stream = events.getresponse()
    front.post(f"{address}/cancel")
    assert b'"state":"cancelled"' in stream.read()
    assert front.wait(address)["result"]["status"] == "feasible"
    assert front.get(f"{address}/receipt").body == back.get(f"{address}/receipt").body
    assert not front.log("job")


@pytest.mark.threads
def test_many_who_wait_on_any_daemon_get_the_stored_record(launch, postgres):
    url = postgres.new_database()
    front, back = launch("--database", url, "--workers", 0), launch("--database", url)
    address, waiters = front.start_endless(), [front.connect() for _ in range(5)]
    for waiter in waiters:
        waiter.request("GET", f"{address}?wait=600")
    eventually(lambda: b"robustd_connections 6\n" in front.get("/metrics").body)
    back.post(f"{address}/cancel")
    assert {waiter.getresponse().read() for waiter in waiters} == {back.get(address).body}


def outcomes(daemon):
    return [entry["outcome"] for entry in eventually(lambda: daemon.log("job"))]


@pytest.mark.parametrize("wakes_after_the_end", [False, True])
def test_a_frozen_worker_is_taken_over_and_cannot_write(launch, postgres, wakes_after_the_end):
    url = postgres.new_database()
    frozen = launch("--database", url, "--lease", 1)
    address = frozen.start_endless()
    frozen.process.send_signal(signal.SIGSTOP)
    heir = launch("--database", url)
    eventually(lambda: heir.log("job_recovered") and heir.state(address) == "running")
    if not wakes_after_the_end:
        frozen.process.send_signal(signal.SIGCONT)
        assert outcomes(frozen) == ["abandoned"] and heir.state(address) == "running"
    heir.post(f"{address}/cancel")
    record = heir.wait(address)
    frozen.process.send_signal(signal.SIGCONT)
    assert (outcomes(frozen), outcomes(heir)) == (["abandoned"], ["cancelled"])
    assert frozen.wait(address) == record


def test_a_recovery_is_logged_only_once_it_is_committed(launch, postgres):
    url = postgres.new_database()
    dead = launch("--database", url, "--lease", 1)
    heir = launch("--database", url, "--workers", 0)
    address = dead.start_endless()
    postgres.sql(url, REFUSE_COMMITS_THAT_REQUEUE)
    dead.kill()
    eventually(lambda: heir.log("store_failed"))
    assert not heir.log("job_recovered") and heir.state(address) == "running"
    postgres.sql(url, "DROP TRIGGER refusal ON robustd_jobs")
    assert [entry["state"] for entry in eventually(lambda: heir.log("job_recovered"))] == ["queued"]
    assert heir.state(address) == "queued"


def test_a_live_worker_keeps_its_lease(launch, postgres):
    daemon = launch("--database", postgres.new_database(), "--lease", 2)
    assert daemon.wait(daemon.submit(endless(time_limit=5)))["state"] == "succeeded"
    assert not daemon.log("job_recovered")


def fill_and_recover(daemon, make_room):
    body, accepted = json.dumps(depots()).encode().ljust(200_000), []
    while (reply := daemon.post("/v1/jobs", body)).status == 202:
        accepted.append(reply.headers["Location"])
        assert len(accepted) < 200
    assert reply.status == 503 and accepted
    assert daemon.get(accepted[0]).status == 200
    make_room()
    accepted.append(daemon.submit(body))
    assert {daemon.wait(address)["state"] for address in accepted} == {"succeeded"}
    daemon.kill()
    daemon.start()
    assert [
        f"/v1/jobs/{record['id']}" for record in daemon.get("/v1/jobs?limit=500").json["jobs"]
    ] == accepted[::-1]


def test_files_that_cannot_grow(launch):
    daemon, unlimited = launch("--quiet"), resource.RLIM_INFINITY
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (2 << 20, unlimited))
    fill_and_recover(
        daemon, lambda: resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (unlimited,) * 2)
    )


def test_a_full_disk(launch, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if os.geteuid() or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=12m", "tmpfs", disk]).returncode:
        pytest.skip("a small file system cannot be mounted here")
    try:
        (disk / "ballast").write_bytes(bytes(9 << 20))
        daemon = launch("--data", disk)
        fill_and_recover(daemon, (disk / "ballast").unlink)
        daemon.stop()
    finally:
        subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_job_beyond_its_memory_fails_alone(launch):
    daemon = launch("--max-job-memory", "2MiB", "--workers", 1)
    address = daemon.submit({"problem": {"type": "selection", "choose": 5, "costs": [1] * 300_000}})
    record = daemon.wait(address)
    assert record["state"] == "failed" and "more memory than its limit of 2 MiB" in record["error"]["detail"]
    assert [entry["times"] for entry in daemon.log("process_died")] == [1, 2]
    assert daemon.get(f"{address}/result").status == 409
    assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"


@pytest.mark.threads
def test_concurrent_submit_cancel_delete_and_wait(launch, store):
    """Most telling under ThreadSanitizer."""
    daemon, addresses = launch(*store), []

    def client(seed):
        rng = random.Random(seed)
        for _ in range(25):
            addresses.append(daemon.submit(depots() if rng.random() < 0.7 else endless(time_limit=0.05)))
            method, part = rng.choice(
                [
                    ("POST", "/cancel"),
                    ("DELETE", ""),
                    ("GET", "?wait=5"),
                    ("GET", "/events"),
                    ("GET", "/receipt"),
                ]
            )
            assert daemon.call(method, rng.choice(addresses[-5:]) + part).status in (200, 204, 404, 409)

    with ThreadPoolExecutor(6) as clients:
        list(clients.map(client, range(6)))
    for record in daemon.get("/v1/jobs?limit=1000").json["jobs"]:
        assert "result" in daemon.wait(f"/v1/jobs/{record['id']}")
