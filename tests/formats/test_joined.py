"""A table's extent, and what the rest of its file adds to it."""

import datetime
import itertools
import math
import random

import pytest
from harness import refusal, seeds, solve, worst_case
from openpyxl.worksheet.table import Table
from tables import codes, lines, question, read
from workbooks import ods, xlsx

A_TO_C = ("--source", "A", "--target", "C")
PLANTS, TOWNS = ["Lyon", "Lille", "Metz"], ["Paris", "Nice", "Caen", "Pau"]


def stacked(*tables):
    return "\n".join(map(lines, tables))


def side_by_side(*tables):
    widths = [max(map(len, table)) + 1 for table in tables]
    return lines(
        [cell for part, width in zip(row, widths, strict=True) for cell in [*part, *[""] * width][:width]]
        for row in itertools.zip_longest(*tables, fillvalue=[])
    )


def on_sheets(*tables):
    return xlsx(**{f"Sheet {k}": table for k, table in enumerate(tables)})


@pytest.mark.parametrize("arranged", [stacked, side_by_side, on_sheets])
@pytest.mark.parametrize("has_sites", [False, True])
@pytest.mark.parametrize("form", ["matrix", "turned", "list"])
def test_figures_apart_give_what_figures_along_the_edges_do(form, has_sites, arranged):
    for seed in seeds(4):
        rng = random.Random(seed)
        cost = {pair: rng.randint(2, 30) for pair in itertools.product(PLANTS, TOWNS)}
        own = {plant: [rng.randint(60, 90), *[rng.randint(5, 40)] * has_sites] for plant in PLANTS}
        demand = {town: rng.randint(5, 30) for town in TOWNS}
        headers = ["Capacity", *["Opening cost"] * has_sites]
        rows = [[plant, *(cost[plant, town] for town in TOWNS)] for plant in PLANTS]
        whole = [
            ["", *TOWNS, *headers],
            *([*row, *own[row[0]]] for row in rows),
            ["Demand", *demand.values()],
        ]
        main = {
            "matrix": [["", *TOWNS], *rows],
            "turned": [*zip(["", *TOWNS], *rows, strict=True)],
            "list": [["From", "To", "Cost"], *([*pair, value] for pair, value in cost.items())],
        }[form]
        tables = [
            main,
            [["Plant", *headers], *([plant.upper(), *own[plant]] for plant in rng.sample(PLANTS, 3))],
            [["Town", "Demand"], *demand.items()]
            if seed % 2
            else [["Town", *TOWNS], ["Demand", *demand.values()]],
        ]
        rng.shuffle(tables)
        data = arranged(*tables)
        flags = ("--deviation", "50%", "--gamma", 2, "--gap", 0)
        assert worst_case(data, *flags) == pytest.approx(worst_case(lines(whole), *flags)), seed
        assert codes(data) == ["whole_demands"] * has_sites, seed


def test_labels_that_do_not_join():
    costs, supplies = (
        [["", "X", "Y", "Z"], ["P", 4, 6, 1], ["Q", 5, 3, 1]],
        [["", "Supply"], ["P", 9], ["Q", 9]],
    )
    demands = [["Town", "Demand"], ["X", 1], ["Y", 1]]
    assert 'has no "Z", which needs a demand' in refusal(on_sheets(costs, supplies, demands))
    (warning,) = solve(on_sheets(costs, supplies, [*demands, ["Z", 1], ["Hull", 5]]))["warnings"]
    assert """'Sheet 2'!A5:B5 ("Hull")""" in warning["detail"]
    assert codes(on_sheets(costs, supplies)) == ["unused_cells"]
    assert '"supply" and a "demand"' in refusal(on_sheets(costs, supplies), "--as", "flow")


def test_a_flow_through_a_hub_with_sheets_named_for_their_figures():
    lanes = [["From", "To", "Cost"], ["P", "Hub", 1], ["Hub", "X", 1], ["P", "X", 5], ["P", "Y", 3]]
    book = xlsx(
        Lanes=lanes, Supply=[["Plant", "Pallets"], ["P", 60]], Demand=[["Town", "Pallets"], ["X", 20]]
    )
    assert (worst_case(book), codes(book)) == (40, ["unmatched_label"])
    assert question(book).startswith("Ship from P, within each supply, to meet the demand of X")


@pytest.mark.parametrize(
    "sets", ["Depot,X,Y\nN,x,x\nS,x,\nE,,x\n", "Depot,Town\nN,X\nN,Y\nS,X\nE,Y\n"], ids=["ticks", "list"]
)
def test_the_costs_of_sets_apart(sets):
    book = xlsx(
        Cover=[line.split(",") for line in sets.split()],
        Rents=[["Depot", "Rent"], ["E", 4], ["N", 9], ["S", 3]],
    )
    assert (worst_case(book), codes(book)) == (7, [])


def test_a_matrix_of_gains_is_not_minimized():
    assert "sounds like a gain" in refusal("Profit,X,Y,Supply\nP,4,6,50\nQ,5,3,40\nDemand,30,45\n")


def test_a_named_sheet_is_read_beside_one_that_is_too_large():
    def stretch(book):
        for row in range(1, 2000):
            book["Dump"].cell(row, 16000, 1)

    book = xlsx(stretch, Roads=[["From", "To", "Cost"], ["A", "C", 4]], Dump=[])
    assert "too large" in refusal(book, *A_TO_C)
    assert (worst_case(book, *A_TO_C, "--sheet", "Roads"), codes(book, *A_TO_C, "--sheet", "Roads")) == (
        4,
        ["unused_cells"],
    )


def test_another_season_lends_nothing():
    def season(supply):
        return [["", "X", "Y", "Supply"], ["P", 4, 6, supply], ["Q", 5, 7, 90], ["Demand", 30, 45]]

    book = xlsx(Summer=season(75), Winter=season(0))
    assert (worst_case(book, "--sheet", "Winter"), codes(book, "--sheet", "Winter")) == (465, [])


PROJECTS = "Project,Cost (k€),Value\nA,500,800\nB,400,700\nC,300,350\n"


@pytest.mark.parametrize(
    "table",
    [
        PROJECTS + "Budget,700\n",
        PROJECTS + "\n,Available budget,700\n",
        "Budget: €0.7m\n\n" + PROJECTS,
        "Budget 2027 (€),700000\n" + PROJECTS,
        PROJECTS.replace("Value\n", "Value,,Budget\n").replace("800\n", "800,,700\n"),
    ],
)
def test_a_budget_in_the_table(table):
    assert (worst_case(table), codes(table), codes(table, "--capacity", 700)) == (1050, [], [])
    assert (worst_case(table, "--capacity", 900), codes(table, "--capacity", 900)) == (1500, ["unused_cells"])


def test_two_budgets_are_none():
    assert '"capacity" is missing' in refusal(PROJECTS + "\nBudget 2026,700\nBudget 2027,900\n")


def great_circle(a, b):
    """By the angle between two vectors, which is not the formula that the reader uses."""

    def vector(lat, lon):
        lat, lon = math.radians(lat), math.radians(lon)
        return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)

    return 2 * 6371.0088 * math.asin(math.dist(vector(*a), vector(*b)) / 2)


@pytest.mark.parametrize("is_one_table", [False, True])
@pytest.mark.parametrize(
    "axes, distance", [(["Latitude", "Longitude"], great_circle), (["x", "y"], math.dist)]
)
def test_sites_by_their_coordinates_against_a_brute_force(axes, distance, is_one_table):
    for seed in seeds(6):
        rng = random.Random(seed)
        at = {
            name: (round(rng.uniform(-60, 60), 2), round(rng.uniform(-170, 170), 2))
            for name in PLANTS + TOWNS
        }
        rent = {plant: rng.randint(1, 4000 if distance is great_circle else 40) for plant in PLANTS}
        sites = [["Depot", *axes, "Rent"], *([plant, *at[plant], rent[plant]] for plant in PLANTS)]
        towns = [["Town", *axes], *([town, *at[town]] for town in TOWNS)]
        data = (
            stacked(sites + towns[1:], [["Cost per km", 0.5]])
            if is_one_table
            else on_sheets(towns, sites, [["€/km", 0.5]])
        )
        best = min(
            sum(rent[plant] for plant in plan)
            + sum(0.5 * min(distance(at[p], at[town]) for p in plan) for town in TOWNS)
            for size in (1, 2, 3)
            for plan in itertools.combinations(PLANTS, size)
        )
        assert (worst_case(data, "--gap", 0), codes(data)) == (pytest.approx(best), []), seed


@pytest.mark.parametrize(
    "table, flags",
    [
        ("Town,X,Y\nDemand,3,4\n", ("--as", "spanning_tree")),
        ("Demand\nTown,Lat,Lon\nA,3\nB,4,5\n", ("--as", "spanning_tree")),
        (on_sheets([["Site", "X", "Y", "Rent"], ["D", 1, 2, 9]], [["Town", "X", "Y"], ["Demand", 3, 4]]), ()),
    ],
    ids=["across", "by its title", "the other side"],
)
def test_headers_of_coordinates_over_other_figures(table, flags):
    assert "its two coordinates" in refusal(table, *flags)


def test_what_coordinates_need():
    places = "Town,Easting,Northing\nA,0,0\nB,3000,4000\nC,3000,0\n"
    assert worst_case(places, "--as", "spanning_tree") == 7
    assert "places with coordinates" in refusal("Depot,Lat,Lon,Rent\nD,50,4,9\nE,51,4,8\n")
    sites = "Name,Lat,Lon,Rent\nD,50,4,9\nC,50,4,\n"
    assert "--cost-per-km" in refusal(sites) and worst_case(sites, "--cost-per-km", 2) == 9
    assert "line 3, column 2" in refusal(sites.replace("C,50", "C,500"), "--cost-per-km", 2)
    assert "negative to the south" in refusal(sites.replace(",4,", ",4 W,"), "--cost-per-km", 2)
    assert "--cost-per-km" in refusal(PROJECTS, "--capacity", 1, "--cost-per-km", 2)
    assert worst_case(
        "km,Opening cost (€),Hull,York\nN,100,20,70\nS,120,60,30\n\nCost per mile,1.609344\n"
    ) == pytest.approx(190)


@pytest.mark.parametrize(
    "table, label",
    [
        ("Product,Profit,Machine hours,Labour\nChair,45,1,2\nDesk,80,3,4\nAvailable,,600,900\n", "Available"),
        (",Chairs,Desks,Capacity\nWood,30,20,300\nLabour,5,10,110\nProfit,6,8,\n", "Capacity"),
        ("Product,Profit per unit,Hours\nChair,45,1\nDesk,80,3\nAvailable,,600\n", "Profit per unit"),
        ("Name,Cost,Mon,Tue\nAnn,120,1,1\nBob,100,1,0\nNeeded,,2,1\n", "Needed"),
        ("Shift,Ann,Bob,Cy,Min staff\nMon,x,x,,2\nTue,x,,x,1\n", "Min staff"),
        ("Lane,Annual volume,DHL,DSV,UPS\nA-B,400,9,8,7\nA-C,900,4,5,6\n", "Annual volume"),
    ],
)
def test_what_needs_a_model_is_refused(table, label):
    assert f'"{label}"' in refusal(table) and "a spreadsheet model" in refusal(table)


def test_a_declared_table_ends_where_its_author_says():
    rows = [["Name", "Price"], ["Acme", 90], ["Bolt", 64], ["Postage", 7]]
    book = xlsx(lambda book: book["Data"].add_table(Table(displayName="Offers", ref="A1:B3")), Data=rows)
    result = solve(book, "--choose", 1)
    assert result["solution"]["names"] == ["Bolt"] and result["warnings"][0]["remedy"]["settings"] == {
        "range": "A1:B4"
    }
    assert (
        worst_case(book, "--choose", 1, "--range", "A1:B4"),
        codes(book, "--choose", 1, "--range", "A1:B4"),
    ) == (7, [])
    assert "--range" in refusal(book, "--choose", 1, "--range", "A1")


def test_a_firm_may_be_called_budget():
    assert worst_case("Firm,Price\nAvis,90\nHertz,64\nSixt,71\nBudget,60\n", "--choose", 1) == 60


def test_rows_that_may_be_settings_are_told():
    table = "Supplier,Price\nAcme,90\nBolt,64\nCrux,71\n\nSeats,5\nShifts,2\n"
    (warning,) = solve(table, "--choose", 1)["warnings"]
    assert worst_case(table, "--choose", 1, "--range", warning["remedy"]["settings"]["range"]) == 64
    assert worst_case("Setting,Value\nA,1\nB,2\nC,3\n\nSupplier,Price\nAcme,90\n", "--choose", 1) == 90


def test_the_other_of_two_tables_is_offered():
    table = "Summer\nFrom,To,Minutes\nA,C,10\n\nWinter\nFrom,To,Minutes\nA,C,20\n"
    (warning,) = solve(table, *A_TO_C)["warnings"]
    assert worst_case(table, *A_TO_C, "--range", warning["remedy"]["settings"]["range"]) == 20


def test_a_note_that_names_a_row_is_told():
    assert codes("name,cost\nAcme,9\nBolt,6\n\nBanned,Bolt\n", "--choose", 1) == ["unused_cells"]
    assert codes("name,cost,Notes\nAcme,9,\nBolt,6,closed in May\n", "--choose", 1) == ["unused_cells"]
    assert codes("name,cost,Notes\nAcme,9,late\nBolt,6,\n\nChecked by,Ann\n", "--choose", 1) == []


ROADS = [["From", "To", "Minutes"], ["A", "B", 10], ["A", "C", 5], ["B", "C", 7]]


def hide_third_row(book):
    book["Roads"].row_dimensions[3].hidden = True


@pytest.mark.parametrize(
    "book", [xlsx(hide_third_row, Roads=ROADS), ods(ROADS, filtered=[3])], ids=["xlsx", "ods"]
)
def test_hidden_rows(book):
    result = solve(book, *A_TO_C)
    assert result["objective"]["worst_case"] == 17 and "!A3:C3 are hidden" in result["warnings"][0]["detail"]
    assert (worst_case(book, *A_TO_C, "--hidden-rows"), codes(book, *A_TO_C, "--hidden-rows")) == (5, [])


def test_a_hidden_column_is_read_and_told():
    def hide(book):
        book["Roads"].column_dimensions["C"].hidden = True

    assert codes(xlsx(hide, Roads=ROADS), *A_TO_C) == ["hidden_cells"]


def formatted(*formats):
    def change(book):
        for row, (value, code) in enumerate(formats, 2):
            book["Roads"].cell(row, 3, value).number_format = code

    return xlsx(change, Roads=[["From", "To", "Cost"], *ROADS[1:]])


def test_numbers_mean_what_they_show():
    assert read(formatted(*[(1200, '0.0," km"')] * 3), *A_TO_C)["costs"] == [1.2] * 3
    assert read(formatted(*[(1200000, '£0.0,,"m"')] * 3), *A_TO_C)["costs"] == [1200000] * 3
    assert "cannot be converted" in refusal(
        formatted((900, "[$¥-411]#,##0"), (10, "[$€-407] #,##0")), *A_TO_C
    )


def test_timestamps_keep_their_seconds():
    start = datetime.datetime(2026, 3, 2, 9)
    rows = [[start + datetime.timedelta(seconds=t), t, 9] for t in range(30, 0, -1)]
    labels = solve(xlsx(Ticks=[["Time", "A", "B"], *rows]), "--choose", 1)["history"]["backtest"]["labels"]
    assert len(set(labels)) == len(labels) > 2


def test_zeros_in_a_matrix_of_distances():
    sparse = ",A,B,C,D\nA,0.0,4.0,0.0,0.0\nB,4.0,0.0,3.0,0.0\nC,0.0,3.0,0.0,1.0\nD,0.0,0.0,1.0,0.0\n"
    assert (worst_case(sparse, *A_TO_C), codes(sparse, *A_TO_C)) == (7, ["zero_distance"])
    free = ",A,B,C\nA,0,0.0,9\nB,-,0,3\nC,9,3,0\n"
    assert (worst_case(free, *A_TO_C), codes(free, *A_TO_C)) == (3, ["zero_distance"])


def test_a_row_of_units_in_a_matrix():
    table = "Site,Opening cost,Hull,York\nUnit,k€,€,€\nN,1,200,700\nS,2,600,300\n"
    assert (worst_case(table), codes(table)) == (pytest.approx(1.9), [])
    assert "line 2, column 4" in refusal(table.replace("€,€\n", "€,k€\n"))


@pytest.mark.parametrize(
    "table, flags, is_assumed",
    [
        (",Paint,Weld\nAnn,3,4\nBob,4,9\n", (), True),
        (",Paint,Weld\nAnn,3,4\nBob,4,9\n", ("--as", "assignment"), False),
        ("Worker / Task,Paint,Weld\nAnn,3,4\nBob,4,9\n", (), False),
        (",X,Y\nP,x,\nQ,x,x\n", (), True),
        ("Name,Price,Age,Stars\nP,9,3,4\nQ,7,5,2\n", (), True),
        ("Site,Opening cost,X,Y\nP,10,2,7\nQ,12,6,3\n", (), False),
    ],
)
def test_a_task_that_only_the_shape_suggests_is_told(table, flags, is_assumed):
    assert [each["code"] for each in solve(table, *flags).get("warnings", [])] == [
        "assumed_task"
    ] * is_assumed


def test_a_refusal_counts_columns_and_names_a_missing_cell():
    assert "line 3, column 3" in refusal(
        'from,to,cost\n"Long, long name",B,1\n"Long, long name",C,oops\n', *A_TO_C
    )
    assert 'sheet "Roads", cell C5' in refusal(xlsx(Roads=[*ROADS, ["C", "D"]]), *A_TO_C)
