"""What can stand in the way of more production, and how to say so."""

from collections.abc import Iterable
from typing import NamedTuple

from apiplan._model import Campaign
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._model.identity import is_pinned
from apiplan._model.moment import Moment
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.occupancy import Block

_NAMED = 3


class Wait(NamedTuple):
    """A time that one more campaign would lose."""

    kind: CauseKind
    #: A unit or a product, or -1.
    subject: int
    start: float
    end: float
    campaign: Campaign | None = None


def wait_at(plant: Plant, moment: Moment, block: Block) -> Wait:
    campaign = block.campaign
    if block.is_changeover:
        return Wait(CauseKind.CHANGEOVER, block.unit, block.start, block.end)
    if campaign is not None and (moment.is_frozen(campaign) or is_pinned(campaign)):
        return Wait(CauseKind.FROZEN, -1, block.start, block.end, campaign)
    is_real = block.unit < len(plant.instance.units)
    kind, subject = (
        (CauseKind.UNIT, block.unit) if is_real else (CauseKind.RECIPE if campaign else CauseKind.VALIDITY, -1)
    )
    return Wait(kind, subject, block.start, block.end, campaign)


def cause_of(plant: Plant, waits: list[Wait], deadline: float, proven: bool) -> Cause:
    """The waits are of one kind and subject."""
    kind, subject, until = waits[0].kind, waits[0].subject, max(wait.end for wait in waits)
    horizon = plant.instance.horizon
    ending = "the end of the horizon" if until >= plant.tables.end else time_text(horizon, until, "time ")
    if kind is CauseKind.UNIT:
        unit, states = plant.instance.units[subject].id, {"full" if wait.campaign else "down" for wait in waits}
        message = f"unit {quote(unit)} is {' or '.join(sorted(states))} until {ending}"
        return Cause(kind=kind, proven=proven, unit=unit, message=message)
    if kind is CauseKind.CHANGEOVER:
        unit = plant.instance.units[subject].id
        message = f"changeovers leave no room on unit {quote(unit)} until {ending}"
        return Cause(kind=kind, proven=proven, unit=unit, message=message)
    if kind is CauseKind.VALIDITY:
        since = time_text(horizon, min(wait.start for wait in waits), "time ")
        return Cause(kind=kind, proven=proven, message=f"no approved recipe can start from {since} until {ending}")
    if kind is CauseKind.MATERIAL:
        product = plant.instance.products[subject]
        message = f"no more of {quote(product.id)} can arrive before {ending}"
        message = message if product.purchase else f"there is no more of {quote(product.id)}, and no way to make it"
        return Cause(kind=kind, proven=proven, product=product.id, message=message)
    if kind is CauseKind.RECIPE:
        message = f"no recipe can be run and released by {time_text(horizon, deadline, 'time ')}"
        return Cause(kind=kind, proven=proven, message=message)
    ids = tuple(dict.fromkeys(wait.campaign.id for wait in waits if wait.campaign))
    message = f"nothing new can start before {ending}"
    if ids:
        subject_words = f"campaign {_listed(ids)} is" if len(ids) == 1 else f"campaigns {_listed(ids)} are"
        message = f"the frozen or pinned {subject_words} in the way until {ending}"
    return Cause(kind=kind, proven=proven, campaigns=ids, message=message)


def _listed(ids: Iterable[str]) -> str:
    names = list(map(quote, ids))
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")
