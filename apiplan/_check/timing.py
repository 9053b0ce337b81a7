"""The one place that turns periods into times, and campaigns into the times of their batches.

No rule multiplies a duration or a period's length. Each reads the times that it needs from here.
"""

import numpy as np

from apiplan._check.arrays import Floats, Ints, floats, ints
from apiplan._check.cache import per_instance
from apiplan._check.numbering import numbers_of
from apiplan._model import Instance, Plan
from apiplan._model.limits import TOLERANCE


class Periods:
    def __init__(self, instance: Instance) -> None:
        horizon = instance.horizon
        self.count = horizon.periods
        #: The time to which a price per period refers.
        self.usual_length = horizon.period_length
        #: Period k lasts from `bounds[k - 1]` to `bounds[k]`.
        self.bounds = self.end_of(np.arange(self.count + 1))
        self.ends = self.bounds[1:]
        self.lengths = np.diff(self.bounds)
        self.horizon_end = float(self.bounds[-1])

    def end_of(self, periods: Ints) -> Floats:
        """Periods outside the horizon have an end too, since a faulty plan may order for them."""
        return periods.astype(np.float64) * self.usual_length

    def column_of(self, times: Floats) -> Ints:
        """The index in `ends` of the first period end at or after each time."""
        return (self.ends + TOLERANCE).searchsorted(times)


periods_of = per_instance(Periods)


@per_instance
def _durations(instance: Instance) -> tuple[Floats, Floats, Floats]:
    processes = instance.processes
    return (
        floats([process.setup_time for process in processes]),
        floats([process.batch_time for process in processes]),
        floats([process.cleaning_time for process in processes]),
    )


class Timetable:
    """When each campaign of a plan, and each of its batches, starts and ends."""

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
        self.first_batch = self.count.cumsum() - self.count

        setup_time, batch_time, cleaning_time = (times[self.process] for times in _durations(instance))
        running_time = self.batches * batch_time
        self.first_batch_start = self.start + setup_time
        self.first_batch_end = self.start + (setup_time + batch_time)
        self.last_batch_end = self.first_batch_start + running_time
        self.cleaning_start = np.maximum(self.last_batch_end, self.first_batch_start)
        self.end = self.start + (setup_time + cleaning_time + running_time)

        # By batch.
        step = batch_time.repeat(self.count)
        earlier = np.arange(len(step), dtype=np.float64) - self.first_batch.astype(np.float64).repeat(self.count)
        self.batch_start: Floats = self.first_batch_start.repeat(self.count) + earlier * step
        self.batch_end: Floats = self.batch_start + step

    def sum_by_campaign(self, by_batch: Floats) -> Floats:
        sums, is_run = np.zeros(len(self.count)), self.count > 0
        sums[is_run] = np.add.reduceat(by_batch, self.first_batch[is_run])
        return sums
