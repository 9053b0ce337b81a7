"""Each mistake in the data of a real plant gives one fault, with its place and its cause."""

import math

import pytest

from apiplan import Calendar, Horizon, InputError, InputWarning, Instance, Plan, Process, Unit, evaluate
from apiplan._model import limits
from tests.model.samples import error_of, faults_of
from tests.real_plant.samples import plan, plant

#: So that dates are read against whatever the mistake leaves of the horizon.
DATED = {"horizon.period_ends.1": "2027-03-01", "products.2.demand.0.period": "2027-05-03"}


def dotted(path):
    return ".".join(map(str, path))


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("horizon.period_ends", [744, 1416], "one time for each of the 3 periods, not 2"),
        ("horizon.period_ends.0", 0, "must rise, but 2027-01-01 00:00 follows 2027-01-01 00:00"),
        ("horizon.period_ends.2", 5, "must rise, but 2027-01-01 05:00 follows 2027-03-01 00:00"),
        ("horizon.period_ends.2", "2027-02-30", "must be a date that exists"),
        ("horizon.period_ends.0", "2026-12-01", "must be on or after the start_date"),
        ("horizon.start_date", "January", "must be a date"),
        ("horizon.time_unit", None, "is required where start_date is given"),
        ("units.0.calendar", "Days", 'unknown calendar "Days"; did you mean "days"?'),
        ("calendars.0.cycle", 0, "is required where there are open spans"),
        ("calendars.0.open.0.start", -1, "must be 0 or more, not -1"),
        ("calendars.0.open.0.end", 6, "6 must be after start 6"),
        ("calendars.0.open.1.end", 5, "give a span across the cycle's end as two"),
        ("calendars.0.open.0.end", 25, "25 lies outside the cycle 24"),
        ("calendars.0.open.1.start", 11, "11 lies inside open[0]"),
        ("calendars.0.open.0", [6, 12], "must be an object with start, end"),
        ("calendars.0.closed.0.end", 24, "2027-01-02 00:00 is before start 2027-01-03 00:00"),
        ("resources.0.capacity", -1, "must be 0 or more"),
        ("resources.0.changes.1.time", 0, "2027-01-01 00:00 already has changes[0]"),
        ("processes.0.needs.0.resource", "crews", 'unknown resource "crews"; did you mean "crew"?'),
        ("processes.0.needs.0.during", "batch", 'must be one of campaign, setup, batches, cleaning, not "batch"'),
        ("processes.0.unit_pools.0.units", [], "must name at least one unit"),
        ("processes.0.unit_pools.0.units.0", "R3", 'unknown unit "R3"'),
        ("processes.0.unit_pools.0.units.1", "R1", 'unit "R1" is listed twice'),
        ("processes.0.unit_pools", [{"units": ["R1"]}] * 2, "leave no choice of units"),
        ("processes.0.unit_pools", [{"units": ["R1", "M"]}], 'unit "M" and unit "R1" differ in their calendar'),
        ("processes.1.units", ["M"], 'zero-wait product "wet" must have the same'),
        ("processes.1.units", [], 'process "dry", which has no unit, and unit "R2" differ'),
        ("processes.1.cycle_time", 11, 'is 11 here and 10 in process "react"'),
        ("processes.2.cycle_time", 1e-6, "must be 0 or at least 1e-05"),
        ("processes.1.unbroken", True, 'not allowed for a maker or user of the zero-wait product "wet"'),
        ("products.0.purchase.multiple", 1e-10, "must be 0 or at least 1e-09"),
        ("products.1.initial_lots", [{"quantity": 1}], "not allowed for a zero_wait product"),
        ("products.2.backlog.lost_cost", -1, "must be 0 or more"),
        ("products.2.shelf_life", 0, "must be longer than qc_time"),
        ("products.2.initial_lots.1.id", "L1", "is a duplicate: initial_lots[0] has it too"),
        ("products.2.initial_lots.0.released", 2500, "is after the horizon, which ends at 2027-04-01 00:00"),
        ("products.2.initial_lots.0.expires", 3001, "is more than the shelf_life 3000 after time 0"),
        ("sales_orders.0.product", "apy", 'unknown product "apy"'),
        ("sales_orders.0.product", "wet", "is a zero_wait product"),
        ("sales_orders.0.quantity", None, "must be positive, but is missing"),
        ("sales_orders.0.latest", 0, "2027-01-01 00:00 is before due 2027-02-10 00:00"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_one_mistake_gives_one_fault_at_its_path(path, value, words):
    (fault,) = error_of(Instance.from_dict, plant(DATED | {path: value})).faults
    assert dotted(fault.path) == path
    assert words in fault.message


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"products.2.shelf_life": None}, 'initial_lots[0] "L1": expires needs the product\'s shelf_life'),
        ({"products.2.initial_lots.0.expires": 24}, "released 2027-01-02 00:00 must be before the lot expires at"),
        ({"calendars.0.open.0": {"start": 6, "ende": 12}}, 'unknown key "ende"; did you mean "end"?'),
        ({"calendars.0.cycle": 1e-300, "calendars.0.open": [{"end": 1}]}, "lies outside the cycle"),
        (DATED | {"horizon.start_date": None, "products.2.demand": []}, "needs the start_date"),
        *(
            ({key: plant()[key] * 2}, f"is a duplicate: {key}[0] has it too")
            for key in ("calendars", "resources", "sales_orders")
        ),
    ],
)
def test_one_mistake_that_shows_at_another_value(changes, expected):
    (fault,) = faults_of(plant(changes))
    assert expected in fault


def paths_in(data, path=()):
    items = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    return [found for key, value in items for found in [(*path, key), *paths_in(value, (*path, key))]]


@pytest.mark.parametrize("garbage", [math.nan, b"?"], ids=str)
def test_a_value_that_cannot_be_read_has_no_further_consequences(garbage):
    """Only the references to a row that has lost its id are reported too."""
    for path in paths_in(plant()):
        faults = error_of(Instance.from_dict, plant(DATED | {dotted(path): garbage})).faults
        own = [fault for fault in faults if not fault.message.startswith("unknown ")]
        assert [fault.path[: len(path)] for fault in own] == [path], (path, faults)
        assert len(faults) == 1 or len(path) <= 2 or path[-1] == "id", faults


@pytest.mark.filterwarnings("ignore::apiplan.InputWarning")
@pytest.mark.parametrize("extreme", [0, 1e-5, 1e15, -1e15, "9999-12-31"])
def test_an_extreme_value_is_refused_or_evaluated(extreme):
    costs = []
    for path in paths_in(plant()):
        try:
            instance = Instance.from_dict(plant({dotted(path): extreme}))
            costs.append(evaluate(instance, Plan.from_dict(plan())).total_cost)
        except InputError:
            continue
    assert len(costs) > 5
    assert all(map(math.isfinite, costs))


def test_a_last_family_that_nothing_knows_is_doubted():
    with pytest.warns(InputWarning, match='last_family "dyr" of unit "R1"; did you mean "dry"'):
        Instance.from_dict(plant({"units.0.last_family": "dyr"}))


@pytest.mark.parametrize(
    ("path", "most"),
    [
        ("horizon.period_ends", limits.MAX_PERIODS),
        ("calendars", limits.MAX_CALENDARS),
        ("resources", limits.MAX_RESOURCES),
        ("sales_orders", limits.MAX_SALES_ORDERS),
        ("processes.0.unit_pools", limits.MAX_POOLS),
        ("processes.0.unit_pools.0.units", limits.MAX_PROCESS_UNITS),
        ("processes.0.needs", limits.MAX_NEEDS),
    ],
)
def test_a_list_past_its_limit_is_refused_unread(path, most):
    (fault,) = faults_of(plant({path: [None] * (most + 1)}))
    assert f"limit of {most:,}" in fault


def test_the_limit_on_pauses():
    calendars = [Calendar("c", cycle=1, open=[(0, 0.5)])]
    assert Instance(Horizon(1, limits.MAX_PAUSES - 1), calendars=calendars).calendars
    error = error_of(Instance, Horizon(1, limits.MAX_PAUSES), calendars=calendars)
    assert str(error) == "calendars have 1,000,001 pauses inside the horizon, more than the limit of 1,000,000"


def test_the_limit_on_the_ways_in_which_calendars_meet():
    def pooled(pools):
        names = [[f"{pool}.{number}" for number in range(6)] for pool in range(pools)]
        return Instance(
            Horizon(1, 10),
            calendars=[Calendar(name) for own in names for name in own],
            units=[Unit(name, calendar=name) for own in names for name in own],
            processes=[Process("p", batch_time=1, unit_pools=names)],
        )

    assert len(pooled(3).calendars) == 18
    assert str(error_of(pooled, 9)) == "calendars can meet in a campaign in more than 1,000 ways"
