"""Columns that say what may be done with a row, held against a brute force."""

import itertools
import random

import networkx as nx
import pytest
from harness import refusal, seeds, solve, worst_case
from tables import codes, lines, question, read

NAMES = ["Roof", "Fleet", "R&D, phase 2", "Lab", "Web shop", "CRM", "Solar"]
A_TO_C = ("--source", "A", "--target", "C")


def test_projects_against_a_brute_force():
    for seed in seeds(60):
        rng = random.Random(seed)
        yes, no = rng.choice([("yes", "no"), ("x", ""), ("TRUE", "FALSE"), (1, 0), ("ja", "-")])
        projects = {}
        for name in NAMES:
            others = [each for each in NAMES if each != name and "," not in each]
            needs = rng.choice(
                [[], [], rng.sample(others, 1), rng.sample(others, 2), [NAMES[2]][: name != NAMES[2]]]
            )
            must = rng.random() < 0.1
            projects[name] = (
                *(rng.randint(1, 9), rng.randint(1, 20), rng.randint(0, 9)),
                *(needs, rng.sample(others, rng.random() < 0.2), must, not must and rng.random() < 0.1),
            )
        rows = [
            [name, cost, value, fall, rng.choice(["; ", ", ", " and "]).join(needs).upper(), "".join(bans)]
            + [yes if must else no, "closed" if shut else "open"]
            for name, (cost, value, fall, needs, bans, must, shut) in projects.items()
        ]
        header = ["Project", "Cost", "Value", "Shortfall", "Depends on", "Excludes", "Mandatory?", "Status"]
        table = lines([header, *rows, [], ["Budget", 20]]).replace(" AND ", " and ")
        best = None
        for size in range(len(NAMES) + 1):
            for plan in map(set, itertools.combinations(NAMES, size)):
                own = [projects[name] for name in plan]
                if (
                    sum(each[0] for each in own) <= 20
                    and all(set(each[3]) <= plan and not set(each[4]) & plan and not each[6] for each in own)
                    and all(name in plan for name, each in projects.items() if each[5])
                ):
                    value = sum(each[1] for each in own) - max((each[2] for each in own), default=0)
                    best = value if best is None else max(best, value)
        result = solve(table, "--gamma", 1)
        assert (result.get("objective", {}).get("worst_case"), result.get("warnings")) == (best, None), seed


@pytest.mark.parametrize("style", ["oneway", "Direction", "reverse_cost"])
def test_roads_against_networkx(style):
    for seed in seeds(25):
        rng = random.Random(seed)
        graph, rows = nx.MultiDiGraph(), []
        graph.add_nodes_from("ABCDE")
        for a, b in [("A", "E"), ("D", "C"), *(rng.sample("ABCDE", 2) for _ in range(7))]:
            cost, is_one_way, is_open = rng.randint(1, 9), rng.random() < 0.5, rng.random() < 0.85
            back = rng.randint(1, 9) if style == "reverse_cost" else cost
            word = {"oneway": ["no", "yes"], "Direction": ["both", "one-way"], "reverse_cost": [back, -1]}
            rows.append([a, b, cost, word[style][is_one_way], "yes" if is_open else "no"])
            if is_open:
                graph.add_weighted_edges_from([(a, b, cost), (b, a, back)][: 2 - is_one_way])
        result = solve(lines([["from", "to", "cost", style, "Open"], *rows]), *A_TO_C)
        best = nx.single_source_dijkstra_path_length(graph, "A").get("C")
        assert (result.get("objective", {}).get("worst_case"), result.get("warnings")) == (best, None), seed


def test_a_road_that_is_listed_both_ways_gets_no_third_way():
    table = "u,v,oneway,length\nA,B,False,4\nB,A,False,4\nC,B,False,3\nA,C,True,9\n"
    assert read(table, *A_TO_C)["names"] == ["A -> B", "B -> A", "C -> B", "B -> C", "A -> C"]


def test_a_way_back_shares_the_history_of_its_road(tmp_path):
    (tmp_path / "past.csv").write_text(
        lines([["Day", "A to C", "A to B", "C to B"], *([t, 30, 4, 3] for t in range(30))])
    )
    table = "from,to,cost,oneway\nA,C,1,yes\nA,B,50,no\nC,B,50,no\n"
    result = solve(table, *A_TO_C, "--history", tmp_path / "past.csv")
    assert result["solution"]["nodes"] == ["A", "B", "C"] and result["history"]["promise"] == 7


@pytest.mark.parametrize(
    "table, flags, best",
    [
        ("from,to,weight\nA,B,4.0\nB,C,3.0\nA,C,inf\n", A_TO_C, 7),
        ("from,to,cost,worst case\nA,B,4,5\nB,C,3,3\nA,C,∞,∞\n", A_TO_C, 8),
        ("from,to,cost,closed\nA,B,4,\nB,C,3,\nA,C,,x\n", A_TO_C, 7),
        ("from,to,cost,reverse_cost\nA,B,4,-1\nC,B,-1,3\nA,C,9,9\n", A_TO_C, 7),
        ("name,profit\nA,-inf\nB,-3\n", ("--choose", 1), -3),
        ("from,to,cost,mandatory\nA,B,4,\nB,C,3,\nA,C,9,x\n", ("--as", "spanning_tree"), 12),
        ("depot,town,cost,mandatory\nN,X,4,\nN,Y,4,\nS,X,9,yes\nS,Y,9,\n", (), 9),
        ("Depot,Cost,X,Y,Mandatory\nN,4,x,x,\nS,9,x,,x\n", (), 13),
        ("Site,Opening cost,Hull,York,Status\nN,10,2,7,closed\nS,12,6,3,open\n", (), 21),
        ("ID,Project,Value,Weight,Requires\n1,A,9,4,2\n2,B,1,4,\n3,C,6,4,none\n", ("--capacity", 8), 10),
        ("name,price,currency\nA,9,EUR\nB,6,€\n", ("--choose", 1), 6),
    ],
)
def test_what_is_plain_is_used(table, flags, best):
    assert (worst_case(table, *flags), codes(table, *flags)) == (best, [])


def test_a_day_on_which_a_road_was_closed_does_not_close_it():
    days = [
        [f"2026-03-{day:02}", name, cost, "open"]
        for day in range(1, 25)
        for name, cost in (("A", 1), ("B", 5))
    ]
    days[0][3] = "closed"
    result = solve(lines([["Date", "Name", "Cost", "Status"], *days]), "--choose", 1, "--fit", "auto")
    assert result["solution"]["names"] == ["A"] and '"Status"' in result["warnings"][0]["detail"]


def test_a_worker_with_no_pair_stays_in_the_problem():
    assert solve("worker,task,cost\nAnn,X,inf\nAnn,Y,inf\nBob,X,1\nBob,Y,2\n")["status"] == "infeasible"


@pytest.mark.parametrize(
    "table, flags, told",
    [
        ("from,to,cost,Status\nA,B,4,open\nB,C,3,roadworks\nA,C,5,closed\n", A_TO_C, 'D3 ("roadworks")'),
        ("from,to,cost,Mandatory\nA,B,4,yes\nB,C,3,no\nA,C,7,no\n", A_TO_C, '"Mandatory"'),
        ("name,cost,Requires\nA,7,a crane\nB,9,a permit\n", ("--choose", 1), '"Requires"'),
        ("name,cost,Available\nA,7,0\nB,9,12\n", ("--choose", 1), '"Available"'),
    ],
)
def test_what_is_not_plain_is_told(table, flags, told):
    result = solve(table, *flags)
    assert result["objective"]["worst_case"] == 7 and told in result["warnings"][0]["detail"]


@pytest.mark.parametrize(
    "table, flags, words",
    [
        (
            "name,cost,Needs\nRoof,1,Lab\nLab,2,Rof\n",
            ("--choose", 1),
            'line 3, column 3: no row is named "Rof"',
        ),
        ("name,cost,Needs\nRoof,1,Roof\nLab,2,\n", ("--choose", 1), "this row itself"),
        ("name,cost,Currency\nA,9,GBP\nB,6,SEK\n", ("--choose", 1), "both GBP and SEK"),
        ("depot,town,closed\nN,X,no\nN,Y,yes\n", (), "line 3, column 3: an earlier row"),
        ("from,to,cost,x\nA,C,1,yes\n", (*A_TO_C, "--columns", "mandatory=x"), 'takes no column "mandatory"'),
    ],
)
def test_refusals(table, flags, words):
    assert words in refusal(table, *flags)


def test_conditions_join_those_of_the_job_and_stay_certain():
    table = "Project,Value,Weight,Depends on\nA,9,4,B\nB,1,4,\nC,6,4,\n"
    assert "given that A depends on B" in question(table, "--capacity", 9)
    assert worst_case(table, "--capacity", 9, "--row-deviation", "10%") == 10
    assert worst_case(table, "--capacity", 9, "--forbid", "B") == 6
    row = {"by_name": {"B": 1, "C": -1}, "upper": 0}
    assert worst_case({"problem": {"type": "file", "data": table, "capacity": 9, "rows": [row]}}) == 7
    assert worst_case(table, "--capacity", 9, "--columns", "depends_on=") == 15


@pytest.mark.parametrize(
    "header, rows, best, told",
    [
        ("Project,Cost,Value,Score", "A,4,9,3\nB,3,8,2\nC,6,2,1", 17, ["unused_column"]),
        ("Project,Cost,Value,Weight", "A,1,9,4\nB,1,8,3\nC,99,2,6", 17, ["unused_column"]),
        ("Project,Value,Cost,Worst case", "A,9,4,5\nB,8,3,4\nC,6,2,3", 14, ["guessed_column"]),
        ("Project,Cost,Value,Worst case", "A,4,9,5\nB,3,8,4\nC,2,6,3", 9, []),
        ("Project,Cost,Value,Max cost", "A,4,9,5\nB,3,8,4\nC,2,6,3", 14, []),
    ],
)
def test_which_column_is_whose(header, rows, best, told):
    table = f"{header}\n{rows}\n"
    assert (worst_case(table, "--capacity", 7), codes(table, "--capacity", 7)) == (best, told)


@pytest.mark.parametrize("header", ["Supplier,Price,Land", "Ref,Price,Initiative", "Description,Price,Land"])
def test_unknown_words_beside_the_costs_are_the_names(header):
    rows = [["a", 9, "Acme"], ["b", 6, "Bolt"]] if "Ref" in header else [["Acme", 9, "DE"], ["Bolt", 6, "DE"]]
    assert read(f"{header}\n{lines(rows)}", "--choose", 1)["names"] == ["Acme", "Bolt"]
