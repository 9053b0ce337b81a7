"""The one place that turns periods into times, and campaigns into the times of their batches.

No rule multiplies a duration or a period's length. Each reads the times that it needs from here.
"""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from apiplan._check.arrays import Floats, Ints, floats, ints, ranges
from apiplan._check.cache import per_instance
from apiplan._check.numbering import numbers_of
from apiplan._check.working_time import WorkingTime, working_time
from apiplan._model import InputError, Instance, Plan
from apiplan._model.limits import MAX_PLAN_PAUSES, TOLERANCE
from apiplan._model.process import cycle_of
from apiplan._model.working_time import calendars_of, pause_count


class Periods:
    def __init__(self, instance: Instance) -> None:
        horizon = instance.horizon
        self.count = horizon.periods
        #: The time to which a price per period refers.
        self.usual_length = horizon.period_length
        self._given_ends: Floats = floats((0.0, *horizon.period_ends))
        #: Period k lasts from `bounds[k - 1]` to `bounds[k]`.
        self.bounds = self.end_of(np.arange(self.count + 1))
        self.ends = self.bounds[1:]
        self.lengths = np.diff(self.bounds)
        self.horizon_end = float(self.bounds[-1])

    def end_of(self, periods: Ints) -> Floats:
        """Periods outside the horizon have an end too, since a faulty plan may order for them."""
        known = np.minimum(np.maximum(periods, 0), len(self._given_ends) - 1) if len(self._given_ends) > 1 else 0
        ends: Floats = self._given_ends[known] + (periods - known) * self.usual_length
        return ends

    def column_of(self, times: Floats) -> Ints:
        """The index in `ends` of the first period end at or after each time."""
        return (self.ends + TOLERANCE).searchsorted(times)


periods_of = per_instance(Periods)


@per_instance
def _durations(instance: Instance) -> Floats:
    """Four rows, by process: the times of a set-up, a batch, a cycle and a cleaning."""
    times = [(p.setup_time, p.batch_time, cycle_of(p), p.cleaning_time) for p in instance.processes]
    return np.array(times, np.float64).reshape(-1, 4).T


def _by_calendars(instance: Instance, plan: Plan, process: Ints) -> list[tuple[WorkingTime, Ints]]:
    """The campaigns that have pauses, by their working time."""
    if not instance.calendars:
        return []
    by_unit, groups = {unit.id: unit.calendar for unit in instance.units}, defaultdict(list)
    for index, (number, campaign) in enumerate(zip(process.tolist(), plan.campaigns, strict=True)):
        groups[calendars_of(instance.processes[number].units + campaign.chosen_units, by_unit)].append(index)
    if pause_count(instance, groups) > MAX_PLAN_PAUSES:
        raise InputError(
            "the campaigns that choose units outside their pools bring together calendars with more than "
            f"{MAX_PLAN_PAUSES:,} pauses; correct their chosen_units"
        )
    return [(working_time(instance, names), ints(campaigns)) for names, campaigns in groups.items() if names]


class Timetable:
    """When each campaign of a plan, and each of its batches, starts and ends.

    Names that end in `_work` are working times, and all others go by the clock.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.plan, self.periods = instance, plan, periods_of(instance)
        numbers = numbers_of(instance).processes

        # By campaign.
        self.process = ints([numbers[campaign.process] for campaign in plan.campaigns])
        self.start = floats([campaign.start for campaign in plan.campaigns])
        #: As the plan gives them, so perhaps negative.
        self.batches = ints([campaign.batches for campaign in plan.campaigns])
        #: The batches that are run. Those of one campaign lie side by side, from `first_batch` on.
        self.count = np.maximum(self.batches, 0)
        past_last = self.count.cumsum()
        self.first_batch = past_last - self.count
        #: The campaigns that name any `chosen_units`.
        self.choosing = [index for index, campaign in enumerate(plan.campaigns) if campaign.chosen_units]
        self._paused = _by_calendars(instance, plan, self.process)
        setup_time, batch_time, cycle_time, cleaning_time = _durations(instance).take(self.process, axis=1)
        start_work = self._converted(WorkingTime.worked_by, self.start)
        ready_work = start_work + setup_time

        # By batch.
        step = cycle_time.repeat(self.count)
        batch_work = np.arange(len(step), dtype=np.float64)
        batch_work -= self.first_batch.astype(np.float64).repeat(self.count)
        batch_work *= step
        batch_work += ready_work.repeat(self.count)
        self._keep_unbroken(batch_work)
        end_work = batch_work + (step if (cycle_time == batch_time).all() else batch_time.repeat(self.count))
        self.batch_start = self._converted(WorkingTime.start_at, batch_work, by_batch=True)
        self.batch_end = self._converted(WorkingTime.end_at, end_work, by_batch=True)

        # By campaign again.
        run = slice(None) if self.count.all() else self.count.nonzero()[0]
        self.first_start_work, done_work = ready_work.copy(), ready_work.copy()
        self.first_start_work[run] = batch_work[self.first_batch[run]]
        self.first_end_work = self.first_start_work + batch_time
        done_work[run] = end_work[past_last[run] - 1]
        self.setup_start = self._converted(WorkingTime.start_at, start_work)
        self.setup_end = self._converted(WorkingTime.end_at, ready_work)
        self.first_batch_start = self._converted(WorkingTime.start_at, self.first_start_work)
        self.first_batch_end = self._converted(WorkingTime.end_at, self.first_end_work)
        self.last_batch_end = self._converted(WorkingTime.end_at, done_work)
        self.end = self._converted(WorkingTime.end_at, done_work + cleaning_time)
        self.cleaning_start = np.minimum(self._converted(WorkingTime.start_at, done_work), self.end)

    def _converted(
        self, convert: Callable[[WorkingTime, Floats], Floats], times: Floats, by_batch: bool = False
    ) -> Floats:
        if not self._paused:
            return times
        converted = times.copy()
        for working, campaigns in self._paused:
            rows = ranges(self.first_batch[campaigns], self.count[campaigns])[1] if by_batch else campaigns
            converted[rows] = convert(working, times[rows])
        return converted

    def _keep_unbroken(self, batch_work: Floats) -> None:
        """Delays each batch that a pause must not fall into, and those after it."""
        for working, campaigns in self._paused:
            for index in campaigns.tolist():
                if (process := self.instance.processes[self.process[index]]).unbroken:
                    starts = batch_work[self.first_batch[index] :][: self.count[index]]
                    fit_between_pauses(working, starts, process.batch_time, cycle_of(process))

    def sum_by_campaign(self, by_batch: Floats) -> Floats:
        sums, is_run = np.zeros(len(self.count)), self.count > 0
        sums[is_run] = np.add.reduceat(by_batch, self.first_batch[is_run])
        return sums


def fit_between_pauses(working: WorkingTime, starts: Floats, length: float, cycle: float) -> None:
    """Moves the starts of one campaign's batches so that each ends before the next pause."""
    due = starts[0] if len(starts) else 0.0
    while len(starts):
        first, last = working.next_room(due, length)
        count = int(min((last - first) / cycle + 1, len(starts)))
        starts[:count] = first + np.arange(count) * cycle
        starts, due = starts[count:], first + count * cycle
