"""The rule `changeover`: the time between two campaigns that follow each other on a unit, and what it costs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Flags, Floats, Ints, flags, floats, ints, places
from apiplan._check.cache import per_instance
from apiplan._check.numbering import numbers_of
from apiplan._check.units import Bookings
from apiplan._check.wording import Wording
from apiplan._check.working_time import working_time
from apiplan._model import Instance, Rule, Violation
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import family_of


class Changeovers(NamedTuple):
    """Those that a plan needs."""

    #: The booking to which each leads.
    booking: Ints
    #: Whether it comes from the unit's last family before the plan, and not from the booking before.
    is_first: Flags
    time: Floats
    cost: Floats


_NONE = Changeovers(ints([]), flags([]), floats([]), floats([]))


def changeovers_between(bookings: Bookings) -> Changeovers:
    instance = bookings.timetable.instance
    if not instance.changeovers:
        return _NONE
    table, unit = _table(instance), bookings.unit[bookings.unit < len(instance.units)]
    family = table.family[bookings.timetable.process[bookings.campaign[: len(unit)]]]
    is_first = np.diff(unit, prepend=-1) > 0
    row = table.row_for(np.where(is_first, table.last_family[unit], np.roll(family, 1)), family, unit)
    booking = np.flatnonzero(row >= 0)
    return Changeovers(booking, is_first[booking], table.time[row[booking]], table.cost[row[booking]])


def check_changeovers(bookings: Bookings, changeovers: Changeovers) -> Iterator[Violation]:
    booking, instance, say = changeovers.booking, bookings.timetable.instance, Wording(bookings.timetable)
    if not len(booking):
        return
    between = np.array([np.where(changeovers.is_first, 0.0, bookings.end[booking - 1]), bookings.start[booking]])
    for calendar in instance.calendars:
        own = flags([unit.calendar == calendar.id for unit in instance.units])[bookings.unit[booking]]
        between[:, own] = working_time(instance, frozenset([calendar.id])).worked_by(between[:, own])
    lacking = between[0] + changeovers.time - between[1]
    for place in places(lacking > TOLERANCE):
        index, length = booking[place], lacking[place]
        campaigns = tuple(bookings.campaign[index - (not changeovers.is_first[place]) : index + 1])
        subject = " and ".join(map(say.campaign, campaigns)) + (" leaves" if len(campaigns) == 1 else " leave")
        message = f"{subject} {say.length(length)} too little for the changeover{bookings.on_unit(index)}"
        unit = bookings.unit_id(index)
        yield Violation(Rule.CHANGEOVER, message, campaigns, unit, time=bookings.start[index], amount=length)


class _Table:
    """The rows of an instance, sorted by a key made of both families and the unit."""

    def __init__(self, instance: Instance) -> None:
        units = numbers_of(instance).units
        names = dict.fromkeys([*map(family_of, instance.processes), *(unit.last_family for unit in instance.units)])
        families = {name: number for number, name in enumerate(names)}
        self.last_family = ints([families[unit.last_family] for unit in instance.units])
        self.family = ints([families[family_of(process)] for process in instance.processes])
        self.time = floats([row.time for row in instance.changeovers])
        self.cost = floats([row.cost for row in instance.changeovers])
        self._families, self._any_unit = len(families), len(units)
        entries = [
            (families[row.from_family], families[row.to_family], unit, index)
            for index, row in enumerate(instance.changeovers)
            if row.from_family in families and row.to_family in families
            for unit in [units[name] for name in row.units] or [self._any_unit]
        ]
        entries.append((self._families, 0, 0, -1))  # above every key, so that a search always ends on an entry
        before, after, unit, row = np.array(entries, np.intp).T
        keys = self._key(before, after, unit)
        order = keys.argsort()
        self._keys, self._rows = keys[order], row[order]

    def row_for(self, before: Ints, after: Ints, unit: Ints) -> Ints:
        """-1 where no row matches. At most one does: for this unit, or for all."""
        own, common = (self._find(self._key(before, after, where)) for where in (unit, self._any_unit))
        return np.where(own >= 0, own, common)

    def _key(self, before: Ints, after: Ints, unit: Ints | int) -> Ints:
        return np.asarray((before * self._families + after) * (self._any_unit + 1) + unit, np.intp)

    def _find(self, keys: Ints) -> Ints:
        found = self._keys.searchsorted(keys)
        return np.where(self._keys[found] == keys, self._rows[found], -1)


_table = per_instance(_Table)
