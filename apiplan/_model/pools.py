"""Unit pools: a campaign takes one unit from each, and no unit twice."""

from collections.abc import Collection, Hashable, Sequence
from typing import TypeVar

from apiplan._model.faults import Steps, quote
from apiplan._model.process import Process
from apiplan._model.repeats import repeats
from apiplan._model.report import Report

Name = TypeVar("Name", bound=Hashable)


def any_choice(pools: Sequence[Sequence[Name]], taken: Collection[Name]) -> list[Name] | None:
    """Different units that are not `taken`, one from each pool, or None. It matches them by augmenting paths."""
    chosen: dict[int, Name] = {}
    holders: dict[Name, int] = {}
    for first in range(len(pools)):
        asked_by: dict[Name, int] = {}
        waiting, free = [first], None
        for pool in waiting:
            units = [unit for unit in pools[pool] if unit not in taken and unit not in asked_by]
            asked_by |= dict.fromkeys(units, pool)
            if (free := next((unit for unit in units if unit not in holders), None)) is not None:
                break
            waiting += [holders[unit] for unit in units]
        if free is None:
            return None
        while free is not None:
            pool = holders[free] = asked_by[free]
            chosen[pool], free = free, chosen.get(pool)
    return [chosen[pool] for pool in range(len(pools))]


def check_pools(process: Process, path: Steps, report: Report) -> None:
    pools = [pool.units for pool in process.unit_pools]
    for number, units in enumerate(pools):
        place = (*path, "unit_pools", number, "units")
        if not units and report.is_sound(place) and report.is_sound(place[:-1]):
            report.add(place, "must name at least one unit")
        for index, _ in repeats(units):
            report.say((*place, index), f"unit {quote(units[index])} is listed twice")
    if all(units and all(units) for units in pools) and any_choice(pools, process.units) is None:
        report.add((*path, "unit_pools"), "leave no choice of units that differ from each other and from units")
