"""Which campaign holds which unit when, the rules `overlap` and `shutdown`, and the load of each unit."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import Floats, Ints, Lists, highest_before, ints, pairs, places, ranges, sums_by
from apiplan._check.cache import per_instance
from apiplan._check.numbering import numbers_of
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.limits import TOLERANCE

Span = tuple[float, float]


class Bookings:
    """One entry for each campaign and each of its units, in the order of the units and then of time."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        lists, units = _units_by_process(timetable.instance)
        campaign, item = lists.items_of(timetable.process)
        unit = units[item]
        if timetable.choosing:
            numbers, rows = numbers_of(timetable.instance).units, timetable.plan.campaigns
            chosen = [(index, numbers[name]) for index in timetable.choosing for name in rows[index].chosen_units]
            campaign, unit = np.hstack([[campaign, unit], np.array(chosen, np.intp).T])
        order = np.lexsort((campaign, timetable.end[campaign], timetable.start[campaign], unit))
        self.unit, self.campaign = unit[order], campaign[order]
        self.start, self.end = timetable.start[self.campaign], timetable.end[self.campaign]
        #: When the campaigns before this one have all left the unit.
        self.free_from = highest_before(self.unit, self.end)

    def unit_id(self, index: int) -> str | None:
        """None for the stand-in of a process without units."""
        units = self.timetable.instance.units
        return units[self.unit[index]].id if self.unit[index] < len(units) else None

    def on_unit(self, index: int) -> str:
        unit = self.unit_id(index)
        return "" if unit is None else f" on unit {quote(unit)}"


@per_instance
def _units_by_process(instance: Instance) -> tuple[Lists, Ints]:
    """A process without units or pools must not overlap itself, so it books a stand-in, numbered after the units."""
    numbers = numbers_of(instance).units
    units = [
        [numbers[unit] for unit in process.units] if process.units or process.unit_pools else [len(numbers) + index]
        for index, process in enumerate(instance.processes)
    ]
    return Lists([len(own) for own in units]), ints([unit for own in units for unit in own])


def check_overlap(bookings: Bookings) -> Iterator[Violation]:
    """A campaign that starts too early is reported once for each unit, with the campaign that stays there longest."""
    start, end, free_from, say = bookings.start, bookings.end, bookings.free_from, Wording(bookings.timetable)
    too_early = places(start < free_from - TOLERANCE)
    if not too_early:
        return
    holders = np.maximum.accumulate(np.where(end > free_from, np.arange(len(end)), 0))
    for index in too_early:
        first, second = bookings.campaign[holders[index - 1]], bookings.campaign[index]
        length = min(end[index], free_from[index]) - start[index]
        message = (
            f"{say.campaign(first)} and {say.campaign(second)} overlap{bookings.on_unit(index)} "
            f"for {say.length(length)} from {say.time(start[index])}"
        )
        yield Violation(
            Rule.OVERLAP, message, (first, second), bookings.unit_id(index), time=start[index], amount=length
        )


def check_shutdowns(bookings: Bookings) -> Iterator[Violation]:
    """A campaign is reported once for each unit, with the first shutdown that it meets."""
    instance, say = bookings.timetable.instance, Wording(bookings.timetable)
    if not instance.shutdowns:
        return
    down_from, down_until = _shutdowns(instance).next_after(bookings.unit, bookings.start + TOLERANCE)
    since = np.maximum(bookings.start, down_from)
    for index in places(bookings.end - since > TOLERANCE):
        campaign, length = bookings.campaign[index], min(bookings.end[index], down_until[index]) - since[index]
        message = (
            f"{say.campaign(campaign)} runs into a shutdown{bookings.on_unit(index)} "
            f"for {say.length(length)} from {say.time(since[index])}"
        )
        yield Violation(Rule.SHUTDOWN, message, (campaign,), bookings.unit_id(index), time=since[index], amount=length)


class _Shutdowns:
    """Lists of shutdowns in order of time. The first is empty, and the second serves each unit that none names."""

    def __init__(self, instance: Instance) -> None:
        numbers = numbers_of(instance).units
        everywhere = _joined([(row.start, row.end) for row in instance.shutdowns if not row.units])
        own: dict[int, list[Span]] = defaultdict(list)
        for row in instance.shutdowns:
            for unit in row.units:
                own[numbers[unit]].append((row.start, row.end))
        self._list_of = ints([1] * len(numbers) + [0] * len(instance.processes))
        self._list_of[ints(list(own))] = np.arange(len(own)) + 2
        # Each list closes with a shutdown that never comes, so that a search always ends inside it.
        lists = [
            np.array([*_joined(spans), (np.inf, np.inf)])
            for spans in ([], everywhere, *(spans + everywhere for spans in own.values()))
        ]
        self._start, self._end = np.concatenate(lists).T
        self._keys = pairs(np.arange(len(lists)).repeat([len(spans) for spans in lists]), self._end)

    def next_after(self, unit: Ints, time: Floats) -> tuple[Floats, Floats]:
        """The start and the end of the unit's first shutdown that ends after the time."""
        found = self._keys.searchsorted(pairs(self._list_of[unit], time), side="right")
        return self._start[found], self._end[found]


_shutdowns = per_instance(_Shutdowns)


def _joined(spans: list[Span]) -> list[Span]:
    """In order of time, without those that take no time, and with those that touch made one."""
    joined: list[Span] = []
    for start, end in sorted(span for span in spans if span[1] - span[0] > TOLERANCE):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def load_by_period(bookings: Bookings) -> Floats:
    """Units x periods: the share of the period in which at least one campaign holds the unit."""
    periods, units = bookings.timetable.periods, len(bookings.timetable.instance.units)
    start, end = np.maximum(bookings.start, bookings.free_from), bookings.end
    first = periods.ends.searchsorted(start, side="right")
    count = (periods.bounds[:-1].searchsorted(end) - first) * ((end > start) & (bookings.unit < units))
    booking, column = ranges(first, count)
    held = np.minimum(end[booking], periods.ends[column]) - np.maximum(start[booking], periods.bounds[column])
    cells = bookings.unit[booking] * periods.count + column
    return sums_by(cells, held / periods.lengths[column], units * periods.count).reshape(units, periods.count)
