"""What lands on A4 paper."""

from apiplan import Horizon, Instance, Process, Product, Scenario, TimesScaled
from tests.report.conftest import compare


def test_a_comparison_prints_every_unit(browser, tmp_path):
    units = [f"REACTOR_6300_BUILDING_12_{letter}" for letter in "ABCDEFGHIJKL"]
    instance = Instance(
        Horizon(4, 10),
        units=units,
        products=[Product(f"p{number}", demand={4: 1}) for number in range(12)],
        processes=[
            Process(unit, units=[unit], batch_time=20 - number, outputs={f"p{number}": 1})
            for number, unit in enumerate(units)
        ],
    )
    compare(instance, [Scenario("Quicker batches", [TimesScaled(0.5)])]).write_report(tmp_path / "page.html")
    loads = browser.open(tmp_path / "page.html").printed().partition("Ashutdowncountsasidle")[2]
    assert [unit for unit in units if unit not in loads] == []


def test_a_report_prints_its_charts_and_the_last_column_of_its_tables(browser, long_names):
    printed = browser.open(long_names / "report.html").printed()
    of_charts = ["Atorv...onA", "Atorv...onB", "lineA·54%", "lineB·47%"]
    of_last_columns = [
        "650ofAtorvastatincalciumtrihydratemicronisedPh.Eur./USPgrade,customerspecificationA",
        "18,480.00",
    ]
    assert [text for text in of_charts + of_last_columns if text not in printed] == []
    assert "Wholehorizon" not in printed
