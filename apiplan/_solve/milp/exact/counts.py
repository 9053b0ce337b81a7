"""How many batches of a campaign have taken or given their material by some moment.

A count is bounded from one side only. More stock never costs more or breaks a rule, so the solver gains nothing by
counting too few releases or too many draws.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.exact.network import Link, Network
from apiplan._solve.milp.exact.slots import Slot
from apiplan._solve.milp.program import Linear, Program, total


class Moment(NamedTuple):
    """A time from `low` to `high`. Moments with one name are the same."""

    name: str
    time: Linear
    low: float
    high: float

    @classmethod
    def at(cls, time: float) -> "Moment":
        return cls(f"t{time:.15g}".replace(".", "_").replace("-", "m").replace("+", ""), Linear({}, time), time, time)


class Counts:
    """`offset` is the time from a campaign's start to the first of the events that are counted."""

    def __init__(self, program: Program, network: Network, slots: list[list[Slot]]) -> None:
        self._program, self._network, self._slots = program, network, slots
        self._horizon = network.tables.end
        self._known: dict[tuple[str, Slot, float, str], Linear] = {}
        self._at_fixed_times: defaultdict[tuple[Slot, float], dict[float, Linear]] = defaultdict(dict)

    def released(self, makers: list[Link], moment: Moment) -> Linear:
        """No more than the quantity given up to and at the moment."""
        return total(m.quantity * self.at_most(s, m.offset, moment) for m in makers for s in self._slots[m.process])

    def drawn(self, users: list[Link], moment: Moment, *, strictly_before: bool = False) -> Linear:
        """No less than the quantity taken up to and at the moment, or strictly before it."""
        return total(
            user.quantity * self.at_least(slot, user.offset, moment, strictly_before=strictly_before)
            for user in users
            for slot in self._slots[user.process]
        )

    def at_most(self, slot: Slot, offset: float, moment: Moment) -> Linear:
        """No more than the events up to and at the moment."""
        step = slot.process.batch_time
        most = min(slot.largest, math.floor((moment.high + TOLERANCE - slot.earliest - offset) / step) + 1)
        if most <= 0:
            return Linear({})
        if moment.low >= self._horizon:
            return slot.batches
        if (key := ("done", slot, offset, moment.name)) not in self._known:
            program, name = self._program, self._name(slot, moment)
            count = self._known[key] = program.variable(0, most, integer=True, name=f"done.{name}")
            begun = program.binary(f"begun.{name}")
            last = slot.start + (offset - step) * begun + step * count
            program.require(last <= moment.time + (self._horizon - moment.low) * (1 - begun))
            program.require(count <= slot.batches)
            program.require(count <= most * begun)
            program.require(begun <= count)
            program.require(begun <= slot.active)
            if moment.low == moment.high:
                self._at_fixed_times[slot, offset][moment.low] = count
        return self._known[key]

    def at_least(self, slot: Slot, offset: float, moment: Moment, *, strictly_before: bool = False) -> Linear:
        """No less than the events up to and at the moment, or strictly before it."""
        margin = 0.0 if strictly_before else self._network.margin
        room = moment.high + margin - slot.earliest - offset
        if room <= 0:
            return Linear({})
        if moment.low >= self._horizon:
            return slot.batches
        if (key := ("under" if strictly_before else "taken", slot, offset, moment.name)) not in self._known:
            program, name = self._program, self._name(slot, moment)
            count = self._known[key] = program.variable(0, slot.largest, integer=True, name=f"taken.{name}")
            over = program.binary(f"over.{name}")
            following = slot.start + offset + slot.process.batch_time * count
            program.require(following >= moment.time + margin - room * over)
            program.require(count >= slot.batches - slot.largest * (1 - over))
            program.require(count <= slot.batches - (1 - over))
        return self._known[key]

    def charge_early_releases(self) -> None:
        """A cut: what is counted by a fixed time was made by then, one batch after the other, and is held since."""
        program = self._program
        for number, ((slot, offset), counts) in enumerate(self._at_fixed_times.items(), start=1):
            step, before, spans = slot.process.batch_time, Linear({}), []
            for position, (time, count) in enumerate([*sorted(counts.items()), (self._horizon, slot.batches)]):
                added, before = count - before, count
                queue = program.variable(name=f"queue.{slot.name}.{number}.{position + 1}")
                program.require(added >= 0)
                for size in {math.ceil(slot.largest * share) for share in (0.15, 0.35, 0.7)}:
                    program.require(queue >= step * size * (added - (size + 1) / 2))  # under added * (added - 1) / 2
                spans.append((self._horizon - time) * added + queue)
            program.require(slot.time_left - (offset - slot.process.setup_time) * slot.batches >= total(spans))

    def _name(self, slot: Slot, moment: Moment) -> str:
        return f"{slot.name}.by.{moment.name}.{len(self._known) + 1}"
