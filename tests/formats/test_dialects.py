"""Model files as other solvers write and read them. Each value was worked out from the model."""

import json

import pytest
from harness import refusal, run, solve, worst_case
from models import lp, mps


def codes_of(result):
    return [warning["code"] for warning in result.get("warnings", [])]


@pytest.mark.parametrize(
    "text, value",
    [
        (mps(rest="RHS\n A r 2\n B r 7\n"), 2),
        (mps(columns=" x c -1 r 1\n", rest="RHS\n B r 2\nRANGES\n A r 3\n B r 9\n"), -5),
        (mps(rest="RHS\n B r 2\nBOUNDS\n LO A x 3\n LO B x 8\n"), 3),
        (mps(rest="RHS\n B r 2\n B r 6\n"), 6),
        (mps(rest="RHS\n B r 2\nBOUNDS\n LO B x 3\n LO B x 4\n"), 4),
        (mps(rest="RHS\n B r -9\nBOUNDS\n UP B x -2\n"), -9),
        (lp("- b", "r: b <= 7\n", "Bounds\n b <= 5\nBinary\n b\n"), -1),
    ],
)
def test_where_solvers_differ_there_is_a_warning(text, value):
    result = solve(text)
    assert (result["objective"]["worst_case"], codes_of(result)) == (value, ["solvers_differ"])


def test_the_objective_goes_by_its_name():
    text = "NAME\nOBJNAME\n {}\nROWS\n N c\n N d\n G r\nCOLUMNS\n x c 1 d 5\n x r 1\nRHS\n B r 2\nENDATA\n"
    assert worst_case(text.format("d")) == 10
    assert '"profit"' in refusal(text.format("profit"))


def test_a_hyphen_belongs_to_a_name_in_gurobis_files():
    header = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
    result = solve(header + lp("3 x_2026-03 + 2 x_2026-04", "r: x_2026-03 >= 2\n"))
    assert (result["objective"]["worst_case"], result["solution"]["names"]) == (6, ["x_2026-03"])
    assert worst_case(lp("x", "r: x-y >= 2\n s: y >= 1\n")) == 3


TWO = " x c -3 r 1\n y c -2 r 1\n"
LOGIC = {
    # x is 0, or from 5 to 8.
    "SC bound": (mps(rest="RHS\n B r 2\nBOUNDS\n SC B x 8\n LO B x 5\n"), 5),
    "SC bound, off": (mps(rest="RHS\n B r 0\nBOUNDS\n SC B x 8\n LO B x 5\n"), 0),
    "semi-continuous": (lp(rest="Bounds\n 5 <= x <= 8\nSemi-Continuous\n x\n"), 5),
    # Only one of x <= 4 and y <= 7.
    "SOS section": (
        mps(" L r\n", TWO, "RHS\n B r 10\nBOUNDS\n UP B x 4\n UP B y 7\nSOS\n S1 SOS s 1\n x 1\n y 2\n"),
        -14,
    ),
    # By weight the order is x, y, z, so x and z exclude each other.
    "SOS2": (
        lp(
            "-3 x - y - 2 z",
            "r: x + y + z <= 9\n",
            "Bounds\n x <= 2\n y <= 2\n z <= 2\nSOS\n s: S2:: z:3 x:1 y:2\n",
        ),
        -8,
    ),
    "indicator": (lp("x - 5 b", "i: b = 1 -> x >= 2\n", "Binary\n b\n"), -3),
    "indicator section": (
        mps(columns=" x c 1 r 1\n b c 5\n", rest="RHS\n B r 2\nBOUNDS\n BV B b\nINDICATORS\n IF r b 0\n"),
        2,
    ),
}


@pytest.mark.parametrize("name", LOGIC)
def test_logical_conditions(name):
    text, value = LOGIC[name]
    result = solve(text)
    assert (result["status"], result["objective"]["worst_case"]) == ("optimal", value)
    assert set(result["solution"].get("names", [])) <= set("xyzb")
    for form in ("json", "lp", "mps"):
        converted = run("convert", "-", *(["--to", form] if form != "json" else []), input=text)
        assert worst_case(converted.stdout) == value, form


@pytest.mark.parametrize(
    "text, message",
    [
        (lp(rest="Bounds\n x >= 5\nSemi-Continuous\n x\n"), 'an upper bound on variable "x"'),
        (
            lp("x + y", "r: x + y >= 2\n", "Bounds\n x <= 3\nSOS\n s: S1:: x:1 y:2\n"),
            'an upper bound on variable "y"',
        ),
        (lp("b", "i: b = 1 -> x <= 2\n", "Binary\n b\n"), 'an upper bound on variable "x"'),
        (lp("b", "i: b = 1 -> x >= 2\n"), '"b" to be binary'),
    ],
)
def test_a_condition_without_its_bound_is_refused_by_name(text, message):
    assert message in refusal(text)


def test_a_dimacs_flow_keeps_its_lower_bounds():
    text = "c two ways\np min 3 3\nn 1 4\nn 3 -4\na 1 3 0 9 1\na 1 2 {} 9 2\na 2 3 0 9 2\n"
    assert worst_case(text.format(0)) == 4
    assert worst_case(text.format(3)) == 1 + 3 * 4


def test_an_exported_lp_has_its_constant_as_a_fixed_variable():
    job = {"problem": {"type": "milp", "costs": [2], "offset": 7, "rows": [{"indices": [0], "lower": 1}]}}
    text = run("convert", "-", "--to", "lp", input=job).stdout
    problem = json.loads(run("convert", "-", input=text).stdout)["problem"]
    j = problem["names"].index("robust_constant")
    assert problem["lower"][j] == problem["upper"][j] and not problem.get("offset")
    assert worst_case(text) == 9
