"""A report in headless Chromium."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def new_page():
    """It fails if a page logs an error or asks for anything but its own file."""
    names = [os.environ.get("GRIDLIFE_TEST_BROWSER", ""), "chromium", "chromium-browser", "chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("there is no Chromium on the PATH or in GRIDLIFE_TEST_BROWSER")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET)
        page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda ask: ask.is_navigation_request() or faults.append(ask.url))
        yield page
        browser.close()
    assert faults == []


def load(page, report):
    page.goto(report.resolve().as_uri())
    page.wait_for_selector("body[data-ready]")


@contextmanager
def opened(report):
    with new_page() as page:
        load(page, report)
        yield page
