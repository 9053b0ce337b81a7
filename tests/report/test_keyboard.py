"""The report without a mouse."""

from dataclasses import replace

from apiplan import Campaign
from tests.report import test_real_plant as crewed
from tests.report.plant import DATED, INSTANCE, PLAN


def reading(browser, *keys):
    browser.press(*keys)
    return browser.texts("#reading > *")


def test_each_figure_of_the_charts_can_be_read(browser, written):
    browser.open(written(DATED, PLAN))
    browser.focus("a[href='#stock']")
    assert reading(browser, "Enter", "Tab") == ["At the start", "Stock: 0"]
    assert reading(browser, *["ArrowRight"] * 6) == ["Period 6 (2027-03-27)", "Backlog at its end: 10", "Demand: 10"]
    assert reading(browser, "End")[0] == "Period 10 (2027-03-31)"
    assert reading(browser, "Escape") == []

    assert reading(browser, *["Tab"] * 4) == ["reactor: 0 %", "Period 1 (2027-03-22)"]
    assert reading(browser, *["ArrowRight"] * 5, "ArrowLeft") == ["reactor: 16.7 %", "Period 5 (2027-03-26)"]
    assert reading(browser, "ArrowRight", "ArrowDown") == ["dryer: 58.3 %", "Period 6 (2027-03-27)"]
    cursor, area = browser.box(".cursor"), browser.box("#load .chart")
    assert round(10 * (cursor["x"] - area["x"]) / area["width"], 1) == 5

    browser.focus("a[href='#schedule']")
    assert reading(browser, "Enter", "Tab")[:2] == ["r", "Process react on reactor"]
    assert reading(browser, "ArrowDown", "ArrowDown", "Home")[0] == "g"
    assert reading(browser, "End") == ["Shutdown", "2027-03-30 08:00 to 2027-03-31 04:00", "On mill"]


def test_the_use_of_a_resource_can_be_read(browser, written):
    browser.open(written(crewed.INSTANCE, crewed.PLAN))
    browser.focus("a[href='#resources']")
    assert reading(browser, "Enter", "Tab", "ArrowRight") == [f"{crewed.CREW}: 2 of 3", "15 to 65"]


def test_links_and_buttons_keep_the_focus(browser, written):
    many = [*PLAN.campaigns, *(Campaign("grind", start, 1) for start in range(10))]
    browser.open(written(INSTANCE, replace(PLAN, campaigns=many)))
    browser.focus("a[href='#campaigns']")
    browser.press("Enter", "Tab")
    for label in ("Show fewer", "Show all"):
        browser.press("Enter")
        assert (browser.has_focus("#campaigns button"), browser.texts("#campaigns button")) == (True, [label])
    for button in ("#zoom-in", "#later", "#later", "#whole"):
        browser.focus(button)
        browser.press("Enter")
        assert browser.settle().has_focus(button)
    assert browser.texts("[aria-disabled=true]") == ["←", "\N{MINUS SIGN}", "→", "Whole horizon"]


def test_the_filters_and_the_content_agree_after_going_back(browser, written):
    browser.open(written(INSTANCE, PLAN))
    state = """() => [
        ...["product", "unit"].map((id) => document.getElementById(id).selectedOptions[0].text),
        document.querySelectorAll("#stock figure:not([hidden])").length,
        document.querySelectorAll("#campaign-list tbody tr:not([hidden])").length,
    ]"""
    for choice in ("#product", "#unit"):
        browser.focus(choice)
        browser.press("ArrowDown")
    assert browser.run(state) == ["api", "reactor", 1, 0]
    browser.leave_and_go_back()
    assert browser.run(state) in (["api", "reactor", 1, 0], ["All", "All", 4, 3])
