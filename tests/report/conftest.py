import os
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from apiplan._report.api import write_report
from tests.report.reader import Reader

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="package")
def browser(request):
    """Closed after this package, since playwright keeps an event loop running that asyncio tests would trip over."""
    names = filter(None, [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"])
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        give_up = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
        give_up("Chromium is not on PATH, and CHROMIUM does not name it")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=QUIET) as launched:
        yield launched


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page logs an error or asks for anything but that file."""
    readers = []

    def visit(path, height=2400, **settings):
        context = browser.new_context(viewport={"width": 1300, "height": height}, offline=True, **settings)
        readers.append(Reader(stack.enter_context(context).new_page(), path))
        return readers[-1]

    with ExitStack() as stack:
        yield visit
    assert [complaint for reader in readers for complaint in reader.complaints] == []


@pytest.fixture
def show(visit, tmp_path):
    def show(instance, plan, browser_settings=(), **options):
        write_report(instance, plan, tmp_path / "report.html", **options)
        reader = visit(tmp_path / "report.html", **dict(browser_settings))
        reader.page.wait_for_selector("#schedule .main-svg, #schedule .charts p")
        return reader

    return show
