"""What PostgreSQL and libpq do when a server is demoted, frozen or set up badly."""

import contextlib
import signal
from concurrent.futures import ThreadPoolExecutor

from harness import depots, eventually, run
from postgres import Postgres

LISTENERS = "SELECT count(*) FROM pg_stat_activity WHERE query = 'LISTEN robustd'"


def test_a_daemon_follows_a_switchover_and_listens_again(launch):
    with contextlib.closing(Postgres()) as first:
        url = first.new_database()
        with contextlib.closing(second := first.standby()):
            moved = url.replace(str(first.folder), str(second.folder))
            daemon = launch("--database", url.replace(str(first.folder), f"{first.folder},{second.folder}"))
            before = daemon.wait(daemon.submit(depots()))
            eventually(lambda: second.sql(moved, "SELECT state FROM robustd_jobs") == "succeeded")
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
