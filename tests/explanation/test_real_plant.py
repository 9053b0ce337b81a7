"""Causes under calendars, pools, resources, unequal periods, lots and packs."""

import math
from dataclasses import replace
from itertools import product

import pytest

import apiplan
from apiplan import (
    Calendar,
    Campaign,
    CauseKind,
    Changeover,
    Horizon,
    Instance,
    Lot,
    Need,
    Plan,
    Product,
    Purchase,
    Resource,
    Rule,
    Shutdown,
    Unit,
)
from apiplan._check.timing import Timetable
from apiplan._model.inspection import Shortfall
from apiplan._model.moment import Moment
from apiplan._plant.cache import plant_of
from apiplan._solve.explanation.explanation import explained, proves_infeasible
from apiplan._solve.explanation.fitting import Fitter
from apiplan._solve.explanation.occupancy import Occupancy
from benchmarks.plants import shift_plant
from tests.support.bench import maker

ROOM = [(CauseKind.COST, None, False)]
POOL = {"units": [], "unit_pools": [["U", "V"]]}


def plant(process, *others, wanted=None, **more):
    """One of A is due at time 30."""
    products = [wanted or Product("A", demand={3: 1}), Product("B")]
    fields = {"horizon": Horizon(10, 10), "units": ["U", "V", "W"], "products": products} | more
    return Instance(processes=[process, *others], **fields)


def causes(instance, *campaigns):
    found = apiplan.explain(instance, Plan(campaigns))[0].causes
    return [(c.kind, c.unit or c.resource or c.calendar or c.product, c.proven) for c in found]


def test_a_pool_is_in_the_way_only_if_all_its_units_are():
    instance = plant(maker("A", **POOL), maker("B", **POOL))
    on_u, on_v = (Campaign("make B", 0, 5, chosen_units=[unit]) for unit in "UV")
    assert causes(instance, on_v)[-1:] == ROOM
    assert set(causes(instance, on_u, on_v)) == {(CauseKind.UNIT, "U", False), (CauseKind.UNIT, "V", False)}


def test_two_pools_cannot_take_the_same_unit():
    instance = plant(maker("A", units=[], unit_pools=[["U", "V"], ["U", "V"]]), shutdowns=[Shutdown(0, 40, ["V"])])
    assert causes(instance) == [(CauseKind.UNIT, "V", True)]


def test_a_process_with_pools_keeps_its_time_of_approval():
    assert causes(plant(maker("A", valid_from=25, **POOL))) == [(CauseKind.VALIDITY, None, True)]


@pytest.mark.parametrize("during", ["campaign", "batches"], ids=["as a unit", "as an amount"])
@pytest.mark.parametrize("pinned", [False, True])
def test_a_crew_that_works_elsewhere_is_named(during, pinned):
    needs = [Need("crew", 1, during)]
    instance = plant(maker("A", needs=needs), maker("B", units=["V"], needs=needs), resources={"crew": 1})
    busy = Campaign("make B", 0, 5, pin_start=pinned, pin_batches=pinned)
    expected = (CauseKind.FROZEN, None) if pinned and during == "campaign" else (CauseKind.RESOURCE, "crew")
    assert causes(instance, busy) == [(*expected, pinned)]
    assert causes(replace(instance, resources={"crew": 2}), busy) == ROOM


def test_a_cleaning_crew_that_a_longer_campaign_would_meet_proves_nothing():
    process = maker("A", cleaning_time=5, needs=[Need("crew", 1, "cleaning")])
    instance = plant(process, resources=[Resource("crew", 0, changes={50: 1})])
    assert apiplan.evaluate(instance, Plan([Campaign("make A", 0, 5)])).feasible
    assert causes(instance) == [(CauseKind.RESOURCE, "crew", False)]


def test_the_needs_of_one_campaign_add_up():
    process = maker("A", needs=[Need("crew", 1), Need("crew", 1, "batches")])
    instance = plant(process, resources=[Resource("crew", 1, changes={50: 2})])
    assert causes(instance) == [(CauseKind.RESOURCE, "crew", False)]


@pytest.mark.parametrize(
    ("fields", "closed", "is_named"),
    [({}, (5, 26), True), ({}, (5, 25), False), ({"unbroken": True}, (9, 21), True), ({}, (9, 21), False)],
)
def test_a_calendar_is_named_where_its_pauses_take_the_time(fields, closed, is_named):
    instance = plant(maker("A", **fields), units=[Unit("U", calendar="c")], calendars=[Calendar("c", closed=[closed])])
    assert causes(instance) == ([(CauseKind.CALENDAR, "c", True)] if is_named else ROOM)


def test_a_pause_after_the_deadline_is_no_cause():
    calendars, units = [Calendar("c", closed=[(32, 60)])], [Unit("U", calendar="c")]
    instance = plant(maker("A"), units=units, calendars=calendars, shutdowns=[Shutdown(0, 25)])
    assert causes(instance) == [(CauseKind.UNIT, "U", True)]


def test_the_first_changeover_of_a_unit_is_a_cause():
    instance = plant(
        maker("A"), units=[Unit("U", last_family="old")], changeovers=[Changeover("old", "make A", time=25)]
    )
    assert causes(instance) == [(CauseKind.CHANGEOVER, "U", False)]


@pytest.mark.parametrize(("end", "expected"), [(9, [(CauseKind.RECIPE, None, True)]), (11, ROOM)])
def test_a_period_ends_when_the_horizon_says(end, expected):
    assert causes(plant(maker("A"), horizon=Horizon(4, 10, period_ends=[1, 2, end, 90]))) == expected


@pytest.mark.parametrize(
    ("made", "message"),
    [
        ("A", '1 of "A" is in QC, and none of it is released before time 45'),
        ("B", 'no more of "A" can arrive before time 45'),
    ],
)
def test_a_lot_in_qc_is_named(made, message):
    wanted = Product("A", demand={3: 1}, initial_lots=[Lot("lot", 1, released=45)])
    (deficit,) = apiplan.explain(plant(maker(made), wanted=wanted), Plan())
    assert [cause.message for cause in deficit.causes] == [message]


def test_an_order_holds_whole_packs_only():
    wanted = Product("A", demand={3: 9}, purchase=Purchase(1, lead_periods=2, max_quantity=9, multiple=5))
    assert causes(plant(maker("B"), wanted=wanted)) == [(CauseKind.MATERIAL, "A", False)]


@pytest.mark.parametrize(("name", "kind"), [("crew", CauseKind.RESOURCE), ("U + V", CauseKind.UNIT), ("W", None)])
def test_a_shortfall_upstream_is_a_proven_cause(name, kind):
    instance = plant(maker("A", needs=[Need("crew", 1)], **POOL), resources={"crew": 2})
    proof = Shortfall(unit=name, time=30, amount=1, message="too little")
    (deficit,) = explained(plant_of(instance), Plan(), apiplan.evaluate(instance, Plan()), Moment(), [proof])
    assert [cause.kind for cause in deficit.causes if cause.proven] == [kind] * bool(kind)


@pytest.mark.parametrize("seed", range(40))
def test_nothing_is_proven_that_a_known_plan_disproves(seed):
    instance, plan = shift_plant(seed)
    on_time = {row.sales_order for row in apiplan.explain(instance, plan).fulfilments if row.status == "on_time"}
    for poor in (Plan(), replace(plan, campaigns=plan.campaigns[::2]), replace(plan, shipments=(), lost_demand=())):
        explanation = apiplan.explain(instance, poor)
        assert not proves_infeasible(instance, explanation)
        for row in explanation.fulfilments:
            assert bool(row.causes) == (row.status != "on_time")
            assert not (row.sales_order in on_time and any(cause.proven for cause in row.causes))


@pytest.mark.parametrize("seed", range(12))
def test_one_more_campaign_fits_no_earlier_than_is_said(seed):
    """The evaluator tries each choice of units at each start that would be quicker."""
    instance, plan = shift_plant(seed)
    plant = plant_of(instance)
    fitter = Fitter(plant, Occupancy(plant, Timetable(instance, plan)), Moment())
    rules = {Rule.OVERLAP, Rule.SHUTDOWN, Rule.RESOURCE, Rule.CHANGEOVER, Rule.VALIDITY, Rule.UNITS, Rule.HORIZON}
    process, pattern = instance.processes[seed % 2], plant.patterns[seed % 2]
    output, batches = pattern.outputs[0], process.min_batches + seed % 3
    said = fitter.first_fit(pattern, batches, ((0.0, 0.0),), output).release - instance.products[output.product].qc_time
    trials = [
        Campaign(process.id, start, batches, chosen_units=units)
        for start in range(math.ceil(min(said, instance.horizon.end)))
        for units in product(*(pool.units for pool in process.unit_pools))
    ]
    ends = Timetable(instance, Plan(trials)).first_batch_end
    assert trials
    for campaign in (trial for trial, end in zip(trials, ends, strict=True) if end < said - 1e-4):
        violations = apiplan.evaluate(instance, Plan([*plan.campaigns, campaign])).violations
        assert rules & {violation.rule for violation in violations}, campaign
