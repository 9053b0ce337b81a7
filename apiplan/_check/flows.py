"""What one batch of each process takes and gives."""

from collections.abc import Sequence
from typing import NamedTuple

from apiplan._check.arrays import Floats, Ints, Lists, floats, ints
from apiplan._check.numbering import numbers_of
from apiplan._model import Flow, Instance


class CampaignFlows(NamedTuple):
    """One entry for each campaign and each product, in the order of the campaigns."""

    campaign: Ints
    product: Ints
    #: Of one batch.
    quantity: Floats


class ProcessFlows:
    def __init__(self, flows: Sequence[Sequence[Flow]], numbers: dict[str, int]) -> None:
        self._lists = Lists([len(own) for own in flows])
        self._product = ints([numbers[flow.product] for own in flows for flow in own])
        self._quantity = floats([flow.quantity for own in flows for flow in own])

    def of_campaigns(self, process: Ints) -> CampaignFlows:
        campaign, item = self._lists.items_of(process)
        return CampaignFlows(campaign, self._product[item], self._quantity[item])


def inputs_and_outputs(instance: Instance, zero_wait: bool) -> tuple[ProcessFlows, ProcessFlows]:
    """Either of the zero-wait products or of all others."""
    numbers, processes = numbers_of(instance).products, instance.processes
    wanted = {product.id for product in instance.products if product.zero_wait == zero_wait}
    return (
        ProcessFlows([[flow for flow in p.inputs if flow.product in wanted] for p in processes], numbers),
        ProcessFlows([[flow for flow in p.outputs if flow.product in wanted] for p in processes], numbers),
    )
