"""Solver's models: how they are stored and stated, their uncertain cells, and their answers."""

import itertools
import json
import random

import pytest
from harness import ROOT, refusal, run, seeds, solve, worst_case
from tables import codes, question
from workbooks import converted, define, recalculated, solver, xlsx

EXAMPLES = ROOT / "api" / "examples" / "workbooks"
MIX = [
    [None, "Chair", "Table", "Used", "Limit"],
    ["Make", 0, 0],
    ["Margin", 3, 5],
    ["Wood", 1, 2, "=SUMPRODUCT(B2:C2,B4:C4)", 14],
    ["Hours", 3, 2, "=SUMPRODUCT(B2:C2,B5:C5)", 18],
    ["Profit", "=SUMPRODUCT(B2:C2,B3:C3)"],
]


def mix(*more, rows=MIX, typ=1, **settings):
    return xlsx(solver("B2:C2", "B6", "D4:D5 <= E4:E5", *more, typ=typ, **settings), Plan=rows)


def changed(**cells):
    rows = [list(row) for row in MIX]
    for address, value in cells.items():
        rows[int(address[1]) - 1][ord(address[0]) - ord("A")] = value
    return rows


def test_a_model_is_said_back_and_named_in_the_sheets_own_words():
    result = solve(mix())
    assert (result["objective"]["worst_case"], result.get("warnings")) == (36, None)
    assert result["solution"]["names"] == ["Make / Chair (B2)", "Make / Table (C2)"]
    assert (
        question(mix())
        == "Choose Make (B2:C2) for the greatest Profit (B6), with Used (D4:D5) at most Limit (E4:E5)."
    )


def test_a_list_of_roads_is_named_by_both_ends():
    rows = [
        ["From", "To", "Flow"],
        ["A", "B", 0],
        ["A", "C", 0],
        ["B", "C", 0],
        ["Total", None, "=SUM(C2:C4)"],
    ]
    result = solve(xlsx(solver("C2:C4", "C5", "C2:C4 >= 1"), Plan=rows))
    assert result["solution"]["names"] == ["Flow / A / B (C2)", "Flow / A / C (C3)", "Flow / B / C (C4)"]


def test_a_conflict_names_its_constraints():
    statements = solve(mix("B2 >= 7"))["conflict"]["statements"]
    assert [each.split('"')[1] for each in statements] == [
        "Used / Hours (D5 <= E5)",
        "Make / Chair (B2 >= 7)",
    ]


@pytest.mark.parametrize(
    "constraints, settings, value",
    [
        ([], {"typ": None}, 0),
        ([], {"typ": 3, "val": 11}, 11),
        (["B2:C2 >= -2"], {"typ": 2}, -16),
        (["B2 >= -2", "B2:C2 >= 0"], {"typ": 2}, 0),
        (["B6 >= -40"], {"typ": 2, "neg": 2}, -40),
        (["B2:C2 binary"], {}, 8),
        (["C2 <= 4.5", "B2:C2 integer"], {}, 29),
        (["C2 <= Plan!$E$4/7"], {}, 24),
        (["B2:C2 <= B4:B5"], {}, 18),
        (["B2,C2 <= 2"], {}, 16),
        (["B2 <= 1", "#REF! <= 0"], {"num": 2}, 35.5),
        (["B2 <= 1"], {"num": None, "rel2": None}, 35.5),
    ],
)
def test_what_solver_stores(constraints, settings, value):
    assert worst_case(mix(*constraints, **settings)) == pytest.approx(value)


def test_libreoffices_own_file_has_the_same_model():
    workbook = xlsx(
        solver("B2,C2", "B6", "D4:D5 <= E4:E5", "B2 integer", "C2 <= Plan!$E$4/4", typ=1), Plan=MIX
    )
    assert worst_case(*recalculated("ods", workbook)) == worst_case(workbook) == 27


def test_a_model_may_be_stated_or_overridden():
    stated = ["--objective", "B6", "--decide", "B2:C2", "--subject-to", "D4:D5<=E4:E5"]
    assert worst_case(xlsx(Plan=MIX), *stated, "--sense", "maximize") == 36
    assert (
        worst_case(
            xlsx(Plan=MIX), *stated, "--sense=maximize", "--subject-to", "SUM(B2,C2) ≤ 5.5; B2:C2=integer"
        )
        == 25
    )
    assert (
        worst_case(
            xlsx(Other=[[1]], **{"My plan": MIX}),
            *stated[2:],
            "--objective",
            "My plan!B6",
            "--sense",
            "maximize",
        )
        == 36
    )
    assert codes(xlsx(Plan=MIX), *stated) == ["guessed_sense"]
    assert worst_case(mix(), "--subject-to", "D4<=E4") == 42
    assert worst_case(mix(), "--subject-to", "B6>=-9,B2=free", "--sense", "minimize") == pytest.approx(-9)
    assert worst_case(mix(), "--decide", "C2") == 35


def test_several_models_need_a_sheet_and_as_asks_for_a_table():
    second = solver("B2:C2", "B6", "B2:C2 <= 1", sheet="Other", typ=1)
    items = [["Item", "Cost"], ["a", 4], ["b", 2]]
    workbook = xlsx(solver("B2:C2", "B6", then=second), Plan=MIX, Other=MIX, Items=items)
    assert 'the sheets "Plan" and "Other" each hold a model' in refusal(workbook)
    assert worst_case(workbook, "--sheet", "other") == 8
    assert worst_case(workbook, "--sheet", "Items", "--choose", "1") == 2
    assert worst_case(xlsx(solver("C2:C3", "B2"), Plan=items), "--as", "selection", "--choose", "2") == 6


def test_formulas_reach_into_hidden_sheets():
    def hide(book):
        book["Prices"].sheet_state = "hidden"
        define(book, "Chair", "Prices!$A$1")

    workbook = xlsx(
        solver("B2:C2", "B6", "B2:C2 <= 1", typ=1, then=hide), Plan=changed(B3="=Chair"), Prices=[[10]]
    )
    assert worst_case(workbook) == 15
    assert (
        worst_case(workbook, "--uncertain", "Prices!A1=20%")
        == worst_case(workbook, "--uncertain", "chair=2")
        == 13
    )


@pytest.mark.parametrize(
    "workbook, words",
    [
        (mix(rows=changed(B6=36)), "no decision changes the objective, Profit (B6)"),
        (mix(rows=changed(D4=14)), "a constraint is on a typed number"),
        (mix(rows=changed(B3=None)), "the empty cell B3"),
        (mix(rows=changed(B4="1")), "D4 adds up a cell that holds 1 as a text"),
        (mix(rows=changed(B2=7)), "the plan that is saved in the sheet breaks Used / Hours (D5 <= E5)"),
        (mix(rows=changed(B2="=1/3")), "takes the place of the formula"),
        (mix("B2 integer", rlx=1), "ignore the model's integer constraints"),
    ],
)
def test_slips_get_a_warning(workbook, words):
    assert words in converted(workbook)[1]


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--uncertain", "B3"], "does not say how far"),
        (["--uncertain", "B3=-5"], "B4=+20%/-5%"),
        (["--uncertain", "B2=5"], "Make / Chair (B2) is a decision"),
        (["--uncertain", "A3=5"], "holds no number"),
        (["--uncertain", "D4=5"], "is no input: it is calculated from the decision"),
        (["--uncertain", "Nowhere!A1=5"], 'no sheet "Nowhere"'),
        (["--uncertain", ""], "names no cell"),
        (["--adaptive", "B2"], "none are named"),
        (["--uncertain", "E4=1", "--adaptive", "E5"], "holds no decision"),
        (
            ["--uncertain", "B3=1", "--adaptive", "B2"],
            '--adaptive: variable "Make / Chair (B2)" is adaptive and has an uncertain cost',
        ),
        (["--uncertain", "B3=1", "--deviation", "5%"], "only the parameters move"),
        (["--objective", "B3:C3"], "must be one cell"),
        (["--decide", "B:C"], "may have up to 1000000"),
        (["--subject-to", "B2<5"], "is no constraint"),
        (["--subject-to", "B2:C2<=B3:B5"], "the 2 cells of B2:C2 with the 3 of B3:B5"),
        (["--subject-to", "D4=integer"], "as only a decision can be"),
        (["--subject-to", "D4<=A4"], 'finds "Wood"'),
        (["--hidden-rows"], "is read as a model"),
    ],
)
def test_settings_that_make_no_sense_are_refused(flags, words):
    assert words in refusal(mix(), *flags)


def test_all_different_and_a_model_in_a_text_file_are_refused():
    assert "all different, which is not linear" in refusal(mix("B2:C2 different"))
    assert "not a workbook" in refusal("a,b\n1,2\n", "--decide", "A1")


def test_an_input_that_many_formulas_use_is_one_parameter():
    rows = changed(B3="=7-B4*E1", C3="=13-C4*E1", E1=4)
    parameters = converted(mix(rows=rows), "--uncertain", "E1=+25%/-2")[0]["parameters"]
    assert (parameters["usual"], parameters["set"]) == ([4], {"type": "box", "up": [1], "down": [2]})
    assert [(each["variable"], each["by"]) for each in parameters["effects"]] == [(0, -1), (1, -2)]
    said = refusal(mix(rows=rows), "--uncertain", "E1=1,B4=1")
    assert "cell B3: this multiplies the uncertain cells B4 and E1, which is not linear" in said
    said = refusal(mix(rows=changed(B3="=(1+B4)*(1+B4)")), "--uncertain", "B4=1")
    assert "cell B3: this multiplies the uncertain cell B4 by itself, which is not linear" in said


def test_an_uncertain_equation_says_why_nothing_fits():
    result = solve(mix("D4 = E4"), "--uncertain", "E4=1")
    assert (result["status"], result["warnings"][0]["code"]) == ("infeasible", "uncertain_equation")


@pytest.mark.parametrize(
    "headers", ["B3,C3", "Chair,Table", "Margin Chair,margin-table", "Margin / Chair (B3),c3"]
)
def test_a_history_names_cells_by_their_labels_or_addresses(headers, tmp_path):
    days = "".join(f"2026-03-{day + 1:02},{2 + day % 3},{4 + day % 2}\n" for day in range(30))
    (past := tmp_path / "past.csv").write_text(f"Date,{headers}\n{days}")
    set = converted(mix(), "--uncertain", "B3:C3", "--history", past)[0]["parameters"]["set"]
    assert set["observations"][:2] == [[2, 4], [3, 5]]


def test_a_saved_plan_is_the_start_only_if_it_holds():
    assert worst_case(mix("B2:C2 integer", rows=changed(B2=2, C2=6)), "--time-limit", "0") == 36
    assert worst_case(mix("B2:C2 integer", rows=changed(B2=20, C2=6))) == 36


def random_model(draw):
    """Convex pieces, each as a formula and as a function of the decisions x and the inputs z."""

    def affine():
        a, b, c, j, k = draw(-3, 3), draw(-2, 2), draw(-4, 4), draw(0, 2), draw(0, 1)
        by = draw(0, 3) == 0
        formula = f"({a}+{int(by)}*{'AB'[k]}2)*{'ABC'[j]}1+{b}*{'AB'[k]}2+{c}"
        return formula, lambda x, z: (a + by * z[k]) * x[j] + b * z[k] + c

    def convex(depth):
        kind = draw(0, 4 * (depth > 0))
        if kind == 0:
            return affine()
        (f, p), (g, q) = convex(depth - 1), convex(depth - 1)
        h, r = affine()
        return [
            (f"MAX({f},{g},0)", lambda x, z: max(p(x, z), q(x, z), 0)),
            (f"{g}-2*MIN(-({f}),{h})", lambda x, z: q(x, z) - 2 * min(-p(x, z), r(x, z))),
            (f"ABS({h})+{f}", lambda x, z: abs(r(x, z)) + p(x, z)),
            (f"{f}+{g}", lambda x, z: p(x, z) + q(x, z)),
        ][kind - 1]

    return convex(2), convex(1)


@pytest.mark.parametrize("seed", seeds(60))
def test_models_with_extremes_and_uncertain_cells_against_enumeration(seed):
    draw = random.Random(seed).randint
    (objective, cost), (constraint, use) = random_model(draw)
    usual, gamma, limit, sign = [draw(1, 4), draw(1, 4)], draw(0, 2), draw(0, 14), 1 - 2 * draw(0, 1)
    moves = [each for each in itertools.product((-1, 0, 1), repeat=2) if sum(map(abs, each)) <= gamma]
    cases = [(usual[0] + 2 * a, usual[1] + b) for a, b in moves]
    plans = [x for x in itertools.product(range(-1, 3), repeat=3) if all(use(x, z) <= limit for z in cases)]
    rows = [[0, 0, 0], usual, [f"={sign}*({objective})", f"={constraint}"]]
    model = solver(
        "A1:C1", "A3", f"B3 <= {limit}", "A1:C1 >= -1", "A1:C1 <= 2", "A1:C1 integer", typ=1 + (sign > 0)
    )
    result = solve(xlsx(model, Plan=rows), "--uncertain", "A2=2,B2=1", "--gamma", str(gamma))
    assert result["status"] == ("optimal" if plans else "infeasible")
    if plans:
        best = min(max(cost(x, z) for z in cases) for x in plans)
        assert result["objective"]["worst_case"] == pytest.approx(sign * best, rel=2e-4, abs=1e-6)


def test_an_uncertain_factor_of_an_extreme_must_keep_its_sign():
    workbook = xlsx(solver("A1", "A3", "A1 >= 3"), Plan=[[0], [2], ["=A2*MAX(A1-1,0)"]])
    assert worst_case(workbook, "--uncertain", "A2=2") == 8
    assert "larger result" in refusal(workbook, "--uncertain", "A2=3")
    assert "needs stated ranges" in refusal(workbook, "--uncertain", "A2=1", "--radius", "3")


TRANSPORT = "Plant,Hull,York,Supply\nNorth,4,6,50\nSouth,5,3,40\nDemand,30,45,\n"


def test_a_transport_tables_demands_supplies_and_costs_can_be_uncertain():
    assert worst_case(TRANSPORT, "--uncertain", "B4:C4=5") == 35 * 4 + 40 * 3 + 10 * 6
    assert worst_case(TRANSPORT, "--uncertain", "D3=10%,B2=1") == 30 * 5 + 36 * 3 + 9 * 6
    waiting = ["--uncertain", "B4:C4=5", "--gamma", "1", "--adaptive", "B2:C3", "--recourse", "exact"]
    assert worst_case(TRANSPORT, *waiting) == pytest.approx(30 * 4 + 40 * 3 + 10 * 6)
    assert (
        worst_case(TRANSPORT.replace("50", "unlimited"), "--uncertain", "B4=100") == 130 * 4 + 40 * 3 + 5 * 6
    )
    lanes = "From,To,Cost\nA,B,2\nB,C,3\n\nNode,Supply,Demand\nA,9,\nC,,4\n"
    assert worst_case(lanes, "--uncertain", "C7=1,C3=1") == 5 * 6
    assert "holds no supply, demand or cost" in refusal(TRANSPORT, "--uncertain", "A2=1")
    assert "of type selection" in refusal("Item,Cost\na,1\nb,2\n", "--choose", "1", "--uncertain", "B2=1")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.xlsx")), ids=lambda path: path.stem)
def test_the_examples_are_solved_without_a_warning_and_verified(path, tmp_path):
    done = run("solve", path)
    assert (json.loads(done.stdout)["status"], "warning" in done.stderr) == ("optimal", False)
    (result := tmp_path / "result.json").write_text(done.stdout)
    assert run("verify", path, result).returncode == 0


def test_an_extreme_of_uncertain_cells_is_exact_or_says_that_it_is_not():
    workbook = xlsx(solver("A1", "A3"), Plan=[[0], [10, 2], ["=B2*MAX(A2-A1,0)+MAX(A1-A2,0)"]])
    assert worst_case(workbook, "--uncertain", "A2=3") == pytest.approx(4)
    assert converted(workbook)[0]["problem"]["names"] == ["A1", "MAX in A3", "MAX 2 in A3"]
    assert codes(workbook, "--uncertain", "A2=3", "--radius", "1") == ["cautious_extremes"]
    assert "cell A3: this MAX depends on how" in refusal(workbook, "--uncertain", "A2=3,B2=1")


def test_a_decision_goes_by_its_cell_too():
    assert worst_case(mix(), "--forbid", "c2") == 18


def test_decisions_in_further_names_and_a_cell_in_the_grids_last_corner():
    def far(book):
        book["Plan"]["XFD1048576"] = 1

    rows = [[0, 0, "=SUM(D1:D200)", "=SUM(A:B)"], *([None, None, None, "=SUM(A:B)"] for _ in range(199))]
    model = solver("A1", "C1", "A1:B1 <= 1", typ=1, adj1="Plan!$B$1", then=far)
    assert worst_case(xlsx(model, Plan=rows)) == 400
