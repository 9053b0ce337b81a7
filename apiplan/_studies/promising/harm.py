"""Whether a plan takes anything from an earlier one. This knows nothing of how either was found."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from apiplan._model import Campaign, Evaluation, Instance, Plan
from apiplan._model.identity import is_pinned, same_time
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._studies.quantities import noise_of
from apiplan._studies.replanning.comparison import quantity_changes, shipment_changes
from apiplan._studies.replanning.settled import Settled

#: A plan whose campaigns have ids, and its evaluation.
Evaluated = tuple[Plan, Evaluation]


def harms(instance: Instance, moment: Moment, before: Evaluated, after: Evaluated) -> Iterator[str]:
    """Names what is served later or less, what had to stay but has not, and the rules that are newly broken."""
    (old, was), (new, now) = before, after
    broken = {(violation.rule, violation.product, violation.sales_order) for violation in was.violations}
    yield from (v.rule for v in now.violations if (v.rule, v.product, v.sales_order) not in broken)
    for change in shipment_changes(old.shipments, new.shipments):
        times = [time for time in (change.before, change.after) if time is not None]
        is_later = change.before is not None and (change.after is None or change.after > change.before)
        if is_later or min(times) < moment.now - TOLERANCE:
            yield change.sales_order
    yield from (row.product for row in quantity_changes(old.lost_demand, new.lost_demand) if row.after > row.before)
    is_short = now.stock < np.minimum(was.stock, 0) - noise_of(was)
    yield from (now.product_ids[row] for row in np.flatnonzero(is_short.any(axis=1)))

    placed = (Settled(instance, plan, moment).placed for plan in (old, new))
    yield from (row.product for row in quantity_changes(*placed))
    frozen, still_frozen = (Counter(filter(moment.is_frozen, plan.campaigns)) for plan in (old, new))
    yield from (campaign.id for campaign in (frozen - still_frozen) + (still_frozen - frozen))
    heirs = {campaign.id: campaign for campaign in new.campaigns}
    yield from (c.id for c in old.campaigns if is_pinned(c) and not _keeps_pins(c, heirs.get(c.id)))


def _keeps_pins(pinned: Campaign, heir: Campaign | None) -> bool:
    if heir is None or heir.process != pinned.process:
        return False
    stays = same_time(heir.start, pinned.start) and heir.chosen_units == pinned.chosen_units
    return (stays or not pinned.pin_start) and (heir.batches == pinned.batches or not pinned.pin_batches)
