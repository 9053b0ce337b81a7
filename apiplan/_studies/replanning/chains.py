"""Campaigns that zero-wait products tie together. They are kept, cut and given up as one."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from apiplan._model import Campaign, Instance
from apiplan._model.limits import TOLERANCE

#: Its campaigns have the same number of batches.
Chain = tuple[Campaign, ...]


def chains_of(instance: Instance, campaigns: Sequence[Campaign]) -> list[Chain]:
    """In order of their start. A campaign without partners is a chain by itself."""
    unstorable = {product.id for product in instance.products if product.zero_wait}
    processes = {process.id: process for process in instance.processes}
    handovers: dict[tuple[str, int], list[tuple[float, int]]] = defaultdict(list)
    for index, campaign in enumerate(campaigns):
        process = processes[campaign.process]
        for flows, offset in ((process.inputs, 0.0), (process.outputs, process.batch_time)):
            for flow in flows:
                if flow.product in unstorable:
                    time = campaign.start + process.setup_time + offset
                    handovers[flow.product, campaign.batches].append((time, index))
    members = [[index] for index in range(len(campaigns))]
    for found in handovers.values():
        found.sort()
        for (time, one), (next_time, other) in pairwise(found):
            if next_time - time <= TOLERANCE and members[one] is not members[other]:
                members[one] += members[other]
                for index in members[other]:
                    members[index] = members[one]
    chains = [
        tuple(campaigns[index] for index in sorted(group)) for own, group in enumerate(members) if own == min(group)
    ]
    return sorted(chains, key=start_of)


def start_of(chain: Chain) -> float:
    return min(campaign.start for campaign in chain)


def campaigns_in(chains: Sequence[Chain]) -> list[Campaign]:
    return [campaign for chain in chains for campaign in chain]
