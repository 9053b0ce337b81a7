"""Campaigns that make a zero-wait product pair off with campaigns that use it."""

from itertools import product, zip_longest

from apiplan._solve.milp.exact.network import Link, Network
from apiplan._solve.milp.exact.slots import Slot
from apiplan._solve.milp.program import Linear, Program, total


class Handovers:
    def __init__(self, program: Program, network: Network, slots: list[list[Slot]]) -> None:
        self._program, self._network = program, network
        for index, row in enumerate(network.products):
            if row.zero_wait:
                makers, users = _moments(slots, network.makers[index]), _moments(slots, network.users[index])
                if len(network.makers[index]) == len(network.users[index]) == 1:
                    self._pair_in_order(makers, users)
                else:
                    self._pair_by_choice(network.product_labels[index], makers, users)

    def _pair_in_order(self, makers: dict[Slot, Linear], users: dict[Slot, Linear]) -> None:
        for maker, user in zip_longest(makers, users):
            if maker is None or user is None:
                self._program.require((maker or user).active <= 0)
            else:
                self._program.require(maker.active.equals(user.active))
                self._program.require(maker.batches.equals(user.batches))
                self._program.require(makers[maker].equals(users[user]))

    def _pair_by_choice(self, label: str, makers: dict[Slot, Linear], users: dict[Slot, Linear]) -> None:
        program, horizon = self._program, self._network.tables.end
        paired = {(m, u): program.binary(f"pair.{label}.{m.name}.{u.name}") for m, u in product(makers, users)}
        for maker in makers:
            program.require(total(paired[maker, user] for user in users).equals(maker.active))
        for user in users:
            program.require(total(paired[maker, user] for maker in makers).equals(user.active))
        for (maker, user), chosen in paired.items():
            program.require(makers[maker] - users[user] <= (horizon - user.earliest) * (1 - chosen))
            program.require(users[user] - makers[maker] <= (horizon - maker.earliest) * (1 - chosen))
            program.require(maker.batches - user.batches <= maker.largest * (maker.active - chosen))
            program.require(user.batches - maker.batches <= user.largest * (user.active - chosen))


def _moments(slots: list[list[Slot]], links: list[Link]) -> dict[Slot, Linear]:
    """When each slot first gives or takes the product."""
    return {slot: slot.start + link.offset * slot.active for link in links for slot in slots[link.process]}
