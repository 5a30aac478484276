"""Who gets the workers, and when."""

import pytest
from harness import depots, endless, eventually, run

pytestmark = [pytest.mark.waits, pytest.mark.threads]


@pytest.mark.parametrize("workers", [1, 2])
def test_long_jobs_and_their_backlog_hold_up_no_tiny_one(launch, store, workers):
    daemon = launch(*store, "--workers", workers)
    running = [daemon.start_endless() for _ in range(workers)]
    backlog = [daemon.submit(endless()) for _ in range(5)]
    for _ in range(3):
        assert daemon.wait(daemon.submit(depots()))["result"]["objective"]["worst_case"] == 4.5
    assert {daemon.state(address) for address in running} == {"running"}
    assert {daemon.state(address) for address in backlog} == {"queued"}
    daemon.post(f"{running[0]}/cancel")
    eventually(lambda: daemon.state(backlog[0]) == "running")
    assert not daemon.log("process_died")


def test_a_job_has_one_trial_in_the_express_lane(launch, postgres):
    url = postgres.new_database()
    daemon = launch("--database", url, "--workers", 1)
    daemon.start_endless()
    address = daemon.submit(endless())
    eventually(lambda: postgres.sql(url, "SELECT is_long FROM robustd_jobs WHERE state = 'queued'") == "1")
    assert daemon.get(address).json["started_at"] is None and not daemon.log("job")


@pytest.fixture
def keys(tmp_path):
    return {name: run("key", name, "--keys", tmp_path / "keys").stdout.strip() for name in "ab"}


def submit_as(daemon, key, jobs):
    daemon.key = key
    return [daemon.submit(job) for job in jobs]


@pytest.mark.slow
def test_keys_share_a_worker_by_time_and_not_by_count(launch, store, keys, tmp_path):
    """By turns, b's second job would come after a's second."""
    daemon = launch(*store, "--workers", 0, "--keys", tmp_path / "keys")
    slow = submit_as(daemon, keys["a"], [endless(time_limit=3)] * 2)
    quick = submit_as(daemon, keys["b"], [endless(time_limit=0.2)] * 4)
    daemon.stop()
    daemon.flags += ["--workers", "1"]
    daemon.start()
    last_quick = max(daemon.wait(address)["finished_at"] for address in quick)
    daemon.key = keys["a"]
    assert last_quick <= daemon.wait(slow[1])["started_at"]


def test_a_key_that_holds_a_worker_leaves_the_next_to_one_that_holds_none(launch, store, keys, tmp_path):
    daemon = launch(*store, "--workers", 0, "--keys", tmp_path / "keys")
    jobs = {name: submit_as(daemon, key, [endless()] * 2) for name, key in keys.items()}
    daemon.stop()
    daemon.flags += ["--workers", "2"]
    daemon.start()
    for name, (first, second) in jobs.items():
        daemon.key = keys[name]
        eventually(lambda first=first: daemon.state(first) == "running")
        assert daemon.state(second) == "queued"
