"""Going on from a finished job: changing it, asking for other parts, and comparing."""

import http.server
import json
import threading

import pytest
from browsing import Page
from harness import EXAMPLES, eventually, solve
from receiver import Receiver
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

pytestmark = pytest.mark.slow


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())


def visit(page, daemon, job):
    record = daemon.wait(daemon.submit(job))
    page.browser.get(f"{daemon.url}/#/jobs/{record['id']}")
    page.find("#decision")
    return record


def the_new_job(page, daemon):
    page.find("a#compare")
    address = f"/v1/jobs/{page.browser.current_url.split('/')[-2]}"
    return daemon.get(f"{address}/input").json, daemon.wait(address)["result"]


def cells(page, selector):
    rows = page.find(selector).find_elements(By.CSS_SELECTOR, "tbody tr")
    return [[cell.text for cell in row.find_elements(By.TAG_NAME, "td")] for row in rows]


def test_change_a_file_job_and_run_it_from_its_decision(page, daemon):
    problem = {
        "type": "file",
        "data": (EXAMPLES / "roads.csv").read_text(),
        "source": "Warehouse",
        "target": "Harbour",
    }
    first = visit(page, daemon, {"problem": problem, "uncertainty": {"type": "budget", "gamma": 0}})["result"]
    page.find("#change").click()
    page.find("#summary", "to decide on")
    page.type("#gamma", "2")
    page.type("#job-name", "<i>two</i> jams")
    page.shoot("change")
    page.find("#solve").click()
    job, result = the_new_job(page, daemon)
    assert (job["problem"], job["name"]) == (problem, "<i>two</i> jams")
    assert job["options"]["start"]["indices"] == first["solution"]["indices"]
    assert result["objective"]["worst_case"] == 35

    page.find("a#compare").click()
    assert ["Things going wrong at once (Γ)", "0", "2"] in cells(page, "#input-changes")
    before, after = set(first["solution"]["names"]), set(result["solution"]["names"])
    changes = [[name, "chosen", "–"] for name in before - after] + [
        [name, "–", "chosen"] for name in after - before
    ]
    assert changes and sorted(cells(page, "#decision-changes")) == sorted(changes)
    crossed = daemon.post("/v1/evaluate", {"job": job, "solution": first["solution"]}).json["objective"]
    fares = [[float(cell.split("\n")[0]) for cell in row[1:]] for row in cells(page, "#fares")]
    assert fares == [[first["objective"]["nominal"], crossed["worst_case"]], [30, 35]]
    page.shoot("compare")


def test_parts_are_forbidden_and_required_by_keyboard_on_a_phone(page, daemon):
    page.look(360)
    job = example("depots")
    first = visit(page, daemon, job)["result"]
    dropped = first["solution"]["names"][1]
    added = next(name for name in job["problem"]["names"] if name not in first["solution"]["names"])
    page.tab_to("#decision button")
    page.press(Keys.ARROW_RIGHT, Keys.ENTER)
    page.find("dialog", dropped)
    page.shoot("phone-wish")
    page.enter("#wish-forbid")
    page.find("#wishes", f"without {dropped}")
    page.enter("#left-out summary")
    page.enter("#unchosen button")
    page.enter("#wish-require")
    page.find("#wishes", f"with {added}")
    assert page.fits()
    page.shoot("phone-wishes")
    page.press(Keys.ENTER)
    changed, result = the_new_job(page, daemon)
    job["problem"].update(require=[added], forbid=[dropped])
    assert "start" not in changed.get("options", {})
    assert result["objective"]["worst_case"] == solve(job)["objective"]["worst_case"]
    assert added in result["solution"]["names"] and dropped not in result["solution"]["names"]

    page.enter("a#compare")
    assert sorted(cells(page, "#input-changes")) == sorted(
        [
            [f"Condition on {added}", "–", "must be chosen"],
            [f"Condition on {dropped}", "–", "may not be chosen"],
        ]
    )
    crossed = cells(page, "#fares")[0][2]
    assert (
        crossed.startswith(f"{first['objective']['worst_case']}\n") and "breaks a condition of B" in crossed
    )
    assert page.fits()
    page.shoot("phone-compare")

    page.browser.back()
    page.find("#decision button", added).click()
    page.find("#wish-open").click()
    page.find("#run-again").click()
    eventually(lambda: "require" not in the_new_job(page, daemon)[0]["problem"])


def test_a_site_is_picked_on_the_map(page, daemon):
    visit(page, daemon, example("warehouses"))
    site = page.browser.find_elements(By.CSS_SELECTOR, "#graph rect")[1]
    page.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", site)
    webdriver.ActionChains(page.browser).move_to_element(site).click().perform()
    assert page.find("dialog h2").text == "York"
    page.press(Keys.ESCAPE)
    eventually(lambda: not page.browser.find_elements(By.CSS_SELECTOR, "dialog, #run-again"))


def test_jobs_are_found_by_name_and_compared_though_their_order_differs(browser, launch):
    daemon = launch()
    for name, items in [("Plan May", {"a": 1, "b": 2, "c": 5}), ("plan June", {"d": 0.5, "b": 3, "a": 1})]:
        problem = {"type": "selection", "choose": 2, "names": [*items], "costs": [*items.values()]}
        daemon.wait(daemon.submit({"name": name, "problem": problem}))
    for _ in range(120):
        daemon.submit({"name": "other", "problem": problem})
    page = Page(browser, f"{daemon.url}/#/jobs")
    page.tab_to("#name")
    page.press("PLAN")
    eventually(lambda: len(browser.find_elements(By.CSS_SELECTOR, "td a")) == 2)
    for box in ("plan June", "Plan May"):
        page.find(f"[aria-label='Compare: {box}']").send_keys(Keys.SPACE)
    page.shoot("found")
    page.enter("button#compare")
    assert cells(page, "#input-changes") == [
        ["Cost of b", "2", "3"],
        ["Choice of c", "offered", "–"],
        ["Choice of d", "–", "offered"],
    ]
    assert cells(page, "#fares") == [
        ["A's decision", "3\nusual cost 3", "4\nusual cost 4"],
        ["B's decision", "A does not offer d.", "1.5\nusual cost 1.5"],
    ]


def test_each_example_runs_again_and_is_compared(page, daemon):
    paths = sorted(EXAMPLES.glob("*.json"))
    assert paths
    for path in paths:
        visit(page, daemon, example(path.stem))
        page.find("#change").click()
        page.find("#summary", "to decide on")
        page.find("#solve").click()
        assert "start" in the_new_job(page, daemon)[0]["options"], path
        page.find("a#compare").click()
        assert [row[0] for row in cells(page, "#input-changes")] in ([], ["Option proof"]), path
        assert all(
            "usual" in cell and "But" not in cell for row in cells(page, "#fares") for cell in row[1:]
        ), path


def test_another_sites_page_calls_the_api(browser, launch):
    class Blank(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    calling = """const [url, body, done] = arguments;
        const headers = {"Content-Type": "application/json", "Idempotency-Key": "k"};
        fetch(url, {method: "POST", body, headers})
          .then(async (reply) => done([reply.headers.has("Location"), (await reply.json()).state]))
          .catch(() => done("refused"));"""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Blank) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        origin = f"http://127.0.0.1:{site.server_port}"
        browser.get(origin)
        for flags, answer in [(["--cors-origins", origin], [True, "succeeded"]), ([], "refused")]:
            url = f"{launch(*flags).url}/v1/jobs?wait=60"
            assert browser.execute_async_script(calling, url, json.dumps(example("depots"))) == answer
        site.shutdown()


def test_a_notice_is_asked_for_and_followed(browser, launch):
    with Receiver(status=500) as receiver:
        page = Page(browser, launch("--notify-allow", f"{receiver.url}/hooks").url)
        page.open_example("depots")
        page.find("#notice-form summary").click()
        page.type("#notify", f"{receiver.url}/elsewhere")
        page.find("#solve").click()
        page.find("main", "--notify-allow")
        page.shoot("notice-form")
        page.type("#notify", f"{receiver.url}/hooks?a=1&b=%2B")
        page.find("#solve").click()
        page.find("#notice", "the receiver answered 500")
        receiver.status = 204
        page.find("#notice", "delivered")
        assert {post.path for post in receiver.posts} == {"/hooks?a=1&b=%2B"}
