"""The page, from a first file to a checked answer."""

import json

import models
import openpyxl
import pytest
from browsing import Page
from harness import EXAMPLES, FILES, HAS_HIGHS, endless, eventually, run
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

pytestmark = pytest.mark.slow


def test_a_spreadsheet_to_a_verified_certificate(page, tmp_path):
    rows = (
        (EXAMPLES / "roads.csv")
        .read_text()
        .replace("Hilltop", "<img src=x>")
        .replace("Mill Lane", "=Mill")
        .splitlines()
    )
    path = tmp_path / "roads.csv"
    path.write_text(
        "\r\n".join(["Fahrzeiten", "mistä;mihin;aika;delay", *(row.replace(",", ";") for row in rows[1:])]),
        "utf-16",
    )
    page.upload(path)
    page.find(".warnings", "taken by their position")
    for column, role in [(4, ""), (4, "deviation")]:
        chooser = page.find(f"#column-{column}")
        Select(chooser).select_by_value(role)
        eventually(lambda old=chooser, column=column: page.find(f"#column-{column}") != old)
    page.type("#target", "Harbour")
    page.find("#summary", "Find a route: 17 roads")
    page.type("#gamma", "2")
    page.shoot("upload")
    page.solve_and_verify()
    assert page.find("#decision").text.split("\n")[:2] == ["Warehouse -> =Mill", "=Mill -> <img src=x>"]
    assert not page.browser.find_elements(By.CSS_SELECTOR, "main img")
    page.find("#comparison", "23 → 61")
    page.find("#graph", "Harbour")
    page.download_to(tmp_path)
    page.find("button", "Solution as CSV").click()
    page.find("button", "Result").click()
    eventually(lambda: (tmp_path / "solution.csv").exists() and (tmp_path / "result.json").exists())
    assert '"\'=Mill -> <img src=x>"' in (tmp_path / "solution.csv").read_text()
    assert json.loads((tmp_path / "result.json").read_text())["objective"]["worst_case"] == 35


@pytest.mark.parametrize(
    "name, heading",
    [
        ("depots", "What the worst case looks like"),
        ("route", "What more or less caution costs"),
        ("cables", "On the map"),
        ("warehouses", "On the map"),
        ("shipping", "On the map"),
        ("crews", "The lottery"),
        ("portfolio", "What caution costs and buys"),
        ("projects", "What caution costs and buys"),
        ("cameras", "What is proved"),
        ("production", "What is proved"),
    ],
)
def test_each_example(page, name, heading):
    page.open_example(name)
    page.find("#solve")
    page.shoot(f"{name}-job")
    page.solve_and_verify()
    page.find("h1", json.loads((EXAMPLES / f"{name}.json").read_text())["name"])
    page.find("h2", heading)
    page.find("#comparison", "→")
    page.shoot(name)


@pytest.mark.parametrize("kind, worst", [("budget", "6"), ("box", "6"), ("ellipsoid", "7"), ("none", "5")])
def test_the_sets_in_plain_words(page, tmp_path, kind, worst):
    (tmp_path / "model.lp").write_text("min\n 5 x + 9 y\nst\n x + y >= 1\nbin\n x y\nend\n")
    page.upload(tmp_path / "model.lp")
    page.find("#summary", "2 amounts")
    Select(page.find("#kind")).select_by_value(kind)
    page.solve_and_verify()
    assert page.find(".figures dd").text == worst


def test_proved_is_said_only_with_a_proof(page):
    page.open_example("depots")
    page.solve_and_verify()
    page.find(".figures", "proved optimal")
    page.find("#optimality", "So this one is the best, to within 0.01%")
    page.find("#verdict", "no solution's worst case is less than 384.96")
    page.find("#verdict", "No check covers these fields: objective/best_bound, method/name")
    page.find("nav a", "New job").click()
    page.find("#summary", "to decide on")
    page.find("summary", "proof").click()
    Select(page.find("#proof")).select_by_value("false")
    page.solve_and_verify()
    page.find("#optimality", "better than 260. That none beats 385 rests on the solver's search")
    assert "proved optimal" not in page.find("main").text


def test_conditions_until_they_conflict(page):
    def hold(name, button):
        page.type("#variable", name)
        page.find(button).click()

    page.open_example("warehouses")
    page.find("#summary", "4 sites")
    page.find("#conditions", "at most two warehouses")
    hold("Yrok", "#require")
    page.find("#conditions-form .error", "Nothing is named")
    hold("Hull", "#require")
    hold("Hull", "#forbid")
    assert page.find("#conditions").text.count("Hull") == 1
    page.shoot("conditions")
    page.solve_and_verify()
    assert page.find("#decision").text.split("\n")[:2] == ["York", "Doncaster"]
    page.find("nav a", "New").click()
    page.find("#conditions", "without Hull")
    page.find("#conditions button[aria-label*=Hull]").click()
    page.type("#most", "1")
    page.find("#limit").click()
    page.find("#solve").click()
    assert page.find("#conflict li").text.startswith('row "at most 1 site": Leeds + York + Hull + Doncaster')
    page.find("#optimality", "That there is none is proved")
    page.find("#verify").click()
    page.find("#verdict", "that there is no solution")
    page.shoot("conflict")


def test_a_file_of_sites_is_drawn(page):
    page.upload(FILES / "sites.cap")
    page.find("#summary", "2 sites")
    page.solve_and_verify()
    page.find("#graph", "customer 3")


def test_pasted_cells_and_their_remedies(page):
    cells = "From\tTo\tMinutes\tDealy\nA\tHull\t1\t2\nhull\tB\t1\t3\nA\tB\t9\t0\n"
    page.open_example("depots")
    page.find("summary", "paste cells").click()
    page.browser.execute_script(
        "const box = arguments[0]; box.value = arguments[1];"
        "box.dispatchEvent(new InputEvent('input', {inputType: 'insertFromPaste'}))",
        page.find("#cells"),
        cells,
    )
    page.find("#summary", "Find a route: 3 roads")
    page.look(390)
    page.shoot("pasted")
    assert page.fits()
    page.find(".warnings button", "Take it as the deviation").click()
    page.find("#spread", "its own deviation")
    page.solve_and_verify()
    page.find("#decision", "A -> B")
    page.shoot("warned")
    page.find(".warnings button", "Take them as one, and solve again").click()
    page.find("#decision", "Hull -> B")
    page.find(".figures", "7")
    assert not page.browser.find_elements(By.CSS_SELECTOR, ".warnings")


def test_a_workbook_in_and_out(page, tmp_path):
    book = openpyxl.Workbook()
    for title in ("transport", "sites"):
        sheet = book.create_sheet(title)
        for row in (EXAMPLES / "samples" / f"{title}.csv").read_text("utf-8-sig").splitlines():
            sheet.append(row.split(","))
    book.save(tmp_path / "plans.xlsx")
    page.upload(tmp_path / "plans.xlsx")
    page.find(".error", "name the one to use")
    Select(page.find("#sheet")).select_by_value("sites")
    page.find("#summary", "2 sites")
    page.find("summary", "template").click()
    page.shoot("workbook")
    page.download_to(tmp_path)
    links = page.browser.find_elements(By.CSS_SELECTOR, "#templates a")
    assert {"/".join(link.get_attribute("href").split("/")[-2:]) for link in links} == {
        str(path.relative_to(EXAMPLES)) for path in EXAMPLES.glob("*/*.csv")
    }
    links[0].click()
    page.solve_and_verify()
    page.find("button", "Solution as a workbook").click()
    eventually(lambda: (tmp_path / "solution.xlsx").exists() and (tmp_path / "roads.csv").exists())
    assert (tmp_path / "roads.csv").read_text().strip() == "From,To,Minutes,Delay"
    assert openpyxl.load_workbook(tmp_path / "solution.xlsx")["Decision"]["A2"].value == "South"


def test_a_file_in_another_alphabet(page, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,cost\nТверь,Клин,1\nМосква,Клин,2\n", "cp1251")
    page.upload(tmp_path / "roads.csv")
    page.find(".error", "charset")
    Select(page.find("#charset")).select_by_value("windows-1251")
    page.find("#summary", "2 roads")
    Select(page.find("#two_way")).select_by_value("true")
    page.find("#summary", "4 roads")
    page.solve_and_verify()
    page.find("#decision", "Клин -> Москва")


def test_a_graph_file_asks_for_its_ends(page):
    page.upload(FILES / "roads.gr")
    page.find("#summary", "Find a route: 5 roads")
    page.solve_and_verify()
    assert page.find("#decision").text == "1 -> 2\n2 -> 4"


@pytest.mark.skipif(not HAS_HIGHS, reason="HiGHS is absent")
def test_a_hard_model_on_two_cores(page, daemon, tmp_path):
    path = tmp_path / "twins.mps"
    path.write_text(run("convert", "-", "--to", "mps", input={"problem": models.twins()["problem"]}).stdout)
    page.upload(path)
    page.find("#summary", "Solve a linear model: 81 amounts")
    page.find("summary", "cores").click()
    Select(page.find("#threads")).select_by_value("2")
    page.shoot("cores")
    page.solve_and_verify()
    page.find("#certificate summary").click()
    page.find("#method-used", "HiGHS")
    job = page.browser.current_url.rsplit("/", 1)[1]
    assert daemon.get(f"/v1/jobs/{job}/input").json["options"]["threads"] == 2


def test_a_job_for_a_solver_of_ones_own_says_where_to_solve_it(page):
    page.open_example("depots")
    page.find("#editor summary").click()
    eventually(lambda: "Leeds" in page.find("#json").get_attribute("value"))
    page.type("#json", '{"problem": {"type": "oracle", "costs": [4, 5, 6]}}')
    page.find("#summary", "3 amounts")
    page.find("#solve").click()
    assert page.find(".error", "--oracle COMMAND")


def test_a_mistake_in_json_is_shown_at_its_place(page):
    page.open_example("depots")
    page.find("#editor summary").click()
    eventually(lambda: "Leeds" in page.find("#json").get_attribute("value"))
    text = '{"problem": {"type": "selection", "choose": 1,\n"costs": [4, "five", 6]}}'
    page.type("#json", text)
    line, caret = page.find("#place", "line 2").text.split("\n")
    assert line[caret.index("^") :].startswith('"five"')
    page.type("#json", text.replace('"five"', "5;"))
    page.find("#editor .error", "not valid JSON: line 2")
    page.shoot("editor")
    page.type("#json", text.replace('"five"', "3"))
    page.solve_and_verify()
    assert page.find("#decision").text == "item 1"


def test_watching_cancelling_and_listing(page, daemon, tmp_path):
    address = daemon.submit({**endless(), "name": "<b>long</b> haul"})
    page.browser.get(f"{daemon.url}/#/jobs/{address.split('/')[-1]}")
    eventually(
        lambda: page.browser.execute_script("return document.querySelector('#progress path.risk[d*=H]')")
    )
    page.shoot("running")
    eventually(lambda: daemon.get(f"{address}/solution").status == 200)
    page.download_to(tmp_path)
    page.find("#so-far").click()
    eventually((tmp_path / "provisional-solution.xlsx").exists)
    page.find("#cancel").click()
    page.find("#state", "cancelled")
    page.find("#verify")
    page.find("nav a", "Jobs").click()
    Select(page.find("select#state")).select_by_value("cancelled")
    page.find("#name").send_keys("HAUL")
    page.shoot("jobs")
    page.find("td a", "<b>long</b> haul").click()
    page.find("#delete").click()
    page.browser.switch_to.alert.accept()
    eventually(lambda: daemon.get(address).status == 404)


def test_by_keyboard_on_a_dark_phone_with_a_key(browser, launch, tmp_path):
    key = run("key", "planner", "--keys", tmp_path / "keys").stdout.strip()
    page = Page(browser, launch("--keys", tmp_path / "keys").url)
    page.look(360, "dark")
    page.enter("#more-examples summary")
    page.enter("#example-route")
    page.find("dialog")
    page.press("wrong", Keys.ENTER)
    page.find("dialog", "not known")
    page.press(key, Keys.ENTER)
    page.find("#summary", "17 roads")
    assert page.fits()
    page.shoot("phone-job")
    page.enter("#solve")
    page.enter("#verify")
    page.find("#verdict", "Verified")
    page.find("#comparison", "→")
    assert page.fits()
    page.shoot("phone")


def test_a_large_job_keeps_the_page_small(page, tmp_path):
    side = 174
    edges = [
        [v, v + step]
        for v in range(side * side)
        for step in (1, side)
        if v + step < side * side and (v + 1) % side + step > 1
    ]
    problem = {
        "type": "spanning_tree",
        "nodes": side * side,
        "edges": edges,
        "costs": [1 + k * 7919 % 97 for k in range(len(edges))],
    }
    job = {
        "problem": {**problem, "coordinates": [divmod(v, side) for v in range(side * side)]},
        "uncertainty": {"type": "budget", "deviations": {"relative": 0.5}, "gamma": 100},
    }
    (tmp_path / "grid.json").write_text(json.dumps(job))
    page.upload(tmp_path / "grid.json")
    page.find("#summary", "60,204 links")
    page.solve_and_verify()
    page.find("#graph")
    page.shoot("large")
    assert page.browser.execute_script("return document.querySelectorAll('*').length") < 1000


def test_the_reference_and_the_policy(page, daemon):
    page.find("nav a", "API").click()
    page.find("summary", "POST /v1/jobs").click()
    page.find("td", "Idempotency-Key")
    page.find("#Budget", "gamma")
    policy = daemon.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_learning_from_the_example_of_past_figures(page):
    page.open_example("mornings")
    page.find("#observations", "120 days")
    page.shoot("history")
    page.solve_and_verify()
    page.find(
        "#promise", "On at least 9 days in 10, no more than 33 minutes, if the future is like the past."
    )
    page.find("#caution", "the same test gives")
    page.find("summary", "Why").click()
    page.find("#reason", "the best bad day")
    assert (
        len(page.browser.find_elements(By.CSS_SELECTOR, "svg[aria-label*='day of the history'] circle")) == 60
    )
    page.shoot("promise")
    page.look(360)
    assert page.fits()


def test_past_figures_in_a_second_file_or_the_tables_own_columns(page, tmp_path):
    page.download_to(tmp_path)
    (tmp_path / "items.csv").write_text("name,cost\n=Leeds,1\nHull,2\n")
    page.upload(tmp_path / "items.csv")
    page.type("#choose", "1")
    page.find("#summary", "2 items")
    Select(page.find("#kind")).select_by_value("history")
    page.find("button", "Download a table").click()
    blank = tmp_path / "past-figures.csv"
    assert eventually(lambda: blank.exists() and blank.read_text("utf-8-sig")) == '"Date","\'=Leeds","Hull"\n'
    page.find("#history").send_keys(str(tmp_path / "items.csv"))
    page.find(".error", "no date with a figure")
    blank.write_text(
        blank.read_text()
        + "".join(f"{day + 1}.3.2026,{3 + day * 3 % 5},{20 + day % 3}\n" for day in range(30))
    )
    page.find("#history").send_keys(str(blank))
    page.find("#observations", "30 days")
    page.type("#confidence", "75")
    page.solve_and_verify()
    page.find("#promise", "3 days in 4")
    page.find("#caution", "Caution bought nothing")

    page.find("a", "New").click()
    (tmp_path / "weeks.csv").write_text("from,to,W1,W2,W3,W4,W5\nA,B,1,2,3,2,1\nB,C,4,5,,6,4\n")
    page.upload(tmp_path / "weeks.csv")
    page.find("#observations", "5 days")
    page.solve_and_verify()
    page.find("#promise", "too few days")


def test_a_tail_of_the_forecasts(page):
    page.open_example("production")
    page.type("#tail", "100")
    page.solve_and_verify()
    worst, usual = (each.text for each in page.browser.find_elements(By.CSS_SELECTOR, ".figures dd")[:2])
    assert worst == usual


def test_an_uncertain_limit_shows_its_use_and_what_ignoring_it_would_do(page):
    page.open_example("overruns")
    page.find("#uncertain-rows", "Each weight may be off by its own deviation")
    page.shoot("overruns-job")
    page.solve_and_verify()
    assert page.find("#limits tbody tr", "42 over").text.endswith("180 197 ≤ 200 42 over")
    page.find("#comparison", "gives up 34 of value")
    page.shoot("overruns")
    page.look(360)
    assert page.fits()


SITES = {
    "type": "facility_location",
    "sites": 2,
    "customers": 1,
    "links": [[0, 0], [1, 0]],
    "costs": [1, 5, 0, 0],
    "demands": [10],
    "capacities": [11, 20],
}


@pytest.mark.parametrize(
    "job, target, use",
    [
        (
            {"type": "knapsack", "costs": [3, 2], "weights": [10, 8], "capacity": 10},
            "The weights",
            "8 10 ≤ 10 2.5 over",
        ),
        (SITES, "The customers' demands", "10 12.5 ≤ 20 holds"),
        (SITES, "The sites' capacities", "10 15 ≤ 20 holds"),
        (
            {
                "type": "selection",
                "choose": 1,
                "costs": [1, 2],
                "rows": [{"indices": [0, 1], "values": [4, 8], "lower": 4}],
            },
            '"row 0"',
            "8 6 ≥ 4 1 short",
        ),
    ],
)
def test_marking_something_as_uncertain(page, tmp_path, job, target, use):
    (tmp_path / "job.json").write_text(json.dumps({"name": "Mine", "problem": job}))
    page.upload(tmp_path / "job.json")
    page.find("#summary", "2 ")
    page.find("#rows-form summary").click()
    Select(page.find("#row-target")).select_by_visible_text(target)
    page.find("#mark-row").click()
    page.type("#row-share-0", "25")
    Select(page.find("#row-kind-0")).select_by_value("box")
    page.shoot(f"marking {target}")
    page.solve_and_verify()
    page.find("#limits", use)


def test_a_tables_weight_deviations_are_taken_and_can_be_dropped(page, tmp_path):
    (tmp_path / "items.csv").write_text("name,value,weight,weight deviation\nA,9,4,3\nB,7,5,0\n")
    page.upload(tmp_path / "items.csv")
    page.find("h3", "items.csv")
    page.type("#capacity", "6")
    page.find("#summary", "2 items")
    page.find("#uncertain-rows", "Each weight may be off by its own deviation")
    page.solve_and_verify()
    page.find("#decision", "B")
    page.find("nav a", "New job").click()
    page.find("#row-remove-0").click()
    page.solve_and_verify()
    page.find("#decision", "A")


def test_a_loose_certificate_proves_no_optimum(page, tmp_path):
    problem = {"type": "milp", "costs": [0], "lower": -3e10, "upper": -3e10, "integer": False, "rows": []}
    ellipsoid = {"type": "ellipsoid", "factors": [[0.94]], "std_dev": [533], "radius": 3}
    (tmp_path / "job.json").write_text(json.dumps({"problem": problem, "uncertainty": ellipsoid}))
    page.upload(tmp_path / "job.json")
    page.find("#summary", "1 ")
    page.solve_and_verify()
    page.find(".warnings", "certificate from being tight")
    page.find("#verdict", "No check covers these fields: objective/worst_case")
    assert "is the best" not in page.find("#optimality").text


def test_a_tour_is_drawn_with_the_legs_that_are_hit(page, tmp_path):
    page.open_example("round")
    page.solve_and_verify()
    assert page.find("#graph path.risk").get_attribute("d").count("M") == 2
    assert page.find("#graph path.usual").get_attribute("d").count("M") == 8
    page.shoot("round")


def test_a_matrix_becomes_a_tour(page, tmp_path):
    (tmp_path / "times.csv").write_text("Minutes,A,B,C,D\nA,0,30,9,4\nB,3,0,5,8\nC,9,5,0,6\nD,4,8,6,0\n")
    page.upload(tmp_path / "times.csv")
    Select(page.find("#as")).select_by_value("tour")
    page.find("#start")
    page.find("#summary", "12 legs")
    Select(page.find("#kind")).select_by_value("none")
    page.solve_and_verify()
    assert page.find(".figures dd").text == "18"
    page.find("#graph")
