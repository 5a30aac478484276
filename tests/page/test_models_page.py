"""Spreadsheet models on the page, its first screen, and the report."""

import json
import re

import openpyxl
import pytest
from browsing import JARGON
from harness import EXAMPLES, eventually
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from workbooks import solver, xlsx

pytestmark = pytest.mark.slow

MIX = [
    [None, "<b>Chair</b>", "Table", "Used", "Limit"],
    ["Make", 0, 0],
    ["Margin", 3, "=Prices!B1"],
    ["Wood", 1, 2, "=SUMPRODUCT(B2:C2,B4:C4)", 14],
    ["Hours", 3, 2, "=SUMPRODUCT(B2:C2,B5:C5)", 18],
    ["Profit", "=SUMPRODUCT(B2:C2,B3:C3)-MAX(B2-9,1)"],
]


def upload(page, folder, name, content):
    (folder / name).write_bytes(content)
    page.upload(folder / name)


def mix(change=solver("B2:C2", "B6", "D4:D5 <= E4:E5", typ=1)):  # noqa: B008
    return xlsx(change, Plan=MIX, Prices=[["Table", 5]])


def marked(page, mark):
    return [
        each.get_attribute("id")[5:] for each in page.browser.find_elements(By.CSS_SELECTOR, f"td.{mark}")
    ]


def test_a_workbook_goes_in_and_comes_back_with_a_plan_that_survives(page, tmp_path):
    upload(page, tmp_path, "mix.xlsx", mix())
    page.find("#summary", "2 amounts")
    assert [marked(page, each) for each in ("decide", "objective")] == [["B2", "C2"], ["B6"]]
    assert not page.browser.find_elements(By.CSS_SELECTOR, "main b")
    assert (
        "Wood / Limit (E4) is 14. A tenth more or less moves the goal by about 3.2."
        in page.find("#suggestions li").text
    )
    page.find("#suggestions button[aria-label*=Prices]").click()
    page.find("#marked", "Prices!B1 ± 10%")
    drag = webdriver.ActionChains(page.browser).click_and_hold(page.find("#cell-E4"))
    drag.move_to_element(page.find("#cell-E5")).release().perform()
    page.type("#move", "2")
    Select(page.find("#move-unit")).select_by_value("")
    page.find("#mark-uncertain").click()
    page.find("#marked", "E4:E5 ± 2")
    assert marked(page, "uncertain") == ["E4", "E5"]
    page.shoot("model")
    page.solve_and_verify()
    assert page.find(".figures dd").text == "27.5"
    assert "MAX" not in page.find("main").text
    page.find("#assumption", "Limit / Wood (E4) from 12 to 16")
    page.find("#comparison", "can break a limit")
    page.shoot("model-answer")
    page.download_to(tmp_path)
    page.find("#filled").click()
    eventually((tmp_path / "mix (robust).xlsx").exists)
    sheet = openpyxl.load_workbook(tmp_path / "mix (robust).xlsx")["Plan"]
    assert [sheet[cell].value for cell in ("B2", "C2", "D4")] == [2, 5, MIX[3][3]]


def test_stating_a_model_with_the_keyboard_alone_on_a_phone(page, tmp_path):
    def select(cells):
        page.type("#selection", cells)

    page.look(360, "dark")
    upload(page, tmp_path, "mix.xlsx", mix(None))
    page.enter("#as-model")
    Select(page.find("#sheet")).select_by_value("Plan")
    page.tab_to("#sheet-grid")
    page.press(Keys.DOWN, Keys.RIGHT)
    webdriver.ActionChains(page.browser).key_down(Keys.SHIFT).send_keys(Keys.RIGHT).key_up(
        Keys.SHIFT
    ).perform()
    page.enter("#mark-decisions")
    page.find("#statement", "decide B2:C2")
    select("B6")
    page.enter("#maximize")
    page.find("#question", "the greatest Profit")
    select("D4:D5")
    page.type("#other-side", "E4:E5")
    page.press(Keys.ENTER)
    page.find("#question", "at most Limit")
    assert page.fits()
    page.shoot("model-phone")
    page.enter("#solve")
    page.find(".figures dd", "35")


def test_past_values_for_the_uncertain_cells(page, tmp_path):
    upload(page, tmp_path, "mix.xlsx", mix())
    page.find("#cell-E4").click()
    page.find("#mark-uncertain").click()
    Select(page.find("#kind")).select_by_value("history")
    days = "".join(f"2026-{day // 28 + 1}-{day % 28 + 1},{12 + day * 7 % 5}\n" for day in range(100))
    (tmp_path / "past.csv").write_text(f"Date,Wood\n{days}")
    page.find("#history").send_keys(str(tmp_path / "past.csv"))
    page.find("#observations", "100 days")
    page.solve_and_verify()
    page.find("#history-note", "Rely on the promise")


def test_a_transport_tables_demands(page, tmp_path):
    upload(page, tmp_path, "t.csv", b"Plant,Hull,York,Supply\nNorth,4,6,50\nSouth,5,3,40\nDemand,30,45,\n")
    page.find("#transport summary").click()
    page.type("#selection", "B4:C4")
    page.find("#mark-uncertain").click()
    page.find("#marked", "B4:C4 ± 10%")
    page.type("#selection", "B2:C3")
    page.find("#mark-waiting").click()
    page.find("#marked", "B2:C3 can wait")
    page.shoot("transport")
    page.solve_and_verify()
    assert page.find(".figures dd").text == "309"


def test_the_first_screen_of_a_phone_has_the_upload_and_examples(page):
    page.look(360, height=640)
    for selector in (".drop", "#example-product-mix"):
        box = page.find(selector).rect
        assert box["y"] + box["height"] < 640
    page.shoot("first-phone")


def test_an_example_can_be_edited_in_place_and_downloaded(page, tmp_path):
    page.download_to(tmp_path)
    page.open_example("product-mix")
    page.find("#cell-C3").click()
    page.press(Keys.ENTER, "500", Keys.ENTER)
    page.find("#cell-C8", "214")
    page.find("#save-model").click()
    eventually((tmp_path / "product-mix.xlsx").exists)
    assert openpyxl.load_workbook(tmp_path / "product-mix.xlsx")["Plan"]["C3"].value == 500
    page.open_example("projects")
    page.type("#figures tbody input", "999")
    page.find("#save-job").click()
    eventually((tmp_path / "job.json").exists)
    assert json.loads((tmp_path / "job.json").read_text())["problem"]["costs"][0] == 999


@pytest.mark.parametrize(
    "name", sorted(path.stem for path in [*EXAMPLES.glob("*.json"), *EXAMPLES.glob("*/*.xlsx")])
)
def test_each_example_has_its_data_and_a_report_in_plain_words(page, name):
    def jargon():
        return re.findall(JARGON, page.find("main").text, re.IGNORECASE)

    page.open_example(name)
    page.find("#figures input, #sheet-grid")
    assert jargon() == []
    page.shoot(f"example-{name}")
    page.find("#solve").click()
    page.find("#verify")
    eventually(lambda: "…" not in page.find("main").text.replace(", …", ""))
    assert jargon() == []
    page.find("#report").click()
    rows = [
        row.text.split(" ")[-1].replace(",", "")
        for row in page.find("#plan").find_elements(By.CSS_SELECTOR, "tbody tr")
    ]
    assert sum(map(float, rows[:-1])) == pytest.approx(float(rows[-1]), rel=1e-4)
    page.find("#comparison .bar, #caution")
    page.find("h2", "What was proved")
    assert jargon() == [] and "Nothing is uncertain" not in page.find("#assumption").text
    page.shoot(f"report-{name}")
    page.look(360)
    assert page.fits()


def test_a_prefilled_assumption_is_stated(page, tmp_path):
    upload(page, tmp_path, "roads.csv", b"From,To,Minutes\nA,B,10\nB,C,7\n")
    page.solve_and_verify()
    page.find("#assumption", "Each cost may rise by 20%; at most 3 of them")


def test_a_long_sheet_opens_at_its_decisions_and_follows_a_typed_cell(page, tmp_path):
    def is_in_view(cell):
        return page.browser.execute_script(
            "const [a, b] = [...arguments].map((each) => each.getBoundingClientRect());"
            "return a.top >= b.top && a.bottom <= b.bottom",
            page.find(f"#cell-{cell}"),
            page.find(".sheet-window"),
        )

    rows = [["Margin", 3], *[["Note"]] * 78, ["Make", 0], ["Profit", "=B1*B80"]]
    upload(page, tmp_path, "long.xlsx", xlsx(solver("B80", "B81", "B80 <= 5", typ=1), Plan=rows))
    page.find("#summary", "to decide on")
    eventually(lambda: is_in_view("B80") and not is_in_view("B1"))
    page.type("#selection", "B1")
    eventually(lambda: is_in_view("B1"))
