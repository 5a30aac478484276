"""The page says what a table asks, and solves what it shows."""

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from workbooks import xlsx

pytestmark = pytest.mark.slow


def upload(page, folder, content):
    path = folder / ("table.csv" if isinstance(content, str) else "table.xlsx")
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    page.upload(path)


def texts(page, selector):
    return [each.text for each in page.browser.find_elements(By.CSS_SELECTOR, selector)]


def roles(page):
    choosers = page.browser.find_elements(By.CSS_SELECTOR, ".grid select")
    return [Select(each).first_selected_option.get_attribute("value") for each in choosers]


def test_projects_with_a_benefit_and_an_overrun(page, tmp_path):
    upload(
        page, tmp_path, "Project,Cost,Benefit,Overrun,Owner\nRoof,4,9,3,Ann\nFleet,3,8,0,Ann\nLab,2,6,1,Bob\n"
    )
    page.find("#question", "greatest total Benefit, with a total Cost of at most a given capacity")
    page.type("#capacity", "7")
    page.find("#question", "at most 7; Overrun says how high the Cost may get")
    assert roles(page) == ["name", "weight", "cost", "weight_deviation", ""]
    assert texts(page, "td.unused") == ["Owner", "Ann", "Ann", "Bob"] and len(texts(page, "td.used")) == 16
    page.find("#summary", "3 items")
    page.shoot("reading")
    page.look(380)
    assert page.fits()
    page.solve_and_verify()
    page.find("#question", "at most 7")
    assert page.find("#decision").text.split("\n")[:2] == ["Fleet", "Lab"]


def test_the_roles_follow_the_task(page, tmp_path):
    upload(page, tmp_path, "Project,Cost,Benefit,Overrun\nRoof,4,9,3\nFleet,3,8,9\nLab,2,6,1\n")
    page.find("#capacity")
    Select(page.find("#as")).select_by_value("selection")
    page.type("#choose", "2")
    page.find("#question", "Choose 2 of Roof, Fleet and Lab, at the least total Cost; Overrun")
    assert roles(page) == ["name", "cost", "", "deviation"]
    page.find("#summary", "3 items")
    page.solve_and_verify()
    assert page.find(".figures dd").text == "10"


def test_the_page_asks_where_only_the_shape_decided(page, tmp_path):
    upload(page, tmp_path, "Item,Acme,Borg\nBolts,10,14\nNuts,20,29\n")
    page.find("#question", "Give each Item a different one of Acme and Borg")
    page.find("#summary", "4 pairs")
    page.shoot("asking")
    page.find("#solve").click()
    page.find(".error", "First say whether")
    asking = page.find("#asking")
    page.press("\n")
    page.wait_until_gone(asking)
    page.solve_and_verify()
    assert not texts(page, ".warnings")


def test_hidden_rows_and_other_sheets(page, tmp_path):
    def hide(book):
        book["Bob's roads"].row_dimensions[4].hidden = True

    roads = [
        ["From", "To", "Minutes"],
        ["A", "B", 10],
        ["B", "C", 7],
        ["A", "C", 5],
        [],
        ["Tolls", "as of May"],
    ]
    upload(page, tmp_path, xlsx(hide, **{"Bob's roads": roads, "Fleet": [["Van", "Seats"], ["Ford", 3]]}))
    page.find("#question", "from A to C")
    page.find(".warnings", "Fleet!A1:B2")
    assert texts(page, "td.unused") == ["A", "C", "5", "Tolls", "as of May"]
    page.find("button", "Use them").click()
    page.find("#hidden_rows")
    assert texts(page, "td.unused") == ["Tolls", "as of May"]
