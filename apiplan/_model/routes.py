"""The cheapest way to make one unit of each product (the dissertation's LP 6.110 to 6.114).

The LP falls apart along the flow of material. Outside recycle loops its answer is the cheapest single process, given
the outlay for that process's inputs, so a solver is needed only loop by loop.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from apiplan._model.graph import components
from apiplan._model.limits import MAX_LOOP_WORK
from apiplan._model.loop_program import cheapest_mix
from apiplan._model.process import Process

_WORK_PER_PROGRAM = 500


class LoopsTooLargeError(Exception):
    """Pricing the recycle loops would take too long."""


@dataclass(frozen=True)
class Route:
    """What one unit costs in batches, and how much it takes of other products: negative where some is left over."""

    batch_costs: float
    takes: dict[str, float]


class Recipes:
    """The processes by what they make on balance, so that a catalyst which comes back is neither made nor used."""

    def __init__(self, processes: Sequence[Process]) -> None:
        self.costs = [process.batch_cost + process.batch_penalty for process in processes]
        self.by_products = {flow.product for process in processes for flow in process.outputs[1:]}
        self.gains: list[dict[str, float]] = []
        self.makers: dict[str, list[int]] = {}
        for index, process in enumerate(processes):
            gains = {flow.product: flow.quantity for flow in process.outputs}
            for flow in process.inputs:
                gains[flow.product] = gains.get(flow.product, 0.0) - flow.quantity
            self.gains.append({product: gain for product, gain in gains.items() if gain})
            for product, gain in gains.items():
                if gain > 0:
                    self.makers.setdefault(product, []).append(index)

    def cheapest_routes(self, wanted: Iterable[str], prices: Mapping[str, float]) -> dict[str, Route]:
        """Routes for the wanted products and all that bear on their cost, except those that cannot be made.

        `prices` holds, for every product, what a unit of it counts as if it cannot be made.
        """
        relevant = [node for group in components(wanted, self._neighbours) for node in group]
        groups = components(relevant, self._sources)
        loops = {node: group for group in groups if len(group) > 1 for node in group if isinstance(node, int)}
        products = [node for group in groups for node in group if isinstance(node, str) and node in self.makers]
        involved = {product: self._loops_of(product, loops) for product in products}
        sizes = {id(loop): self._size(loop) for loop in {id(loop): loop for loop in loops.values()}.values()}
        if sum(_WORK_PER_PROGRAM + sizes[id(loop)] for each in involved.values() for loop in each) > MAX_LOOP_WORK:
            raise LoopsTooLargeError

        outlay = dict(prices)
        routes = {}
        for product in products:
            if involved[product]:
                members = [node for loop in involved[product] for node in loop if isinstance(node, str)]
                mix = self._mix_in_loop(product, members, outlay)
            else:
                best = min(self.makers[product], key=lambda p: self._outlay(p, outlay) / self.gains[p][product])
                mix = {best: 1 / self.gains[best][product]}
            if mix is not None:
                route = routes[product] = self._route(product, mix)
                outlay[product] = route.batch_costs + sum(q * outlay[s] for s, q in route.takes.items() if q > 0)
        return routes

    def _neighbours(self, node: str | int) -> Iterable[str | int]:
        """Nodes are products, by id, and processes, by index."""
        return self.makers.get(node, ()) if isinstance(node, str) else self.gains[node]

    def _sources(self, node: str | int) -> Iterable[str | int]:
        if isinstance(node, str):
            return self.makers.get(node, ())
        return [product for product, gain in self.gains[node].items() if gain < 0]

    def _loops_of(self, product: str, loops: Mapping[int, list[str | int]]) -> list[list[str | int]]:
        return list({id(loops[maker]): loops[maker] for maker in self.makers[product] if maker in loops}.values())

    def _size(self, loop: Iterable[str | int]) -> int:
        makers = {maker for node in loop if isinstance(node, str) for maker in self.makers[node]}
        return sum(len(self.gains[maker]) for maker in makers)

    def _outlay(self, process: int, outlay: Mapping[str, float], balanced: frozenset[str] = frozenset()) -> float:
        inputs = ((s, -gain) for s, gain in self.gains[process].items() if gain < 0 and s not in balanced)
        return self.costs[process] + sum(quantity * outlay[s] for s, quantity in inputs)

    def _mix_in_loop(self, product: str, members: list[str], outlay: Mapping[str, float]) -> dict[int, float] | None:
        mix = self._solve(product, members, outlay)
        if mix is None and product not in self.by_products and not self.by_products.isdisjoint(members):
            # The loop loses material that nothing replaces, so its by-products have to be drawn from stock.
            mix = self._solve(product, [s for s in members if s not in self.by_products], outlay)
        return mix

    def _solve(self, product: str, members: list[str], outlay: Mapping[str, float]) -> dict[int, float] | None:
        balanced = frozenset([product, *members])
        processes = sorted({maker for s in balanced for maker in self.makers[s]})
        costs = [self._outlay(process, outlay, balanced) for process in processes]
        gains = [{s: gain for s, gain in self.gains[process].items() if s in balanced} for process in processes]
        batches = cheapest_mix(product, costs, gains) if math.isfinite(sum(costs)) else None
        return None if batches is None else {p: count for p, count in zip(processes, batches, strict=True) if count > 0}

    def _route(self, product: str, mix: Mapping[int, float]) -> Route:
        takes: dict[str, float] = defaultdict(float)
        turnover: dict[str, float] = defaultdict(float)
        for process, count in mix.items():
            for other, gain in self.gains[process].items():
                takes[other] -= count * gain
                turnover[other] += count * abs(gain)
        return Route(
            sum(count * self.costs[process] for process, count in mix.items()),
            {
                other: taken
                for other, taken in takes.items()
                if other != product and abs(taken) > 1e-9 * turnover[other]
            },
        )
