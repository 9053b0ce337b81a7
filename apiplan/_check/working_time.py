"""Working time, which passes while some calendars are all open, and always before time 0 and after the horizon."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from apiplan._check.arrays import Floats, floats
from apiplan._check.cache import per_instance
from apiplan._model import Calendar, Instance
from apiplan._model.limits import MAX_CALENDAR_SETS, MAX_PAUSES, TOLERANCE

#: The search for a long stretch of open time passes over this many short ones at a time.
BLOCK = 1024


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
        self._lost: Floats = np.append(0.0, (self.pause_end - self.pause_start).cumsum())
        #: The working time at which each stretch of open time closes. The last one never does.
        self._closes: Floats = np.append(self.pause_start - self._lost[:-1], np.inf)

    def worked_by(self, time: Floats) -> Floats:
        over = self.pause_end.searchsorted(time, side="right")
        worked: Floats = np.minimum(time - self._lost[over], self._closes[over])
        return worked

    def start_at(self, work: Floats) -> Floats:
        """When a step begins that is due at this working time: after a pause there."""
        return work + self._lost.take(self._closes.searchsorted(work + TOLERANCE, side="right"))

    def end_at(self, work: Floats) -> Floats:
        """When a step ends that is done at this working time: before a pause there."""
        return work + self._lost.take(self._closes.searchsorted(work - TOLERANCE))

    def next_room(self, due: float, length: float) -> tuple[float, float]:
        """The first working time from `due` on at which a step fits in before the next pause, and the last there."""
        stretch = int(self._closes.searchsorted(due + TOLERANCE, side="right"))
        if due > self._closes[stretch] - length + TOLERANCE:
            stretch = self._first_of_length(stretch + 1, length - TOLERANCE)
            due = self._closes[stretch - 1]
        return due, max(due, self._closes[stretch] - length + TOLERANCE)

    def _first_of_length(self, stretch: int, least: float) -> int:
        lengths, longest = self._lengths
        if lengths[stretch] >= least:
            return stretch
        if lengths[stretch : stretch + BLOCK].max() < least:
            block = stretch // BLOCK + 1
            stretch = (block + int((longest[block:] >= least).argmax())) * BLOCK
        return stretch + int((lengths[stretch : stretch + BLOCK] >= least).argmax())

    @cached_property
    def _lengths(self) -> tuple[Floats, Floats]:
        """Of each stretch, and of the longest in each block."""
        lengths = np.diff(self._closes, prepend=-np.inf)
        return lengths, np.maximum.reduceat(lengths, np.arange(0, len(lengths), BLOCK))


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
    """Only plans that choose units outside their pools ask for more than is kept."""
    known = _known(instance)
    if (found := known.get(calendars)) is None:
        found = WorkingTime([row for row in instance.calendars if row.id in calendars], instance.horizon.end)
        pauses = sum(len(each.pause_start) for each in list(known.values()))
        if len(known) < MAX_CALENDAR_SETS and pauses < MAX_PAUSES:
            known[calendars] = found
    return found
