"""HiGHS in its own process: what it adds, and that a job survives whatever it does."""

import json
import os
import signal
import subprocess
from pathlib import Path

import models
import pytest
from harness import (
    EXAMPLES,
    HAS_HIGHS,
    IS_SANITIZED,
    ROBUSTD,
    depots,
    eventually,
    refusal,
    run,
    solve,
    worst_case,
)
from processes import children, descendants, is_gone, state_of

pytestmark = pytest.mark.waits
needs_highs = pytest.mark.skipif(not HAS_HIGHS, reason="HiGHS is absent")
needs_two_cores = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is only one core")
ENDLESS = models.market_split(6, 50, time_limit=600)
ENDLESS_ON_TWO_CORES = models.market_split(6, 50, time_limit=600, threads=2)
# Our search ends it, but only after HiGHS has joined in.
LONG = models.market_split(3, 24, time_limit=150)


def highs_under(parent):
    """Once it has capped its own memory, which is the last thing before it works."""

    def capped():
        return next((child for child in descendants(parent) if memory_cap(child)), None)

    return eventually(capped)


def engines_of(daemon):
    return [engine for child in children(daemon.process.pid) for engine in children(child)]


def memory_cap(process):
    (line,) = [
        line for line in Path(f"/proc/{process}/limits").read_text().splitlines() if "data size" in line
    ]
    return int(cap) if (cap := line.split()[3]).isdigit() else None


def without_times(result):
    return {key: value for key, value in result.items() if key != "seconds"}


@pytest.fixture
def fake(monkeypatch, tmp_path):
    """Puts fake_highs.py in its place, and gives a function that reads the orders that it got."""
    log = tmp_path / "orders"
    log.touch()

    def behave(behaviour):
        monkeypatch.setenv("ROBUSTD_HIGHS", str(Path(__file__).with_name("fake_highs.py")))
        monkeypatch.setenv("FAKE_HIGHS", behaviour)
        monkeypatch.setenv("FAKE_HIGHS_LOG", str(log))
        return lambda: log.read_text().splitlines()

    return behave


@pytest.fixture(scope="session")
def long_optimum():
    return worst_case(LONG, "--engines", "builtin")


@pytest.fixture
def start_solving(tmp_path):
    started = []

    def start(job):
        (tmp_path / "job.json").write_text(json.dumps(job))
        started.append(subprocess.Popen([ROBUSTD, "solve", tmp_path / "job.json"], stdout=subprocess.PIPE))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.mark.without_highs
def test_the_version_lists_the_engines_found(monkeypatch):
    assert run("--version").stdout.splitlines()[1] == "engines: builtin, glpk" + ", highs" * HAS_HIGHS
    for broken in ("/nowhere", "/bin/false"):
        monkeypatch.setenv("ROBUSTD_HIGHS", broken)
        assert run("--version").stdout.splitlines()[1] == "engines: builtin, glpk"
        assert "not installed" in refusal(depots(), "--engines", "highs")
        assert worst_case(depots(), "--engines", "builtin,highs") == 4.5


def test_the_build_fetched_highs():
    """Or else most of these tests are skipped without a word."""
    if "ROBUSTD_HIGHS" in os.environ or not os.environ.get("CI"):
        pytest.skip("only CI must have HiGHS")
    assert HAS_HIGHS


@pytest.mark.without_highs
def test_a_list_of_engines_is_checked(launch):
    assert 'no engine "cplex"; the engines are builtin, glpk, highs' in refusal(
        depots(), "--engines", "glpk,cplex"
    )
    assert "names no engine" in refusal(depots(), "--engines", ",")
    assert "no engine" in run("serve", "--engines", "scip").stderr
    assert '"threads" is a whole number from 1' in refusal(depots(threads=0))
    daemon = launch("--engines", "GLPK")
    assert daemon.wait(daemon.submit(depots()))["result"]["method"]["engines"] == ["glpk"]
    refused = daemon.post("/v1/jobs", json.loads((EXAMPLES / "portfolio.json").read_text()))
    assert refused.status == 422 and "needs the builtin engine, since an ellipsoid" in refused.json["detail"]


@pytest.mark.without_highs
@pytest.mark.parametrize("engine", ["builtin", "glpk", pytest.param("highs", marks=needs_highs)])
def test_each_engine_alone(engine):
    job = models.budgeted(models.lot_sizing(1))
    result = solve(job, "--engines", engine)
    assert (result["status"], result["method"]["engines"]) == ("optimal", [engine])
    assert result["objective"]["worst_case"] == pytest.approx(worst_case(job), rel=1e-4)
    odd = {
        "type": "milp",
        "costs": [1, 1],
        "rows": [{"indices": [0, 1], "values": [2, 2], "lower": 1, "upper": 1}],
    }
    assert solve({"problem": odd}, "--engines", engine)["status"] == "infeasible"
    open_ended = {
        "type": "milp",
        "costs": [1, 1],
        "rows": [{"indices": [0, 1], "upper": 1}],
        "lower": [None, 0],
    }
    assert solve({"problem": open_ended}, "--engines", engine)["status"] == "unbounded"


def test_a_quick_job_never_starts_it(fake):
    orders = fake("idles")
    for path in EXAMPLES.glob("*.json"):
        assert "highs" not in solve(path, "--threads", 2)["method"]["engines"]
    assert orders() == []


@pytest.mark.slow
@needs_highs
def test_it_closes_what_our_search_cannot():
    assert solve(models.twins(time_limit=1), "--engines", "builtin,glpk")["status"] != "optimal"
    result = solve(models.twins())
    assert (result["status"], result["stopped_by"]) == ("optimal", "gap")
    assert result["objective"]["worst_case"] == 12 and "highs" in result["method"]["engines"]


@pytest.mark.slow
@needs_highs
def test_its_infeasible_is_the_answer_when_time_runs_out():
    job = models.twins(time_limit=20 if IS_SANITIZED else 5)
    job["problem"]["upper"] = [1] * 80 + [0]
    assert solve(job)["status"] == "infeasible"


@needs_highs
def test_a_large_program_goes_to_it():
    job = {"problem": models.large_program()}
    result = solve(job)
    assert "highs" in result["method"]["engines"]
    assert result["relaxation"]["bound"] == pytest.approx(result["objective"]["worst_case"], rel=1e-7)


@pytest.mark.slow
@needs_highs
def test_taking_turns_gives_the_same_answer_each_time(long_optimum):
    first, second = solve(LONG, "--seed", 5), solve(LONG, "--seed", 5)
    assert "highs" in first["method"]["engines"] and without_times(first) == without_times(second)
    assert first["objective"]["worst_case"] == pytest.approx(long_optimum, rel=1e-4)
    assert worst_case(LONG, "--threads", 2) == pytest.approx(long_optimum, rel=1e-4)


@pytest.mark.parametrize(
    "behaviour",
    [
        "crashes",
        "babbles",
        "breaks rows",
        "overstates its bound",
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("hangs", "says infeasible")),
    ],
)
def test_the_job_goes_on_when_it(fake, long_optimum, behaviour):
    orders = fake(behaviour)
    assert worst_case(LONG) == pytest.approx(long_optimum, rel=1e-4)
    assert orders()[0] == "turn with a solution"


@pytest.mark.parametrize("behaviour", ["hangs", "idles"])
def test_a_cancel_does_not_wait_for_it(fake, launch, behaviour):
    orders = fake(behaviour)
    daemon = launch()
    address = daemon.submit(ENDLESS)
    eventually(orders)
    (highs,) = engines_of(daemon)
    record = daemon.post(f"{address}/cancel").json
    assert (record["state"], record["result"]["status"]) == ("cancelled", "feasible")
    assert state_of(highs) is None


@pytest.mark.slow
@needs_highs
def test_the_time_limit_holds_while_it_is_frozen(start_solving):
    process = start_solving({**ENDLESS, "options": {"time_limit": 15 if IS_SANITIZED else 4}})
    highs = highs_under(process.pid)
    os.kill(highs, signal.SIGSTOP)
    result = json.load(process.stdout)
    assert (result["status"], result["stopped_by"]) == ("feasible", "time_limit") and is_gone(highs)


@needs_highs
@pytest.mark.parametrize("frozen", [False, True])
def test_it_dies_with_its_parent(start_solving, launch, frozen):
    daemon = launch()
    daemon.submit(ENDLESS)
    for parent in (start_solving(ENDLESS), daemon.process):
        highs = highs_under(parent.pid)
        os.kill(highs, signal.SIGSTOP if frozen else signal.SIGCONT)
        parent.kill()
        parent.wait()
        eventually(lambda process=highs: is_gone(process))


@pytest.mark.slow
@needs_highs
def test_the_jobs_memory_caps_it(launch, long_optimum):
    daemon = launch("--max-job-memory", "200MiB")
    daemon.submit(ENDLESS)
    assert 100 << 20 < memory_cap(highs_under(daemon.process.pid)) <= 200 << 20
    starved = launch("--max-job-memory", "1MiB")
    result = starved.wait(starved.submit(models.twins(28, time_limit=4)))["result"]
    assert result["stopped_by"] == "time_limit"


@pytest.mark.threads
@needs_two_cores
def test_a_second_core_is_lent_only_while_it_is_idle(fake, launch):
    orders = fake("idles")
    daemon = launch("--workers", 2)
    daemon.submit(ENDLESS_ON_TWO_CORES)
    assert eventually(orders)[0].startswith("free")
    other = daemon.start_endless()
    (highs,) = engines_of(daemon)
    eventually(lambda: any(order.startswith("turn") for order in orders()))
    daemon.post(f"{other}/cancel")
    eventually(lambda: any(order.startswith("free") for order in orders()[-1:]) and state_of(highs) != "T")


@pytest.mark.slow
def test_one_worker_lends_no_core(fake, launch):
    orders = fake("idles")
    launch("--workers", 1).submit(ENDLESS_ON_TWO_CORES)
    eventually(lambda: len(orders()) > 3)
    assert all(order.startswith("turn") for order in orders())
