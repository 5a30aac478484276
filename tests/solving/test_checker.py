"""Proofs written by hand: each kind of step is taken where it holds, and refused where it is misused."""

import functools
import math

import pytest
from harness import solve


def milp(costs, *rows, **fields):
    return {"problem": {"type": "milp", "costs": costs, "rows": list(rows), **fields}}


def row(values, **sides):
    return {"indices": list(range(len(values))), "values": values, **sides}


def close(*multipliers, **fields):
    return {"close": {"multipliers": list(multipliers), **fields}}


def fix(*multipliers, **fields):
    return {"fix": {"multipliers": list(multipliers), **fields}}


def branch(on, at):
    return {"branch": on, "at": at}


def split(at, parameter=0):
    return {"split": parameter, "at": at}


def cut(vector, lower):
    return {"cut": vector, "lower": lower}


def pick(**uncertainty):
    return {"problem": {"type": "selection", "choose": 1, "costs": [1, 2]}, "uncertainty": uncertainty}


JOBS = {
    "half": milp([1.5, 1.5], row([2, 2], lower=1)),
    "whole": milp([1, 1], row([2, 2], lower=3)),
    "steps": milp([1, 1.25], row([2, 2], lower=5), upper=[1, None]),
    "budget": pick(type="budget", deviations=[3, 1], gamma=1),
    "rows": pick(type="polyhedral", deviations=[3, 3], constraints=[row([4, 4], limit=8)]),
    "odd rows": pick(type="polyhedral", deviations=[3, 3], constraints=[row([3, 3], limit=6)]),
    "spread": pick(type="ellipsoid", std_dev=[3, 1]),
    "cut ball": pick(type="ellipsoid", std_dev=[3, 1], deviations=[9, 9]),
    "days": pick(type="scenarios", scenarios=[[1, 2], [3, 2]]),
    "tree": {
        "problem": {
            "type": "spanning_tree",
            "edges": [[0, 1], [1, 2], [0, 2]],
            "nodes": 3,
            "costs": [1, 2, 3.5],
        }
    },
    "gains": milp([-1.5, 2], row([1, 1], upper=2), sense="maximize", offset=1),
    "mixed": {
        **milp([1, 3], row([1, 3], lower=1), integer=[True, False], upper=[1, None]),
        "uncertainty": {"type": "box", "deviations": [0, 1]},
    },
    "thirds": milp([1], row([3], lower=3), integer=[False], upper=[None], lower=[None]),
    "tenths": milp([1, 1], row([0.1, 0.2], lower=0.3, upper=0.3)),
    "odd": milp([1, 1], row([2, 2], lower=1, upper=1)),
}


@functools.cache
def result_of(name):
    return solve(JOBS[name])


def check(daemon, name, bound, steps):
    result = {**result_of(name), "proof": {"bound": bound, "steps": steps}}
    answer = daemon.post("/v1/verify", {"job": JOBS[name], "result": result}).json
    failed = [each["detail"] for each in answer["checks"] if not each["passed"]]
    assert answer["valid"] == (not failed)
    return " ".join(failed)


EMPTY = close(1, empty=True)
HALVES = [branch([1, 1], 0), close(1, -2, empty=True), close(0, 1.5)]
ROUNDED = [cut([1, 1], 1), close(0.5), close(0, 1.5)]
THETA = [split(1), close(3), split(3), close(2), close(1)]
VALID = {
    "a variable's branch": ("half", 1.5, [branch(0, 0), branch(1, 0), EMPTY, close(), close()]),
    "a vector's branch": ("half", 1.5, HALVES),
    "a cut by rounding": ("half", 1.5, ROUNDED),
    "a cut by a branch": ("half", 1.5, [cut([1.5, 1.5], 1.5), *HALVES, close(0, 1)]),
    "whole costs": ("whole", 2, [close(0.5)]),
    "crossed bounds": ("half", 1.5, [branch(0, -1), close(), *HALVES]),
    "a fix to one value": ("half", 1.5, [fix(), EMPTY]),
    "a fix to some steps": ("steps", 3.5, [fix(), branch(0, 0), EMPTY, branch(1, 1), EMPTY, close()]),
    "a budget's boxes": ("budget", 3, THETA),
    "a row's boxes": ("rows", 3, [split(0.25), close(4), close(1)]),
    "a spread's boxes": ("spread", 3, [split(1), close(3), split(3), close(2.25), close(1)]),
    "scenarios": ("cut ball", 3, [branch(0, 0), close(3, scenario=[0, 1]), close(0, scenario=[3, 0])]),
    "a mix of days": ("days", 2, [close(2, scenario=[0.5, 0.5])]),
    "a tree": ("tree", 3, [branch(0, 0), branch(1, 0), close(empty=True), close(), close()]),
    "a maximum": ("gains", 3, [close()]),
    "tenths": ("tenths", 2, [branch(0, 0), EMPTY, branch(1, 0), EMPTY, close()]),
}


@pytest.mark.parametrize("case", VALID)
def test_a_proof_holds_to_the_last_digit_and_needs_each_step(daemon, case):
    name, bound, steps = VALID[case]
    assert check(daemon, name, bound, steps) == ""
    beyond = math.nextafter(bound, -math.inf if name == "gains" else math.inf)
    assert "not valid: step" in check(daemon, name, beyond, steps)
    for k in range(len(steps)):
        assert "not valid" in check(daemon, name, bound, steps[:k] + steps[k + 1 :]), k


@pytest.mark.parametrize(
    "name, bound, steps, words",
    [
        ("half", 0, [], "1 part still open"),
        ("half", 0, [close(), close()], "step 1: no part is left"),
        ("half", None, [close()], "claims that there is no solution"),
        ("half", 0, [close(-1)], "row 0 has the wrong sign"),
        ("half", 0, [close(0, 1)], "there is no row 1"),
        ("half", 0, [close(empty=True)], "not shown empty"),
        ("half", 1.5, [close(0.75)], "0.75 falls short of the target of 1.5"),
        ("half", 0, [branch(0, 0.5)], "whole number"),
        ("half", 0, [branch(0, 2.0**53)], "whole number, of at most"),
        ("half", 0, [branch([0.5, 1], 0)], "vector must be whole"),
        ("half", 0, [branch(2, 0)], "/proof/steps/0/branch: variable 2 is out of range"),
        ("half", 0, [branch(-1, 0)], "out of range"),
        ("half", 1.5, [branch([1, 1], 0), close(0, 1.5)], "row 1 has the wrong sign"),
        (
            "half",
            1.5,
            [*HALVES[:2], close(1, -2, empty=True)],
            "step 2: the multiplier of row 1 has the wrong sign",
        ),
        ("mixed", 0, [branch(1, 0)], "variable 1, which is not an integer"),
        ("mixed", 0, [branch([1, 1], 0)], "variable 1, which is not an integer"),
        ("half", 3, [cut([1, 1], 2), close(0.5)], "step 1: its bound of 0.5 falls short of the target of 2"),
        ("half", 3, [cut([1, 1], 2), close(0, 1)], "there is no row 1"),
        ("half", 1.5, [cut([1.5, 1.5], 1.5), close(0.75)], "step 1: its bound of 0.75"),
        (
            "half",
            1.5,
            [branch(0, 0), cut([0, 1], 1), close(0.5), close(0, 1.5), close(0, 1.5)],
            "step 4: there is no row 1",
        ),
        ("half", 0, [cut([1, 1], 2), fix(), EMPTY], "step 2: the part is not shown empty"),
        (
            "half",
            1.5,
            [cut([1, 0], 1), fix(), branch(1, 0), EMPTY, close()],
            "step 4: its bound of 0 falls short",
        ),
        ("mixed", 1, [cut([1, 1], 1), close(0.25)], "step 1: its bound of 0.25"),
        ("steps", 3.8, [fix(), branch(0, 0), EMPTY], "step 2: the part is not shown empty"),
        ("half", 0, [fix(-1)], "wrong sign"),
        ("half", 0, [fix(empty=True)], 'unknown field "empty"'),
        ("tree", 0, [fix()], "no reduced costs"),
        ("tree", 0, [close(1)], "takes no multipliers"),
        ("tree", 0, [close(empty=True)], "not shown empty"),
        ("budget", 0, [split(0)], "not inside the box"),
        ("budget", 0, [split(1), split(1)], "step 1: it splits at 1, which is not inside the box"),
        ("budget", 0, [split(1, 1)], "there is no parameter 1"),
        ("days", 0, [split(1)], "there is no parameter 0"),
        ("budget", 3, [split(math.nextafter(1, 2)), close(3)], "step 1: its bound of 2"),
        ("odd rows", 3, [split(math.nextafter(1 / 3, 1)), close(4)], "step 1: its bound of"),
        ("budget", 0, [close(scenario=[3, 1])], "uses 2 of constraint 0"),
        ("budget", 0, [close(scenario=[3.1, -1])], "above its deviation"),
        ("spread", 0, [close(scenario=[3, 0.1])], "outside the ellipsoid"),
        ("days", 0, [close(scenario=[0.5, 0.4])], "not in the set"),
        ("days", 0, [close()], "needs a scenario"),
        ("cut ball", 0, [close()], "needs a scenario"),
        ("mixed", 0, [close()], "variable 1 is uncertain and not 0/1"),
        ("mixed", 0, [close(math.nextafter(1, 2), scenario=[0, 0])], "where its variable has no bound"),
        ("thirds", 0, [close(1 / 3)], "where its variable has no bound"),
        ("tenths", 3, [close(-1, empty=True)], "not shown empty"),
        ("tenths", 3, [branch(0, 0), EMPTY, branch(1, 0), EMPTY, close(-1, empty=True)], "step 4"),
        ("half", 0, [close(1e308), close(1e-308)], "step 0"),
        ("half", 0, [{}], "/proof/steps/0: a step needs one of"),
        ("half", 0, [{"branch": 0}], '/proof/steps/0/at: the field "at" is missing'),
        ("half", 0, [{**branch(0, 0), **close()}], 'unknown field "close"'),
        ("half", 0, [{"close": {"multipliers": {"indices": [0, 0]}}}], "given twice"),
        ("half", 0, [[]], "expected an object"),
        ("half", "high", [], "/proof/bound: expected a number"),
    ],
)
def test_a_misuse_is_refused(daemon, name, bound, steps, words):
    assert words in check(daemon, name, bound, steps)


def test_a_proof_that_there_is_no_solution(daemon):
    steps = [branch([1, 1], 0), close(1, -2, empty=True), close(-1, 2, empty=True)]
    assert check(daemon, "odd", None, steps) == ""
    assert "finite bound" in check(daemon, "odd", 5, steps)
    assert "falls short of the target of inf" in check(daemon, "odd", None, [fix(0.5), close(0.5)])
