"""The rule `zero_wait`: the campaigns that make and that use such a product pair off, batch for batch."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Floats, Ints
from apiplan._check.cache import per_instance
from apiplan._check.flows import ProcessFlows, inputs_and_outputs
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.limits import TOLERANCE


class _Handovers(NamedTuple):
    """One side of them, sorted by the first three fields. The time is the working time of the first batch."""

    product: Ints
    batches: Ints
    time: Floats
    campaign: Ints
    quantity: Floats


def check_zero_wait(timetable: Timetable) -> Iterator[Violation]:
    if (flows := _flows(timetable.instance)) is None:
        return
    used = _handovers(timetable, flows[0], timetable.first_start_work)
    made = _handovers(timetable, flows[1], timetable.first_end_work)
    say = Wording(timetable)
    for side, index in _without_partner(made, used):
        product, campaign = timetable.instance.products[side.product[index]].id, side.campaign[index]
        time = (timetable.first_batch_end if side is made else timetable.first_batch_start)[campaign]
        verb = f"takes {quote(product)} from" if side is made else f"hands {quote(product)} to"
        message = f"no campaign with as many batches {verb} {say.campaign(campaign)} at {say.time(time)}"
        amount = side.batches[index] * side.quantity[index]
        yield Violation(Rule.ZERO_WAIT, message, (campaign,), product=product, time=time, amount=amount)


@per_instance
def _flows(instance: Instance) -> tuple[ProcessFlows, ProcessFlows] | None:
    return inputs_and_outputs(instance, zero_wait=True) if any(p.zero_wait for p in instance.products) else None


def _handovers(timetable: Timetable, flows: ProcessFlows, times: Floats) -> _Handovers:
    campaign, product, quantity = flows.of_campaigns(timetable.process)
    batches, time = timetable.batches[campaign], times[campaign]
    order = np.lexsort((time, batches, product))
    return _Handovers(product[order], batches[order], time[order], campaign[order], quantity[order])


def _without_partner(made: _Handovers, used: _Handovers) -> Iterator[tuple[_Handovers, int]]:
    """Walks along both sides. Of two that do not match, the one that sorts first can find no partner further on."""
    if len(made.time) == len(used.time):
        differs = (made.product != used.product) | (made.batches != used.batches)
        if not (differs | (np.abs(made.time - used.time) > TOLERANCE)).any():
            return
    makers, users = (list(zip(*(column.tolist() for column in side[:3]), strict=True)) for side in (made, used))
    maker = user = 0
    while maker < len(makers) and user < len(users):
        if makers[maker][:2] == users[user][:2] and abs(makers[maker][2] - users[user][2]) <= TOLERANCE:
            maker, user = maker + 1, user + 1
        elif makers[maker] < users[user]:
            yield made, maker
            maker += 1
        else:
            yield used, user
            user += 1
    yield from ((made, index) for index in range(maker, len(makers)))
    yield from ((used, index) for index in range(user, len(users)))
