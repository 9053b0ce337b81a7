"""The model's units, each with a circuit through its campaigns, and its crews."""

import math
from typing import Any

from benchmarks.cpsat.cmo.plant import Plant
from benchmarks.cpsat.cmo.slots import Slot


def sequence(model: Any, plant: Plant, unit: str, slots: list[Slot]) -> Any:
    """Keeps the unit's campaigns, changeovers and shutdowns apart, and returns the cost of the changeovers."""
    own, hours = [slot for slot in slots if unit in slot.takes], plant.hours(unit)
    if not any(slot.freedom.reach for slot in own):
        return 0
    stops = plant.shutdowns[unit]
    intervals = [slot.interval(0, 3, slot.takes[unit]) for slot in own]
    model.add_no_overlap(intervals + [model.new_fixed_size_interval_var(a, b - a, "") for a, b in stops])
    certain = [slot for slot in own if not (slot.freedom.resize or slot.freedom.reassign)]
    arcs, cost = [(0, 0, model.new_bool_var(""))], 0
    for slot in own:
        model.add_implication(arcs[0][2], ~slot.takes[unit])
    for tail, before in enumerate([None, *own]):
        # No arc leaps over a campaign that is sure to lie between its ends.
        since = before.start.latest if before else -1
        barrier = min((slot.start.latest for slot in certain if slot.start.earliest > since), default=math.inf)
        if before:
            arcs += [(tail, tail, ~before.takes[unit]), (tail, 0, model.new_bool_var(""))]
        for head, after in enumerate(own, 1):
            if (
                after is before
                or after.start.earliest > barrier
                or (before and before.end.earliest > after.start.latest)
            ):
                continue
            family = before.stage.family if before else plant.units[unit].get("last_family")
            time, price = plant.changeover(family, after.stage.family)
            arcs.append((tail, head, follows := model.new_bool_var("")))
            model.add(after.start.on(hours) >= (before.end.on(hours) if before else 0) + time).only_enforce_if(follows)
            cost += price * plant.with_interest(after.campaign.start) * follows
    model.add_circuit(arcs)
    return cost


def share(model: Any, plant: Plant, crew: str, slots: list[Slot]) -> None:
    """Where the crew is below its greatest size, a fixed interval holds the difference."""
    steps = plant.crews[crew]
    most = max(size for _, size in steps)
    held = [
        (model.new_fixed_size_interval_var(since, until - since, ""), most - size)
        for (since, size), (until, _) in zip(steps, [*steps[1:], (plant.end, 0)], strict=True)
    ]
    held += [
        (slot.interval(since, until, slot.present), amount)
        for slot in slots
        for name, amount, since, until in slot.stage.needs
        if name == crew
    ]
    model.add_cumulative(*zip(*held, strict=True), most)
