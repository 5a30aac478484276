"""`robustd.solve`: the program as a child process, and Python functions as its oracle."""

import contextlib
import itertools
import json
import os
import pickle
import pty
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest
import robustd
from harness import ROOT, depots, endless, eventually
from jupyter_client.manager import start_new_kernel
from staged import winter

CLIENT = str(ROOT / "api" / "clients" / "python")
COSTS, RISKS = [4, 5, 6, 7, 8], robustd.budget([9, 8, 1, 0.5, 2], gamma=1)


def two_cheapest(costs):
    return np.argsort(np.argsort(costs)) < 2


@pytest.fixture(params=["program", "client"])
def solver(request):
    return robustd if request.param == "program" else robustd.Client(request.getfixturevalue("daemon").url)


def test_both_solvers_answer_alike(solver):
    result = solver.solve(depots(), sweep=[0])
    assert (result.worst_case, result.certified_bound, result.stopped_by) == (4.5, 4.5, "gap")
    assert result.sweep[0].worst_case == 3 and solver.verify(result.sweep[0])
    assert robustd.verify(pickle.loads(pickle.dumps(result)))
    assert not solver.verify(result.json | {"solution": {"indices": [0], "values": [1]}}, depots())
    staged = solver.solve(winter())
    assert staged.policy({"north": 200, "south": 320}).value == pytest.approx(staged.worst_case)
    with pytest.raises(robustd.InvalidJob, match="no parameter is named"):
        staged.policy({"east": 1})
    with pytest.raises(robustd.InvalidJob) as refusal:
        solver.solve(depots(), robustd.budget([1, -1, 1], gamma=1))
    assert refusal.value.pointer == "/uncertainty/deviations/1" and "robustd:" not in refusal.value.detail
    with pytest.raises(robustd.InvalidJob, match="for a model of Pyomo"):
        solver.solve(depots(), adaptive=[0])
    with pytest.raises(robustd.InvalidJob, match="a list is neither a problem nor a model"):
        solver.solve([1, 2])


def test_many(solver):
    problem = depots()["problem"]
    jobs = [(problem, robustd.box([k, 0, 40])) for k in range(7)]
    results = solver.solve_many([*jobs, depots(), (problem, None, {"proof": True})], workers=3, gap=0)
    assert [result.worst_case for result in results] == [*range(4, 11), 4.5, 3]
    assert "proof" in results[-1].json and solver.solve_many([]) == []
    with pytest.raises(robustd.InvalidJob, match="job 1: /problem"):
        solver.solve_many([endless(), {"type": "selection"}, endless()], workers=2)


def test_a_model_through_a_daemon(daemon):
    from test_pulp import shops

    problem, stock, rush, serve = shops()
    result = robustd.Client(daemon.url).solve(
        problem, uncertain=[(serve, robustd.box([0, 8]))], adaptive=rush
    )
    assert result.worst_case == pytest.approx(53) and stock["south"].value() == 25
    assert result.policy([10, 28])[rush["south"]["air"]] == pytest.approx(1)


def test_a_missing_program_says_how_to_get_one(monkeypatch, tmp_path):
    program = os.environ["ROBUSTD_PROGRAM"]
    monkeypatch.delenv("ROBUSTD_PROGRAM")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(robustd.Unavailable, match="deploy/wheel"):
        robustd.solve(depots())
    (tmp_path / "robustd").symlink_to(program)
    assert robustd.solve(depots()).worst_case == 4.5
    (tmp_path / "dying").write_text("#!/bin/sh\nkill -9 $$\n")
    (tmp_path / "dying").chmod(0o755)
    with pytest.raises(robustd.JobFailed, match="signal 9"):
        robustd.Program(tmp_path / "dying").solve(depots())


@contextlib.contextmanager
def on_a_terminal(code, folder):
    """Gives the terminal's other end, in a Python that has `job`."""
    (folder / "job.json").write_text(json.dumps(endless()))
    ours, theirs = pty.openpty()
    start = "import json, robustd, signal; signal.signal(2, signal.default_int_handler)\n"
    start += "job = json.load(open('job.json'))\n"
    ends = {"stdin": theirs, "stderr": theirs, "stdout": subprocess.PIPE}
    environment = os.environ | {"PYTHONPATH": CLIENT}
    with subprocess.Popen(
        [sys.executable, "-c", start + code], cwd=folder, env=environment, **ends
    ) as python:
        os.close(theirs)
        try:
            yield python, ours
        finally:
            python.kill()
            os.close(ours)


def await_a_solution(terminal):
    shown = b""
    while b"%" not in shown:
        shown += os.read(terminal, 1000)
    assert b"\rrobustd" in shown


def children_of(process):
    return subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, text=True).stdout.split()


def test_ctrl_c_gives_the_best_so_far(tmp_path):
    code = (
        "r = robustd.solve(job); print(r.status, r.stopped_by, bool(robustd.verify(r)), signal.getsignal(2))"
    )
    with on_a_terminal(code, tmp_path) as (python, terminal):
        await_a_solution(terminal)
        python.send_signal(signal.SIGINT)
        assert python.stdout.read() == b"feasible cancel True <built-in function default_int_handler>\n"


def test_ctrl_c_stops_many(tmp_path):
    code = "print(*(r.stopped_by for r in robustd.solve_many([job] * 3, workers=2)))"
    with on_a_terminal(code, tmp_path) as (python, _):
        eventually(lambda: len(children_of(python)) == 2)
        python.send_signal(signal.SIGINT)
        assert python.stdout.read() == b"cancel cancel cancel\n"


def test_the_program_does_not_outlive_python(tmp_path):
    with on_a_terminal("robustd.solve(job)", tmp_path) as (python, terminal):
        await_a_solution(terminal)
        (child,) = children_of(python)
    state = ["ps", "-o", "stat=", "-p", child]
    assert eventually(lambda: subprocess.run(state, capture_output=True).stdout[:1] in (b"", b"Z"))


@pytest.mark.slow
def test_in_a_notebook():
    manager, kernel = start_new_kernel(env=os.environ | {"PYTHONPATH": CLIENT})
    try:
        kernel.execute(f"import robustd; robustd.solve({endless()})")
        while "%" not in kernel.get_iopub_msg(timeout=60)["content"].get("text", ""):
            pass
        manager.interrupt_kernel()
        while "data" not in (content := kernel.get_iopub_msg(timeout=60)["content"]):
            pass
        assert content["data"]["text/plain"].startswith("<Result feasible: worst case")
    finally:
        kernel.stop_channels()
        manager.shutdown_kernel(now=True)


def test_an_oracle_gets_its_costs_in_the_form_that_they_were_given():
    names = list("abcde")
    for costs, function, chosen in [
        (np.array(COSTS), lambda c: two_cheapest(+c), [2, 3]),
        (
            COSTS,
            lambda c: {c.index(each) for each in sorted(c)[:2]} if len(set(c)) == 5 else two_cheapest(c),
            [2, 3],
        ),
        (dict(zip(names, COSTS, strict=True)), lambda c: sorted(c, key=c.get)[:2], ["c", "d"]),
        (pd.Series(COSTS, names), lambda c: (c.rank(method="first") <= 2)[::-1], ["c", "d"]),
    ]:
        result = robustd.solve(robustd.oracle(function, costs), RISKS)
        assert (result.status, result.chosen, result.worst_case) == ("optimal", chosen, 14)
        assert robustd.verify(pickle.loads(pickle.dumps(result)))
    named = robustd.oracle(two_cheapest, COSTS, names=names, takes_any_costs=True)
    held = robustd.with_conditions(named, forbid=["c"])
    assert robustd.solve(held, robustd.box(pd.Series({"b": 8, "a": 9})), start=["a", "b"]).chosen == [
        "d",
        "e",
    ]


def test_an_oracles_options():
    cases = np.array([[1, 9, 5, 5, 7], [9, 2, 5, 6, 3]])
    best = min(cases[:, pair].sum(axis=1).max() for pair in itertools.combinations(range(5), 2))
    free = robustd.oracle(two_cheapest, COSTS, takes_any_costs=True)
    assert robustd.solve(free, robustd.scenarios(cases)).worst_case == best
    assert robustd.solve(robustd.oracle(two_cheapest, [-4, -5, 1]), robustd.box([9, 0, 1])).worst_case == -3
    rough = robustd.solve(robustd.oracle(two_cheapest, COSTS, ratio=2), RISKS)
    assert (rough.status, rough.method["ratio"]) == ("feasible", 2) and 7 <= rough.best_bound < 14

    def nothing(costs):
        raise robustd.NoSolution

    assert robustd.solve(robustd.oracle(nothing, COSTS), RISKS).status == "infeasible"


def spin(costs):
    while True:
        time.sleep(0.01)


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        (lambda costs: 1 / 0, "raised ZeroDivisionError"),
        (lambda costs: sys.exit(3), "raised SystemExit"),
        (lambda costs: None, "returned None: it must return a solution, or raise robustd.NoSolution"),
        (lambda costs: [2, 3], "the length is 2; it must be 5"),
        (lambda costs: ([1, 1, 0, 0, 0], 9), "returned"),
        (lambda costs: [np.nan] * 5, "returned"),
        (lambda costs: {7}, "7 is not one of the variables"),
        (lambda costs: [1] * 5, "It must minimize them"),
        (spin, "gave no answer in"),
    ],
)
def test_an_oracle_that_goes_wrong(fault, said):
    calls, threads = itertools.count(), threading.active_count()
    problem = robustd.oracle(lambda c: (fault if next(calls) else two_cheapest)(c), COSTS, timeout=2)
    with pytest.raises(robustd.OracleFailed, match=f"at its call 2, .*{said}") as failure:
        robustd.solve(problem, RISKS)
    assert len(failure.value.result.chosen) == 2 and robustd.verify(failure.value.result)
    assert (failure.value.__cause__ is not None) == said.startswith("raised")
    assert eventually(lambda: threading.active_count() <= threads)


def test_a_daemon_runs_no_oracle(daemon):
    with pytest.raises(robustd.InvalidJob, match="robustd.solve in Python"):
        robustd.Client(daemon.url).solve(robustd.oracle(two_cheapest, COSTS), RISKS)
