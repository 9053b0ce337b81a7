import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from apiplan._formats.report.api import write_report
from tests.report.reader import Reader

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
#: Its clocks go forward within the horizon of the dated plant.
FAR_AWAY = {"timezone_id": "Europe/Helsinki", "locale": "de-DE"}


@pytest.fixture(scope="package")
def shared_reader(request):
    """One tab, which compiles plotly once. It closes with this package: its event loop would upset asyncio tests."""
    names = filter(None, [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"])
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        give_up = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
        give_up("Chromium is not on PATH, and CHROMIUM does not name it")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=QUIET) as launched:
        yield Reader(launched.new_page(offline=True, **FAR_AWAY))


@pytest.fixture
def visit(shared_reader):
    """Opens a file. The test fails if the page logs an error or asks for anything but that file."""
    shared_reader.complaints.clear()
    yield shared_reader.open
    assert shared_reader.complaints == []


@pytest.fixture
def show(visit, tmp_path):
    def show(instance, plan, height=900, **options):
        """Charts below the window's `height` are not drawn, which saves time."""
        write_report(instance, plan, tmp_path / "report.html", **options)
        reader = visit(tmp_path / "report.html", height)
        reader.page.wait_for_selector("#schedule .main-svg, #schedule .charts p")
        return reader

    return show
