"""These tests drive a real `gaugebook serve --demo` in Chromium."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.programs import require_program
from tests.running import Installation
from tests.support import PASSWORD

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or require_program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("site")) as installation:
        installation.serve_demo()
        yield installation


@pytest.fixture
def log_in(browser, site):
    contexts, faults = [], []

    def logged_in(username):
        contexts.append(browser.new_context(base_url=site.url, viewport={"width": 1280, "height": 800}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.goto("/")
        page.get_by_label("Username").fill(username)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Log in").click()
        expect(page.get_by_role("button", name="Log out")).to_be_visible()
        return page

    yield logged_in
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(log_in):
    return log_in("metrologist")
