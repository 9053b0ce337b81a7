"""The edges of pauses. Unless a test says otherwise, the unit works from 0 to 10 of every 20 hours, until 100."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from apiplan import (
    Calendar,
    Campaign,
    Changeover,
    Horizon,
    InputError,
    Instance,
    Need,
    Plan,
    Process,
    Product,
    Resource,
    Rule,
    Shutdown,
    Unit,
    evaluate,
)
from apiplan._check.timing import Timetable
from apiplan._check.working_time import BLOCK
from apiplan._model.resources import PHASES
from tests.core.test_evaluator_twin import assert_agreement
from tests.support.random_cases import NUDGES
from tests.support.twin_times import Clock, Run

DAYS = Calendar("days", cycle=20, open=[(0, 10)])
INSIDE, OUTSIDE = 4e-7, 3e-6  # of the tolerance


def plant(*calendars, end=100, **recipe):
    """The process "make" runs on one unit of each calendar, and "other" on a unit without one."""
    units = [Unit(f"U{number}", calendar=row.id) for number, row in enumerate(calendars or [DAYS])]
    make = Process("make", units=[unit.id for unit in units], outputs={"A": 1}, **{"batch_time": 5} | recipe)
    return Instance(
        Horizon(1, end, periods_per_year=1),
        interest_rate=0.1,
        calendars=calendars or [DAYS],
        units=[*units, "free"],
        resources={"crew": 1},
        products=[Product("A", holding_cost=100, stock_value=0)],
        processes=[make, Process("other", units=["free"], batch_time=1, needs={"crew": 1})],
    )


def times(instance, start, batches):
    """The start and end of each batch, and the campaign's end. The twin must find the same."""
    plan, process = Plan([Campaign("make", start, batches)]), instance.processes[0]
    timetable, run = Timetable(instance, plan), Run(plan.campaigns[0], process, Clock(instance, process.units))
    found = [*timetable.batch_start, *timetable.batch_end, *timetable.end]
    assert found == pytest.approx([*run.batch_starts, *run.batch_ends, run.end], rel=0, abs=1e-9)
    return list(zip(timetable.batch_start.round(4), timetable.batch_end.round(4), strict=True)), round(found[-1], 4)


def broken(instance, *campaigns):
    plan = Plan([Campaign(*campaign) for campaign in campaigns])
    return {violation.rule for violation in assert_agreement(instance, plan).violations}


@pytest.mark.parametrize("start", [0, INSIDE, -INSIDE])
def test_work_that_is_done_at_a_pause_ends_before_it_and_work_that_is_due_begins_after_it(start):
    assert times(plant(), start, 2) == ([(0, 5), (5, 10)], 10)
    assert times(plant(), start, 3) == ([(0, 5), (5, 10), (20, 25)], 25)
    assert times(plant(cleaning_time=1), start, 2) == ([(0, 5), (5, 10)], 21)
    assert times(plant(setup_time=10), start, 1) == ([(20, 25)], 25)


def test_work_just_outside_the_tolerance_spans_the_pause():
    assert times(plant(), 5 + OUTSIDE, 1) == ([(5, 20)], 20)
    assert times(plant(), 10 - OUTSIDE, 1) == ([(10, 25)], 25)


@pytest.mark.parametrize("start", [10, 13, 20])
def test_a_campaign_that_starts_in_a_pause_holds_its_unit_and_pays_from_then(start):
    instance = plant(setup_time=2, setup_cost=1000)
    assert times(instance, start, 1) == ([(22, 27)], 27)
    evaluation = assert_agreement(instance, Plan([Campaign("make", start, 1)]))
    assert evaluation.costs.capital == pytest.approx(100 - start)
    assert evaluation.load[0, 0] == pytest.approx((27 - start) / 100)
    stopped = replace(instance, shutdowns=[Shutdown(11, 12)])
    assert broken(stopped, ("make", start, 1)) == ({Rule.SHUTDOWN} if start == 10 else set())


def test_the_cycle_passes_in_working_time():
    assert times(plant(cycle_time=2, batch_time=7), 0, 3) == ([(0, 7), (2, 9), (4, 21)], 21)
    assert times(plant(cycle_time=12, batch_time=1), 0, 3) == ([(0, 1), (22, 23), (44, 45)], 45)


@pytest.mark.parametrize(("start", "batch"), [(5, (5, 10)), (5 + INSIDE, (5, 10)), (5 + OUTSIDE, (20, 25))])
def test_an_unbroken_batch_that_just_fits(start, batch):
    assert times(plant(unbroken=True), start, 1) == ([batch], batch[1])


def test_the_batch_after_an_unbroken_one_is_due_one_cycle_after_its_true_start():
    assert times(plant(unbroken=True, cycle_time=3), 4, 4) == ([(4, 9), (20, 25), (23, 28), (40, 45)], 45)


@pytest.mark.parametrize(("length", "rules"), [(10, set()), (10 + INSIDE, set()), (10 + OUTSIDE, {Rule.HORIZON})])
def test_an_unbroken_batch_that_never_fits_leaves_the_horizon(length, rules):
    instance = plant(unbroken=True, batch_time=length)
    assert times(instance, 1, 1)[1] == (110 if rules else 30)
    assert broken(instance, ("make", 1, 1)) == rules


@pytest.mark.parametrize("day", [1, 2, BLOCK, BLOCK + 1, BLOCK + 2, 2 * BLOCK - 1, 2 * BLOCK, 2 * BLOCK + 5])
def test_an_unbroken_batch_finds_the_one_long_day_among_many(day):
    nights = [(2 * night + 1, 2 * night + 2) for night in range(3 * BLOCK) if night != day]
    instance = plant(Calendar("c", closed=nights), end=6 * BLOCK, unbroken=True, batch_time=3)
    assert Timetable(instance, Plan([Campaign("make", 0, 2)])).batch_start.tolist() == [2 * day, 6 * BLOCK]


def test_a_campaign_works_only_while_all_its_calendars_are_open():
    late, opposite = (Calendar("other", cycle=20, open=[span]) for span in [(7, 15), (10, 20)])
    assert times(plant(DAYS, late), 0, 2) == ([(7, 29), (29, 68)], 68)
    assert broken(plant(DAYS, opposite), ("make", 0, 1)) == {Rule.HORIZON}


def test_the_calendar_of_a_chosen_unit_counts():
    instance = plant(batch_time=15)
    pooled = replace(instance, processes=[replace(instance.processes[0], units=[], unit_pools=[["U0", "free"]])])
    plan = Plan([Campaign("make", 0, 1, chosen_units=[unit]) for unit in ("U0", "free")])
    assert assert_agreement(pooled, plan).feasible
    assert Timetable(pooled, plan).end.tolist() == [25, 15]


@pytest.mark.parametrize("closed", [[(20, 24), (24, 30)], [(15, 26), (22, 41), (23, 24)], [(20, 30), (25, 25)]])
def test_holidays_that_touch_or_overlap_make_one_pause(closed):
    opens = max(40, *(end for _, end in closed))
    assert times(plant(replace(DAYS, closed=closed)), 5, 2) == ([(5, 10), (opens, opens + 5)], opens + 5)


def test_open_spans_that_touch_leave_no_pause():
    nights = Calendar("nights", cycle=20, open=[(17, 20), (0, 2), (2, 4)], closed=[(19, 19)])
    assert times(plant(nights, unbroken=True, batch_time=7), 5, 1) == ([(17, 24)], 24)


@pytest.mark.parametrize("start", [0, -INSIDE, 2])
def test_a_pause_at_time_0(start):
    instance = plant(Calendar("c", closed=[(-5, 4)]))
    assert times(instance, start, 1) == ([(4, 9)], 9)
    assert broken(instance, ("make", start, 1)) == set()


@pytest.mark.parametrize(("start", "fits"), [(85, True), (85 + INSIDE, True), (85 + OUTSIDE, False), (95, False)])
def test_a_pause_at_the_end_of_the_horizon(start, fits):
    assert broken(plant(), ("make", start, 1)) == (set() if fits else {Rule.HORIZON})


def test_qc_goes_by_the_clock():
    for qc_time, rules in [(10, set()), (10 + OUTSIDE, {Rule.HORIZON})]:
        assert broken(replace(plant(), products=[Product("A", qc_time=qc_time)]), ("make", 85, 1)) == rules


@pytest.mark.parametrize(("start", "fits"), [(15, False), (22 - OUTSIDE, False), (22 - INSIDE, True)])
def test_a_changeover_takes_working_time(start, fits):
    instance = replace(plant(), changeovers=[Changeover("make", "make", time=7)])
    assert broken(instance, ("make", 0, 1), ("make", start, 1)) == (set() if fits else {Rule.CHANGEOVER})
    opening = replace(
        instance,
        units=[Unit("U0", calendar="days", last_family="old"), "free"],
        changeovers=[Changeover("old", "make", time=12)],
    )
    assert broken(opening, ("make", start, 1)) == (set() if fits else {Rule.CHANGEOVER})


def test_a_changeover_goes_by_the_calendar_of_its_own_unit_alone():
    instance = plant(DAYS, Calendar("always"))
    for unit, rules in [("U0", {Rule.CHANGEOVER}), ("U1", set())]:
        ruled = replace(instance, changeovers=[Changeover("make", "make", units=[unit], time=15)])
        assert broken(ruled, ("make", 0, 1), ("make", 20, 1)) == rules


@pytest.mark.parametrize(
    ("start", "holders"),
    [
        (9, {"campaign", "setup"}),
        (8, {"campaign"}),  # between the set-up and the batch
        (6, {"campaign", "batches"}),
        (3, {"campaign"}),  # between the batch and the cleaning
        (2, {"campaign", "cleaning"}),
        (1, set()),
        (11, {"campaign"}),
    ],
)
def test_a_resource_is_held_through_a_pause_inside_its_phase(start, holders):
    plants = {phase: plant(setup_time=2, cleaning_time=2, needs=[Need("crew", 1, phase)]) for phase in PHASES}
    assert {phase for phase in PHASES if broken(plants[phase], ("make", start, 1), ("other", 14, 1))} == holders


@pytest.mark.parametrize(("start", "fits"), [(10, True), (15, True), (20, True), (20 + OUTSIDE, False), (9, False)])
def test_a_hand_over_is_in_working_time(start, fits):
    instance = replace(
        plant(),
        units=[Unit(name, calendar="days") for name in "RD"],
        products=[Product("wet", zero_wait=True)],
        processes=[
            Process("react", units=["R"], batch_time=10, outputs={"wet": 1}),
            Process("dry", units=["D"], batch_time=4, cycle_time=10, inputs={"wet": 1}),
        ],
    )
    assert broken(instance, ("react", 0, 2), ("dry", start, 2)) == (set() if fits else {Rule.ZERO_WAIT})


def any_calendar(rng, name):
    cuts = sorted(rng.sample(range(13), rng.choice([0, 2, 2, 4])))
    closed = [(start, start + rng.randint(0, 8)) for start in rng.sample(range(-4, 100), rng.randint(0, 4))]
    return Calendar(name, cycle=12, open=zip(cuts[::2], cuts[1::2], strict=True), closed=closed)


def test_campaigns_on_a_coarse_grid_that_often_meet_an_edge():
    outcomes = Counter()
    for seed in range(150):
        rng = random.Random(seed)
        instance = plant(
            *(any_calendar(rng, name) for name in "ab"[: rng.randint(1, 2)]),
            **{key: rng.randint(0, 3) for key in ("setup_time", "cycle_time", "cleaning_time")},
            **dict.fromkeys(("setup_cost", "batch_cost", "cleaning_cost"), 100),
            batch_time=rng.randint(1, 4),
            unbroken=rng.random() < 0.5,
            needs=[Need("crew", 1, rng.choice(PHASES))],
        )
        instance = replace(
            instance,
            changeovers=[Changeover("make", "make", time=rng.randint(0, 6))],
            resources=[Resource("crew", 1, changes={(since := rng.randint(0, 99)): 0, since + 2: 1})],
        )
        for _ in range(4):
            first, other = (rng.randint(0, 40) + rng.choice([0, *NUDGES]) for _ in range(2))
            second = times(instance, first, batches := rng.randint(1, 4))[1] + rng.randint(0, 12)
            rules = broken(instance, ("make", first, batches), ("make", second, 1), ("other", other, 3))
            outcomes.update(rules or ["feasible"])
    assert min(outcomes[key] for key in ("feasible", Rule.HORIZON, Rule.RESOURCE, Rule.CHANGEOVER)) >= 30


def test_units_from_outside_the_pools_cannot_bring_together_pauses_without_limit():
    calendars = [Calendar("fine", cycle=1, open=[(0, 0.5)]), *(Calendar(name) for name in "abcde")]
    instance = Instance(
        Horizon(1, 450_000),
        calendars=calendars,
        units=[Unit(row.id, calendar=row.id) for row in calendars],
        processes=[Process("make", units=["fine"], batch_time=1)],
    )
    campaigns = [Campaign("make", 10 * index, 1, chosen_units=[name]) for index, name in enumerate("abcde")]
    assert [violation.rule for violation in evaluate(instance, Plan(campaigns[:1])).violations] == [Rule.UNITS]
    with pytest.raises(InputError, match="more than 2,000,000 pauses; correct their chosen_units"):
        evaluate(instance, Plan(campaigns))
