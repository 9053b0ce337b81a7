"""The changeovers between kept campaigns and open ones, as times in which the open ones cannot run.

The search does not see what these changeovers cost. Each plan is judged with them all the same.
"""

from apiplan._model import Campaign, Instance, Process, Shutdown
from apiplan._model.changeovers import Changeovers, families_by_unit
from apiplan._model.process import duration, family_of


class Borders:
    def __init__(self, instance: Instance, kept: list[Campaign], opening: float) -> None:
        self._rows, self._families = Changeovers(instance.changeovers), families_by_unit(instance)
        processes = {process.id: process for process in instance.processes}
        #: By unit: the family and the end of the last campaign that no open one can come before.
        self._last: dict[str, tuple[str, float]] = {}
        self._islands: list[tuple[str, str, float, float]] = []
        for campaign in sorted(kept if instance.changeovers else (), key=lambda campaign: campaign.start):
            process = processes[campaign.process]
            end = campaign.start + duration(process, campaign.batches)
            for unit in process.units:
                if campaign.start <= opening:
                    self._last[unit] = family_of(process), end
                else:
                    self._islands.append((unit, family_of(process), campaign.start, end))

    def ready_for(self, process: Process) -> float:
        """When its units can have changed over from the past. 0 if that takes no time."""
        lasts = [(unit, *self._last[unit]) for unit in process.units if unit in self._last]
        times = [(end, self._time(family, family_of(process), unit)) for unit, family, end in lasts]
        return max((end + time for end, time in times if time), default=0.0)

    def margins(self) -> list[Shutdown]:
        """Around each later kept campaign, the longest changeovers to it and from it."""
        margins = []
        for unit, family, start, end in self._islands:
            others = self._families.get(unit, [])
            before = max((self._time(other, family, unit) for other in others), default=0.0)
            after = max((self._time(family, other, unit) for other in others), default=0.0)
            margins.append(Shutdown(max(0.0, start - before), end + after, [unit]))
        return margins

    def _time(self, before: str, after: str, unit: str) -> float:
        row = self._rows.between(before, after, unit)
        return row.time if row else 0.0
