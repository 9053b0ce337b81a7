"""Campaigns that zero-wait products tie together. They are kept, cut and given up as one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from apiplan._check.timing import Timetable
from apiplan._model import Campaign, Instance, Plan
from apiplan._model.limits import TOLERANCE

#: Its campaigns have the same number of batches.
Chain = tuple[Campaign, ...]
_Handover = tuple[float, int]  # working time, campaign


class Party(NamedTuple):
    """A campaign that a fault concerns, with its chain."""

    chain: Chain
    campaign: Campaign


def chains_of(instance: Instance, campaigns: Sequence[Campaign]) -> list[Chain]:
    """In order of their start. A campaign without partners is a chain by itself."""
    members = [[index] for index in range(len(campaigns))]
    for _, one, other in partners_in(Timetable(instance, Plan(campaigns))):
        if members[one] is not members[other]:
            members[one] += members[other]
            for index in members[other]:
                members[index] = members[one]
    chains = [
        tuple(campaigns[index] for index in sorted(group)) for own, group in enumerate(members) if own == min(group)
    ]
    return sorted(chains, key=start_of)


def partners_in(timetable: Timetable) -> Iterator[tuple[str, int, int]]:
    """Each zero-wait product that is handed over, with the index of the campaign that takes it and of its maker."""
    instance = timetable.instance
    unstorable = {product.id for product in instance.products if product.zero_wait}
    handovers: dict[tuple[str, int], tuple[list[_Handover], list[_Handover]]] = defaultdict(lambda: ([], []))
    for index, campaign in enumerate(timetable.plan.campaigns):
        process = instance.processes[timetable.process[index]]
        sides = (process.inputs, timetable.first_start_work), (process.outputs, timetable.first_end_work)
        for side, (flows, times) in enumerate(sides):
            for flow in flows:
                if flow.product in unstorable:
                    handovers[flow.product, campaign.batches][side].append((times[index], index))
    for (product, _), (users, makers) in handovers.items():
        yield from ((product, *pair) for pair in _partners(sorted(users), sorted(makers)))


def _partners(users: list[_Handover], makers: list[_Handover]) -> Iterator[tuple[int, int]]:
    """One to one, since chains may run side by side on the units of pools."""
    while users and makers:
        if abs(users[-1][0] - makers[-1][0]) <= TOLERANCE:
            yield users.pop()[1], makers.pop()[1]
        else:
            max(users, makers, key=lambda side: side[-1]).pop()


def start_of(chain: Chain) -> float:
    return min(campaign.start for campaign in chain)


def campaigns_in(chains: Sequence[Chain]) -> list[Campaign]:
    return [campaign for chain in chains for campaign in chain]
