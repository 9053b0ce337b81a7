"""Tells outages from the shutdowns that the earlier plan already knew of."""

from dataclasses import replace

from apiplan._model import Instance, Shutdown
from apiplan._model.limits import TOLERANCE


def shutdowns_and_outages(instance: Instance, earlier: Instance) -> tuple[list[Shutdown], list[Shutdown]]:
    """A shutdown is an outage of each unit that no shutdown of the earlier instance stopped for all of that time."""
    known, outages, unchanged = [], [], set(earlier.shutdowns)
    for row in instance.shutdowns:
        if row in unchanged:
            known.append(row)
            continue
        covering = [
            old for old in earlier.shutdowns if old.start <= row.start + TOLERANCE and row.end <= old.end + TOLERANCE
        ]
        units = row.units or [unit.id for unit in instance.units]
        stopped = [unit for unit in units if any(not old.units or unit in old.units for old in covering)]
        if not stopped:
            outages.append(row)
            continue
        known.append(replace(row, units=stopped))
        if others := [unit for unit in units if unit not in stopped]:
            outages.append(replace(row, units=others))
    return known, outages
