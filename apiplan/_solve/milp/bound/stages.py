"""Which relaxations to solve, and in what order: first those that promise the most for their size."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from apiplan._solve.milp.bound.model import Detail
from apiplan._solve.milp.bound.network import Family, Network

#: Sizes are estimates of the number of constraints. The first stage is about this large, or smaller.
_QUICK = 1_500
#: A plant this small with timed campaigns is not split into families. A search by node count goes no further.
_SMALL = 8_000
_LARGEST = 400_000
#: How much longer than its linear relaxation a stage takes, by its number of nodes.
_EFFORTS = {None: 1, 100: 40, 20_000: 400}
#: So much of what a stage has gained is still expected of the one after the next.
_FADING = 0.2
_FIRST_BLOCKS = 2
_PARTS = (1, 2, 3, 4)


class Stage(NamedTuple):
    effort: float
    #: The index of a family. None for the whole plant.
    family: int | None
    detail: Detail
    #: None for a linear program.
    nodes: int | None


def stages(
    network: Network, families: list[Family], nodes: int | None, gains: Mapping[int | None, float]
) -> Iterator[Stage]:
    """With `nodes`, only stages that are soon over. `gains` is what the last stage of each family has added."""
    whole = network.whole()
    is_split = len(families) > 1 and _size(network, whole, Detail(timed=True)) > _SMALL
    ladders = [list(_climb(network, f, index, nodes)) for index, f in [(None, whole), *enumerate(families * is_split)]]
    hopes: dict[int | None, float] = defaultdict(float)
    yield ladders[0].pop(0)

    def rank(ladder: list[Stage]) -> tuple[bool, float]:
        """A family's first stages give nearly all of its bound. Sharing units seldom adds much to their sum."""
        effort, family, detail, _ = ladder[0]
        if family is not None and detail.blocks_per_lot <= _FIRST_BLOCKS and not detail.timed:
            return False, effort
        return True, effort / (hopes[family] + 0.01 * max(hopes.values()) or 1)

    while ladders := [ladder for ladder in ladders if ladder]:
        yield (stage := min(ladders, key=rank).pop(0))
        hopes[stage.family] = max(_FADING * hopes[stage.family], gains[stage.family] * stage.detail.sized)


def _climb(network: Network, family: Family, index: int | None, most_nodes: int | None) -> Iterator[Stage]:
    network.check()
    for rung, (detail, nodes) in enumerate(dict.fromkeys(_ladder(network, family))):
        size = _size(network, family, detail)
        effort = size * _EFFORTS[nodes]
        if most_nodes is None:
            if rung == 0 or size <= _LARGEST:
                yield Stage(effort, index, detail, nodes)
        elif rung == 0 or (size <= _SMALL and effort <= 20 * _SMALL):
            yield Stage(effort, index, detail, nodes and max(1, min(nodes, most_nodes)))


def _ladder(network: Network, family: Family) -> Iterator[tuple[Detail, int | None]]:
    joined = min(math.ceil(_size(network, family, Detail()) / _QUICK), network.tables.periods)
    parts = _parts_for_qc(network, family)
    while joined > 2:
        yield Detail(joined=joined), None
        joined //= 3
    if _size(network, family, Detail(parts=parts)) > _SMALL:
        yield Detail(), None
    yield Detail(parts=parts), None
    if family.processes:
        sized = Detail(parts=parts, sized=True)
        yield sized._replace(blocks_per_lot=_FIRST_BLOCKS), None
        yield sized._replace(blocks_per_lot=8), None
        yield sized._replace(parts=2 * parts, blocks_per_lot=8), None
        yield sized._replace(blocks_per_lot=4), 100
        yield sized._replace(timed=True), None
        yield sized._replace(parts=2 * parts, timed=True), None
        yield sized._replace(timed=True), 100
        yield sized._replace(parts=2 * parts, timed=True), 20_000


def _parts_for_qc(network: Network, family: Family) -> int:
    """Into how many buckets to split a period, so that rounding QC times down to buckets loses little."""
    delays = [network.products[product].qc_time / network.tables.length for product in family.products]

    def loss(parts: int) -> float:
        return sum(delay - math.floor(delay * parts + 1e-9) / parts for delay in delays)

    least = min(map(loss, _PARTS))
    return next(parts for parts in _PARTS if loss(parts) <= least + 0.02 * len(delays))


def _size(network: Network, family: Family, detail: Detail) -> float:
    flows = sum(len(network.makers[product]) + len(network.users[product]) for product in family.products)
    flows += sum(len(network.orders[product]) for product in family.products) // 4
    per_bucket = max(len(family.products), len(family.processes), flows / 4)
    buckets = math.ceil(network.tables.periods * detail.parts / detail.joined)
    return per_bucket * buckets * (20 if detail.timed else 1 + detail.blocks_per_lot)
