"""The rule `units`: a campaign takes one unit from each pool of its process, and no unit twice."""

from collections.abc import Iterator

from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Process, Rule, Violation
from apiplan._model.faults import quote


def check_pools(timetable: Timetable) -> Iterator[Violation]:
    processes, say = timetable.instance.processes, Wording(timetable)
    for index, (number, campaign) in enumerate(zip(timetable.process.tolist(), timetable.plan.campaigns, strict=True)):
        process, chosen = processes[number], campaign.chosen_units
        if (chosen or process.unit_pools) and (fault := _fault_of(process, chosen)):
            yield Violation(Rule.UNITS, f"{say.campaign(index)} {fault}", (index,), time=campaign.start)


def _fault_of(process: Process, chosen: tuple[str, ...]) -> str:
    if len(chosen) != len(process.unit_pools):
        return f"must choose a unit from each of {len(process.unit_pools)} pools, but chooses {len(chosen)}"
    for number, (unit, pool) in enumerate(zip(chosen, process.unit_pools, strict=True)):
        if unit not in pool.units:
            return f"chooses the unit {quote(unit)}, which is not in unit_pools[{number}]"
        if unit in process.units or unit in chosen[:number]:
            return f"takes the unit {quote(unit)} twice"
    return ""
