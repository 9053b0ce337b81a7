"""Whole files as planners and ERP systems save them. They start on 2027-01-04 and have 26 weeks."""

import pytest

from apiplan import DemandChanged, Disruption, Instance, UnitDown
from tests.tables.support import FILES, demand_in, faults, read_with_warnings

JANUARY, BOTH = [(4, 300)], [(4, 300), (8, 350)]


@pytest.mark.parametrize(
    ("name", "demand", "warnings"),
    [
        ("long_ymd.xlsx", BOTH, []),
        ("wide_mon_year.xlsx", BOTH, []),
        ("wide_month_cells_jan.xlsx", BOTH, []),
        ("wide_one_typed_month.xlsx", BOTH, []),
        ("header_two_rows_wide.xlsx", BOTH, []),
        ("old.xls", JANUARY, []),
        ("calc.ods", JANUARY, []),
        ("year_total_column.xlsx", BOTH, ["row 1, column D: the column 2027 is taken for a sum"]),
        ("head_inkg.xlsx", JANUARY, ['"Quantity in kg" is read as quantity']),
        ("overdue_demand.xlsx", [(1, 300)], ["row 2, column B: period 2026-12-28 is before the start_date"]),
        ("interest_header_pct.xlsx", JANUARY, ["row 7, column B: interest_rate 8 means 800 %"]),
        ("footer_in_products.xlsx", JANUARY, ['row 5: the row "Source: ERP export"', 'row 3: the row "Total"']),
        ("total_then_footer.xlsx", JANUARY, ['row 5: the row "Source: ERP export"', 'row 3: the row "Total"']),
    ],
)
def test_the_demand_of_the_one_product(name, demand, warnings):
    instance, messages = read_with_warnings(FILES / name)
    assert ([product.id for product in instance.products], demand_in(instance)) == (["API"], demand)
    assert all(warning in message for warning, message in zip(warnings, messages, strict=True))


@pytest.mark.parametrize(
    ("name", "value", "expected", "warnings"),
    [
        ("ymd_delivery.xlsx", lambda plant: plant.products[1].purchase.fixed_deliveries[0].period, 2, 0),
        ("valid_from_past.xlsx", lambda plant: plant.processes[0].valid_from, 0, 0),
        ("dash_plain.xlsx", lambda plant: plant.products[0].max_stock, None, 0),
        ("neg_minus", lambda plant: plant.products[0].adjustments[0].quantity, -50, 0),
        ("bom_twice.xlsx", lambda plant: [flow.quantity for flow in plant.processes[0].inputs], [5], 1),
        ("one_day.xlsx", lambda plant: (plant.shutdowns[0].start, plant.shutdowns[0].end), (27 * 24, 28 * 24), 1),
    ],
)
def test_one_value(name, value, expected, warnings):
    instance, messages = read_with_warnings(FILES / name)
    assert (value(instance), len(messages)) == (expected, warnings)


def test_a_unit_that_is_down_for_one_day():
    instance, _ = read_with_warnings(FILES / "one_day.xlsx")
    disruption, messages = read_with_warnings(FILES / "one_day.events.csv", Disruption.read, instance=instance)
    assert disruption.events == (UnitDown("R1", 27 * 24, 28 * 24), DemandChanged("API", 8, 500))
    assert "row 3, column C: start and end are both 2027-01-31" in messages[0]


def test_a_point_beside_dates_with_points_may_part_thousands():
    assert '"1.200" can be read in two ways' in faults(FILES / "csv_de_comma_sep")[0]
    assert demand_in(Instance.read(FILES / "csv_de_comma_sep", decimal="comma")) == [(4, 1200), (8, 350)]


def test_serial_numbers_of_the_1904_system():
    instance, (message,) = read_with_warnings(FILES / "serials_1904.xlsx")
    demand = next(product.demand for product in instance.products if product.id == "Alpha API")
    assert [row.period for row in demand] == [4, 8, 12, 16, 20, 24]
    assert [row.quantity for row in demand] == [300, 350, 400, 400, 350, 450]
    assert "44956 is read as the date 2027-01-31" in message
