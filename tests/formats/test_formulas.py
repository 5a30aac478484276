"""A spreadsheet model's formulas, against LibreOffice's calculation and against known values."""

import random

import pytest
from harness import refusal, seeds
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.table import Table
from random_formulas import FIRST_ROW, Formulas
from workbooks import converted, define, opened, recalculated, solver, with_member, xlsx


def row_values(job, plan, inputs):
    """Each row's left side less its right."""
    values = [
        sum(by * plan[j] for j, by in zip(row["indices"], row["values"], strict=True)) - row["upper"]
        for row in job["problem"]["rows"]
    ]
    parameters = job["parameters"]
    for effect in parameters["effects"]:
        move = inputs[effect["parameter"]] - parameters["usual"][effect["parameter"]]
        values[effect["row"]] += (
            effect["by"] * move * (plan[effect["variable"]] if "variable" in effect else -1)
        )
    return values


@pytest.mark.parametrize("seed", seeds(2))
def test_random_formulas_come_to_what_libreoffice_makes_of_them_at_other_values(seed):
    maker, draw = Formulas(seed), random.Random(seed).uniform
    formulas = [maker.mixed(depth % 4) for depth in range(1400)] + [maker.array() for _ in range(100)]
    plan, inputs = [round(draw(-9, 9), 2) for _ in range(9)], [round(draw(1, 9), 2) for _ in range(3)]
    unsaved, moved = maker.workbook(formulas, range(1, 10), [2, 3, 4]), maker.workbook(formulas, plan, inputs)
    calculated, saved = recalculated("xlsx", moved, unsaved)
    expected = [row[0].value for row in opened(calculated, values=True)["Plan"].iter_rows(min_row=FIRST_ROW)]
    assert expected.count(12345) < len(expected) / 4
    for workbook in (unsaved, *recalculated("ods", unsaved), saved):
        job, warnings = converted(workbook, "--uncertain", "E1:G1=1", "--decide", "A1:C3,J10")
        found = row_values(job, [*plan, 0], inputs)
        wrong = [
            each
            for each in zip(formulas, found, expected, strict=True)
            if each[1] != pytest.approx(each[2], abs=1e-7)
        ]
        assert sorted(wrong, key=lambda each: len(each[0]))[:4] == []
        assert "was saved as" not in warnings


def sheet_with(formula, then=None, **settings):
    rows = [[0, 0, 0], [2, 3, 5], ["a", "b", "a"], [True, "7", None], [formula]]
    return xlsx(solver("A1:C1", "A5", then=then, **settings), Plan=rows)


def form_of(workbook, *flags):
    problem = converted(workbook, *flags)[0]["problem"]
    return pytest.approx([*problem["costs"], problem.get("offset", 0)])


def as_array(cells):
    return lambda book: book["Plan"].formula_attributes.update(
        {cells.split(":")[0]: {"t": "array", "ref": cells}}
    )


@pytest.mark.parametrize(
    "formula, form",
    [
        ("=SUMPRODUCT(A1:C1,A4:C4)+A1", [1, 0, 0, 0]),  # Excel skips truths and texts in a range,
        ("=A1*A4+B1*B4", [1, 7, 0, 0]),  # and not in arithmetic
        ("=A1:C1*A2:C2", [2, 0, 0, 0]),  # outside an array formula, a range means the formula's own column
        ('=_xlfn.XLOOKUP("b",A3:C3,A1:C1)+_xlfn.XLOOKUP("z",A3:C3,A1:C1,9)', [0, 1, 0, 9]),
        ('=_xlfn.XLOOKUP("a",A3:C3,A1:C1,,0,-1)+_xlfn.XLOOKUP(4,A2:C2,A1:C1,,-1)', [0, 1, 1, 0]),
        ("=INDEX(A1:C1,_xlfn.XMATCH(4,A2:C2,1))", [0, 0, 1, 0]),
        ('=SUM(_xlfn._xlws.FILTER(A1:C1*A2:C2,A3:C3="a"))', [2, 0, 5, 0]),
        ("=_xlfn.LET(_xlpm.s,SUM(A1:B1),_xlpm.t,2*_xlpm.s,_xlpm.t-A1)", [1, 2, 0, 0]),
        ("=SUM((A1,C1))+SUM(1:1)", [2, 1, 2, 0]),
        ("=(A1-A1)*B1+0*A1*B1+C1", [0, 0, 1, 0]),
        ("=0.1*A1+0.2*A1-0.3*A1+B1", [0, 1, 0, 0]),
        ("=IF(A2=2,A1,A1*B1)", [1, 0, 0, 0]),
        ("=ROUND(2.675,2)*A1", [2.68, 0, 0, 0]),
    ],
)
def test_what_libreoffice_lacks_or_does_otherwise(formula, form):
    assert form_of(sheet_with(formula)) == form


def test_an_array_formula_fills_all_its_cells():
    assert form_of(sheet_with('=SUM(IF(A3:C3="a",A1:C1*A2:C2))', as_array("A5"))) == [2, 0, 5, 0]
    rows = [[0, 0, 0], [2, 3, 5], ["=TRANSPOSE(A1:C1*A2:C2)", "=A4+10*SUM(_xlfn.ANCHORARRAY(A3))"]]
    assert form_of(xlsx(solver("A1:C1", "B3", then=as_array("A3:A5")), Plan=rows)) == [20, 33, 50, 0]


def test_a_shared_formula_and_a_relative_name_move_with_their_cell():
    def share(xml):
        first = '<f t="shared" ref="A3:C3" si="0">A1*$B2+Above</f>'
        return xml.replace("<f>1</f>", first).replace("<f>2</f>", '<f t="shared" si="0"/>')

    change = solver("A1:C1", "A4", then=lambda book: define(book, "Above", "Plan!A1048576"))
    workbook = xlsx(change, Plan=[[0, 0, 0], [2, 3, 5], ["=1", "=2", "=2"], ["=A3+10*B3+100*C3"]])
    assert form_of(with_member(workbook, "xl/worksheets/sheet1.xml", share)) == [3, 30, 300, 532]


def test_the_parts_of_a_table():
    rows = [["Item", "Unit cost", "Buy", "Line #"]]
    rows += [
        [name, cost, 0, "=Order[[#This Row],[Unit cost]]*Order[[#This Row],[Buy]]"]
        for name, cost in (("a", 2), ("b", 3))
    ]
    rows += [
        ["Total", None, "=SUBTOTAL(109,Order[Buy])"],
        ["=SUM(Order[Line '#])+10*Order[[#Totals],[Buy]]+SUM(order[[unit cost]:[Buy]])"],
    ]
    change = solver(
        "C2:C3",
        "A5",
        then=lambda book: book["Plan"].add_table(Table(displayName="Order", ref="A1:D4", totalsRowCount=1)),
    )
    assert form_of(xlsx(change, Plan=rows)) == [13, 14, 5]


def saved_with(workbook, *values):
    """As a program saves it that has calculated it."""

    def fill(xml):
        for value in values:
            xml = (
                xml.replace("<v></v>", "<v/>").replace("<v />", "<v/>").replace("<v/>", f"<v>{value}</v>", 1)
            )
        return xml

    workbook = with_member(workbook, "xl/worksheets/sheet1.xml", fill)
    return with_member(workbook, "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', ""))


def test_a_constant_that_we_cannot_calculate_has_its_saved_value():
    def book(constant):
        return xlsx(solver("A1", "A4"), Plan=[[0], [0.95], [constant], ["=A3*A1"]])

    assert form_of(saved_with(book("=NORMSINV(A2)"), 1.64, 0)) == [1.64, 0]
    assert form_of(saved_with(book("=[1]Prices!B2"), 8, 0)) == [8, 0]
    assert "value was not saved" in refusal(book("=NORMSINV(A2)"))
    assert "uncertain cell A2" in refusal(saved_with(book("=NORMSINV(A2)"), 1.64, 0), "--uncertain", "A2=1%")
    for hidden in ("=NORMSINV(OFFSET(A2,-1,0))", '=NORMSINV(INDIRECT("A"&1))', "=OFFSET(A2,ISEVEN(2)*-1,0)"):
        assert "cell A3" in refusal(saved_with(book(hidden), 1.64, 0))


def test_a_lambda_that_reads_a_decision_is_not_taken_for_a_constant():
    def book(body):
        change = solver("A1", "A3", then=lambda book: define(book, "Twice", f"_xlfn.LAMBDA(_xlpm.n,{body})"))
        return saved_with(xlsx(change, Plan=[[0], ["=Twice(3)"], ["=A2+A1"]]), 6, 6)

    assert form_of(book("IF(_xlpm.n,2+Twice(_xlpm.n-1),0)")) == [1, 6]
    assert "the decision A1" in refusal(book("2*_xlpm.n+Plan!$A$1"))


def test_a_saved_value_that_differs_is_a_warning():
    workbook = xlsx(solver("A1", "A2"), Plan=[[2], ["=3*A1"]])
    assert converted(saved_with(workbook, 6))[1] == ""
    assert "A2 was saved as 7, and its formula gives 6" in converted(saved_with(workbook, 7))[1]


@pytest.mark.parametrize(
    "formula, words",
    [
        ("=A1*B1", ["multiplies the decision A1 by the decision B1", "yes or no"]),
        ("=2/A1", ["a division", "denominator"]),
        ("=A1^2", ["a power"]),
        ("=IF(A1>0,5,0)", ["in IF", "0 or 1"]),
        ("=ROUND(A1,0)", ["ROUND", "integer"]),
        ('=COUNTIF(A1:C1,">0")', ["COUNTIF", "SUMPRODUCT"]),
        ("=INDEX(A2:C2,A1)", ["INDEX", "each option"]),
        ("=IFERROR(SQRT(A1),0)", ["SQRT"]),
        ("=SUMSQ(A1:C1)", ["SUMSQ", "the decision A1"]),
        ("=MIN(A1,B1)", ["MIN", "smaller result"]),
        ("=-ABS(A1-B1)", ["ABS", "larger result"]),
        ("=MAX(A1,2-MAX(B1,C1))", ["MAX", "larger result"]),
    ],
)
def test_what_is_not_linear_is_refused_with_its_cell_and_what_to_write(formula, words):
    said = refusal(sheet_with(formula))
    assert [word for word in ['sheet "Plan", cell A5', "linear", *words] if word not in said] == []


@pytest.mark.parametrize(
    "formula, words",
    [
        ("=A5+A1", "circular reference"),
        ("=Loop+A1", "if a name were circular"),
        ("=" + "(" * 101 + "A1" + ")" * 101, "more than 100 brackets"),
        ("=SUMPRODUCT(D:XFD*2)", "one may have up to 2097152"),
        ("=SUM(MMULT(ROW(1:999)*COLUMN(A:ZZ),ROW(1:702)*COLUMN(A:ZZ)))", "100 million cells and terms"),
        ("=A1+", "it ends where"),
        ("=A1+Nowhere", 'nothing named "Nowhere"'),
        ("=A1+Gone!A1", 'no sheet "Gone"'),
        ("=A1/C4", 'finds "#DIV/0!"'),
        ("=A1*1E200", "numbers may be up to"),
    ],
)
def test_what_cannot_be_calculated_is_refused(formula, words):
    assert words in refusal(sheet_with(formula, lambda book: define(book, "Loop", "Loop+1")))


@pytest.mark.parametrize("step", [1, -1])
def test_a_chain_may_be_far_longer_than_the_stack_is_deep(step):
    count = 20000
    rows = [[0, f"=B{row - step}+A{row}"] for row in range(2, count + 2)]
    workbook = xlsx(solver(f"A2:A{count + 1}", f"B{count + 1 if step > 0 else 2}"), Plan=[[], *rows])
    assert converted(workbook)[0]["problem"]["costs"] == [1] * count


@pytest.mark.parametrize("formula, step", [("=SUM(A$1:A{row})", -1), ("=SUM(A{row}:A${count})", 1)])
def test_a_running_sum_in_every_row_stays_within_the_limit_on_work(formula, step):
    count = 20000
    rows = [[0, formula.format(row=row, count=count)] for row in range(1, count + 1)]
    workbook = xlsx(solver(f"A1:A{count}", "C1"), Plan=[[*rows[0], "=SUM(B:B)"], *rows[1:]])
    assert converted(workbook)[0]["problem"]["costs"] == list(range(1, count + 1))[::step]


@pytest.mark.parametrize("is_down", [True, False])
def test_sums_of_long_ranges_that_overlap(is_down):
    draw = random.Random(5)
    lines = [[draw.choice([None, "text", draw.randint(1, 999)]) for _ in range(2)] for _ in range(700)]
    spans = [(*sorted(draw.sample(range(700), 2)), draw.randint(0, 1)) for _ in range(200)]

    def cell(along, aside):
        row, column = (along, aside) if is_down else (aside, along)
        return f"{get_column_letter(column + 1)}{row + 1}"

    plan = [[0, f"=SUM(Data!{cell(first, 0)}:{cell(last, aside)})"] for first, last, aside in spans]
    plan[0].append("=SUMPRODUCT(A1:A200,B1:B200)")
    workbook = xlsx(solver("A1:A200", "C1"), Plan=plan, Data=lines if is_down else zip(*lines, strict=True))
    assert converted(workbook)[0]["problem"]["costs"] == [
        sum(each for line in lines[first : last + 1] for each in line[: aside + 1] if isinstance(each, int))
        for first, last, aside in spans
    ]
