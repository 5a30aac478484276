"""`robustd solve --oracle`: a user's own program as the nominal solver."""

import json
import random
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from harness import ROBUSTD, depots, eventually, refusal, run, seeds

SOLUTIONS = [[0, 1], [2, 3], [1, 4], [0, 3, 5]]
JOB = {
    "problem": {"type": "oracle", "costs": [1, 1, 2, 2, 2, 1], "names": list("abcdef")},
    "uncertainty": {"type": "budget", "deviations": [9, 8, 1, 2, 3, 4], "gamma": 1},
}


@pytest.fixture
def command(tmp_path):
    def of(**plan):
        (tmp_path / "plan.json").write_text(json.dumps({"solutions": SOLUTIONS} | plan))
        script = Path(__file__).with_name("listed_oracle.py")
        return shlex.join([sys.executable, "-S", str(script), str(tmp_path / "plan.json")])

    return of


def solved(job, command, *flags, status=0):
    done = run("solve", "-", "--oracle", command, *flags, input=job)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def is_gone(path):
    status = Path(f"/proc/{path.read_text()}/status")
    return not status.exists() or "zombie" in status.read_text()


def random_set(rng, n, sign):
    """A set, and by how much it can make a solution worse."""
    moves = np.array([rng.randint(0, 9) for _ in range(n)])
    gamma, table = rng.randint(1, 3), np.array([[rng.randint(1, 20) for _ in range(n)] for _ in range(3)])
    return rng.choice(
        [
            (
                {"type": "budget", "deviations": moves.tolist(), "gamma": gamma},
                lambda costs, x: sign * costs[x].sum() + np.sort(moves[x])[-gamma:].sum(),
            ),
            (
                {"type": "ellipsoid", "std_dev": moves.tolist()},
                lambda costs, x: sign * costs[x].sum() + np.linalg.norm(moves[x]),
            ),
            (
                {"type": "scenarios", "scenarios": table.tolist()},
                lambda costs, x: (sign * table[:, x].sum(axis=1)).max(),
            ),
        ]
    )


@pytest.mark.parametrize("seed", seeds(40))
def test_against_enumeration(command, tmp_path, seed):
    rng = random.Random(seed)
    n, sign, takes_any = rng.randint(4, 9), rng.choice([1, -1]), rng.random() < 0.6
    solutions = [rng.sample(range(n), rng.randint(1, n)) for _ in range(12)]
    costs = np.array([rng.randint(-5 * takes_any, 20) for _ in range(n)])
    moves, worst_of = random_set(rng, n, sign)
    problem = {"type": "oracle", "costs": costs.tolist(), "takes_any_costs": takes_any}
    job = {"problem": problem | {"sense": "minimize" if sign > 0 else "maximize"}, "uncertainty": moves}
    result = solved(job, command(solutions=solutions, sign=sign, any=takes_any))
    best, objective = min(worst_of(costs, x) for x in solutions), result["objective"]
    assert sorted(result["solution"]["indices"]) in map(sorted, solutions)
    assert sign * objective["worst_case"] == pytest.approx(worst_of(costs, result["solution"]["indices"]))
    assert sign * objective["best_bound"] <= best + 1e-6
    assert result["status"] == "optimal" or (
        not takes_any and result["warnings"][0]["code"] == "limited_oracle"
    )
    assert result["status"] != "optimal" or sign * objective["worst_case"] == pytest.approx(best, rel=2e-4)
    (tmp_path / "result.json").write_text(json.dumps(result))
    assert run("verify", "-", tmp_path / "result.json", input=job).returncode == 0


def test_with_the_other_features(command, tmp_path):
    result = solved(JOB, command(end="\r\n\n"), "--sweep", "0,2", "--workbook", tmp_path / "out.xlsx")
    assert result["solution"]["names"] == ["c", "d"] and is_gone(tmp_path / "plan.pid")
    assert [each["result"]["objective"]["worst_case"] for each in result["sweep"]] == [2, 7]
    free = JOB | {"problem": JOB["problem"] | {"takes_any_costs": True}}
    assert solved(free, command(any=True), "--forbid", "c")["objective"]["worst_case"] == 11
    assert "exact oracle that takes any costs" in refusal(JOB, "--oracle", "true", "--forbid", "c")
    assert solved(JOB, command(), "--proof")["warnings"][0]["code"] == "no_proof"
    assert solved(JOB, command(solutions=[]))["status"] == "infeasible"
    rng = random.Random(0)
    days = [[1 + 30 * (rng.random() < 0.3), 1, 2, 2 + rng.random(), 9, 9] for _ in range(80)]
    learnt = solved(JOB | {"uncertainty": {"type": "history", "observations": days}}, command())
    assert learnt["solution"]["names"] == ["c", "d"] and 4 < learnt["history"]["promise"] <= 5
    assert json.loads(run("convert", "-", input=JOB).stdout)["problem"]["ratio"] == 1


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("raise", "exited with status 1 without an answer"),
        ('{"error": "no licence\\u001b[2J"}', "failed: no licence [2J"),
        ("Solving...", "answered `Solving...`, which is no 0/1 vector"),
        ("[1, 0]", "the length is 2; it must be 6"),
        ("[1, 0.5, 0, 0, 0, 0]", "variable 1 is 0.5"),
        ('{"indices": [6]}', "no 0/1 vector"),
        ("flood", "answered `xxx"),
        ("hang", "gave no answer in"),
        ("null", "though it gave one before"),
        ("worst", "It must minimize them"),
    ],
)
def test_a_fault_leaves_the_best_so_far(command, tmp_path, fault, said):
    flags = ["--oracle-timeout", "2"] if fault == "hang" else []
    result = solved(JOB, command(fault=fault, at=2), *flags, status=1)
    (warning,) = result["warnings"]
    assert "at its call 2, the oracle" in warning["detail"] and said in warning["detail"]
    assert (result["status"], result["stopped_by"]) == ("feasible", "oracle_failure")
    assert result["solution"]["indices"] in SOLUTIONS and eventually(lambda: is_gone(tmp_path / "plan.pid"))
    assert (result["objective"]["best_bound"] is None) == (fault in ("null", "worst"))
    assert fault != "hang" or eventually(lambda: is_gone(tmp_path / "plan.child"))


def test_faults_before_any_solution(command):
    result = solved(JOB, "no-such-program", status=1)
    assert result["status"] == "no_solution" and "exited with status 127" in result["reason"]
    assert "gave no answer" in solved(JOB, command(fault="hang"), "--time-limit", "1", status=1)["reason"]
    twice = solved(JOB, command(fault="[1,1,0,0,0,0]\n[1,1,0,0,0,0]"), status=1)
    assert "more than one line" in twice["warnings"][0]["detail"]


def test_an_oracle_that_never_reads_cannot_block_a_long_question():
    job = {"problem": {"type": "oracle", "costs": [1 / 3] * 50000}}
    assert "gave no answer" in solved(job, "sleep 600", "--oracle-timeout", "0.2", status=1)["reason"]


def test_an_interrupt_ends_a_call(command, tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(JOB))
    flags = [tmp_path / "job.json", "--progress", "--oracle", command(fault="hang", at=2)]
    with subprocess.Popen([ROBUSTD, "solve", *flags], stdout=subprocess.PIPE) as program:
        while json.loads(program.stdout.readline())["progress"]["incumbent"] is None:
            pass
        program.send_signal(signal.SIGINT)
        result = json.loads(program.stdout.readlines()[-1])
    assert (program.returncode, result["status"], result["stopped_by"]) == (0, "feasible", "cancel")


def test_refusals(daemon):
    assert "--oracle COMMAND" in refusal(JOB)
    assert 'type "oracle"' in refusal(depots(), "--oracle", "true")
    assert "needs a file" in refusal(JOB, "--oracle", "-")
    assert "/problem/ratio" in refusal({"problem": JOB["problem"] | {"ratio": 0.5}}, "--oracle", "true")
    for job in (
        JOB,
        {"problem": JOB["problem"] | {"command": "true"}},
        JOB | {"options": {"oracle": "true"}},
    ):
        assert daemon.call("POST", "/v1/jobs", job).status == 422
    judged = daemon.call("POST", "/v1/evaluate", {"job": JOB, "solution": {"by_name": {"a": 1, "b": 1}}})
    assert judged.json["objective"]["worst_case"] == 11
    assert daemon.call("POST", "/v1/convert?to=lp", JOB).status == 422


def test_further_questions_ask_the_oracle(command):
    """By the worst case the solutions cost 6, 11, 11 and 13."""
    job = JOB | {"problem": JOB["problem"] | {"takes_any_costs": True}}
    result = solved(job, command(any=True), "--solutions", 4, "--simulate", 5, "--sensitivity")
    assert [each["objective"]["worst_case"] for each in result["alternatives"]] == [11, 11, 13]
    assert result["simulation"]["nominal_plan"]["solution"]["names"] == ["a", "b"]
    assert [(each["name"], each["saving"]) for each in result["sensitivity"]["drivers"][:2]] == [
        ("d", 1),
        ("c", 0),
    ]
    assert solved(job, command(any=True), "--fix", "f")["objective"]["worst_case"] == 13
    assert "exact oracle" in refusal(JOB, "--oracle", command(), "--solutions", 2)
