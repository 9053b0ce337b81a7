from dataclasses import replace

import pytest

import apiplan
from apiplan import Campaign, Horizon, Instance, Plan, Process, Product, Shutdown
from tests.report.plant import BATCHES, DATED, DRY, END, GRIND, INSTANCE, PLAN, REACT

CHANGEOVER = {"from_family": "grind", "to_family": "dry", "time": 30, "cost": 1200}


@pytest.mark.parametrize("instance", [INSTANCE, DATED], ids=["numbers", "dates"])
def test_the_bars_match_the_plan_at_every_zoom(show, instance):
    reader = show(instance, PLAN)
    assert reader.bars("batches", 0, END) == BATCHES
    assert reader.bars("set-up", 0, END) == [(lane, start - 6, start) for lane, start, _ in BATCHES]
    assert reader.bars("cleaning", 0, END) == [(lane, end, end + 8) for lane, _, end in BATCHES]
    assert reader.bars("shutdowns", 0, END) == [("mill", 200, 220)]
    when = "2027-03-24 02:00 to 2027-03-26 04:00" if instance is DATED else "50 to 100"
    assert {"r", "Process react on reactor", when, "Makes 30 of crude"} <= set(reader.hover_bar("batches"))
    ticks = " ".join(reader.texts("#schedule .xtick"))
    assert ("2027" in ticks) == (instance is DATED)

    reader.drag(0.5, 0.75)
    assert reader.bars("batches", 120, 180) == [("dryer", 136, 172), ("mill", 136, 172)]
    assert reader.hover("stock", 0.4)[0].startswith("Period 6")
    assert reader.hover("load", 0.9)[1].startswith("Period 8")
    reader.page.click("#whole")
    reader.page.click("#zoom-in")
    assert reader.bars("batches", 0, 120) == [("mill", 16, 40), ("reactor", 56, 92)]
    reader.page.click("#later")
    assert reader.bars("batches", 60, 180) == [("dryer", 136, 172), ("mill", 136, 172), ("reactor", 60, 92)]
    area = reader.area()
    reader.page.mouse.dblclick(area["x"] + 20, area["y"] + 20, delay=20)
    assert reader.bars("batches", 0, END) == BATCHES


def test_changeovers_are_drawn_and_the_filter_narrows_charts_and_tables(show):
    reader = show(Instance.from_dict(INSTANCE.to_dict() | {"changeovers": [CHANGEOVER]}), PLAN)
    assert reader.bars("changeover times", 0, END) == [("mill", 100, 130)]
    assert reader.hover_bar("changeovers") == ["Changeover", "From g to d", "Time: 30", "Cost: 1,200"]
    reader.page.select_option("#product", label="api")
    assert reader.bars("batches", 0, END) == [("dryer", 136, 172), ("mill", 136, 172)]
    assert reader.bars("others", 0, END) == [("mill", 10, 48)]
    assert reader.texts("#stock figure:visible strong") == ["api"]
    assert reader.rows("order-list") == []
    reader.page.check("#upstream")
    assert reader.lanes_of("batches") == ["dryer", "mill", "reactor"]
    assert [row[0] for row in reader.rows("campaign-list")] == ["r", "d"]
    assert len(reader.rows("order-list")) == 1
    reader.page.select_option("#product", label="ore")
    assert reader.lanes_of("batches") == ["reactor"]
    reader.page.select_option("#product", label="All")
    assert reader.bars("batches", 0, END) == BATCHES


def test_changes_and_the_frozen_zone_are_marked(show):
    before = Plan([REACT, replace(DRY, start=110), Campaign("grind", 60, 1, id="gone")])
    reader = show(DATED, PLAN, before=before, frozen_until="2027-03-25")
    assert reader.bars("earlier", 0, END) == [("dryer", 110, 160), ("mill", 60, 86), ("mill", 110, 160)]
    assert (reader.lanes_of("added"), reader.lanes_of("changed")) == (["mill"], ["dryer", "mill"])
    assert reader.hover_bar("earlier")[::2] == ["gone in the earlier plan", "Removed"]
    zone = reader.page.locator("#schedule .shapelayer path[style*='opacity: 0.1']").bounding_box()
    assert zone["width"] / reader.area()["width"] == pytest.approx(72 / END, abs=0.005)
    assert reader.rows("changed-campaigns") == [
        ["g", "Added", "mill", "2027-03-22 10:00", "2"],
        ["gone", "Removed", "mill", "2027-03-24 12:00", "1"],
        ["d", "Moved", "dryer, mill", "2027-03-26 14:00 → 2027-03-27 10:00", "3"],
    ]
    assert reader.rows("changed-orders") == [["ore", "Period 2 (2027-03-23)", "0", "30"]]
    assert reader.rows("changed-late") == [["api", "Period 6 (2027-03-27)", "10"]]
    reader.page.check("#only-changes")
    assert reader.lanes_of("batches") == ["dryer", "mill", "mill"]


def test_campaigns_that_break_rules_are_marked_and_in_sight(show):
    reader = show(INSTANCE, replace(PLAN, campaigns=[REACT, DRY, replace(GRIND, start=-20)]), lower_bound=360)
    assert reader.texts(".figures .value")[::2] == ["✕ Not feasible", "None"]
    assert reader.lanes_of("broken") == ["mill"]
    assert ("mill", -14, 10) in reader.bars("batches", -20, END)
    assert reader.rows("violations") == [["Horizon", 'g ("grind" at -20) starts 20 before time 0']]


def test_an_outage_is_told_from_the_shutdowns_that_were_known(show):
    rows = [Shutdown(200, 210, ["mill"]), Shutdown(210, 220), Shutdown(100, 120, ["reactor"])]
    reader = show(replace(INSTANCE, shutdowns=rows), PLAN, before=PLAN, before_instance=INSTANCE)
    assert reader.bars("shutdowns", 0, END) == [("mill", 200, 210), ("mill", 210, 220)]
    assert reader.bars("outages", 0, END) == [("dryer", 210, 220), ("reactor", 100, 120), ("reactor", 210, 220)]
    assert reader.hover_bar("outages", 2) == ["Outage", "100 to 120", "On reactor"]
    assert {"Shutdown", "Outage"} <= set(reader.texts("#schedule .legend li"))
    assert reader.rows("changed-outages") == [["reactor", "100", "120"], ["reactor, dryer", "210", "220"]]


@pytest.mark.parametrize("instance", [INSTANCE, DATED], ids=["numbers", "dates"])
def test_a_campaign_past_the_horizon_is_drawn(show, instance):
    late, lost = replace(GRIND, start=700), replace(REACT, start=1e6)
    reader = show(instance, replace(PLAN, campaigns=[lost, DRY, late]))
    assert reader.bars("batches", 0, 738) == [("dryer", 136, 172), ("mill", 136, 172), ("mill", 706, 730)]
    assert "Outside the horizon" in reader.texts("#schedule .legend li")
    assert reader.lanes_of("far campaigns") == ["reactor"]
    assert [row[0] for row in reader.rows("campaign-list")] == ["d", "g", "r"]


@pytest.mark.parametrize("pattern", ["{0}{1}{2}{0}{0}", "{0}{0}{1}{0}{0}{2}{0}{0}"], ids=["one place", "two places"])
def test_names_that_differ_in_the_middle_can_be_told_apart(show, pattern):
    names = [pattern.format("a long part that all of them share, " * 2, *marks) for marks in ("A1", "A2", "B1")]
    processes = [Process(name, units=[name], batch_time=5, outputs={name: 1}) for name in names]
    instance = Instance(Horizon(2, 10), units=names, products=map(Product, names), processes=processes)
    reader = show(instance, Plan([Campaign(name, 0, 1) for name in names]))
    assert len(set(reader.lanes_of("batches"))) == len(set(reader.texts("#schedule .textpoint"))) == 3


def test_a_process_without_units_has_a_lane(show):
    process = Process("wait", batch_time=5, outputs={"A": 1})
    instance = Instance(Horizon(2, 10), products=[Product("A")], processes=[process])
    assert show(instance, Plan([Campaign("wait", 5, 2)])).bars("batches", 0, 20) == [("wait (no unit)", 5, 15)]


def test_an_empty_plant_has_a_report(show):
    assert show(Instance(Horizon(1, 1)), Plan()).texts("#schedule .charts") == ["There are no campaigns to show."]


def test_every_campaign_of_an_industrial_plan_is_drawn(show):
    result = apiplan.solve(apiplan.example("ti-2b"), work_limit=2_000, threads=1)
    processes = {process.id: process for process in result.instance.processes}
    expected = sorted(
        (unit, first, first + campaign.batches * process.batch_time)
        for campaign in result.plan.campaigns
        for process in [processes[campaign.process]]
        for first in [campaign.start + process.setup_time]
        for unit in process.units
    )
    reader = show(result.instance, result.plan, deficits=result.deficits)
    assert len(expected) > 100
    assert reader.bars("batches", 0, result.instance.horizon.end) == expected
