"""The units of kept campaigns, and the changeovers between these and open ones, in terms that the search knows.

The search does not see what it costs to change over to and from a kept campaign that open ones may come before. Each
plan is judged with that all the same.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from apiplan._check.timing import Timetable
from apiplan._model import Changeover, Shutdown
from apiplan._model.changeovers import Changeovers, families_by_unit
from apiplan._model.process import family_of
from apiplan._studies.replanning.times import clock_of, units_of


class _Stay(NamedTuple):
    start: float
    end: float
    unit: str
    family: str


def _stays(timetable: Timetable) -> list[_Stay]:
    processes = (timetable.instance.processes[number] for number in timetable.process)
    return sorted(
        _Stay(campaign.start, end, unit, family_of(process))
        for campaign, process, end in zip(timetable.plan.campaigns, processes, timetable.end.tolist(), strict=True)
        for unit in units_of(process, campaign)
    )


def downtimes(kept: Timetable, opening: float) -> list[Shutdown]:
    return [Shutdown(max(0.0, stay.start), stay.end, [stay.unit]) for stay in _stays(kept) if stay.end > opening]


class Borders:
    def __init__(self, kept: Timetable, opening: float, frozen: Timetable, others: Timetable) -> None:
        """`frozen` are some of the `kept` campaigns, and `others` are the open ones of the earlier plan."""
        self._instance = instance = kept.instance
        self._opening, self._rows = opening, Changeovers(instance.changeovers)
        self._families = families_by_unit(instance)
        first_open = {stay.unit: stay.start for stay in _stays(others)[::-1] if stay.start >= opening}
        # The later stages of a running train count as running, unless the earlier plan used the time before them.
        leading = {s for s in _stays(frozen) if s.start < first_open.get(s.unit, math.inf)}
        stays = [stay for stay in _stays(kept) if stay.unit in self._families]
        #: By unit: the last campaign that no open one can come before.
        self._last = {stay.unit: stay for stay in stays if stay.start <= opening or stay in leading}
        self._islands = [stay for stay in stays if stay.unit not in self._last or stay > self._last[stay.unit]]

    def fields(self, shutdowns: list[Shutdown]) -> dict[str, Any]:
        """Of the residual instance. Each unit's past is a last family of its own."""
        taken = [*map(family_of, self._instance.processes), *(row.from_family for row in self._instance.changeovers)]
        names = (name for number in range(len(taken) + len(self._last)) if (name := f"~{number}") not in taken)
        pasts = dict(zip(self._last, names, strict=False))
        return {
            "units": [replace(unit, last_family=pasts.get(unit.id, unit.last_family)) for unit in self._instance.units],
            "changeovers": [*self._instance.changeovers, *self._from_the_past(pasts)],
            "shutdowns": [*shutdowns, *self._margins()],
        }

    def _from_the_past(self, pasts: dict[str, str]) -> Iterator[Changeover]:
        """A changeover from a last family begins at time 0, so it also takes the time until it really does."""
        for unit, last in self._last.items():
            clock = clock_of(self._instance, (unit,))
            for family in self._families[unit]:
                if row := self._rows.between(last.family, family, unit):
                    ready = clock.work_at(last.end) + row.time
                    time = ready if row.time and ready > clock.work_at(self._opening) else 0.0
                    yield Changeover(pasts[unit], family, units=[unit], time=time, cost=row.cost)

    def _margins(self) -> Iterator[Shutdown]:
        """Up to each last campaign and, around each later one, the longest changeovers to it and from it."""
        yield from (Shutdown(0, last.start, [unit]) for unit, last in self._last.items() if last.start > self._opening)
        for start, end, unit, family in self._islands:
            clock = clock_of(self._instance, (unit,))
            before = max(self._time(other, family, unit) for other in self._families[unit])
            after = max(self._time(family, other, unit) for other in self._families[unit])
            since = min(start, clock.begins(max(0.0, clock.work_at(start) - before)))
            yield Shutdown(since, max(end, clock.ends(clock.work_at(end) + after)), [unit])

    def _time(self, before: str, after: str, unit: str) -> float:
        row = self._rows.between(before, after, unit)
        return row.time if row else 0.0
