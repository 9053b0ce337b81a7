"""The rule `resource`: at no time do campaigns hold more of a resource than there is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Floats, Ints, Lists, floats, ints
from apiplan._check.cache import per_instance
from apiplan._check.numbering import numbers_of
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Resource, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.limits import TOLERANCE
from apiplan._model.resources import PHASES, capacity_steps


class Holds(NamedTuple):
    """What campaigns hold of one resource."""

    campaign: Ints
    start: Floats
    end: Floats
    amount: Floats

    def use_at(self, times: Floats) -> Floats:
        """What ends at a time is free then."""
        edges = np.concatenate([self.start, self.end])
        order = edges.argsort()
        # In extended precision, so that large amounts which have come and gone leave no trace.
        totals = np.concatenate([[0.0], np.concatenate([self.amount, -self.amount])[order]]).cumsum(dtype=np.longdouble)
        return totals[edges[order].searchsorted(times + TOLERANCE, side="right")].astype(np.float64)


def capacity_at(resource: Resource, times: Floats) -> Floats:
    since, capacities = np.array(capacity_steps(resource)).T
    found: Floats = capacities[since.searchsorted(times + TOLERANCE, side="right") - 1]
    return found


def holds_by_resource(timetable: Timetable) -> list[Holds]:
    if not (count := len(timetable.instance.resources)):
        return []
    lists, resources, phases, amounts = _needs(timetable.instance)
    spans = {
        "campaign": (timetable.start, timetable.end),
        "setup": (timetable.setup_start, timetable.setup_end),
        "batches": (timetable.first_batch_start, timetable.last_batch_end),
        "cleaning": (timetable.cleaning_start, timetable.end),
    }
    campaign, need = lists.items_of(timetable.process)
    start, end = np.array([spans[phase] for phase in PHASES])[phases[need], :, campaign].T
    rows = np.flatnonzero(end > start)
    rows = rows[resources[need[rows]].argsort(kind="stable")]
    parts = np.split(rows, resources[need[rows]].searchsorted(np.arange(1, count)))
    return [Holds(campaign[part], start[part], end[part], amounts[need[part]]) for part in parts]


@per_instance
def _needs(instance: Instance) -> tuple[Lists, Ints, Ints, Floats]:
    numbers, needs = numbers_of(instance).resources, [need for process in instance.processes for need in process.needs]
    return (
        Lists([len(process.needs) for process in instance.processes]),
        ints([numbers[need.resource] for need in needs]),
        ints([PHASES.index(need.during) for need in needs]),
        floats([need.amount for need in needs]),
    )


def check_resources(timetable: Timetable) -> Iterator[Violation]:
    """Each stretch of time in which too much is held is reported once, with the campaign whose hold began last."""
    if not timetable.instance.resources:
        return
    say = Wording(timetable)
    for resource, holds in zip(timetable.instance.resources, holds_by_resource(timetable), strict=True):
        for campaign, time, most in _with_last_holder(holds, *_excesses(resource, holds)):
            message = (
                f"{say.campaign(campaign)} and those beside it need up to {say.amount(most)} more "
                f"of {quote(resource.id)} than there is, from {say.time(time)}"
            )
            yield Violation(Rule.RESOURCE, message, (campaign,), time=time, amount=most, resource=resource.id)


def _excesses(resource: Resource, holds: Holds) -> tuple[Floats, Floats]:
    """The start of each stretch in which too much is held, and its largest excess."""
    causes = np.concatenate([holds.start, floats([row.time for row in resource.changes])])
    times, first = np.unique(np.concatenate([causes, holds.end]), return_index=True)
    excess = holds.use_at(times) - capacity_at(resource, times)
    is_over = excess > 1e-6
    stretch = (~is_over).cumsum()
    # An end sees the starts within the tolerance after it, but not the ends that these starts see.
    found = np.flatnonzero(is_over & (first < len(causes)))
    firsts = np.flatnonzero(np.diff(stretch[found], prepend=-1))
    return times[found[firsts]], np.maximum.reduceat(excess[found], firsts)


def _with_last_holder(holds: Holds, times: Floats, excesses: Floats) -> Iterator[tuple[int, float, float]]:
    """For each of the rising times. An excess that nobody holds is what rounding left of large amounts."""
    waiting = [row for row in holds.start.argsort(kind="stable")[::-1] if holds.amount[row] > 0] if len(times) else []
    begun: list[int] = []
    for time, excess in zip(times.tolist(), excesses.tolist(), strict=True):
        while waiting and holds.start[waiting[-1]] <= time + TOLERANCE:
            begun.append(waiting.pop())
        while begun and holds.end[begun[-1]] <= time + TOLERANCE:
            begun.pop()
        if begun:
            yield holds.campaign[begun[-1]], time, excess
