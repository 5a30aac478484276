"""The further questions on the page."""

import re

import pytest
from browsing import JARGON
from harness import depots
from staged import winter

pytestmark = pytest.mark.slow
SITES = {
    "problem": {
        "type": "facility_location",
        "sites": 3,
        "customers": 2,
        "labels": ["Leeds", "Hull", "<b>York</b>", "North", "South"],
        "links": [[site, customer] for site in range(3) for customer in range(2)],
        "costs": [4, 5, 6, 1, 9, 9, 2, 5, 5],
    },
    "uncertainty": {"type": "budget", "deviations": [3.5, 0, 0, 0, 0, 0, 1, 0, 0], "gamma": 1},
}


def show(page, daemon, job):
    page.browser.get(f"{daemon.url}/#{daemon.submit(job).removeprefix('/v1')}")


def test_all_questions_are_asked_under_a_result(page, daemon):
    show(page, daemon, SITES)
    for question in ("#simulate", "#sensitivity", "#next-best"):
        page.find(question).click()
    page.type("#draws", "300")
    page.find("#ask").click()
    page.find("h2", "How it does on 300 days")
    page.find("#drawn", "uniformly")
    page.find("#tornado", "Leeds\n3.5 worse; saves 2.5 if certain")
    page.find("#prices", "Things going wrong at once 1 worse 3.5 better")
    page.find("#alternatives", "2 16 0.5 16 <b>York</b> Leeds, Hull")
    page.find("#verify").click()
    page.find("#verdict", "Verified")
    page.shoot("questions")
    page.look(360)
    assert page.fits()
    page.shoot("questions-phone")
    page.find("#report").click()
    page.find("#plan")
    page.find("#alternatives", "York")


def test_a_plan_of_ones_own_stands_beside_the_best(page, daemon):
    show(page, daemon, SITES)
    page.find("#fix-rest").click()
    page.find("#ask").click()
    page.find("#breaches", "1 short")
    page.find("#beside", "its worst case is 15.5")
    page.shoot("breaches")
    page.type("#fix-name", "Hul")
    page.find("#fix").click()
    page.find(".error", 'Nothing is named "Hul"')
    page.type("#fix-name", "Hull")
    page.find("#fix").click()
    page.find("#ask").click()
    page.find("#beside", "your plan does 1.5 worse")
    page.find("#differing", "Leeds 0 1")
    page.shoot("beside")
    page.find("#report").click()
    page.find("#plan")
    page.find("#beside", "1.5 worse")


def test_own_days_are_dropped_on_a_new_job(page, tmp_path):
    (tmp_path / "days.csv").write_text("day,north,south\nMon,200,260\nTue,210,900\n")
    page.open_example("winter")
    page.find("#questions summary").click()
    page.find("#simulate").click()
    page.find("#samples").send_keys(str(tmp_path / "days.csv"))
    page.find("#own-days")
    page.shoot("questions-form")
    page.solve_and_verify()
    page.find("#simulation", "Days that break a limit 50%")


def test_parameters_have_a_tornado(page, daemon):
    show(page, daemon, winter({"sensitivity": True}) | {"simulation": {"samples": 2000}})
    page.find("#tornado", "south")
    page.find("#prices", "worse")
    page.shoot("tornado")


def test_a_sweep_of_a_limit_shows_where_no_plan_is_left(page, daemon):
    job = depots()
    job["problem"]["rows"] = [{"name": "staff", "indices": [0, 1, 2], "values": [1, 1, 1], "upper": 2}]
    job["uncertain_rows"] = [
        {"row": "staff", "uncertainty": {"type": "budget", "deviations": [2] * 3, "gamma": 0.4}}
    ]
    show(page, daemon, job)
    page.find("#sweep-rows").click()
    page.find("#ask").click()
    page.find("p", "At 0.6 and above, no plan keeps the limits")


def test_a_spreadsheet_is_asked_in_its_own_words(page):
    page.open_example("roster")
    page.solve_and_verify()
    page.type("#fix-name", "Staff / From Mon (J2)")
    page.type("#fix-amount", "9")
    for control in ("#fix", "#simulate", "#sensitivity", "#ask"):
        page.find(control).click()
    page.find("#differing", "From Mon (J2) 9")
    page.find("#tornado", "Needed / Thu (E13)")
    page.find("#prices", "On duty")
    page.shoot("questions-sheet")
    for words in ("#simulation", "#drawn", "#prices"):
        assert not re.search(JARGON, page.find(words).text, re.IGNORECASE)
