"""The model's raw materials and intermediates. The slots of a stage come in order of time."""

from itertools import pairwise
from typing import Any

from benchmarks.cpsat.cmo.plan import opening_stock
from benchmarks.cpsat.cmo.plant import Plant, Stage
from benchmarks.cpsat.cmo.slots import Slot
from benchmarks.cpsat.features import whole


def buy(model: Any, plant: Plant, stage: Stage, slots: list[Slot]) -> Any:
    """Stock must last until an order can arrive. Returns the interest on later purchases, of any size in packs."""
    terms, stock, interest = stage.input["purchase"], opening_stock(stage.input), 0
    pack = whole(terms.get("multiple") or 1, 1)
    ends = [time for time in plant.ends if time >= plant.first_delivery(stage.input)]
    model.add(stage.takes * sum(slot.begun_before(ends[0]) for slot in slots) <= stock)
    for since, until in pairwise(ends):
        bought = pack * model.new_int_var(0, stage.takes * sum(slot.most for slot in slots) // pack + 1, "")
        model.add(bought >= stage.takes * sum(slot.begun_before(until) for slot in slots) - stock)
        interest += terms.get("price", 0) * plant.rate * (until - since) * bought
    return interest


def hand_over(model: Any, plant: Plant, maker: Stage, makers: list[Slot], user: Stage, users: list[Slot]) -> None:
    """Each user finds its input, and each maker finds room for its output, and users before that expires."""
    room, life = maker.output.get("max_stock"), maker.output.get("shelf_life")
    for index, slot in enumerate(users, 1):
        used = user.takes * sum(earlier.batches for earlier in users[:index])
        model.add(used <= maker.gives * sum(_supply(model, m, slot) for m in makers)).only_enforce_if(slot.present)
        # This follows from the above, but the relaxation would not see it.
        latest = max(earlier.first.latest for earlier in users[:index])
        model.add(used <= maker.gives * sum(m.batches for m in makers if m.first.earliest < latest))
    for index, slot in enumerate(makers, 1):
        made = maker.gives * sum(earlier.batches for earlier in makers[:index])
        if room is not None:
            model.add(made - user.takes * sum(_begun(u, slot) for u in users) <= int(room)).only_enforce_if(
                slot.present
            )
        if life is not None and slot.first.earliest + life < plant.end:
            fresh = sum(_in_time(u, slot, int(life)) for u in users)
            model.add(made <= user.takes * fresh).only_enforce_if(slot.present)


def _supply(model: Any, maker: Slot, user: Slot) -> Any:
    """The maker's batches, if it is through before the user begins, or stays well ahead of it."""
    m, u = maker.stage, user.stage
    if maker.done.latest + m.qc <= user.first.earliest:
        return maker.batches
    if maker.first.earliest + m.length + m.qc > user.first.latest:
        return 0
    before = maker.batches_if(maker.done.clock + m.qc <= user.first.clock)
    if m.hours is not u.hours:
        return before
    first_lead = m.qc + m.length + m.cycle * ((u.takes - 1) // m.gives + (u.takes % m.gives > 0))
    last_lead = m.qc + u.length + u.cycle * ((m.gives - 1) // u.takes)
    margin = m.length * (m.unbroken or u.unbroken)
    ahead = maker.batches_if(
        maker.first.work + first_lead + margin <= user.first.work,
        maker.done.work + last_lead + margin <= user.done.work,
    )
    model.add(before + ahead <= maker.batches)
    return before + ahead


def _begun(user: Slot, maker: Slot) -> Any:
    """The user's batches that have made room by the maker's end."""
    if user.done.latest <= maker.first.earliest or user.first.earliest >= maker.done.latest:
        return user.batches if user.done.latest <= maker.first.earliest else 0
    if user.stage.unbroken or user.stage.hours is not maker.stage.hours:
        return user.batches_if(user.done.clock <= maker.first.clock)
    return user.batches_if(lambda count: user.first.work + (count - 1) * user.stage.cycle < maker.done.work)


def _in_time(user: Slot, maker: Slot, life: int) -> Any:
    if user.done.latest <= maker.first.earliest + life or user.done.earliest > maker.first.latest + life:
        return user.batches if user.done.latest <= maker.first.earliest + life else 0
    return user.batches_if(user.done.clock <= maker.first.clock + life)
