"""Large covariances: their dense algebra is right, and is given up at the time limit or a cancel."""

import json
import math
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import ROBUSTD, eventually, preloadable, run, solve
from processes import children, is_gone

SIZE = 900  # from about here on, LAPACK runs in a process of its own


def selection(covariance, choose=3, **ellipsoid):
    costs = [1 + j / len(covariance) for j in range(len(covariance))]
    return {
        "problem": {"type": "selection", "choose": choose, "costs": costs},
        "uncertainty": {"type": "ellipsoid", "covariance": covariance.tolist(), **ellipsoid},
    }


def equicorrelated():
    """Any three variables have a variance of 3 · 2 + 6 · 1."""
    return selection(np.eye(SIZE, dtype=int) + 1)


def is_verified(job, result, folder):
    (folder / "job.json").write_text(json.dumps(job))
    return run("verify", folder / "job.json", "-", input=result).returncode == 0


@pytest.fixture
def endless_lapack(tmp_path, monkeypatch):
    Path(preloadable("endless_lapack", tmp_path)).rename(tmp_path / "liblapack.so.3")
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))


def test_a_factor_from_another_process_is_right():
    job = equicorrelated()
    job["problem"]["require"] = [0, 1, 2]
    assert solve(job)["objective"]["worst_case"] == pytest.approx(3 + 3 / SIZE + math.sqrt(12))


@pytest.mark.parametrize("place", ["costs", "row"])
@pytest.mark.parametrize("by_flag", [False, True])
def test_factoring_ends_at_the_time_limit(endless_lapack, place, by_flag):
    job = equicorrelated() | {"options": {"time_limit": 3600 if by_flag else 0.1, "guarantee": "expected"}}
    if place == "row":
        job["problem"]["rows"] = [{"indices": [0], "upper": 9}]
        job["uncertain_rows"] = [{"row": 1, "uncertainty": job.pop("uncertainty")}]
    result = solve(job, *["--time-limit", 0.1] * by_flag)
    assert (result["status"], result["stopped_by"]) == ("no_solution", "time_limit")
    assert "covariance was being factored" in result["reason"]
    assert result["method"]["guarantee"] == "expected" and result["seconds"] >= 0.1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_factoring_ends_at_a_signal_and_leaves_no_process(endless_lapack, tmp_path, number):
    (tmp_path / "job.json").write_text(json.dumps(equicorrelated() | {"options": {"time_limit": 3600}}))
    command = [ROBUSTD, "solve", tmp_path / "job.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, process_group=0) as process:
        (helper,) = eventually(lambda: children(process.pid))
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)  # as a terminal does
        eventually(lambda: is_gone(helper))
        printed = process.stdout.read()
    assert number == signal.SIGKILL or json.loads(printed)["stopped_by"] == "cancel"


@pytest.mark.parametrize("time_limit", [0, 1])
def test_a_sweep_of_slow_projections_ends_with_what_it_has(tmp_path, time_limit):
    root = np.random.default_rng(1).integers(-3, 4, (SIZE, 550))
    job = selection(root @ root.T, 30) | {"options": {"time_limit": time_limit, "sweep": [2, 3, 4, 5, 6, 7]}}
    result = solve(job)
    assert result["stopped_by"] == "time_limit"
    if result["status"] == "no_solution":
        assert "covariance" in result["reason"]
    else:
        assert len(result["sweep"]) == 6 and is_verified(job, result, tmp_path)


def test_a_remembered_worst_case_belongs_to_its_solution_and_radius(tmp_path):
    """Each pair of variables moves in opposite ways, and so not at all. The last ten move freely."""
    pairs = np.kron(np.eye(140, dtype=int), [[1, -1], [-1, 1]])
    covariance = np.block(
        [[pairs, np.zeros((280, 10), int)], [np.zeros((10, 280), int), np.eye(10, dtype=int)]]
    )
    job = selection(covariance, 5, radius=2) | {"options": {"sweep": [3, 2, 1]}}
    job["problem"]["require"] = [286, 287, 288, 289]
    result = solve(job)
    for radius, each in [(2, result), *((entry["value"], entry["result"]) for entry in result["sweep"])]:
        assert each["objective"]["worst_case"] == pytest.approx(5 + 1150 / 290 + 2 * radius)
    assert is_verified(job, result, tmp_path)


def test_posting_a_job_does_not_wait_for_its_factor_beyond_the_limit(endless_lapack, launch):
    record = launch().post("/v1/jobs?wait=30", equicorrelated() | {"options": {"time_limit": 0.1}}).json
    assert (record["state"], record["result"]["status"]) == ("succeeded", "no_solution")
