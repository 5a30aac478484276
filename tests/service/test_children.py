"""Jobs are read and solved in child processes, so that a fault costs one job and no more."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from harness import depots, endless, eventually
from processes import children, is_gone, named, state_of

pytestmark = [pytest.mark.waits, pytest.mark.threads]


def solver_of(daemon, other_than=()):
    return eventually(lambda: set(named(daemon.process.pid, "robustd-solver")) - set(other_than)).pop()


def once_busy(solver):
    """It has computed for a while, and so has taken up its job."""
    eventually(lambda: int(Path(f"/proc/{solver}/stat").read_text().rsplit(")", 1)[1].split()[11]) > 30)
    return solver


def test_a_child_lives_on_and_holds_nothing_of_the_daemons(launch, store):
    daemon = launch(*store, "--workers", 1, environment={"PGPASSWORD": "swordfish"})
    daemon.wait(daemon.submit(depots()))
    first = sorted(children(daemon.process.pid))
    assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"
    assert sorted(children(daemon.process.pid)) == first and len(first) == 2
    for child in first:
        assert sorted(path.name for path in Path(f"/proc/{child}/fd").iterdir()) == ["0", "1", "2"]
        assert b"swordfish" not in Path(f"/proc/{child}/environ").read_bytes()


@pytest.mark.parametrize("stop", ["kill", "stop"])
def test_no_child_outlives_the_daemon_not_even_a_frozen_one(launch, stop):
    daemon = launch()
    daemon.start_endless()
    all_of_them = children(daemon.process.pid)
    for child in all_of_them:
        os.kill(child, signal.SIGSTOP)
    getattr(daemon, stop)()
    eventually(lambda: all(map(is_gone, all_of_them)))


def test_a_crash_is_tried_once_more_and_then_fails_that_job_alone(launch, store):
    daemon = launch(*store)
    address = daemon.start_endless()
    first = once_busy(solver_of(daemon))
    neighbour = daemon.start_endless()
    others = set(named(daemon.process.pid, "robustd-solver"))
    eventually(lambda: daemon.get(f"{address}/solution").status == 200)
    os.kill(first, signal.SIGKILL)
    second = once_busy(solver_of(daemon, others))
    assert daemon.state(address) == "running"
    os.kill(second, signal.SIGUSR1)
    record = daemon.wait(address)
    assert record["state"] == "failed" and "twice" in record["error"]["detail"]
    assert f"signal {signal.SIGUSR1}" in record["error"]["detail"]
    assert daemon.get(f"{address}/solution").json["provisional"]
    assert daemon.state(neighbour) == "running"
    assert b"robustd_process_deaths_total 2\n" in daemon.get("/metrics").body


def test_the_death_of_an_idle_child_or_of_the_daemon_counts_against_no_job(launch):
    daemon = launch("--workers", 1)
    for _ in range(3):
        assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"
        for child in children(daemon.process.pid):
            os.kill(child, signal.SIGKILL)
            eventually(lambda child=child: is_gone(child))
    address = daemon.start_endless()
    for _ in range(8):
        daemon.kill()
        daemon.start()
        eventually(lambda: daemon.state(address) != "queued")
    assert daemon.state(address) == "running" and not daemon.log("process_died")


def test_a_hang_past_the_limit_is_ended_and_tried_once_more(launch):
    daemon = launch("--workers", 1)
    address = daemon.submit(endless(time_limit=2))
    eventually(lambda: daemon.get(address).json["progress"]["incumbent"])
    os.kill(frozen := solver_of(daemon), signal.SIGSTOP)
    assert daemon.wait(address)["result"]["stopped_by"] == "time_limit"
    assert is_gone(frozen) and ["hung" in entry["cause"] for entry in daemon.log("process_died")] == [True]


def test_a_cancel_that_is_not_obeyed_kills_the_process_and_keeps_the_solution(launch):
    daemon = launch("--workers", 1)
    address = daemon.start_endless()
    eventually(lambda: daemon.get(f"{address}/solution").status == 200)
    os.kill(frozen := solver_of(daemon), signal.SIGSTOP)
    daemon.post(f"{address}/cancel")
    record = daemon.wait(address)
    assert (record["state"], record["result"]["status"]) == ("cancelled", "feasible") and is_gone(frozen)
    assert daemon.post("/v1/verify", {"job": endless(), "result": record}).json["valid"]
    assert daemon.wait(daemon.submit(depots()))["state"] == "succeeded"


LARGE = {"problem": {"type": "selection", "choose": 1, "costs": [1] * 3_000_000}}


@pytest.mark.parametrize(
    "route, body",
    [
        ("jobs", LARGE),
        ("convert", LARGE),
        ("evaluate", {"job": LARGE, "solution": {"indices": [0]}}),
        ("verify", {"job": LARGE, "result": {"status": "optimal"}}),
        ("inspect", {"data": "item,cost\n" + "".join(f"i{j},1\n" for j in range(500_000))}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_request_that_crashes_its_reader_gets_a_500(launch, route, body):
    """A reader is killed whenever it has begun to fill its memory, as if that did it."""
    daemon = launch("--workers", 0)

    def megabytes(process):
        return int(Path(f"/proc/{process}/statm").read_text().split()[1]) / 256

    daemon.post("/v1/convert", depots())
    idle = megabytes(children(daemon.process.pid)[0])
    with ThreadPoolExecutor(1) as client:
        reply = client.submit(daemon.post, f"/v1/{route}", body)
        while not reply.done():
            for reader in named(daemon.process.pid, "robustd-reader"):
                try:
                    if megabytes(reader) > idle + 25:
                        os.kill(reader, signal.SIGKILL)
                except OSError:
                    continue
    assert reply.result().status == 500 and "its process was killed" in reply.result().json["detail"]
    assert daemon.post("/v1/convert", depots()).status == 200


def test_a_job_has_idle_cores_only_until_another_job_needs_them(launch):
    daemon = launch("--workers", 3)
    job = endless()
    job["options"] |= {"threads": 3, "sweep": [0, 1, 2, 3, 4, 5]}
    job["uncertainty"] = {"type": "budget", "deviations": {"relative": 0.5}, "gamma": 6}
    daemon.post("/v1/jobs", job)
    tasks = Path(f"/proc/{solver_of(daemon)}/task")

    def count_running():
        return sum(state_of(task.name) == "R" for task in tasks.iterdir())

    eventually(lambda: count_running() >= 2)
    for _ in range(2):
        daemon.post("/v1/jobs", endless())
    eventually(lambda: len(named(daemon.process.pid, "robustd-solver")) >= 3)
    eventually(lambda: all(count_running() <= 1 for _ in range(200)))
