"""What a released daemon stored opens whole. That daemon is built from the repository's history."""

import fcntl
import itertools
import json
import os
import shutil
import signal
import subprocess

import numpy as np
import pytest
from harness import MISSPELT, RELEASES, ROBUSTD, ROOT, depots, eventually, preloadable, run
from receiver import Receiver

pytestmark = pytest.mark.waits
FORMAT = "SELECT value FROM robustd_settings WHERE name = 'format'"
PAUSE_IN_THE_MIGRATION = """
CREATE FUNCTION pause() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(600); END';
CREATE EVENT TRIGGER pause ON ddl_command_end WHEN TAG IN ('CREATE INDEX') EXECUTE FUNCTION pause();
"""


@pytest.fixture(scope="session", params=RELEASES.values())
def released(request):
    folder = ROOT / "build" / f"release-{request.param}"
    folder.mkdir(parents=True, exist_ok=True)
    program = folder / "build" / "robustd"
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not program.exists():
            source = subprocess.run(["git", "archive", request.param], cwd=ROOT, capture_output=True)
            if source.returncode:
                pytest.skip(f"this copy's history lacks the commit {request.param}")
            subprocess.run(["tar", "-x"], input=source.stdout, cwd=folder, check=True)
            for step in (
                "-S . -B build -DCMAKE_BUILD_TYPE=None -DCMAKE_RULE_MESSAGES=OFF",
                "--build build --target robustd --parallel 2",
            ):
                subprocess.run(["cmake", *step.split()], cwd=folder, check=True, capture_output=True)
    return program


def all_that_it_tells(daemon, addresses):
    paths = [address + part for address in addresses for part in ("", "/input", "/result", "/receipt")]
    keys = [(key["kid"], key["x"]) for key in daemon.get("/.well-known/jwks.json").json["keys"]]
    return keys + [reply.body if reply.status == 200 else reply.status for reply in map(daemon.get, paths)]


class OldStore:
    """Jobs in every state, left by a kill."""

    def __init__(self, launch, released, store):
        old = self.daemon = launch(*store, "--workers", 1, "--max-job-memory", "4MiB", program=released)
        self.first = old.post("/v1/jobs", {**depots(), "name": "Köln ✓"}, {"Idempotency-Key": "k"}).json["id"]
        failing = {"problem": {"type": "selection", "choose": 5, "costs": [1] * 1_500_000}}
        self.ended = [f"/v1/jobs/{self.first}", old.submit(failing)]
        self.running, self.queued = old.start_endless(), old.submit(depots())
        self.ended.append(old.submit(depots()))
        old.post(f"{self.ended[-1]}/cancel")
        assert [old.state(address) for address in self.ended] == ["succeeded", "failed", "cancelled"]
        self.told = all_that_it_tells(old, self.ended)
        old.kill()
        old.program, old.flags = ROBUSTD, list(store)

    def assert_opens_whole(self):
        new = self.daemon
        new.start()
        assert all_that_it_tells(new, self.ended) == self.told
        repeated = new.post("/v1/jobs", {**depots(), "name": "Köln ✓"}, {"Idempotency-Key": "k"})
        assert repeated.json["id"] == self.first
        assert new.wait(self.queued)["result"]["objective"]["worst_case"] == 4.5
        assert new.state(self.running) in ("queued", "running")
        assert new.wait(new.submit(MISSPELT))["warnings"]
        new.stop()


def test_a_released_store_opens_whole(launch, released, store):
    old = OldStore(launch, released, store)
    old.assert_opens_whole()
    old.assert_opens_whole()
    command = [released, "serve", "--listen", "127.0.0.1:0", "--data", old.daemon.folder / "data", *store]
    assert b"from a newer robustd" in subprocess.run(command, capture_output=True, timeout=60).stderr


@pytest.mark.slow
def test_a_kill_at_each_write_of_sqlites_migration(launch, released, tmp_path):
    killer = preloadable("kill_at_write", tmp_path)
    old = OldStore(launch, released, [])
    data, kept = old.daemon.folder / "data", tmp_path / "kept"
    shutil.copytree(data, kept)
    for write in itertools.count(1):
        killing = {
            "LD_PRELOAD": killer,
            "KILL_AT_WRITE": str(write),
            "ASAN_OPTIONS": "verify_asan_link_order=0",
        }
        command = [ROBUSTD, "serve", "--listen", "127.0.0.1:0", "--workers", "0", "--data", data]
        with subprocess.Popen(command, stderr=subprocess.PIPE, env={**os.environ, **killing}) as process:
            got_through = any(b'"listening"' in line for line in process.stderr)
            process.kill()
        assert process.returncode == -signal.SIGKILL
        old.assert_opens_whole()
        if got_through:
            break
        shutil.rmtree(data)
        shutil.copytree(kept, data)
    assert write > 4


def test_a_kill_in_postgresqls_migration(launch, released, postgres):
    url = postgres.new_database()
    old = OldStore(launch, released, ["--database", url, "--lease", "2"])
    before = postgres.sql(url, FORMAT)
    postgres.sql(url, PAUSE_IN_THE_MIGRATION)
    sleeper = "FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()"
    with subprocess.Popen([ROBUSTD, "serve", "--listen", "127.0.0.1:0", "--database", url]) as process:
        eventually(lambda: postgres.sql(url, f"SELECT 1 {sleeper}"))
        process.kill()
    postgres.sql(url, f"SELECT pg_cancel_backend(pid) {sleeper}; DROP EVENT TRIGGER pause")
    assert postgres.sql(url, FORMAT) == before
    old.assert_opens_whole()


def test_a_released_daemon_works_on_beside_a_new_one(launch, released, postgres):
    url = postgres.new_database()
    old = launch("--database", url, program=released)
    running = old.start_endless()
    with Receiver() as receiver:
        new = launch("--database", url, "--workers", 0, "--notify-allow", receiver.url)
        told = new.post(f"/v1/jobs?wait=60&notify={receiver.url}", depots()).json
        assert told["state"] == "succeeded"
        assert eventually(lambda: receiver.posts)[0].record["id"] == told["id"]
    assert new.wait(old.submit(depots()))["state"] == "succeeded"
    new.post(f"{running}/cancel")
    assert old.wait(running)["result"]["status"] == "feasible"
    assert old.call("DELETE", f"/v1/jobs/{told['id']}").status == 204
    assert not old.log("store_failed") and not old.log("job_recovered")


def test_a_released_daemon_takes_over_and_deletes_a_job_with_a_checkpoint(launch, released, postgres):
    url = postgres.new_database()
    old = launch("--database", url, "--workers", 1, program=released)
    blocker = old.start_endless()
    new = launch("--database", url, "--workers", 1, "--lease", 1)
    address = new.start_endless()
    eventually(lambda: new.get(f"{address}/solution").status == 200)
    new.kill()
    old.call("DELETE", blocker)
    eventually(lambda: old.log("job_recovered") and old.state(address) == "running")
    assert old.call("DELETE", address).status == 204
    assert postgres.sql(url, "SELECT count(*) FROM robustd_checkpoints") == "0"
    assert not old.log("store_failed")


@pytest.mark.slow
def test_no_timeout_covers_postgresqls_migration(launch, released, postgres):
    """It outlasts both the server's timeout and the daemon's patience."""
    url = postgres.new_database()
    launch("--database", url, program=released).stop()
    report = "ASSERT current_setting(''statement_timeout'') = ''0''; PERFORM pg_sleep(8);"
    pause = PAUSE_IN_THE_MIGRATION.replace("PERFORM pg_sleep(600);", report).replace(
        "CREATE INDEX", "CREATE TABLE"
    )
    postgres.sql(url, pause)
    assert launch("--database", url).post("/v1/jobs?wait=60", depots()).json["state"] == "succeeded"


@pytest.mark.parametrize("digits, spread", [(4, 0), (6, 0), (9, 3)])
def test_a_released_result_under_a_rounded_covariance_still_verifies(released, tmp_path, digits, spread):
    """Its scenario lies in the range of that release's factor."""
    for seed in range(6):
        root = np.random.default_rng(seed).normal(size=(30, 12)) * 0.7 ** np.arange(12)
        root *= np.logspace(0, -spread, 30)[:, None]
        covariance = (root @ root.T).round(digits).tolist()
        job = {
            "problem": {"type": "selection", "choose": 30, "costs": [1] * 30},
            "uncertainty": {"type": "ellipsoid", "covariance": covariance, "two_sided": True},
        }
        (path := tmp_path / "job.json").write_text(json.dumps(job))
        result = subprocess.check_output([released, "solve", path])
        assert run("verify", path, "-", input=result).returncode == 0, seed
