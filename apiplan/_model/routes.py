"""The cheapest way to make one unit of each product (the dissertation's LP 6.110 to 6.114).

Mostly the LP's answer is just the cheapest single process, given the outlay for its inputs. A mix of processes can do
better only downstream of a recycle loop or of a by-product that has a use. Products there are called tangled, and a
solver is asked only where tangled streams meet.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from apiplan._model.graph import components
from apiplan._model.limits import MAX_COSTING_WORK
from apiplan._model.mix_program import cheapest_mix
from apiplan._model.process import Process

_WORK_PER_PROGRAM = 100

Node = str | int
"""A product, by id, or a process, by index."""


class TooTangledError(Exception):
    """The linear programs would take too long."""


@dataclass(frozen=True)
class Route:
    """What one unit costs in batches, and how much it takes of other products: negative where some is left over."""

    batch_costs: float
    takes: dict[str, float]


class Recipes:
    """The processes by what they make on balance, so that a catalyst which comes back is neither made nor used."""

    def __init__(self, processes: Sequence[Process]) -> None:
        self._costs = [process.batch_cost + process.batch_penalty for process in processes]
        self._gains: list[dict[str, float]] = []
        for process in processes:
            gains = {flow.product: flow.quantity for flow in process.outputs}
            for flow in process.inputs:
                gains[flow.product] = gains.get(flow.product, 0.0) - flow.quantity
            self._gains.append({product: gain for product, gain in gains.items() if gain})
        self._inputs = [[product for product, gain in gains.items() if gain < 0] for gains in self._gains]
        outputs = [[product for product, gain in gains.items() if gain > 0] for gains in self._gains]

        self.by_products = {product for made in outputs for product in made[1:]}
        self.makers: dict[str, list[int]] = {}
        for index, made in enumerate(outputs):
            for product in made:
                self.makers.setdefault(product, []).append(index)
        useful = {made[0] for made in outputs if made}.union(*self._inputs)
        self._joint = {index for index, made in enumerate(outputs) if not useful.isdisjoint(made[1:])}

    def cheapest_routes(self, wanted: Iterable[str], prices: Mapping[str, float]) -> dict[str, Route]:
        """Routes for the wanted products and all that bear on their cost, except those that cannot be made.

        `prices` holds, for every product, what a unit of it counts as if it cannot be made.
        """
        outlay = dict(prices)
        routes = {}
        unmakeable: set[str] = set()
        for product, balanced in self._agenda(wanted).items():
            if balanced:
                mix = self._solve(product, balanced - unmakeable, outlay)
            else:
                best = min(self.makers[product], key=lambda p: self._outlay(p, outlay) / self._gains[p][product])
                mix = {best: 1 / self._gains[best][product]}
            if mix is None:
                unmakeable.add(product)
            else:
                route = routes[product] = self._route(product, mix)
                outlay[product] = route.batch_costs + sum(q * outlay[s] for s, q in route.takes.items() if q > 0)
        return routes

    def _agenda(self, wanted: Iterable[Node]) -> dict[str, set[str]]:
        """Products from upstream to downstream, each with those that its LP balances: none if it needs no LP."""
        relevant = [node for group in components(wanted, self._neighbours) for node in group]
        agenda: dict[str, set[str]] = {}
        tangled: set[str] = set()
        work = 0
        for group in components(relevant, self._sources):
            products = [node for node in group if isinstance(node, str) and node in self.makers]
            is_loop = len(group) > 1
            if is_loop:
                tangled.update(products)
            # In a loop that nothing replenishes, the first product tried is drawn from stock by the others.
            for product in sorted(products, key=lambda name: (name not in self.by_products, name)):
                makers = self.makers[product]
                streams = {name for maker in makers for name in self._inputs[maker] if name in tangled}
                is_joint = not self._joint.isdisjoint(makers)
                if is_joint or streams:
                    tangled.add(product)
                agenda[product] = set()
                if is_loop or len(streams) + is_joint > 1:
                    agenda[product] = self._upstream(product, tangled)
                    work += _WORK_PER_PROGRAM + sum(len(self._gains[p]) for p in self._makers_of(agenda[product]))
                    if work > MAX_COSTING_WORK:
                        raise TooTangledError
        return agenda

    def _neighbours(self, node: Node) -> Iterable[Node]:
        return self.makers.get(node, ()) if isinstance(node, str) else self._gains[node]

    def _sources(self, node: Node) -> Iterable[Node]:
        return self.makers.get(node, ()) if isinstance(node, str) else self._inputs[node]

    def _makers_of(self, products: Iterable[str]) -> list[int]:
        return sorted({maker for product in products for maker in self.makers[product]})

    def _upstream(self, product: str, among: set[str]) -> set[str]:
        found: set[str] = set()
        front = {product}
        while front:
            found |= front
            front = {name for maker in self._makers_of(front) for name in self._inputs[maker] if name in among} - found
        return found

    def _outlay(self, process: int, outlay: Mapping[str, float], balanced: Collection[str] = ()) -> float:
        bought = (name for name in self._inputs[process] if name not in balanced)
        return self._costs[process] - sum(self._gains[process][name] * outlay[name] for name in bought)

    def _solve(self, product: str, balanced: set[str], outlay: Mapping[str, float]) -> dict[int, float] | None:
        processes = self._makers_of(balanced)
        costs = [self._outlay(process, outlay, balanced) for process in processes]
        gains = [{s: gain for s, gain in self._gains[process].items() if s in balanced} for process in processes]
        batches = cheapest_mix(product, costs, gains) if math.isfinite(sum(costs)) else None
        return None if batches is None else {p: count for p, count in zip(processes, batches, strict=True) if count > 0}

    def _route(self, product: str, mix: Mapping[int, float]) -> Route:
        takes: dict[str, float] = defaultdict(float)
        turnover: dict[str, float] = defaultdict(float)
        for process, count in mix.items():
            for other, gain in self._gains[process].items():
                takes[other] -= count * gain
                turnover[other] += count * abs(gain)
        return Route(
            sum(count * self._costs[process] for process, count in mix.items()),
            {s: taken for s, taken in takes.items() if s != product and abs(taken) > 1e-9 * turnover[s]},
        )
