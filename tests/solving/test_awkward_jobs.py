"""Jobs at awkward scales, and where features meet. Each value was worked out from the job, not read off."""

import json
import random
import signal
import struct
import subprocess
from pathlib import Path

import pytest
from harness import ROBUSTD, endless, eventually, run, solve, worst_case


def codes_of(result):
    return [warning["code"] for warning in result.get("warnings", [])]


@pytest.mark.parametrize("gamma", [1e9, 1e15, 1e25])
@pytest.mark.parametrize("integer", [True, False])
def test_a_huge_gamma_is_the_box(gamma, integer):
    problem = {"type": "milp", "costs": [1, 3, 2], "upper": 5, "integer": integer}
    problem["rows"] = [{"indices": [0, 1, 2], "lower": 7}]
    budget = {"type": "budget", "deviations": [9, 1, 4], "gamma": gamma}
    assert worst_case({"problem": problem, "uncertainty": budget}) == pytest.approx(5 * 4 + 2 * 6)


def test_scenario_costs_that_span_ten_orders():
    scenarios = [[1e10, 3, 4, 1], [1, 5, 2, 1e10], [2, 4, 4.5, 2]]
    job = {
        "problem": {"type": "selection", "choose": 1, "costs": [1] * 4},
        "uncertainty": {"type": "scenarios", "scenarios": scenarios},
    }
    result = solve(job, "--proof")
    assert (result["status"], result["objective"]["worst_case"], codes_of(result)) == ("optimal", 4.5, [])


@pytest.mark.parametrize("side, status", [(8.5, "infeasible"), (8.52, "optimal"), (-0.04, "optimal")])
def test_whole_numbers_without_bounds_meet_only_multiples_of_their_divisor(side, status):
    """6, 1 and 1.64 are multiples of 0.04."""
    problem = {"type": "milp", "costs": [1, 0, -1], "integer": True, "lower": [-3, None, None]}
    problem["upper"] = [1, None, 0]
    problem["rows"] = [{"indices": [0, 1, 2], "values": [6, 1, -1.64], "lower": side, "upper": side}]
    assert solve({"problem": problem})["status"] == status


CYCLE = {"type": "flow", "nodes": 2, "arcs": [[0, 1], [1, 0]], "supplies": [1, -1], "capacities": [9, 9]}


@pytest.mark.parametrize(
    "job, value",
    [
        ({"problem": CYCLE | {"costs": [1, -3]}}, 9 - 3 * 8),
        ({"problem": CYCLE | {"costs": [1, 1], "require": [1]}}, 3),
        ({"problem": CYCLE | {"costs": [1, 1], "rows": [{"indices": [1], "lower": 4}]}}, 9),
        (
            {
                "problem": CYCLE | {"costs": [1, 1]},
                "uncertainty": {"type": "scenarios", "scenarios": [[1, -3], [1, -2]]},
            },
            9 - 2 * 8,
        ),
    ],
)
def test_a_flow_goes_round_a_cycle_that_pays_or_is_required(job, value):
    assert worst_case(job) == pytest.approx(value)


def test_a_rows_factors_may_all_load_one_variable():
    """The reach is 2·√(3² + 4²)·x, so (2 + 10)·x <= 60."""
    problem = {
        "type": "milp",
        "costs": [-1],
        "upper": 99,
        "rows": [{"indices": [0], "values": [2], "upper": 60}],
    }
    ellipsoid = {
        "type": "ellipsoid",
        "radius": 2,
        "factors": [[3], [4]],
        "std_dev": [1, 1],
        "two_sided": True,
    }
    assert worst_case({"problem": problem, "uncertain_rows": [{"row": 0, "uncertainty": ellipsoid}]}) == -5


def test_a_route_ends_though_a_scenario_makes_a_cycle_pay():
    arcs = [[0, 1], [1, 0], [1, 2], [1, 1]]
    problem = {"type": "shortest_path", "nodes": 3, "arcs": arcs, "source": 0, "target": 2, "costs": [1] * 4}
    factor = {"type": "ellipsoid", "factors": [[3, -9, 4, -9]], "std_dev": [1], "two_sided": True}
    job = {
        "problem": problem | {"rows": [{"indices": [0, 2], "upper": 5}]},
        "uncertainty": factor,
        "uncertain_rows": [{"row": 3, "uncertainty": {"type": "box", "deviations": [1, 0, 1, 0]}}],
    }
    assert worst_case(job, "--guarantee", "expected") == pytest.approx(9)


def test_without_time_to_search_a_trivial_point_is_the_answer():
    rng = random.Random(1)
    rows = [{"indices": rng.sample(range(2000), 40), "upper": 3} for _ in range(500)]
    problem = {
        "type": "milp",
        "sense": "maximize",
        "costs": [rng.random() for _ in range(2000)],
        "rows": rows,
    }
    result = solve({"problem": problem}, "--time-limit", 1e-9)
    assert (result["status"], result["stopped_by"]) == ("feasible", "time_limit")


def test_a_set_that_cannot_do_what_was_meant_gets_a_warning():
    problem = {"type": "milp", "costs": [1, 1], "rows": [{"indices": [0], "upper": 5}]}
    box = {"type": "box", "deviations": [1, 1]}
    assert codes_of(solve({"problem": problem, "uncertainty": box})) == []
    stray = {"problem": problem, "uncertain_rows": [{"row": 0, "uncertainty": box}]}
    assert codes_of(solve(stray)) == ["stray_deviation"]
    assert codes_of(solve({"problem": problem | {"lower": -1}, "uncertainty": box})) == ["negative_amount"]
    assert codes_of(solve({"problem": problem | {"lower": -1, "costs": [-5, -5]}, "uncertainty": box})) == []


@pytest.mark.parametrize("two_sided", [True, False])
def test_a_singular_covariance_stored_in_single_precision(two_sided):
    rng = random.Random(3)
    root = [[rng.gauss(0, 0.1) for _ in range(4)] for _ in range(30)]
    exact = [[sum(u * v for u, v in zip(a, b, strict=True)) for b in root] for a in root]
    single = [[struct.unpack("f", struct.pack("f", v))[0] for v in row] for row in exact]
    problem = {"type": "selection", "choose": 5, "costs": [rng.uniform(1, 2) for _ in root]}
    values = [
        worst_case(
            {
                "problem": problem,
                "uncertainty": {"type": "ellipsoid", "covariance": c, "two_sided": two_sided},
            }
        )
        for c in (exact, single)
    ]
    assert values[1] == pytest.approx(values[0], rel=2e-4)


def test_a_sweep_without_time_still_has_an_entry_for_each_value():
    result = solve(endless(0.01), "--sweep", ",".join(map(str, range(200))))
    assert [entry["value"] for entry in result["sweep"]] == list(range(200))


def test_solve_keeps_within_its_memory():
    job = {"problem": {"type": "selection", "choose": 5, "costs": [1] * 300_000}}
    done = run("solve", "-", "--max-job-memory", "1MiB", input=job)
    assert (done.returncode, done.stdout) == (2, "") and "memory" in done.stderr


def test_a_second_signal_ends_solve_at_once(tmp_path):
    """Both signals arrive together, when the process goes on."""
    (tmp_path / "job.json").write_text(json.dumps(endless()))
    with subprocess.Popen([ROBUSTD, "solve", tmp_path / "job.json"], stdout=subprocess.PIPE) as process:

        def catches_signals():
            status = Path(f"/proc/{process.pid}/status").read_text()
            mask = int(status.split("SigCgt:")[1].split()[0], 16)
            return all(mask >> (number - 1) & 1 for number in (signal.SIGINT, signal.SIGTERM))

        eventually(catches_signals)
        for number in (signal.SIGSTOP, signal.SIGINT, signal.SIGTERM, signal.SIGCONT):
            process.send_signal(number)
        assert process.stdout.read() == b""
    assert process.returncode in (-signal.SIGINT, -signal.SIGTERM)
