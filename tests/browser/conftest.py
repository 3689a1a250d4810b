"""A headless Chromium, and a simulator with its page open in it."""

import contextlib
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from simulator import Simulator, wait_until

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--disable-dev-shm-usage", "--window-size=1200,900"]


def program(name):
    path = shutil.which(name)
    assert path, f"{name} is not in PATH"
    return path


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    # Chromium's sandbox refuses to run as root.
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    return webdriver.Chrome(service=Service(program("chromedriver")), options=options)


class Page:
    """The page updates itself between any two WebDriver commands, so each reading is one script."""

    def __init__(self, browser, simulator, login):
        self.browser, self.simulator = browser, simulator
        self.url = simulator.read_line().removeprefix("web ")
        browser.get(self.url.replace("//", f"//{login}@") if login else self.url)
        wait_until(lambda: self.texts("#parameter-count") != [""], "the parameters")

    def find(self, name):
        return self.browser.find_element(By.ID, name)

    def text(self, name):
        """Returns an element's text, or "" while it is hidden or absent."""
        return self.browser.execute_script(
            "const node = document.getElementById(arguments[0]);"
            "return node?.checkVisibility() ? node.innerText.trim() : ''", name)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)",
            selector)

    def press(self, selector, key=Keys.ENTER):
        """Uses the keyboard: a click may miss a control that a growing list has moved."""
        def shown():
            return [node for node in self.browser.find_elements(By.CSS_SELECTOR, selector)
                    if node.is_displayed()]
        wait_until(shown, selector)[0].send_keys(key)

    def wait_for(self, name, text):
        wait_until(lambda: text in self.text(name), f"{text!r} in #{name}")

    def type(self, name, text):
        """Replaces a field's text, and presses Enter."""
        self.find(name).send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    def edit(self, key, text):
        """Types a parameter's value, and returns the note that appears beside it."""
        wait_until(lambda: self.browser.find_elements(By.ID, f"value-{key}"), f"parameter {key}")
        self.type(f"value-{key}", text)
        return wait_until(lambda: self.text(f"note-{key}"), f"a note on {key}")


@pytest.fixture(scope="session")
def browser():
    with start_chromium() as chromium:
        yield chromium


@pytest.fixture
def phone(browser):
    """Makes the window as narrow as a small phone."""
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": 340, "height": 700, "deviceScaleFactor": 1, "mobile": False})
    yield
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


@pytest.fixture
def open_page(browser, monkeypatch):
    """open_page(DEVICE, *options, login="USER:PASSWORD") starts a simulator, and returns a Page."""
    for user in "OBSERVER", "MAINTENANCE":
        monkeypatch.delenv(f"MOVIFB_{user}_PASSWORD", raising=False)
    with contextlib.ExitStack() as running:
        running.callback(browser.get, "about:blank")
        yield lambda *arguments, login=None: Page(
            browser, running.enter_context(Simulator(*arguments, "--web", 0)), login)
