"""The best solution so far is durable, and a job goes on from it."""

import contextlib
import io
import json
import random
import signal
import sqlite3

import models
import openpyxl
import pytest
from harness import endless, eventually, solve
from staged import endless_with_parameters

pytestmark = pytest.mark.waits


def provisional_solution(daemon, address):
    return eventually(lambda: (reply := daemon.get(f"{address}/solution")).status == 200 and reply)


def worst_case_of(daemon, job, solution):
    return daemon.post("/v1/evaluate", {"job": job, "solution": solution}).json["objective"]["worst_case"]


def restart(daemon, *flags):
    daemon.kill()
    daemon.flags += map(str, flags)
    daemon.start()


def with_rows():
    box = {"type": "budget", "deviations": {"relative": 0.1}, "gamma": 1}
    return endless() | {"uncertain_rows": [{"row": 0, "uncertainty": box}]}


def with_history(time_limit=12):
    rng = random.Random(1)
    days = [[1 + rng.randint(0, 1) / 100 for _ in range(900)] for _ in range(24)]
    return endless(time_limit) | {"uncertainty": {"type": "history", "observations": days, "fit": "budget"}}


def has_stored_its_set(daemon):
    with contextlib.closing(sqlite3.connect(daemon.folder / "data" / "robustd.db")) as database:
        (body,) = database.execute("SELECT body FROM robustd_checkpoints").fetchone()
    return len(json.loads(body)["history"]["choice"]["trials"]) > 1


def await_its_set(daemon):
    """Under a sanitizer, the trials take a minute of a core that other tests share."""
    eventually(lambda: has_stored_its_set(daemon), seconds=400)


KINDS = {
    "plain": endless(),
    "strategy": endless() | {"options": {"time_limit": 600, "guarantee": "expected"}},
    "sweep and proof": endless() | {"options": {"time_limit": 600, "sweep": [1, 2], "proof": True}},
    "questions": endless()
    | {"simulation": {}, "options": {"time_limit": 600, "solutions": 3, "sensitivity": True}},
    "rows": with_rows(),
    "history": with_history(),
    "parameters": endless_with_parameters(),
}


def test_a_running_job_serves_its_solution_as_provisional(launch, store):
    daemon = launch(*store)
    address = daemon.start_endless()
    reply = provisional_solution(daemon, address)
    assert reply.json["provisional"] is True and reply.headers["Robustd-Provisional"] == "true"
    assert worst_case_of(daemon, endless(), reply.json) >= daemon.get(address).json["progress"]["incumbent"]
    assert "provisional-" in daemon.get(f"{address}/solution?format=csv").headers["Content-Disposition"]
    assert openpyxl.load_workbook(io.BytesIO(daemon.get(f"{address}/solution?format=xlsx").body)).sheetnames
    assert daemon.get(f"{address}/result").status == 409
    daemon.post(f"{address}/cancel")
    record, reply = daemon.wait(address), daemon.get(f"{address}/solution")
    assert reply.json == record["result"]["solution"] and "Robustd-Provisional" not in reply.headers


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_that_is_cancelled_while_it_waits_answers_with_its_solution(launch, store, kind):
    daemon, job = launch(*store), KINDS[kind]
    address = daemon.submit(job)
    provisional_solution(daemon, address)
    restart(daemon, "--workers", 0)
    eventually(lambda: daemon.state(address) == "queued")
    saved = daemon.get(f"{address}/solution").json
    record = daemon.post(f"{address}/cancel").json
    result = record["result"]
    assert (record["state"], result["stopped_by"]) == ("cancelled", "cancel")
    assert result["solution"] | {"provisional": True} == saved
    assert record["progress"]["incumbent"] == result["objective"]["worst_case"]
    assert daemon.post("/v1/verify", {"job": job, "result": record}).json["valid"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_goes_on_from_its_solution_even_with_no_time_left(launch, kind):
    daemon, job = launch(), KINDS[kind]
    address = daemon.submit(job)
    provisional_solution(daemon, address)
    if kind == "history":
        await_its_set(daemon)
    restart(daemon, "--workers", 0)
    before = daemon.get(address).json["progress"]
    restart(daemon, "--workers", 1, "--max-time-limit", 0.5)
    record = daemon.wait(address)
    result = record["result"]
    assert record["state"] == "succeeded" and result["seconds"] >= 1
    assert result["objective"]["worst_case"] <= before["incumbent"] + 1e-9
    assert result["objective"]["best_bound"] >= before["bound"] - 1e-9
    assert daemon.post("/v1/verify", {"job": job, "result": record}).json["valid"]


@pytest.mark.slow
def test_a_job_ends_though_no_daemon_lives_as_long_as_its_limit(launch, store):
    """Each run is ended once its time has been noted, which is long before a whole limit."""
    daemon = launch(*store, "--grace", 0)
    address = daemon.submit(endless(time_limit=5))
    for _ in range(8):
        eventually(lambda: daemon.state(address) != "queued")
        if (record := daemon.get(f"{address}?wait=1.5").json)["state"] == "succeeded":
            break
        daemon.process.send_signal(signal.SIGTERM)
        daemon.process.wait(60)
        daemon.start()
    assert record["result"]["stopped_by"] == "time_limit" and record["result"]["seconds"] >= 5


def test_another_daemon_goes_on_from_the_solution(launch, postgres):
    url = postgres.new_database()
    dead = launch("--database", url, "--lease", 1)
    address = dead.start_endless()
    value = worst_case_of(dead, endless(), provisional_solution(dead, address).json)
    dead.kill()
    heir = launch("--database", url, "--max-time-limit", 0.5)
    assert heir.wait(address)["result"]["objective"]["worst_case"] <= value
    assert postgres.sql(url, "SELECT count(*) FROM robustd_checkpoints") == "0"


def test_at_the_memory_cap_the_answer_is_the_best_solution(launch):
    daemon = launch("--max-job-memory", "1MiB")
    record = daemon.wait(daemon.submit(endless()))
    assert record["state"] == "succeeded"
    for result in (record["result"], solve(endless(), "--max-job-memory", "1MiB")):
        assert (result["status"], result["stopped_by"]) == ("feasible", "memory_limit")
        assert "limit of 1 MiB" in result["warnings"][-1]["detail"]
        assert daemon.post("/v1/verify", {"job": endless(), "result": result}).json["valid"]


def test_a_checkpoint_is_made_however_little_memory_the_search_leaves(launch):
    """Its text alone is about as large as the cap."""
    job = models.with_large_certificate(models.market_split(6, 50, time_limit=600), 1000, 9500)
    daemon = launch("--max-job-memory", "64MiB", "--engines", "builtin")
    address = daemon.submit(job)
    assert provisional_solution(daemon, address).json["provisional"]


@pytest.mark.parametrize("is_cancelled", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_a_history_keeps_its_plain_plan_until_it_has_chosen_a_set(launch, is_cancelled):
    daemon, job = launch(), with_history(time_limit=600)
    job["uncertainty"]["fit"] = "auto"
    address = daemon.submit(job)
    provisional_solution(daemon, address)
    restart(daemon, "--workers", 0)
    assert not has_stored_its_set(daemon)
    if not is_cancelled:
        restart(daemon, "--workers", 1)
        await_its_set(daemon)
    daemon.post(f"{address}/cancel")
    result = daemon.wait(address)["result"]
    history = result["history"]
    assert ("fit_cut_short" in [warning["code"] for warning in result.get("warnings", [])]) == is_cancelled
    assert not is_cancelled or result["solution"] == history["backtest"]["plain"]["solution"]
    assert daemon.post("/v1/verify", {"job": job, "result": result}).json["valid"]
