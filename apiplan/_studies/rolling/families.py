"""What each unit has run last, and the changeovers that follow from that.

A changeover from a last family takes its whole time from time 0. Where the plan has begun one earlier, or where the
unit is still busy, it therefore gets a derived family, with rows for just the time that is left.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from apiplan._model import Changeover, Process, Unit
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import family_of
from apiplan._plant.calendars import Clock
from apiplan._studies.replanning.names import derived_name, is_derived_name, stem_of
from apiplan._studies.replanning.times import clock_of
from apiplan._studies.rolling.running import Progress, Stage


class Families:
    def __init__(self, progress: Progress, processes: Iterable[Process]) -> None:
        """The `processes` are those of the new instance."""
        instance, self._origin = progress.instance, progress.origin
        self._run = {family_of(process) for process in processes}
        self._known = self._run | {row.from_family for row in instance.changeovers}
        self._from: dict[str, list[Changeover]] = defaultdict(list)
        for row in instance.changeovers:
            self._from[row.from_family] += [row] * self._lasts(row.to_family)
        self.changeovers = [r for r in instance.changeovers if self._lasts(r.from_family) and self._lasts(r.to_family)]
        self._taken = set(self._run)
        last = {unit: stage for stage in progress.stages if progress.has_begun(stage) for unit in stage.units}
        first = {unit: s for s in reversed(progress.stages) if not progress.has_begun(s) for unit in s.units}
        examples = {unit.calendar: unit.id for unit in instance.units}
        clocks = {calendar: clock_of(instance, (unit,)) for calendar, unit in examples.items()}
        self.units = [
            replace(unit, last_family=self._family(unit, clocks[unit.calendar], last.get(unit.id), first.get(unit.id)))
            for unit in instance.units
        ]

    def _lasts(self, family: str) -> bool:
        return family in self._run or not is_derived_name(family)

    def _rows(self, family: str, unit: Unit) -> dict[str, Changeover]:
        return {row.to_family: row for row in self._from[family] if not row.units or unit.id in row.units}

    def _family(self, unit: Unit, clock: Clock, last: Stage | None, following: Stage | None) -> str:
        family = family_of(last.process) if last else unit.last_family
        rows, now = self._rows(family, unit), clock.work_at(self._origin.time)
        if last and last.has_rest:  # it goes on without a changeover
            rows.pop(family, None)
            idle, coming, room = 0.0, family, 0.0
        else:
            idle = now - clock.work_at(last.end if last else 0.0)
            coming = family_of(following.process) if following else ""
            room = clock.work_at(following.campaign.start) - now if following else 0.0
        left = {name: max(0.0, self._origin.tidy(row.time - idle)) if row.time else 0.0 for name, row in rows.items()}
        plain = stem_of(family) if is_derived_name(family) and stem_of(family) in self._known else family
        whole = {name: row.time for name, row in self._rows(plain, unit).items()}
        is_enough = whole.keys() == left.keys() and all(left[name] <= whole[name] + TOLERANCE for name in left)
        if is_enough and whole.get(coming, 0.0) <= max(room, 0.0) + TOLERANCE and self._lasts(plain):
            return plain
        if not rows:
            return ""
        own = derived_name(family, self._taken)
        self._taken.add(own)
        self.changeovers += [replace(row, from_family=own, units=[unit.id], time=left[to]) for to, row in rows.items()]
        return own
