"""The order of campaigns that share a unit."""

from itertools import combinations, product

from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.exact.slots import Slot
from apiplan._solve.milp.program import Linear, Program


class Sequence:
    def __init__(self, program: Program, network: Network, slots: list[list[Slot]]) -> None:
        self._program, self._network = program, network
        #: Whether the first slot runs before the second, whose process has the higher index.
        self.choices: dict[tuple[Slot, Slot], Linear] = {}
        self._batches_before: dict[tuple[Slot, Slot], Linear] = {}
        for one, other in combinations(range(len(slots)), 2):
            if network.exclusive(one, other):
                for first, second in product(slots[one], slots[other]):
                    self._keep_apart(first, second)
                self._agree_with_slot_order(slots[one], slots[other])

    def before(self, first: Slot, second: Slot) -> Linear:
        """For slots of exclusive processes."""
        if first.index == second.index:
            return Linear({}, float(first.rank < second.rank))
        return self.choices[first, second] if first.index < second.index else 1 - self.choices[second, first]

    def batches_before(self, first: Slot, second: Slot) -> Linear:
        """The batches of the first slot if it runs before the second, or else 0."""
        if first.index == second.index:
            return first.batches if first.rank < second.rank else Linear({})
        if (first, second) not in self._batches_before:
            program, before = self._program, self.before(first, second)
            count = program.variable(0, first.largest, name=f"ahead.{first.name}.{second.name}")
            program.require(count <= first.batches)
            program.require(count <= first.largest * before)
            program.require(count >= first.batches - first.largest * (1 - before))
            self._batches_before[first, second] = count
        return self._batches_before[first, second]

    def _keep_apart(self, first: Slot, second: Slot) -> None:
        program, horizon = self._program, self._network.tables.end
        before = self.choices[first, second] = program.binary(f"before.{first.name}.{second.name}")
        program.require(first.end <= second.start + (horizon - second.earliest) * (1 - before))
        program.require(second.end <= first.start + (horizon - first.earliest) * before)
        program.require(before >= 1 - second.active)
        program.require(before <= first.active + 1 - second.active)

    def _agree_with_slot_order(self, ones: list[Slot], others: list[Slot]) -> None:
        for first, second in product(ones, others):
            if first.rank:
                self._program.require(self.before(first, second) <= self.before(ones[first.rank - 1], second))
            if second.rank:
                self._program.require(self.before(first, others[second.rank - 1]) <= self.before(first, second))
