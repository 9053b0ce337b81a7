"""What can stand in the way of more production, and how to say so."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from apiplan._check.working_time import working_time
from apiplan._model import Instance
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.faults import quote
from apiplan._model.horizon import length_text, time_text
from apiplan._model.identity import is_pinned
from apiplan._model.moment import Moment
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.occupancy import Block

_NAMED = 3


class Wait(NamedTuple):
    """A time that one more campaign would lose."""

    kind: CauseKind
    #: A unit, a product, a resource or a calendar, or -1.
    subject: int
    start: float
    end: float
    #: The id of a frozen or pinned campaign in the way, empty for another, and None where it is no campaign.
    campaign: str | None = None


def wait_at(plant: Plant, moment: Moment, unit: int, block: Block) -> Wait:
    end, start, campaign, _ = block
    if campaign is not None and (moment.is_frozen(campaign) or is_pinned(campaign)):
        return Wait(CauseKind.FROZEN, -1, start, end, campaign.id)
    if unit < len(plant.instance.units):
        return Wait(CauseKind.UNIT, unit, start, end, None if campaign is None else "")
    if (resource := resource_behind(plant, unit)) is not None:
        return Wait(CauseKind.RESOURCE, plant.tables.resource_index[resource], start, end)
    return Wait(CauseKind.RECIPE if campaign else CauseKind.VALIDITY, -1, start, end)


def resource_behind(plant: Plant, unit: int) -> str | None:
    """The id of the resource for which a made-up unit stands."""
    return next((name for name, number in plant.tables.made_up.of_resource.items() if number == unit), None)


def cause_of(plant: Plant, waits: list[Wait], deadline: float, proven: bool) -> Cause:
    """The waits are of one kind and subject."""
    kind, subject, until = waits[0].kind, waits[0].subject, max(wait.end for wait in waits)
    horizon = plant.instance.horizon
    ending = "the end of the horizon" if until >= plant.tables.end else time_text(horizon, until, "time ")
    if kind is CauseKind.UNIT:
        unit, states = plant.instance.units[subject].id, {"down" if wait.campaign is None else "full" for wait in waits}
        message = f"unit {quote(unit)} is {' or '.join(sorted(states))} until {ending}"
        return Cause(kind=kind, proven=proven, unit=unit, message=message)
    if kind is CauseKind.CHANGEOVER:
        unit = plant.instance.units[subject].id
        message = f"changeovers leave no room on unit {quote(unit)} until {ending}"
        return Cause(kind=kind, proven=proven, unit=unit, message=message)
    if kind is CauseKind.RESOURCE:
        resource = plant.instance.resources[subject].id
        message = f"too little of the resource {quote(resource)} is free until {ending}"
        return Cause(kind=kind, proven=proven, resource=resource, message=message)
    if kind is CauseKind.CALENDAR:
        calendar = plant.instance.calendars[subject].id
        message = _pauses_text(plant.instance, calendar, min(wait.start for wait in waits), deadline)
        return Cause(kind=kind, proven=proven, calendar=calendar, message=message)
    if kind is CauseKind.VALIDITY:
        since = time_text(horizon, min(wait.start for wait in waits), "time ")
        return Cause(kind=kind, proven=proven, message=f"no approved recipe can start from {since} until {ending}")
    if kind is CauseKind.MATERIAL:
        product = plant.instance.products[subject]
        message = f"no more of {quote(product.id)} can arrive before {ending}"
        if not product.purchase and until == math.inf:
            message = f"there is no more of {quote(product.id)}, and no way to make it"
        return Cause(kind=kind, proven=proven, product=product.id, message=message)
    if kind is CauseKind.RECIPE:
        message = f"no recipe can be run and released by {time_text(horizon, deadline, 'time ')}"
        return Cause(kind=kind, proven=proven, message=message)
    ids = tuple(dict.fromkeys(wait.campaign for wait in waits if wait.campaign is not None))
    message = f"nothing new can start before {ending}"
    if ids:
        subject_words = f"campaign {_listed(ids)} is" if len(ids) == 1 else f"campaigns {_listed(ids)} are"
        message = f"the frozen or pinned {subject_words} in the way of more production until {ending}"
    return Cause(kind=kind, proven=proven, campaigns=ids, message=message)


def _pauses_text(instance: Instance, calendar: str, since: float, until: float) -> str:
    """The figure is read from the calendar: a wait lumps together all that a campaign loses, also after `until`."""
    before, after = working_time(instance, frozenset([calendar])).worked_by(np.array([since, until])).tolist()
    lost = length_text(instance.horizon, until - since - (after - before))
    span = f"from {time_text(instance.horizon, since)} to {time_text(instance.horizon, until)}"
    return f"pauses of the calendar {quote(calendar)} take {lost} of the time {span}"


def time_covered(waits: list[Wait], deadline: float) -> float:
    covered, reached = 0.0, -math.inf
    for wait in sorted(waits, key=lambda wait: wait.start):
        covered += max(0.0, min(wait.end, deadline) - max(wait.start, reached))
        reached = max(reached, wait.end)
    return covered


def _listed(ids: Iterable[str]) -> str:
    names = list(map(quote, ids))
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")
