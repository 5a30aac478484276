"""The further questions on the command line. tests/random holds their answers against enumeration."""

import json
import statistics

import pytest
from harness import depots, endless, eventually, refusal, run, solve
from staged import past_winters, rush, winter
from workbooks import opened, solver, xlsx

approx = pytest.approx
SITES = "Site,Rent,North,South\nLeeds,4,1,9\nHull,5,9,2\nYork,7,5,5\n"
PICK = {"type": "selection", "choose": 1, "costs": [1, 10], "names": ["risky", "steady"]}
AMOUNTS = {"type": "milp", "costs": [1], "integer": False, "rows": []}
CAPACITY = "the items chosen may weigh 10 at most"
BOX = {"type": "box", "deviations": [9, 0]}
# Selling more than is wanted is capped by MIN, for which the model has a variable of its own.
STALL = xlsx(
    solver("B1", "B4", "B1 <= 100", typ=1),
    Plan=[["Bake", 0], ["Wanted", 50], ["Price", 3], ["Profit", "=B3*MIN(B1,B2)-B1"]],
)


def report(job, *flags):
    done = run("solve", "-", "--report", *flags, input=job)
    assert done.returncode == 0, done.stderr
    return " ".join(done.stdout.split())


def codes(result):
    return [warning["code"] for warning in result.get("warnings", ())]


def test_a_few_names_are_a_whole_plan():
    alone = solve(SITES, "--deviation", "10%", "--fix", "York,sites=0", "--compare")
    assert alone["solution"]["names"] == ["York", "York -> North", "York -> South"]
    assert alone["unfixed"]["objective"]["worst_case"] == approx(13.2)
    assert alone["objective"]["worst_case"] == approx(18.7) == alone["relaxation"]["bound"]
    assert codes(solve(SITES, "--fix", "Leeds")) == ["fix_extended"]
    assert "In the worst case 18.7 13.2 5.5" in report(SITES, "--deviation", "10%", "--fix", "York,sites=0")


def test_a_fixed_plan_is_told_what_it_breaks_in_the_worst_case():
    job = {
        "problem": {"type": "knapsack", "costs": [1, 1], "weights": [4, 5], "capacity": 10, "fix": {"*": 1}},
        "uncertain_rows": [
            {"row": "capacity", "uncertainty": {"type": "budget", "deviations": [1, 3], "gamma": 1}}
        ],
    }
    result = solve(job, "--sweep", "0.25")
    assert result["breaches"] == [{"row": 0, "label": CAPACITY, "side": "upper", "by": approx(2)}]
    assert result["sweep"][0]["result"]["status"] == "optimal"
    assert "at most 2 above its limit" in report(job)


@pytest.mark.parametrize(
    "job, place, cause",
    [
        ({"problem": PICK | {"fix": {"risk": 1}}}, "/problem/fix/risk", 'nearest name is "risky"'),
        ({"problem": PICK | {"fix": {"risky": 2}}}, "/problem/fix", "risky"),
        ({"problem": PICK | {"fix": {"risky": 0.5}}}, "/problem/fix", "whole"),
        ({"problem": PICK | {"fix": ["risky"]}}, "/problem/fix/0", "list of [variable, value]"),
        ({"problem": PICK, "options": {"compare": True}}, "/options/compare", 'no "fix"'),
        ({"problem": PICK, "options": {"differ_in": [0]}}, "/options/differ_in", "2 or more"),
        ({"problem": AMOUNTS, "options": {"solutions": 2}}, "/options/solutions", "has none"),
        (depots(solutions=2, guarantee="expected"), "/options/solutions", "mixed strategy"),
        (depots(sensitivity=True, guarantee="expected"), "/options/sensitivity", "mixed strategy"),
        (depots(tie_break="exact", method="theta_grid"), "/options/tie_break", "method auto"),
        (winter({"solutions": 2, "differ_in": ["stock*"]}), "/options/differ_in", "not 0/1"),
        ({"problem": PICK, "simulation": {}}, "/simulation/samples", "nothing to draw"),
        (depots() | {"simulation": {"samples": "history"}}, "/simulation/samples", "no history"),
        (depots() | {"simulation": {"samples": 0}}, "/simulation/samples", "from 1 to"),
        (depots() | {"simulation": {"samples": [[1, 2]]}}, "/simulation/samples/0", "3"),
        (winter() | {"simulation": {"file": {"data": "east,west\n1,2\n"}}}, "/simulation/file", "north"),
        (depots(sweep=[1], sweep_rows=[0]), "/options/sweep_rows", "row"),
    ],
)
def test_a_question_without_sense_is_refused(daemon, job, place, cause):
    error = daemon.post("/v1/jobs?wait=30", job).json
    error = error.get("error", error)
    assert error["pointer"].startswith(place) and cause in error["detail"], error


def test_of_equally_safe_plans_the_usually_cheaper_is_taken():
    for word in ("quick", "exact"):
        assert solve({"problem": PICK, "uncertainty": BOX}, "--tie-break", word)["solution"]["names"] == [
            "risky"
        ]
    assert '"quick", "exact" or "none"' in refusal({"problem": PICK}, "--tie-break", "fast")


def test_draws_follow_their_stated_assumption():
    def drawn(uncertainty, *flags):
        job = {"problem": PICK | {"fix": {"risky": 1}}, "uncertainty": uncertainty}
        return solve(job, "--simulate", 20000, *flags)["simulation"]

    even, normal = drawn(BOX), drawn({"type": "ellipsoid", "std_dev": [2, 0], "two_sided": True})
    assert "uniformly" in even["assumption"] and "normal" in normal["assumption"]
    assert [even["decision"]["quantiles"][level] for level in ("0", "0.25", "1")] == approx(
        [1, 3.25, 10], abs=0.1
    )
    assert normal["decision"]["quantiles"]["0.95"] == approx(1 + 2 * 1.645, abs=0.1)
    assert normal["decision"]["mean"] == approx(statistics.mean(normal["decision"]["values"]))
    assert drawn(BOX) == even != drawn(BOX, "--seed", 1)


def test_an_uncertain_row_breaks_as_often_as_its_draws_say():
    """The nominal plan fills the knapsack, so any net gain in weight breaks it."""
    problem = {"type": "knapsack", "costs": [2, 1], "weights": [5, 5], "capacity": 10}
    rows = [{"row": "capacity", "uncertainty": {"type": "box", "deviations": [1, 1]}}]
    found = solve({"problem": problem, "uncertain_rows": rows}, "--simulate", 10000)["simulation"]
    assert found["decision"]["broken"] == 0 and found["decision"]["mean"] == 2
    assert found["nominal_plan"]["rows"] == [{"row": 0, "label": CAPACITY, "broken": approx(0.5, abs=0.02)}]


def test_a_gap_in_the_samples_is_taken_as_usual_and_told():
    result = solve(depots() | {"simulation": {"samples": [[None, 5, None], [1, 1, None]]}})
    assert result["simulation"]["decision"]["values"] == [7, 2] and codes(result) == ["sample_gaps"]
    assert "lack 1 of" in result["warnings"][0]["detail"]


def test_a_history_is_its_own_samples():
    days = past_winters()
    found = solve(winter(set={"type": "history", "observations": days}), "--simulate", "history")
    given = solve(winter(set={"type": "history", "observations": days}) | {"simulation": {"samples": days}})
    assert found["simulation"]["decision"] == given["simulation"]["decision"]
    assert "flatter" in found["simulation"]["assumption"]


def test_a_variable_that_sees_only_some_parameters_keeps_to_its_rule():
    """With both demands known, the rush order would be 0 on a day when b falls as a rises."""
    box = {"type": "box", "up": [2, 0], "down": [0, 2]}
    samples = {"simulation": {"samples": [[7, 3]]}}
    partly = rush(box, adaptive=[{"variables": ["rush"], "sees": ["a"]}])
    assert solve(partly | samples)["simulation"]["decision"]["values"] == approx([16])
    assert solve(rush(box) | samples)["simulation"]["decision"]["values"] == approx([10])


def test_a_spreadsheet_is_simulated_by_its_own_formulas(tmp_path):
    (tmp_path / "days.csv").write_text("Wanted\n30\n45\n70\n")
    flags = ("--uncertain", "B2=10", "--simulate", tmp_path / "days.csv", "--sensitivity")
    result = solve(STALL, *flags, "--workbook", tmp_path / "out.xlsx")
    assert result["simulation"]["decision"]["values"] == approx([50, 80, 80])
    assert result["simulation"]["nominal_plan"]["values"] == approx([40, 85, 100])
    assert result["sensitivity"]["drivers"][0]["saving"] == approx(20)
    cells = [
        cell for sheet in opened((tmp_path / "out.xlsx").read_bytes()) for row in sheet.values for cell in row
    ]
    assert {"In 3 samples", "What drives it"} <= set(cells)


def test_prices_are_those_of_the_robust_problem():
    """Against a small step in the job itself."""
    problem = AMOUNTS | {"sense": "maximize", "costs": [1.15 + j / 600 for j in range(30)], "upper": None}
    problem["rows"] = [{"indices": list(range(30)), "lower": 1, "upper": 1}]
    moves = {"type": "budget", "deviations": [0.05 * (j + 1) ** 0.5 for j in range(30)], "gamma": 3}
    job = {"problem": problem, "uncertainty": moves, "options": {"gap": 1e-9}}
    result = solve(job, "--sensitivity")
    price = result["sensitivity"]["rows"][0]
    row = job["problem"]["rows"][price["row"]]
    row |= {side: row[side] + 1e-3 for side in ("lower", "upper") if row.get(side) is not None}
    rise = solve(job)["objective"]["worst_case"] - result["objective"]["worst_case"]
    assert price["price"] == approx(rise / 1e-3, rel=1e-3) and not price["one_sided"]


def test_a_price_at_a_kink_has_both_sides():
    size = solve(rush({"type": "budget", "up": [4, 2], "down": [0, 0], "gamma": 1}), "--sensitivity")[
        "sensitivity"
    ]["size"]
    assert (size["one_sided"], size["price"], size["price_down"]) == (True, approx(6), approx(12))


def test_the_answers_are_in_the_report_and_the_workbook(tmp_path):
    table = SITES.replace("York", "=York")
    flags = ("--deviation", "10%", "--gamma", 2, "--solutions", 9, "--differ-in", "sites", "--simulate", 40)
    text = report(table, *flags, "--sensitivity", "--workbook", tmp_path / "out.xlsx")
    assert all(
        part in text for part in ("next best", "drops Hull", "in 40 samples", "gamma", "what drives it")
    )
    book = opened((tmp_path / "out.xlsx").read_bytes())
    assert {"Alternatives", "Alternative plans", "Simulation", "Samples", "Prices", "Drivers"} <= set(
        book.sheetnames
    )
    assert (book["Alternatives"].max_row, book["Samples"].max_row) == (8, 41)
    assert not any(cell.data_type == "f" for row in book["Alternative plans"] for cell in row)
    assert codes(solve(table, *flags)) == ["no_more_solutions"]


def test_a_job_keeps_its_questions_through_convert():
    job = depots(solutions=2, differ_in=[2], sensitivity=True, tie_break="exact", compare=True)
    job["problem"]["fix"], job["simulation"] = {"0": 1}, {"samples": [[1, None, 2]]}
    again = solve(json.loads(run("convert", "-", input=job).stdout))
    first = solve(job)
    assert all(again[key] == first[key] for key in ("solution", "alternatives", "simulation", "sensitivity"))
    assert again["unfixed"]["objective"] == first["unfixed"]["objective"]


def test_at_the_time_limit_each_question_is_answered_or_named():
    result = solve(endless(2), "--solutions", 3, "--simulate", 100, "--sensitivity")
    unanswered = " ".join(each["detail"] for each in result["warnings"] if each["code"] == "unanswered")
    assert result["stopped_by"] == "time_limit" and "alternatives" in unanswered
    assert all(question in result or question in unanswered for question in ("simulation", "sensitivity"))
    values = [each["objective"]["worst_case"] for each in (result, *result.get("alternatives", ()))]
    assert values == sorted(values)


@pytest.mark.waits
def test_a_simulation_reports_progress_and_can_be_cancelled(daemon):
    """A long chain of stock, so that each sample is a real solve."""
    periods = range(400)
    rows = [
        {"indices": [t, 400 + t, 400 + t - 1][: 2 + (t > 0)], "values": [1, -1, 1][: 2 + (t > 0)], "lower": 5}
        for t in periods
    ]
    problem = {
        "type": "milp",
        "costs": [1 + t % 7 for t in periods] + [0.3] * 400,
        "upper": 30,
        "integer": False,
        "rows": rows,
    }
    parameters = {
        "usual": [5] * 400,
        "set": {"type": "scenarios", "scenarios": [[5 + t * s % 9 for t in periods] for s in range(4)]},
        "effects": [{"parameter": t, "row": t, "by": 1} for t in periods],
        "adaptive": [{"variables": list(range(800))}],
    }
    job = {"problem": problem, "parameters": parameters, "simulation": {"samples": 1_000_000}}
    address = daemon.submit(job | {"options": {"time_limit": 600}})
    eventually(lambda: daemon.get(address).json["progress"].get("done"))
    assert daemon.get(address).json["progress"]["question"] == "simulation"
    daemon.post(f"{address}/cancel")
    result = daemon.wait(address)["result"]
    assert result["stopped_by"] == "cancel" and codes(result) == ["unanswered"]
    assert 0 < result["simulation"]["samples"] == len(result["simulation"]["decision"]["values"]) < 1_000_000
