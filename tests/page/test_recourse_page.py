"""Jobs with parameters on the page."""

import pytest
from selenium.webdriver.support.select import Select
from staged import past_winters, winter

pytestmark = pytest.mark.slow


def test_what_is_decided_now_and_what_waits(page):
    page.open_example("winter")
    page.find("#parameters", "north is usually 200")
    page.find("#sweep").click()
    page.shoot("winter-job")
    page.solve_and_verify()
    page.find("#decision", "stock at Coast")
    page.find("#waiting", "Coast to South")
    page.find("#bad-case", "It comes with")
    page.find("#worth", "waiting does 1,140 better")
    page.find("h2", "What more or less caution costs")
    page.type("#value-1", "270")
    page.find("#decide").click()
    page.find("#response", "270")
    page.shoot("winter")
    page.type("#value-1", "900")
    page.find("#decide").click()
    page.find("#decided", "no response keeps")

    page.find("#change").click()
    page.type("#up-1", "10")
    Select(page.find("#recourse")).select_by_value("none")
    page.solve_and_verify()
    page.find("dd", "13,010")
    page.find("#compare").click()
    page.find("#input-changes", "Parameters set up 1")
    page.find("#fares", "13,020")


def test_a_history_of_parameters(page, daemon):
    job = winter(set={"type": "history", "observations": past_winters()})
    page.browser.get(f"{daemon.url}/#{daemon.submit(job).removeprefix('/v1')}")
    page.find("#promise", "no more than")
    page.find("#caution", "broke a limit")
    page.find("#worth", "At worst")
    page.find("#verify").click()
    page.find("#verdict", "Verified")
    page.shoot("winter-history")
