"""The rule `changeover`: the time between two campaigns that follow each other on a unit, and what it costs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Floats, Ints, floats, ints, places
from apiplan._check.cache import per_instance
from apiplan._check.numbering import numbers_of
from apiplan._check.units import Bookings
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import family_of


class Changeovers(NamedTuple):
    """Those that a plan needs."""

    #: The booking to which each leads. It comes from the booking before that.
    booking: Ints
    time: Floats
    cost: Floats


_NONE = Changeovers(ints([]), floats([]), floats([]))


def changeovers_between(bookings: Bookings) -> Changeovers:
    instance, unit = bookings.timetable.instance, bookings.unit
    if not instance.changeovers:
        return _NONE
    table = _table(instance)
    family = table.family[bookings.timetable.process[bookings.campaign]]
    booking = ((unit[1:] == unit[:-1]) & (unit[1:] < len(instance.units))).nonzero()[0] + 1
    row = table.row_for(family[booking - 1], family[booking], unit[booking])
    booking, row = booking[row >= 0], row[row >= 0]
    return Changeovers(booking, table.time[row], table.cost[row])


def check_changeovers(bookings: Bookings, changeovers: Changeovers) -> Iterator[Violation]:
    booking, say = changeovers.booking, Wording(bookings.timetable)
    lacking = bookings.end[booking - 1] + changeovers.time - bookings.start[booking]
    for place in places(lacking > TOLERANCE):
        index, length = booking[place], lacking[place]
        first, second = bookings.campaign[index - 1], bookings.campaign[index]
        message = (
            f"{say.campaign(first)} and {say.campaign(second)} leave {say.length(length)} too little "
            f"for the changeover{bookings.on_unit(index)}"
        )
        unit = bookings.unit_id(index)
        yield Violation(Rule.CHANGEOVER, message, (first, second), unit, time=bookings.start[index], amount=length)


class _Table:
    """The rows of an instance, sorted by a key made of both families and the unit."""

    def __init__(self, instance: Instance) -> None:
        units = numbers_of(instance).units
        families = {name: number for number, name in enumerate(dict.fromkeys(map(family_of, instance.processes)))}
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
