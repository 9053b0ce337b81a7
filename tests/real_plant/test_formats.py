"""The data of a real plant in Python, as JSON and as messages, with numbers and with dates."""

import copy
import pickle
from dataclasses import fields, replace
from datetime import date, datetime

import numpy as np
import pytest
from google.protobuf import json_format

from apiplan import (
    Calendar,
    Capacity,
    Horizon,
    Instance,
    LostDemand,
    Lot,
    Need,
    Plan,
    Process,
    Product,
    Resource,
    SalesOrder,
    Shipment,
    Span,
    UnitPool,
    evaluate,
)
from apiplan._formats.wire.records import instance_message, plan_message, read_instance, read_plan
from apiplan._formats.wire.results import read_evaluation, verdict_fields
from apiplan.v1.planning_service_pb2 import EvaluateResponse
from benchmarks.plants import shift_plant
from tests.model import samples as format_1
from tests.model.samples import changed, error_of
from tests.real_plant.samples import plan, plant
from tests.support.damage import damaged_anywhere

MONTHS = [date(2027, 2, 1), "2027-03-01", datetime(2027, 4, 1)]


def test_the_sample_is_feasible_and_is_written_as_it_was_read():
    instance = Instance.from_dict(plant())
    assert (instance.to_dict(), Plan.from_dict(plan()).to_dict()) == (plant(), plan())
    assert evaluate(instance, Plan.from_dict(plan())).violations == ()


@pytest.mark.parametrize("seed", [None, *range(8)])
def test_records_survive_files_messages_and_pickles(tmp_path, seed):
    records = (Instance.from_dict(plant()), Plan.from_dict(plan())) if seed is None else shift_plant(seed)
    path = tmp_path / "data.json"
    for record, send, read in zip(records, (instance_message, plan_message), (read_instance, read_plan), strict=True):
        message = send(record)
        assert read(type(message).FromString(message.SerializeToString())) == record
        record.write(path)
        assert type(record).read(path) == record
        assert json_format.Parse(path.read_bytes(), type(message)()) == message
        path.write_text(json_format.MessageToJson(message, always_print_fields_with_no_presence=True))
        assert type(record).read(path) == record
        assert pickle.loads(pickle.dumps(record)) == record


def test_an_evaluation_survives_its_message():
    instance, details = Instance.from_dict(plant({"resources.0.changes": [], "resources.0.capacity": 1})), set()
    for seed in range(20):
        evaluation = evaluate(instance, damaged_anywhere(instance, Plan.from_dict(plan()), seed))
        message = EvaluateResponse(**verdict_fields(evaluation, include_profiles=True))
        assert read_evaluation(message.evaluation, message.profiles, 3) == evaluation
        details |= {key for violation in evaluation.violations for key in violation.to_dict()}
    assert {"resource", "sales_order"} <= details


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"horizon.period_ends": [168 * period for period in range(1, 13)]}, 2),
        ({"calendars": [{"id": "c"}]}, 2),
        ({"resources": [{"id": "crew"}]}, 2),
        ({"sales_orders": [{"id": "SO", "product": "api", "quantity": 1}]}, 2),
        ({"units.0.last_family": "dry"}, 2),
        ({"products.0.purchase.multiple": 5}, 2),
        ({"products.2.backlog.lost_cost": 0}, 2),
        ({"products.2.initial_lots": [{"quantity": 1}]}, 2),
        ({"processes.0.cycle_time": 10}, 2),
        ({"processes.0.unit_pools": [{"units": ["R2"]}]}, 2),
        ({"processes": [{"id": "p", "batch_time": 1, "unbroken": True}]}, 2),
        ({}, 1),
        ({"format_version": 2, "calendars": [], "processes.0.cycle_time": 0, "processes.0.unbroken": False}, 1),
        ({"name": "calendar", "processes.0.id": "needs"}, 1),
    ],
    ids=str,
)
def test_an_instance_is_in_format_2_only_if_it_needs_it(changes, version):
    instance = Instance.from_dict(format_1.plant(changes))
    assert instance.to_dict()["format_version"] == instance_message(instance).format_version == version


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"campaigns.0.chosen_units": ["R1"]}, 2),
        ({"campaigns.0.earlier_batches": 3}, 2),
        ({"shipments": plan()["shipments"]}, 2),
        ({"lost_demand": plan()["lost_demand"]}, 2),
        ({"format_version": 2, "campaigns.0.chosen_units": [], "shipments": []}, 1),
    ],
)
def test_a_plan_is_in_format_2_only_if_it_needs_it(changes, version):
    given = Plan.from_dict(changed(format_1.plan(), changes))
    assert given.to_dict()["format_version"] == plan_message(given).format_version == version


def test_a_pickle_of_format_1_lacks_the_new_fields_and_still_works():
    def aged(value):
        if isinstance(value, tuple):
            return tuple(map(aged, value))
        if not hasattr(value, "_faulty"):
            return value
        old = copy.copy(value)
        for field in fields(value):
            vars(old)[field.name] = aged(getattr(value, field.name))
            if getattr(value, field.name) == field.default:
                del vars(old)[field.name]
        return old

    new = Instance.from_dict(format_1.plant()), Plan.from_dict(format_1.plan())
    old = pickle.loads(pickle.dumps(aged(new)))
    assert "calendars" not in vars(old[0])
    assert old == new == tuple(map(replace, old))
    assert evaluate(*old) == evaluate(*new)
    assert (instance_message(old[0]), plan_message(old[1])) == (instance_message(new[0]), plan_message(new[1]))


def test_every_time_of_format_2_may_be_a_date():
    instance = Instance.from_dict(
        plant(
            {
                "horizon.period_ends": ["2027-02-01", "2027-03-01", "2027-04-01"],
                "calendars.0.open.0": {"start": "2027-01-01T06:00", "end": "2027-01-01T12:00"},
                "calendars.0.closed.0": {"start": "2027-01-03", "end": "2027-01-05"},
                "resources.0.changes.1.time": "2027-01-11",
                "products.2.demand.0.period": "2027-02-28",
                "products.2.initial_lots.0.released": "2027-01-02",
                "products.2.initial_lots.0.expires": "2027-04-11",
                "sales_orders.0.due": "2027-02-10",
                "sales_orders.0.latest": "2027-02-20",
            }
        )
    )
    assert instance == Instance.from_dict(plant())
    dated = changed(plan(), {"shipments.0.time": "2027-02-11", "lost_demand.0.period": "2027-02-01"})
    assert Plan.from_dict(dated, instance=instance) == Plan.from_dict(plan())
    assert "needs the start_date" in str(error_of(Plan, shipments=[Shipment("SO", date(2027, 2, 11))]))
    assert "period must be at least 1" in str(error_of(Plan, lost_demand=[LostDemand("api", 0, 1)]))


def test_a_horizon_reads_the_dates_of_its_own_periods():
    horizon = Horizon(3, 30, start_date=date(2027, 1, 1), time_unit="day", period_ends=iter(MONTHS))
    assert (horizon.period_ends, horizon.end) == ((31, 59, 90), 90)
    days = ["2027-01-31", "2027-02-01", "2027-03-31", "2027-04-01", "2027-05-31", "2028-01-01"]
    assert [horizon.period_of(day) for day in days] == [1, 2, 3, 4, 5, 13]


@pytest.mark.parametrize("last", ["9999-12-31T23:59:59.999", "9999-12-31T23:30Z"])
def test_the_last_date_of_all_lies_in_a_period_after_the_months(last):
    horizon = Horizon(3, 30, start_date="2027-01-01T00:00+01:00", time_unit="day", period_ends=MONTHS)
    (row,) = Instance(horizon, products=[Product("A", demand={last: 1})]).products[0].demand
    assert row.period == horizon.period_of(last) > 90_000


def test_dates_and_short_forms_in_python():
    instance = Instance(
        Horizon(3, 30, start_date="2027-01-01", time_unit="day", period_ends=MONTHS),
        units=["R", "S", "T"],
        calendars=[Calendar("c", cycle=7, open=[(0, 5)], closed=[(date(2026, 12, 31), date(2027, 1, 3))])],
        resources=[("crew", 2), Resource("lab", 1, changes={date(2027, 1, 5): 3})],
        products=[Product("A", shelf_life=50, initial_lots=[Lot("L", 1, expires=date(2027, 1, 9))])],
        processes=[
            Process("p", batch_time=1, unit_pools=[{"S", "R"}, (name for name in "ST"), np.array(["R"])]),
            Process("q", batch_time=1, needs={"crew": 2}),
        ],
        sales_orders=[SalesOrder("SO", "A", 1, date(2026, 12, 30), latest=datetime(2027, 1, 2, 12))],
    )
    assert instance.calendars == (Calendar("c", cycle=7, open=[Span(0, 5)], closed=[Span(-1, 2)]),)
    assert instance.resources == (Resource("crew", 2), Resource("lab", 1, changes=[Capacity(4, 3)]))
    assert instance.products[0].initial_lots[0].expires == 8
    assert instance.processes[0].unit_pools == (UnitPool(["R", "S"]), UnitPool(["S", "T"]), UnitPool(["R"]))
    assert instance.processes[1].needs == (Need("crew", 2, "campaign"),)
    assert (instance.sales_orders[0].due, instance.sales_orders[0].latest) == (-2, 1.5)
    assert replace(instance, resources={"crew": 2}).resources == instance.resources[:1]
