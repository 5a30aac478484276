"""The page in headless Chromium. With SCREENSHOTS=FOLDER, it leaves pictures there."""

import os
from pathlib import Path

import pytest
from harness import eventually
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.expected_conditions import staleness_of

JARGON = (
    r"\barcs?\b|knapsack|θ|Γ|\bmilp\b|(?:a|every|uncertain) rows?\b(?! for)"
    r"|parameter|\bedges?\b|\bnodes?\b|\bsets?\b|polic|0\.0{6}|\de-\d"
)


class Page:
    def __init__(self, browser, url):
        self.browser = browser
        browser.get("about:blank")
        browser.get_log("browser")
        self.look(1180)
        browser.get(url)

    def look(self, width, scheme="light", height=800):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        self.view = (width, scheme)

    def find(self, selector, text=""):
        def attempt():
            try:
                found = self.browser.find_elements(By.CSS_SELECTOR, selector)
                return next((each for each in found if text in each.text and each.is_enabled()), None)
            except StaleElementReferenceException:
                return None

        return eventually(attempt)

    def wait_until_gone(self, element):
        eventually(lambda: staleness_of(element)(self.browser))

    def type(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.TAB)

    def upload(self, path):
        self.find("input[type=file]").send_keys(str(path))

    def open_example(self, name):
        if self.browser.execute_script(
            "return arguments[0].closest('details:not([open])')", self.find(f"#example-{name}")
        ):
            self.find("#more-examples summary").click()
        self.find(f"#example-{name}").click()
        self.find(f"#example-{name}[aria-pressed=true]")
        self.find("#summary", "to decide on")
        self.find("#solve", "Find")

    def download_to(self, folder):
        self.browser.execute_cdp_cmd(
            "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)}
        )

    def solve_and_verify(self):
        eventually(lambda: self.find("#solve").is_displayed())
        self.find("#solve").click()
        self.find("#verify").click()
        self.find("#verdict", "Verified")

    def fits(self):
        return self.browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")

    def shoot(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            self.look(*self.view, self.browser.execute_script("return document.documentElement.scrollHeight"))
            self.browser.save_screenshot(str(Path(folder) / f"{name}.png"))
            self.look(*self.view)

    def press(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def tab_to(self, selector):
        target = self.find(selector)
        for _ in range(60):
            if self.browser.switch_to.active_element == target:
                return
            self.press(Keys.TAB)
        pytest.fail(f"the keyboard does not reach {selector}")

    def enter(self, selector):
        self.tab_to(selector)
        self.press(Keys.ENTER)
