"""Uncertain rows in single jobs: known answers, edges, verdicts, refusals and forged certificates."""

import json
import random

import pytest
from harness import EXAMPLES, HAS_HIGHS, refusal, run, solve, worst_case
from problems import PROBLEMS, knapsack

WORKS = json.loads((EXAMPLES / "overruns.json").read_text())
MODEL = (
    "Maximize\n 3 x + 2 y\nSubject To\n hours: 2 x + y <= 10\n stock: x + 3 y <= 15\n mix: x - y = 1\nEnd\n"
)


def milp(costs, *rows, sets, **fields):
    rows = [{"indices": list(range(len(values))), "values": values, **sides} for values, sides in rows]
    problem = {"type": "milp", "costs": costs, "rows": rows, **fields}
    return {
        "problem": problem,
        "uncertain_rows": [{"row": i, "uncertainty": s} for i, s in enumerate(sets) if s],
    }


def box(*deviations):
    return {"type": "box", "deviations": deviations}


def budget(gamma, *deviations):
    return {"type": "budget", "deviations": deviations, "gamma": gamma}


def ball(*std_dev):
    return {"type": "ellipsoid", "std_dev": std_dev}


def with_row(**entry):
    return {**WORKS, "uncertain_rows": [{**WORKS["uncertain_rows"][0], **entry}]}


def test_the_drug_production_of_ben_tal_and_others():
    """From the first chapter of "Robust Optimization", which gives 8,820 and 8,295."""
    job = milp(
        [-100, -199.9, 5500, 6100],
        ([0.01, 0.02, -0.5, -0.6], {"lower": 0}),
        ([1, 1, 0, 0], {"upper": 1000}),
        ([0, 0, 90, 100], {"upper": 2000}),
        ([0, 0, 40, 50], {"upper": 800}),
        ([100, 199.9, 700, 800], {"upper": 100_000}),
        sets=[box(0.005 * 0.01, 0.02 * 0.02, 0, 0)],
        sense="maximize",
        upper=None,
        integer=False,
    )
    assert (round(worst_case({"problem": job["problem"]})), round(worst_case(job))) == (8820, 8295)


@pytest.mark.parametrize("gains_too", [False, True])
def test_a_knapsack_is_a_search_over_plain_knapsacks(gains_too):
    rng = random.Random(1)
    problem = knapsack(rng, 40)
    deviations = [round(weight * rng.uniform(0.1, 0.5)) for weight in problem["weights"]]
    costs = (
        {"uncertainty": {"type": "budget", "deviations": {"relative": 0.3}, "gamma": 3}} if gains_too else {}
    )
    job = {"problem": problem, **costs, "options": {"gap": 0}}

    def at(theta):
        weights = [w + max(d - theta, 0) for w, d in zip(problem["weights"], deviations, strict=True)]
        return {
            **job,
            "problem": {**problem, "weights": weights, "capacity": problem["capacity"] - 4 * theta},
        }

    result = solve({**job, "uncertain_rows": [{"row": 0, "uncertainty": budget(4, *deviations)}]})
    assert (result["method"]["name"], result["method"]["engines"]) == ("weight_search", ["builtin"])
    best = max(worst_case(at(theta)) for theta in {0, *deviations})
    assert result["objective"]["worst_case"] == pytest.approx(best)


@pytest.mark.parametrize("rows", [1, 4], ids=["one row", "several"])
@pytest.mark.parametrize(
    "weights, deviations, capacity, best",
    [
        ([0.1, 0.1], [0.1, 0.1], 0.3, 3),
        ([4e9, 4e9], [2e9, 2e9], 1e10, 3),
        ([4e9, 4e9], [2e9 + 1, 1], 1e10, 2),
        ([4e-9, 4e-9], [3e-9, 1e-9], 1e-8, 2),
    ],
)
def test_a_row_that_just_holds_or_just_breaks(weights, deviations, capacity, best, rows):
    """With rows that never bind beside it, the job goes through its counterpart."""
    filler = [([1, 1], {"lower": -5 - k, "upper": 5 + k}) for k in range(rows - 1)]
    job = milp(
        [1, 2], (weights, {"upper": capacity}), *filler, sets=[budget(1, *deviations)], sense="maximize"
    )
    assert worst_case(job) == best


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize(
    "moves, expected",
    [(box(1, 1), 5), (budget(1, 2, 2), 5), (ball(2**0.5, 2**0.5), 5), (box(0, 0), None), (ball(0, 0), None)],
)
def test_uncertainty_can_bound_what_is_unbounded_as_given(moves, expected, integer):
    """x = y may grow for ever, unless their coefficients differ."""
    job = milp(
        [1, 0],
        ([1, -1], {"upper": 10}),
        ([1, -1], {"lower": 0, "upper": 0}),
        sets=[moves],
        sense="maximize",
        upper=None,
        integer=integer,
    )
    for flags in ([], ["--proof"], ["--guarantee", "expected"]):
        result = solve(job, *flags)
        if expected is None:
            assert result["status"] == "unbounded"
        else:
            assert result["objective"]["worst_case"] == pytest.approx(expected, rel=1e-4)
            assert result["status"] == "optimal" or (integer and "expected" in flags)


@pytest.mark.parametrize("move", [1e-3, 1e-7, 1e-9])
@pytest.mark.parametrize("kind", [box, ball, lambda *moves: budget(1, *moves)])
def test_two_sides_end_a_ray_however_slightly_their_row_moves(kind, move):
    row = [1e6, -2e6], {"lower": -5, "upper": 5}
    job = milp([1, 0], row, sets=[kind(move, 0)], sense="maximize", upper=None, integer=False)
    assert solve(job)["objective"]["best_bound"] == pytest.approx(5 / move, rel=1e-4)


@pytest.mark.parametrize("moves", [box(0.1, 0.1), budget(1, 0.1, 0.1), ball(0.1, 0.1)])
def test_a_job_can_stay_unbounded_or_have_no_solution_at_all(moves):
    fields = {"sense": "maximize", "upper": None, "integer": False}
    assert solve(milp([1, 0], ([1, -1], {"upper": 10}), sets=[moves], **fields))["status"] == "unbounded"
    rows = ([0, 1], {"lower": 1, "upper": 1.01}), ([0, 1], {"lower": 1})
    result = solve(
        milp(
            [1, 0],
            *rows,
            sets=[{**moves, "deviations" if "deviations" in moves else "std_dev": [0, 0.1]}],
            **fields,
        )
    )
    assert (result["status"], result["conflict"]["rows"]) == ("infeasible", [0])


def test_the_reason_tells_whether_the_uncertainty_is_to_blame():
    rows = (
        ([3, 3], {"upper": 7, "name": "budget"}),
        ([1, 1], {"lower": 2, "name": "both"}),
        ([1, 0], {"upper": 5}),
    )
    job = milp([1, 1], *rows, sets=[budget(1, 2, 2), None, box(1, 1)])
    result = solve(job, "--proof")
    assert result["reason"] == (
        "only the uncertainty makes this job infeasible: with the coefficients as stated it has solutions, "
        'but row "budget" cannot hold in its worst case, given row "both"'
    )
    assert (result["conflict"]["rows"], result["conflict"]["irreducible"]) == ([0, 1], True)
    assert "proof" not in result and result["warnings"][-1]["code"] == "no_proof"
    job["problem"]["rows"][0]["upper"] = 5
    result = solve(job, "--proof")
    assert (
        result["reason"] == 'rows "budget" and "both" contradict each other'
        and result["proof"]["bound"] is None
    )


def test_a_proof_takes_the_rows_as_given():
    result = solve(WORKS, "--proof")
    assert result["objective"]["worst_case"] == 302
    assert result["proof"]["bound"] == pytest.approx(worst_case({"problem": WORKS["problem"]}), rel=2e-4)
    assert [warning["code"] for warning in result["warnings"]] == ["partial_proof"]
    assert "warnings" not in solve(WORKS, "--proof", "--row-gamma", 0)


def test_a_start_must_keep_the_rows_and_is_never_worsened():
    assert "is usually 200, but can rise to 242, which is 42 above its limit of 200" in refusal(
        WORKS, "--start", '{"indices": [0, 1, 4, 5, 7, 8]}'
    )
    assert solve(WORKS, "--start", '{"indices": [1, 2]}', "--time-limit", 0)["objective"]["worst_case"] >= 122
    assert solve(WORKS, "--time-limit", 0)["uncertain_rows"][0]["excess"] == 0


def test_a_sweep_and_a_history_keep_the_rows():
    swept = solve(WORKS, "--deviation", "30%", "--gamma", 1, "--sweep", "0,3")
    assert [entry["result"]["uncertain_rows"][0]["usual"] for entry in swept["sweep"]] == [180, 180]
    assert swept["sweep"][0]["result"]["objective"]["worst_case"] == 302
    rng = random.Random(1)
    days = [[cost * rng.uniform(0.9, 1.1) for cost in WORKS["problem"]["costs"]] for _ in range(60)]
    learned = solve({**WORKS, "uncertainty": {"type": "history", "observations": days}})
    for solution in (learned["solution"], learned["history"]["backtest"]["plain"]["solution"]):
        assert solution["indices"] == solve(WORKS)["solution"]["indices"]


@pytest.mark.parametrize(
    "job, flags, complaint",
    [
        (with_row(row=1), [], "/uncertain_rows/0/row: row 1 is out of range"),
        (with_row(row="capasity"), [], 'the nearest name is "capacity"'),
        (
            with_row(uncertainty={"type": "scenarios", "scenarios": [[1] * 10]}),
            [],
            "one ordinary row for each",
        ),
        (with_row(uncertainty={"type": "history"}), [], "/uncertain_rows/0/uncertainty/type"),
        (
            with_row(uncertainty=box(*[-1] * 10)),
            [],
            '/uncertain_rows/0/uncertainty/deviations: for variable "Roof"',
        ),
        (with_row(uncertainty=budget(-1, *[1] * 10)), [], "/uncertain_rows/0/uncertainty/gamma"),
        (with_row(uncertainty={"type": "box"}), [], '"deviations" is missing'),
        (
            with_row(uncertainty={"type": "polyhedral", "constraints": []}),
            [],
            "/uncertain_rows/0/uncertainty/constraints: the set is unbounded",
        ),
        (with_row(uncertainty={"type": "ellipsoid"}), [], "needs either"),
        (
            {**WORKS, "uncertain_rows": WORKS["uncertain_rows"] * 2},
            [],
            "/uncertain_rows/1/row: row 0 (the items",
        ),
        (
            {**WORKS, "problem": {"type": "spanning_tree", **PROBLEMS["spanning_tree"](random.Random(1))}},
            [],
            "has no rows",
        ),
        (WORKS, ["--method", "theta_search"], "uncertain rows rule some out. These methods do: auto"),
        (WORKS, ["--row-gamma", 1, "--row-radius", 1], "not both"),
        (WORKS, ["--row-radius", 1, "--engines", "glpk"], "an ellipsoid is not linear"),
        (MODEL, ["--row-deviation", "1%", "--sweep", 1], "this job has neither"),
        (MODEL, ["--row-deviation", "1%", "--rows", "mix"], '--rows: row "mix" is an equation'),
        (MODEL, ["--row-deviation", "1%", "--rows", "mix"], "Write the inequality that matters in its place"),
        (MODEL, ["--row-gamma", 1], "--row-gamma needs deviations"),
        (MODEL, ["--rows", "hours"], '--rows needs deviations for row "hours"'),
        ("name,cost\nA,1\nB,2\n", ["--choose", 1, "--row-deviation", 1], "has no inequality"),
    ],
)
def test_refusals(job, flags, complaint):
    assert complaint in refusal(job, *flags)


def test_the_flags_make_each_set_on_the_rows_asked_for():
    def stated(job, *flags):
        return json.loads(run("convert", "-", *flags, input=job).stdout)["uncertain_rows"]

    halves = {"indices": [0, 1], "values": [1, 0.5]}
    assert stated(MODEL, "--row-deviation", "50%", "--rows", "hours") == [
        {"row": 0, "uncertainty": {"type": "box", "deviations": halves}}
    ]
    both = stated(MODEL, "--row-deviation", 1, "--row-gamma", 1)
    assert [(entry["row"], entry["uncertainty"]["gamma"]) for entry in both] == [(0, 1), (1, 1)]
    job = {**json.loads(run("convert", "-", input=MODEL).stdout), "uncertain_rows": both}
    assert [entry["uncertainty"]["type"] for entry in stated(job, "--row-radius", 2, "--rows", 1)] == [
        "budget",
        "ellipsoid",
    ]
    assert worst_case(MODEL, "--row-deviation", "50%", "--rows", "hours") == pytest.approx(3 + 5 * 7 / 4.5)


def test_the_capacities_of_sites_go_by_name_and_other_rows_get_a_warning():
    sites = {"type": "facility_location", "sites": 2, "customers": 1, "links": [[0, 0], [1, 0]]}
    job = {"problem": {**sites, "costs": [1, 5, 0, 0], "demands": [10], "capacities": [11, 20]}}
    assert worst_case(job, "--row-deviation", "10%", "--rows", "capacity") == 5
    assert "--rows capacity" in solve(job, "--row-deviation", "10%")["warnings"][0]["detail"]
    assert solve(with_row(uncertainty=box(*[0] * 10)))["warnings"][0]["code"] == "row_not_uncertain"


@pytest.mark.parametrize("form", ["json", "mps", "lp"])
def test_a_converted_job_has_the_same_optimum(form):
    polyhedron = {
        "type": "polyhedral",
        "deviations": [1, 1, 1],
        "constraints": [{"indices": [0, 1], "limit": 1.5}],
    }
    rows = ([1, 2, -1], {"lower": -6, "upper": 7}), ([2, 1, 3], {"upper": 9}), ([1, 1, 1], {"lower": -4})
    job = milp(
        [-3, 2, -1],
        *rows,
        sets=[budget(1.5, 1, 0.5, 1), polyhedron, box(0.5, 0.5, 0)],
        lower=-5,
        upper=5,
        integer=[True, False, False],
    )
    job["uncertainty"] = budget(1, 1, 1, 1)
    converted = run("convert", "-", "--to", form, input=job).stdout
    engines = ["--engines", "highs"] if HAS_HIGHS and form != "json" else []
    assert (
        worst_case(converted, *engines)
        == pytest.approx(worst_case(job), rel=1e-4)
        != worst_case({**job, "uncertain_rows": []})
    )


def forge(path, value):
    def change(result):
        *parents, last = path
        for key in parents:
            result = result[key]
        result[last] = value(result[last])

    return change


@pytest.mark.parametrize(
    "change, complaint",
    [
        (forge(["certificate", "rows", 0, "reach"], lambda reach: reach * (1 - 1e-12)), "prove only about"),
        (forge(["certificate", "rows", 0, "reach"], lambda reach: reach + 1), "beyond its limit"),
        (forge(["certificate", "rows", 0, "theta"], lambda _: [0]), "do not cover"),
        (
            forge(["certificate", "rows", 0, "y"], lambda _: {"indices": [], "values": []}),
            "does not cover variable 2",
        ),
        (forge(["certificate", "rows", 0, "row"], lambda _: 1), "is for row 1"),
        (forge(["certificate", "rows"], lambda _: []), "the number of uncertain rows"),
        (forge(["certificate", "rows"], lambda _: None), '"rows" is missing'),
        (forge(["solution", "values"], lambda _: [-4, 2, 1]), "can fall to"),
    ],
)
def test_a_forged_certificate_is_refused(tmp_path, change, complaint):
    rows = ([1, 1, 0], {"lower": -2}), ([0, 1, 0], {"upper": 2})
    job = milp([1, -1, -1], *rows, sets=[budget(1, 1 / 3, 0.5, 0)], lower=-4, upper=[4, 2, 1], integer=False)
    result = solve(job)
    change(result)
    (tmp_path / "result.json").write_text(json.dumps(result))
    done = run("verify", "-", tmp_path / "result.json", input=job)
    assert done.returncode == 1 and complaint in done.stdout, done.stdout
