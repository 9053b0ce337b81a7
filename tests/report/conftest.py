import gc
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from marionette_driver.marionette import Marionette
from playwright.sync_api import sync_playwright

import apiplan
from apiplan import Instance, Study
from apiplan._formats.report.api import write_report
from tests.report.browsers import FAR_AWAY, Chromium, Firefox
from tests.report.reader import Reader

INPUTS = Path(__file__).with_name("inputs")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def program(request, setting, *names):
    found = next(filter(None, map(shutil.which, filter(None, [os.environ.get(setting), *names]))), None)
    if found is None:
        give_up = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
        give_up(f"{names[0]} is not on PATH, and {setting} does not name it")
    return found


@pytest.fixture(scope="package")
def launched(request):
    """Chromium. It closes with this package: its event loop would upset asyncio tests."""
    path = program(request, "CHROMIUM", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=QUIET) as launched:
        yield launched


@pytest.fixture(scope="package")
def chromium(launched):
    return Chromium(launched)


@pytest.fixture(scope="package")
def firefox(request, tmp_path_factory):
    path, folder = program(request, "FIREFOX", "firefox", "firefox-esr"), str(tmp_path_factory.mktemp("firefox"))
    settings = {"dom.w3c_touch_events.enabled": 1}
    driver = Marionette(
        app="fxdesktop", bin=path, headless=True, port=0, prefs=settings, workspace=folder, gecko_log=folder
    )
    try:
        driver.start_session()
        yield Firefox(driver)
    finally:
        driver.cleanup()
        driver.instance = None  # its profiles would otherwise try to clean up while Python exits
        gc.collect()


@pytest.fixture(params=["chromium", "firefox"])
def browser(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="package")
def shared_reader(launched):
    """One tab, which compiles plotly once."""
    return Reader(launched.new_page(offline=True, **FAR_AWAY))


@pytest.fixture
def visit(shared_reader):
    """Opens a file. The test fails if the page logs an error or asks for anything but that file."""
    shared_reader.complaints.clear()
    yield shared_reader.open
    assert shared_reader.complaints == []


@pytest.fixture
def show(visit, written):
    def show(instance, plan, height=900, **options):
        """Charts below the window's `height` are not drawn, which saves time."""
        reader = visit(written(instance, plan, **options), height)
        reader.page.wait_for_selector("#schedule .main-svg, #schedule .charts p")
        return reader

    return show


def compare(instance, study, seeds=1):
    """A quick comparison. A name stands for that file of `inputs`."""
    instance = Instance.read(INPUTS / instance) if isinstance(instance, str) else instance
    study = Study.read(INPUTS / study, instance=instance) if isinstance(study, str) else study
    with ThreadPoolExecutor(2) as executor:
        return apiplan.solve_scenarios(instance, study, seeds=seeds, work_per_run=1_000, executor=executor)


@pytest.fixture(scope="package")
def long_names(tmp_path_factory):
    """A folder with `report.html` and `comparison.html` of a plant whose long names differ only at their ends."""
    folder, instance = tmp_path_factory.mktemp("names"), Instance.read(INPUTS / "names.json")
    write_report(instance, apiplan.Plan.read(INPUTS / "names-plan.json"), folder / "report.html")
    compare(instance, "names-sc.json").write_report(folder / "comparison.html")
    return folder


@pytest.fixture
def written(tmp_path):
    def written(instance, plan, **options):
        write_report(instance, plan, tmp_path / "report.html", **options)
        return tmp_path / "report.html"

    return written
