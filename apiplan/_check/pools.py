"""The rule `units`: a campaign takes one unit from each pool of its process, and no unit twice."""

from collections.abc import Iterator

from apiplan._check.cache import per_instance
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Process, Rule, Violation
from apiplan._model.faults import quote


def check_pools(timetable: Timetable) -> Iterator[Violation]:
    instance, say = timetable.instance, Wording(timetable)
    for index in range(len(timetable.process)) if _has_pools(instance) else timetable.choosing:
        campaign = timetable.plan.campaigns[index]
        if fault := _fault_of(instance.processes[timetable.process[index]], campaign.chosen_units):
            yield Violation(Rule.UNITS, f"{say.campaign(index)} {fault}", (index,), time=campaign.start)


@per_instance
def _has_pools(instance: Instance) -> bool:
    return any(process.unit_pools for process in instance.processes)


def _fault_of(process: Process, chosen: tuple[str, ...]) -> str:
    if len(chosen) != len(process.unit_pools):
        return f"must choose one unit for each pool, so {len(process.unit_pools)} and not {len(chosen)}"
    for number, (unit, pool) in enumerate(zip(chosen, process.unit_pools, strict=True)):
        if unit not in pool.units:
            return f"chooses the unit {quote(unit)}, which is not in unit_pools[{number}]"
        if unit in process.units or unit in chosen[:number]:
            return f"takes the unit {quote(unit)} twice"
    return ""
