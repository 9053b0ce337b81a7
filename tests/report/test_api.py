import subprocess
import sys
from dataclasses import replace
from datetime import date

import pytest

import apiplan
from apiplan import Campaign, InputError, Plan, UnitDown
from apiplan._formats.report.api import write_report
from tests.replanning.plant import replanned
from tests.report.plant import DATED, GRIND, INSTANCE, PLAN

STRANGER = Plan([Campaign("boil", 0, 1)])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"plan": STRANGER}, 'unknown process "boil"'),
        ({"before": STRANGER}, 'unknown process "boil"'),
        ({"before_instance": INSTANCE}, "before_instance needs the plan before"),
        ({"frozen_until": -1}, "frozen_until must be 0 or more"),
        ({"frozen_until": date(2027, 3, 25)}, "needs the start_date"),
        ({"instance": DATED, "frozen_until": "2020-01-01"}, "must be on or after the start_date"),
        ({"lower_bound": float("nan")}, "lower_bound must be a finite number"),
    ],
)
def test_bad_input_leaves_the_old_file(tmp_path, arguments, message):
    path = tmp_path / "report.html"
    path.write_text("old")
    with pytest.raises(InputError, match=message):
        write_report(**{"instance": INSTANCE, "plan": PLAN, "path": path} | arguments)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_missing_folder_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="its folder does not exist"):
        write_report(INSTANCE, PLAN, tmp_path / "missing" / "report.html")


def test_the_earlier_plan_may_use_what_the_instance_no_longer_has(show):
    earlier = replace(INSTANCE, units=[*INSTANCE.units, "vat"])
    boil = replace(INSTANCE.processes[2], id="boil", units=["vat", "mill"])
    earlier = replace(earlier, processes=[*earlier.processes, boil])
    before = replace(PLAN, campaigns=[*PLAN.campaigns[:2], replace(GRIND, process="boil")])
    reader = show(INSTANCE, PLAN, before=before, before_instance=earlier)
    assert reader.rows("changed-campaigns") == [["g", "Other process", "vat, mill → mill", "10", "2"]]
    assert reader.lanes_of("earlier") == ["mill"]


def test_a_replan_reports_its_changes(visit, tmp_path):
    result = replanned(100, UnitDown("U", 130, 150), frozen_until=110)
    result.write_report(tmp_path / "replan.html")
    reader = visit(tmp_path / "replan.html")
    assert "frozen until 110" in reader.texts("#changes p")[0]
    assert [row[0] for row in reader.rows("changed-campaigns")] == ["second"]
    assert reader.bars("outages", 0, 200) == [("U", 130, 150)]
    assert reader.rows("changed-outages") == [["U", "130", "150"]]


def test_a_notebook_shows_results_apart_from_its_own_page(visit, tmp_path):
    view = apiplan.improve(INSTANCE, PLAN, work_limit=100, threads=1)._repr_html_()
    assert len(view) < 2_500_000
    (tmp_path / "notebook.html").write_text(f"<!doctype html><h1>Notes</h1>{view}", encoding="utf-8")
    page = visit(tmp_path / "notebook.html").page
    frame = page.frame_locator("iframe")
    frame.locator("#schedule .bars .point").first.wait_for()
    frame.get_by_role("link", name="Load").click()
    frame.locator("#load .hm image").wait_for()
    assert frame.locator("body").evaluate("() => origin") == "null"
    assert page.evaluate("[typeof Plotly, document.styleSheets.length]") == ["undefined", 0]
    assert page.inner_text("pre").startswith("<Result: ")


def test_importing_apiplan_does_not_import_plotly():
    check = "import sys, apiplan._formats.report.api; print('plotly' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "False"
