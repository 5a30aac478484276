import shutil

import pytest
from browsing import Page
from harness import IS_SANITIZED
from selenium import webdriver
from selenium.webdriver.chrome.service import Service


@pytest.fixture(scope="session")
def browser():
    if not shutil.which("chromedriver"):
        pytest.skip("Chromium and its driver are not installed")
    if IS_SANITIZED:
        pytest.skip("the page is the same in every build")
    options = webdriver.ChromeOptions()
    for flag in (
        "--headless",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--lang=en-US",
        "--no-proxy-server",
    ):
        options.add_argument(flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with webdriver.Chrome(options=options, service=Service(shutil.which("chromedriver"))) as chromium:
        yield chromium


@pytest.fixture
def page(browser, daemon):
    yield Page(browser, daemon.url)
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []
