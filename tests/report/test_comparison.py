from dataclasses import replace

import pytest

import apiplan
from apiplan import DemandScaled, Horizon, PricesScaled, Process, Scenario, UnitRemoved
from apiplan._formats.report.change_wording import change_text
from apiplan._formats.report.wording import money, service_percent
from tests.report.conftest import compare


@pytest.fixture
def show(visit, tmp_path):
    def show(comparison):
        comparison.write_report(tmp_path / "page.html")
        return visit(tmp_path / "page.html")

    return show


def test_the_page_of_a_comparison_has_a_dot_for_each_seed(show):
    names = ["</script><b>dear</b>", "boom", "typo"]
    changes = [PricesScaled(2), DemandScaled(30), UnitRemoved("<i>")]
    scenarios = [Scenario(name, [change]) for name, change in zip(names, changes, strict=True)]
    comparison = compare(apiplan.example("starter"), scenarios, seeds=2)
    reader = show(comparison)
    reader.page.wait_for_selector(".main-svg .point")

    assert reader.texts("#summary-table td:first-child strong") == ["base", *names]
    assert reader.texts("#summary-table li")[2:] == ["Demand scaled: factor 30; all products", 'Unit removed: "<i>"']
    assert 'unknown unit "<i>"' in reader.rows("summary-table")[3][-1]
    assert reader.texts(".ytick") == ["base", names[0], "boom ✖"]
    base, dear, boom, _ = comparison.results
    drawn = reader.page.evaluate("document.querySelector('.chart').data[0].x")
    assert drawn == pytest.approx([cost - base.cost for cost in base.seed_costs + dear.seed_costs])
    assert [row[1] for row in reader.rows("parts-1")] == [
        money(base.costs.production),
        money(dear.costs.production - base.costs.production, signed=True),
        f"({money(boom.costs.production)})",
    ]


def test_a_double_click_undoes_a_zoom_of_the_costs(visit, long_names):
    page = visit(long_names / "comparison.html", 1500).page
    area, span = (
        page.locator(".nsewdrag").first.bounding_box(),
        "`${document.querySelector('.chart').layout.xaxis.range}`",
    )
    whole, x, y = page.evaluate(span), area["x"] + 50, area["y"] + 10
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 150, y, steps=3)
    page.mouse.up()
    assert page.evaluate(span) != whole
    page.wait_for_timeout(700)  # or plotly might count the drag as the first click
    page.mouse.dblclick(x, y, delay=20)
    assert page.evaluate(span) == whole


def test_the_service_level_is_that_of_the_report(show):
    """1 of 3,691 is late."""
    assert show(compare("late.json", [])).rows("summary-table")[0][4] == "99.9 %"


@pytest.mark.parametrize(
    ("level", "text"), [(1, "100.0 %"), (1 - 1e-12, "99.9 %"), (0.29, "29.0 %"), (0.9279, "92.7 %")]
)
def test_a_service_level_is_never_rounded_up(level, text):
    assert service_percent(level) == text


def test_without_a_feasible_base_each_scenario_has_its_own_costs(show):
    comparison = compare("over.json", "oversc.json")
    assert [result.feasible for result in comparison] == [False, True, True, False]
    reader, costs = show(comparison), [money(result.costs.production) for result in comparison]
    assert [row[1] for row in reader.rows("parts-1")] == [f"({costs[0]})", costs[1], costs[2], f"({costs[3]})"]


def test_the_cheapest_feasible_scenario_is_marked(show):
    comparison = compare("over.json", "oversc.json")
    base, less, faster, _ = comparison.results
    free = replace(base, costs=replace(less.costs, raw_material=0))
    reader = show(replace(comparison, results=(free, replace(faster, spread=1e6), replace(less, spread=0))))
    assert reader.texts("tr:has(.cheapest) td:first-child strong") == ["Less demand"]
    verdict = f'"Less demand" is the cheapest, at {money(less.cost)}. The difference from 1 other is within noise.'
    assert reader.texts("#verdict")[0].startswith(verdict)
    assert show(replace(comparison, results=(base,))).texts("#verdict, .cheapest") == [
        "No scenario has a feasible plan."
    ]


@pytest.mark.parametrize(
    ("change", "text"),
    [
        (
            DemandScaled(0, products=["A", "B"], first_period=2),
            'Demand scaled: factor 0; products "A", "B"; first period 2 (2027-01-05)',
        ),
        (apiplan.UnitAdded("R3", like="R1"), 'Unit added: "R3"; like "R1"'),
        (apiplan.ProcessAdded(Process("boil", batch_time=1)), 'Process added: "boil"'),
        (apiplan.ShutdownAdded(0, 30), "Shutdown added: start 2027-01-04 00:00; end 2027-01-05 06:00; all units"),
        (apiplan.BatchReported("c", 2, rejected=True), 'Batch reported: campaign "c"; batch 2; rejected'),
    ],
)
def test_a_change_is_put_into_words(change, text):
    assert change_text(Horizon(9, 24, start_date="2027-01-04", time_unit="hour"), change) == text
