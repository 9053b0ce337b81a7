"""Working time, which passes while some calendars are all open, and always before time 0 and after the horizon."""

from collections.abc import Sequence

import numpy as np

from apiplan._check.arrays import Floats, floats
from apiplan._check.cache import per_instance
from apiplan._model import Calendar, Instance
from apiplan._model.limits import MAX_CALENDAR_SETS, TOLERANCE


class WorkingTime:
    def __init__(self, calendars: Sequence[Calendar], end: float) -> None:
        since, until = np.hstack([np.empty((2, 0)), *(_closed(calendar, end) for calendar in calendars)]).clip(0, end)
        order = np.flatnonzero(until > since)
        order = order[since[order].argsort()]
        since, until = since[order], np.maximum.accumulate(until[order])
        is_first = np.append(True, since[1:] > until[:-1])[: len(since)]
        #: The pauses, in order and apart.
        self.pause_start, self.pause_end = since[is_first], until[np.roll(is_first, -1)]
        #: The time that is lost to pauses: before each, and after the last.
        self._lost = np.append(0.0, (self.pause_end - self.pause_start).cumsum())
        #: The working time at each pause.
        self._worked = self.pause_start - self._lost[:-1]

    def worked_by(self, time: Floats) -> Floats:
        over = self.pause_end.searchsorted(time, side="right")
        return np.minimum(time - self._lost[over], np.append(self._worked, np.inf)[over])

    def start_at(self, work: Floats) -> Floats:
        """When a step begins that is due at this working time: after a pause there."""
        return work + self._lost[self._worked.searchsorted(work + TOLERANCE, side="right")]

    def end_at(self, work: Floats) -> Floats:
        """When a step ends that is done at this working time: before a pause there."""
        return work + self._lost[self._worked.searchsorted(work - TOLERANCE)]

    def room_for(self, length: float) -> tuple[Floats, Floats]:
        """The stretches of working time in which a step of this length can begin, and end before the next pause."""
        first, last = np.append(-np.inf, self._worked), np.append(self._worked, np.inf) - length + TOLERANCE
        return first[first <= last], last[first <= last]


def _closed(calendar: Calendar, end: float) -> Floats:
    """Two rows: the starts and the ends of its pauses, in any order."""
    closed = np.array(
        [floats([span.start for span in calendar.closed]), floats([span.end for span in calendar.closed])]
    )
    if not calendar.open:
        return closed
    edges = np.sort([0.0, calendar.cycle, *(time for span in calendar.open for time in (span.start, span.end))])
    cycles = np.arange(np.ceil(end / calendar.cycle))[:, None] * calendar.cycle
    return np.hstack([closed, [(cycles + edges[0::2]).ravel(), (cycles + edges[1::2]).ravel()]])


@per_instance
def _known(_instance: Instance) -> dict[frozenset[str], WorkingTime]:
    return {}


def working_time(instance: Instance, calendars: frozenset[str]) -> WorkingTime:
    """Only plans that choose units outside their pools ask for more sets of calendars than are kept."""
    known = _known(instance)
    if (found := known.get(calendars)) is None:
        found = WorkingTime([row for row in instance.calendars if row.id in calendars], instance.horizon.end)
        if len(known) < MAX_CALENDAR_SETS:
            known[calendars] = found
    return found
