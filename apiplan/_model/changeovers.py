"""Changeovers: the time and money between two campaigns that follow each other on a unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from apiplan._model import limits
from apiplan._model.faults import quote
from apiplan._model.nearest import Names
from apiplan._model.process import Changeover, family_of, possible_units
from apiplan._model.report import Report

if TYPE_CHECKING:
    from apiplan._model.instance import Instance


class Changeovers:
    """The rows of an instance, for looking up."""

    def __init__(self, rows: Iterable[Changeover]) -> None:
        self._rows = {(row.from_family, row.to_family, unit): row for row in rows for unit in row.units or ("",)}

    def between(self, before: str, after: str, unit: str) -> Changeover | None:
        return self._rows.get((before, after, unit)) or self._rows.get((before, after, ""))


def families_by_unit(instance: Instance) -> dict[str, list[str]]:
    """The families that run on each unit and that any changeover names."""
    named = {family for row in instance.changeovers for family in (row.from_family, row.to_family)}
    families: dict[str, dict[str, None]] = defaultdict(dict)
    for process in instance.processes:
        for unit in possible_units(process) if family_of(process) in named else ():
            families[unit][family_of(process)] = None
    for row in instance.units:
        if row.last_family in named:
            families[row.id][row.last_family] = None
    return {unit: list(names) for unit, names in families.items()}


def check_changeovers(instance: Instance, report: Report) -> None:
    first: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for index, row in enumerate(instance.changeovers):
        seen = first[row.from_family, row.to_family]
        clashes = (seen[unit] for unit in ((*row.units, "") if row.units else seen) if unit in seen)
        if row.from_family and row.to_family and (other := next(clashes, None)) is not None:
            pair = f"from {quote(row.from_family)} to {quote(row.to_family)}"
            report.say(("changeovers", index, "to_family"), f"changeovers[{other}] is also {pair}, on the same unit")
        else:
            seen.update(dict.fromkeys(row.units or ("",), index))
    pairs = sum(len(families) ** 2 for families in families_by_unit(instance).values())
    if pairs > limits.MAX_CELLS:
        report.add(
            ("changeovers",), f"concern {pairs:,} pairs of families, more than the limit of {limits.MAX_CELLS:,}"
        )


def unknown_families(instance: Instance) -> list[str]:
    """Doubts about rows that can never apply. They are no fault: a table may list more families than are made."""
    known = Names([*map(family_of, instance.processes), *(u.last_family for u in instance.units if u.last_family)])
    named = dict.fromkeys(family for row in instance.changeovers for family in (row.from_family, row.to_family))
    strangers = [family for family in named if family not in known]
    doubts = [f"no process has the family {quote(name)} of changeovers; {known.hint(name)}" for name in strangers[:20]]
    known = Names([*map(family_of, instance.processes), *named])
    units = [unit for unit in instance.units if named and unit.last_family and unit.last_family not in known]
    return doubts + [
        f"no process or changeover has the last_family {quote(unit.last_family)} of unit {quote(unit.id)}; "
        f"{known.hint(unit.last_family)}"
        for unit in units[:20]
    ]
