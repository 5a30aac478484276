"""The checker takes an honest policy that was written by hand, and refuses each way of cheating."""

import json

import pytest
from harness import run
from staged import rush

RISES = {"type": "budget", "up": 4, "down": 0, "gamma": 1}
CAPPED = {"type": "box", "up": 4, "down": 0, "constraints": [{"indices": [0, 1], "limit": 4}]}
SCENARIOS = {"type": "scenarios", "scenarios": [[7, 5], [5, 9]]}
FOLLOW = {"slopes": [{"parameter": k, "indices": [1], "values": [1]} for k in (0, 1)]}
SEES_A = {"adaptive": [{"variables": ["rush"], "sees": ["a"]}]}


def order(amount):
    return {"constant": [0, amount]}


def corners(parameter, *nodes):
    return {"parameter": parameter, "corners": list(nodes)}


def split(parameter, at, below, above):
    return {"parameter": parameter, "at": at, "below": below, "above": above}


def priced(theta):
    return FOLLOW | {"multipliers": [{"theta": [theta]}]}


@pytest.fixture
def verify(tmp_path):
    def run_checker(job, policy, bound=22, **fields):
        """With 10 in stock, b at 9 needs a rush order of 4, and costs 22."""
        result = {
            "status": "feasible",
            "solution": {"indices": [0], "values": [10]},
            "objective": {"nominal": 10, "worst_case": 22, "best_bound": 0, "gap": 1},
            "worst_case_parameters": [5, 9],
            "certificate": {"bound": bound},
            "policy": policy,
        }
        (tmp_path / "job.json").write_text(json.dumps(job))
        return run("verify", tmp_path / "job.json", "-", input=result | fields)

    return run_checker


TREE = corners(0, corners(1, order(0), order(4)), corners(1, order(4), None))
HONEST = {
    "a rule": (rush(RISES), FOLLOW),
    "a split": (rush(RISES), split(0, 2, FOLLOW, FOLLOW)),
    "corners": (rush(RISES, recourse="exact"), TREE),
    "a multiplier": (rush(CAPPED), priced(3)),
    "scenarios": (rush(SCENARIOS), {"scenarios": [[0, 2], [0, 4]]}),
}
CHEATS = {
    "a rule that peeks": (rush(RISES, **SEES_A), FOLLOW),
    "a split that peeks": (rush(RISES, **SEES_A), split(1, 2, order(4), order(4))),
    "corners that peek": (rush(RISES, **SEES_A), TREE),
    "a slope on what is decided now": (
        rush(RISES),
        {"slopes": [{"parameter": 0, "indices": [0]}]} | order(4),
    ),
    "a rule that falls short": (rush(RISES), order(3.99)),
    "a missing corner": (rush(RISES, recourse="exact"), corners(0, corners(1, order(0), order(4)))),
    "a corner that is not empty": (rush(RISES, recourse="exact"), corners(0, TREE["corners"][0], None)),
    "a corner with a fraction left out": (rush(RISES | {"gamma": 1.5}, recourse="exact"), TREE),
    "corners under constraints": (rush(CAPPED, recourse="exact"), TREE),
    "a side that is not empty": (rush(RISES), split(0, 2, FOLLOW, None)),
    "a multiplier that is too small": (rush(CAPPED), priced(2.9)),
    "a multiplier that is too large": (rush(CAPPED), priced(3.1)),
    "a negative multiplier": (rush(CAPPED), priced(-3)),
    "no multiplier": (rush(CAPPED), FOLLOW),
    "a missing scenario": (rush(SCENARIOS), {"scenarios": [[0, 2]]}),
    "a scenario that falls short": (rush(SCENARIOS), {"scenarios": [[0, 1], [0, 4]]}),
    "scenarios for a budget": (rush(RISES), {"scenarios": [[0, 4]]}),
    "a bound without a policy": (rush(RISES), None),
}


@pytest.mark.parametrize("kind", HONEST)
def test_an_honest_policy_passes_but_not_with_a_lowered_bound(verify, kind):
    done = verify(*HONEST[kind])
    assert done.returncode == 0, done.stdout + done.stderr
    assert verify(*HONEST[kind], bound=22 - 4e-15).returncode == 1


@pytest.mark.parametrize("cheat", CHEATS)
def test_a_cheat_is_refused(verify, cheat):
    done = verify(*CHEATS[cheat])
    said = done.stdout + done.stderr
    assert done.returncode != 0 and any(
        "policy" in line or "certificate" in line for line in said.splitlines() if not line.startswith("ok")
    ), said


def test_a_bad_case_must_lie_in_the_set(verify):
    assert verify(*HONEST["a rule"], worst_case_parameters=[9, 9]).returncode == 1


def test_a_policy_may_be_200_deep(verify):
    policy = FOLLOW
    for _ in range(199):
        policy = split(0, 2, FOLLOW, policy)
    assert verify(rush(RISES), policy).returncode == 0
    done = verify(rush(RISES), split(0, 2, FOLLOW, split(0, 2, FOLLOW, policy)))
    assert done.returncode != 0 and "200" in done.stdout + done.stderr
