"""The material rule for products that the plant makes: each batch finds its input when it starts."""

import math

from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.exact.counts import Counts, Moment
from apiplan._solve.milp.exact.network import Link, Network, Step
from apiplan._solve.milp.exact.sequence import Sequence
from apiplan._solve.milp.exact.slots import Slot
from apiplan._solve.milp.program import Linear, Program, total


class MadeInputs:
    def __init__(
        self, program: Program, network: Network, slots: list[list[Slot]], sequence: Sequence, counts: Counts
    ) -> None:
        self._program, self._network, self._slots = program, network, slots
        self._sequence, self._counts = sequence, counts
        for product in network.stored:
            steps = network.steps(product)
            for user in network.users[product] if network.makers[product] else ():
                for slot in slots[user.process]:
                    first = slot.largest if network.only_falls(product, user.process) else 1
                    for batch in range(first, slot.largest + 1):
                        self._cover_batch(product, steps, slot, batch)

    def _cover_batch(self, product: int, steps: list[Step], slot: Slot, batch: int) -> None:
        """In a shorter campaign this is about its last batch, and in an unused slot about the horizon's end."""
        network, process = self._network, slot.process
        since_start = (process.setup_time - process.batch_time) * slot.active
        time = slot.start + since_start + process.batch_time * slot.batches_up_to(batch)
        moment = Moment(f"{slot.name}.{batch}", time, slot.earliest + process.setup_time, network.tables.end)
        made = total(self._made(product, maker, slot, batch, moment) for maker in network.makers[product])
        used = total(self._used(user, slot, batch, moment) for user in network.users[product])
        name = f"passed.{network.product_labels[product]}.{moment.name}"
        moved = total(step.quantity * self._passed(step, moment, f"{name}.{n}") for n, step in enumerate(steps, 1))
        excused = network.tables.late_limit[product, -1] * (1 - slot.active)
        self._program.require(network.products[product].initial_stock + moved + made - used + excused >= 0)

    def _made(self, product: int, maker: Link, slot: Slot, batch: int, moment: Moment) -> Linear:
        counts = []
        for other in self._slots[maker.process]:
            if other is slot:
                counts.append(self._recycled(maker, slot, batch))
            elif self._network.all_or_nothing(product, maker.process, slot.index):
                counts.append(self._sequence.batches_before(other, slot))
            else:
                counts.append(self._counts.at_most(other, maker.offset, moment))
        return maker.quantity * total(counts)

    def _recycled(self, maker: Link, slot: Slot, batch: int) -> Linear:
        """The campaign's own batches whose output is back in time for this one."""
        lag = math.ceil((maker.offset - slot.process.setup_time - TOLERANCE) / slot.process.batch_time)
        return slot.batches_up_to(batch) - slot.batches_up_to(min(lag, batch))

    def _used(self, user: Link, slot: Slot, batch: int, moment: Moment) -> Linear:
        counts = []
        for other in self._slots[user.process]:
            if other is slot:
                counts.append(slot.batches_up_to(batch))
            elif self._network.exclusive(user.process, slot.index):
                counts.append(self._sequence.batches_before(other, slot))
            else:
                counts.append(self._counts.at_least(other, user.offset, moment))
        return user.quantity * total(counts)

    def _passed(self, step: Step, moment: Moment, name: str) -> Linear:
        """Whether the step falls on the batch. A receipt may be passed over, and a loss be counted early."""
        is_receipt = step.quantity > 0
        edge = step.time if is_receipt or step.is_demand else step.time - self._network.margin
        if edge <= moment.low + (0.0 if is_receipt else -TOLERANCE):
            return Linear({}, 1.0)
        if step.is_demand and edge >= moment.high:
            return Linear({})
        passed = self._program.binary(name)
        if is_receipt:
            self._program.require(moment.time >= moment.low + (edge - moment.low) * passed)
        else:
            self._program.require(moment.time <= edge + (moment.high - edge) * passed)
        return passed
