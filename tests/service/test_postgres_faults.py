"""What PostgreSQL and libpq do when a server is demoted, frozen or set up badly."""

import contextlib
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import models
import pytest
from harness import depots, eventually, run
from postgres import Postgres
from relay import Relay

pytestmark = pytest.mark.waits
CONNECTIONS = 8  # in a daemon's pool
LISTENERS = "SELECT count(*) FROM pg_stat_activity WHERE query = 'LISTEN robustd'"


def test_a_daemon_follows_a_switchover_and_listens_again(launch):
    with contextlib.closing(Postgres()) as first:
        url = first.new_database()
        with contextlib.closing(second := first.standby()):
            moved = url.replace(str(first.folder), str(second.folder))
            daemon = launch("--database", url.replace(str(first.folder), f"{first.folder},{second.folder}"))
            before = daemon.wait(daemon.submit(depots()))
            written = first.sql(url, "SELECT pg_current_wal_flush_lsn()")
            eventually(lambda: second.sql(moved, f"SELECT pg_last_wal_replay_lsn() >= '{written}'") == "t")
            assert second.sql(moved, "SELECT state FROM robustd_jobs") == "succeeded"
            first.demote()
            eventually(lambda: daemon.get("/readyz").status == 503)
            second.tool("pg_ctl", "promote", "--wait", "--pgdata=data")
            assert daemon.get("/readyz").status == 200
            assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"
            assert daemon.get(f"/v1/jobs/{before['id']}").json == before
            eventually(lambda: second.sql(moved, LISTENERS) == "1")
            daemon.stop()


def test_a_standby_that_is_listed_first_is_passed_over(launch):
    with contextlib.closing(Postgres()) as primary:
        url = primary.new_database()
        with contextlib.closing(standby := primary.standby()):
            daemon = launch(
                "--database", url.replace(str(primary.folder), f"{standby.folder},{primary.folder}")
            )
            assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"
            daemon.stop()


def test_a_frozen_database_gets_503s_and_is_used_again_when_it_thaws(launch):
    """There are more requests than connections, and none may wait for the thaw."""
    with contextlib.closing(Postgres()) as server:
        daemon = launch("--database", server.new_database())
        address = daemon.submit(depots())
        daemon.wait(address)
        server.signal_all(signal.SIGSTOP)
        try:
            with ThreadPoolExecutor(30) as clients:
                replies = list(clients.map(daemon.get, ["/readyz", address] * 15))
            assert {reply.status for reply in replies} == {503} and daemon.get("/healthz").status == 200
        finally:
            server.signal_all(signal.SIGCONT)
        eventually(lambda: daemon.get("/readyz").status == 200)
        assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"
        daemon.stop()


@pytest.mark.threads
@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "order 7"}], ids=["several jobs", "one job"])
def test_submissions_that_hold_every_connection_go_on_while_a_worker_waits_for_one(launch, postgres, headers):
    url = postgres.new_database()
    daemon = launch("--database", url)
    assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"
    held_up = f"SELECT count(*) >= {CONNECTIONS} FROM pg_locks WHERE NOT granted"
    with ThreadPoolExecutor(CONNECTIONS) as clients:
        with postgres.session(url, "BEGIN; LOCK robustd_jobs IN SHARE MODE"):
            replies = clients.map(
                lambda _: daemon.post("/v1/jobs?wait=60", depots(), headers), range(CONNECTIONS)
            )
            eventually(lambda: postgres.sql(url, held_up) == "t")
            time.sleep(1.2)  # an idle worker looks for a job once a second
        assert [(reply.status, reply.json.get("state")) for reply in replies] == [
            (200, "succeeded")
        ] * CONNECTIONS


def test_a_latin1_database_is_refused_at_start(postgres):
    url = postgres.new_database("ENCODING 'LATIN1' TEMPLATE template0")
    done = run("serve", "--listen", "127.0.0.1:0", "--database", url)
    assert done.returncode == 2 and "LATIN1" in done.stderr and "UTF8" in done.stderr


def test_a_result_that_the_store_does_not_take_fails_its_job_alone(launch, postgres):
    url = postgres.new_database()
    daemon = launch("--database", url)
    postgres.sql(url, "ALTER TABLE robustd_outcomes ADD CHECK (length(body) < 1000)")
    large, small = daemon.submit(depots(sweep=[0, 1, 2])), daemon.submit(depots())
    error = daemon.wait(large)["error"]
    assert error["status"] == 413 and "the store does not take" in error["detail"]
    assert daemon.wait(small)["state"] == "succeeded"


def test_a_large_result_that_stalls_on_its_way_is_sent_again(launch, postgres):
    job = models.with_large_certificate(models.market_split(1, 4, time_limit=600), 100, 17_000)
    with contextlib.closing(Relay(postgres, 3_000_000)) as relay:
        daemon = launch(
            "--database", postgres.new_database().replace(str(postgres.folder), str(relay.folder))
        )
        address = daemon.submit(job)
        assert daemon.wait(address)["result"]["status"] == "optimal"
        assert relay.has_stalled.is_set() and len(daemon.get(f"{address}/result").body) > 11 << 20
        assert "the server does not answer" in [entry["detail"] for entry in daemon.log("store_failed")]
        daemon.stop()


def test_statistics_from_a_backlog_make_no_claim_read_the_finished_jobs(launch, postgres):
    """They say that every job is queued, so the owner's first job seems as good as its first queued one."""
    url = postgres.new_database()
    front = launch("--database", url, "--workers", 0)
    addresses = [front.submit(depots()) for _ in range(200)]
    front.stop()
    postgres.sql(url, "ANALYZE")
    daemon = launch("--database", url)
    assert daemon.wait(addresses[-1])["state"] == daemon.wait(daemon.submit(depots()))["state"] == "succeeded"
    daemon.stop()
    others = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
    eventually(lambda: postgres.sql(url, others) == "1")
    read = "SELECT idx_tup_read FROM pg_stat_user_indexes WHERE indexrelname = 'robustd_by_{}'"
    assert postgres.sql(url, read.format("owner")) == "0" != postgres.sql(url, read.format("state"))


def test_other_daemons_hear_of_every_job_in_a_large_commit(launch, postgres):
    url = postgres.new_database()
    front = launch("--database", url, "--workers", 0)
    for _ in range(150):
        front.post(front.submit(depots()) + "/cancel")
    front.stop()
    postgres.sql(url, "UPDATE robustd_jobs SET finished_at = 1")
    with postgres.session(url, "LISTEN robustd") as listener:
        launch("--database", url, "--retention", "1s")
        eventually(lambda: postgres.sql(url, "SELECT count(*) FROM robustd_jobs") == "0")
        heard = listener.communicate("SELECT 2; SELECT 3;")[0]
    assert heard.count("Asynchronous notification") == 150
