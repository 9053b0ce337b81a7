"""The pages at 390 pixels, worked with a finger."""

from dataclasses import replace

from apiplan import Plan
from tests.explanation import plant as overloaded
from tests.report.browsers import PHONE, Chromium
from tests.report.plant import INSTANCE, PLAN, REACT

#: What would have to be scrolled sideways.
TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll(".table")]
    .filter((node) => node.scrollWidth > Math.min(390, node.clientWidth + 1))
    .map((node) => node.querySelector("table").id)"""
WIDTHS = "(selector) => [...document.querySelectorAll(selector)].map((node) => node.getBoundingClientRect().width)"


def test_reasons_take_the_whole_width(browser, written):
    browser.open(written(overloaded.OVERLOADED, overloaded.PLAN), PHONE)
    for table in ("deficits", "sales-order-list"):
        assert min(browser.run(WIDTHS, f"#{table} li")) > 340
    assert browser.run(TOO_WIDE) == []


def test_long_names_can_be_told_apart_and_leave_room_for_the_charts(browser, long_names):
    browser.open(long_names / "report.html", PHONE)
    for section, least in [("schedule", 200), ("load", 160)]:
        assert browser.box(f"#{section} .chart")["width"] > least
        first, second, *_ = browser.texts(f"#{section} .ytick")
        assert ("line A" in first, "line B" in second) == (True, True)
    for names in ("#schedule .legend li", "#stock figcaption strong"):
        assert sorted(text[-1] for text in browser.texts(names) if "Atorvastatin" in text) == ["A", "B"]
    is_cut = "() => [...document.querySelectorAll('figcaption')].some((node) => node.scrollWidth > node.clientWidth)"
    assert not browser.run(is_cut)
    assert browser.run(TOO_WIDE) == []


def test_the_charts_of_scenarios_stand_below_each_other(browser, long_names):
    browser.open(long_names / "comparison.html", PHONE)
    for number in (1, 2, 3):
        assert browser.box(f"figure:nth-child({number}) .chart")["width"] > 170
        assert [name[-8:] for name in browser.texts(f"figure:nth-child({number}) .ytick")[1:3]] == [
            "option A",
            "option B",
        ]
    assert browser.run(TOO_WIDE) == []


def test_a_swipe_scrolls_and_does_not_zoom(browser, written):
    browser.open(written(INSTANCE, PLAN), PHONE)
    for section in ("schedule", "stock"):
        x, y = browser.point(f"#{section} .chart", 0.2, 0.9)
        before = browser.run("() => scrollY")
        browser.touch(*((x + 10 * step, y - 20 * step) for step in range(7)))
        assert browser.texts("#selection") == [""]
        if isinstance(browser, Chromium):
            assert browser.run("() => scrollY") > before + 50


def test_a_tap_reads_a_chart_and_the_buttons_zoom_it(browser, written):
    """The earlier plan had a campaign under the bar that is tapped."""
    browser.open(written(INSTANCE, PLAN, before=Plan([replace(REACT, start=40)])), PHONE)
    browser.touch(browser.point("#schedule .chart", 75 / 240, 1 / 6))
    assert browser.texts("#reading > *")[:3] == ["r", "Process react on reactor", "50 to 100"]
    browser.touch(browser.point("#reading", 0.7, 0.2))
    assert browser.texts("#reading") == [""]
    browser.touch(browser.point("#stock .chart", 0.55, 0.5))
    assert browser.texts("#reading > *")[:2] == ["Period 6 (120 to 144)", "Backlog at its end: 10"]
    before = browser.run("() => scrollY")
    browser.touch(browser.point("#zoom-in", 0.5, 0.5))
    assert browser.texts("#selection, #reading") == ["Selection: the time from 0 to 120", ""]
    assert browser.run("() => scrollY") == before
