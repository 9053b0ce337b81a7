"""Folds each chain of zero-wait partners into one recipe, with an offset for each of its processes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.tables import TOLERANCE, Tables

#: Alternatives multiply along a chain. The search sees this many combinations that end in one process.
MAX_RECIPES_PER_PROCESS = 64
MAX_STAGES = 100
_MAX_STEPS_PER_PROCESS = 2_000


class Stage(NamedTuple):
    process: int
    offset: float


class Recipe(NamedTuple):
    """The first stage is the end of the chain. The earliest stage has the offset 0."""

    stages: tuple[Stage, ...]
    pattern: Pattern


class _Port(NamedTuple):
    """A zero-wait product that a stage hands over (or awaits), and when it does so with its first batch."""

    product: int
    gives: bool
    time: float


def fold_recipes(tables: Tables, patterns: Sequence[Pattern]) -> list[Recipe]:
    """Every recipe that fits into the horizon. A process without zero-wait products is a recipe by itself."""
    chains = _Chains(tables, patterns)
    recipes: dict[frozenset[tuple[int, int]], Recipe] = {}
    for process in range(len(patterns)):
        for recipe in islice(chains.ending_in(process), MAX_RECIPES_PER_PROCESS):
            key = frozenset((stage.process, round(stage.offset / TOLERANCE)) for stage in recipe.stages)
            recipes.setdefault(key, recipe)
    return list(recipes.values())


class _Chains:
    def __init__(self, tables: Tables, patterns: Sequence[Pattern]) -> None:
        self._patterns = patterns
        self._end, self._changeovers = tables.end, tables.changeovers
        self._zero_wait = [product.zero_wait for product in tables.instance.products]
        self._ports = [
            [
                _Port(flow.product, gives, flow.offset)
                for gives, flows in ((False, pattern.inputs), (True, pattern.outputs))
                for flow in flows
                if self._zero_wait[flow.product]
            ]
            for pattern in patterns
        ]
        self._owners: dict[tuple[int, bool], list[tuple[int, _Port]]] = defaultdict(list)
        for process, ports in enumerate(self._ports):
            for port in ports:
                self._owners[port.product, port.gives].append((process, port))
        self._steps = 0

    def ending_in(self, process: int) -> Iterator[Recipe]:
        if any(port.gives for port in self._ports[process]):
            return
        self._steps = 0
        for stages in self._complete((Stage(process, 0.0),), self._ports[process]):
            earliest = min(stage.offset for stage in stages)
            shifted = tuple(Stage(stage.process, stage.offset - earliest) for stage in stages)
            pattern = self._joint_pattern(shifted)
            if pattern.min_batches <= pattern.max_batches:
                yield Recipe(shifted, pattern)

    def _complete(self, stages: tuple[Stage, ...], open_ports: list[_Port]) -> Iterator[tuple[Stage, ...]]:
        """Every way to give each open port a partner."""
        if not open_ports:
            yield stages
            return
        port, *others = open_ports
        for process, partner in self._owners[port.product, not port.gives]:
            self._steps += 1
            if self._steps > _MAX_STEPS_PER_PROCESS or len(stages) == MAX_STAGES:
                return
            if any(stage.process == process for stage in stages):
                continue
            offset = port.time - partner.time
            added = [own._replace(time=own.time + offset) for own in self._ports[process] if own != partner]
            yield from self._complete((*stages, Stage(process, offset)), _without_pairs(others, added))

    def _joint_pattern(self, stages: tuple[Stage, ...]) -> Pattern:
        parts = [(self._patterns[stage.process], stage.offset) for stage in stages]
        batch_time = parts[0][0].batch_time
        tail = max(pattern.tail + offset for pattern, offset in parts)
        room = self._end - tail
        by_unit, changeovers = defaultdict(list), []
        for pattern, offset in parts:
            for use in pattern.uses:
                by_unit[use.unit].append(use._replace(opens=use.opens + offset, closes=use.closes + offset))
        for unit, uses in by_unit.items():
            uses.sort()
            for earlier, later in pairwise(uses):  # two stages on one unit must not run into each other
                time, cost = self._changeovers.between(unit, earlier.leaves, later.enters)
                room = min(room, later.opens - earlier.closes - time)
                changeovers.append((later.opens, cost))

        def stored(flows: tuple[Flow, ...], offset: float) -> list[Flow]:
            return [flow._replace(offset=flow.offset + offset) for flow in flows if not self._zero_wait[flow.product]]

        return Pattern(
            batch_time=batch_time,
            tail=tail,
            min_batches=max(pattern.min_batches for pattern, _ in parts),
            max_batches=min(int((room + TOLERANCE / 2) // batch_time), *(pattern.max_batches for pattern, _ in parts)),
            uses=tuple(uses[0]._replace(closes=uses[-1].closes, leaves=uses[-1].leaves) for uses in by_unit.values()),
            inputs=tuple(flow for pattern, offset in parts for flow in stored(pattern.inputs, offset)),
            outputs=tuple(flow for pattern, offset in parts for flow in stored(pattern.outputs, offset)),
            changeovers=tuple(changeovers),
        )


def _without_pairs(ports: list[_Port], added: list[_Port]) -> list[_Port]:
    """Both lists, less the ports that meet: two stages may be linked by more than one product."""
    ports, unmatched = list(ports), []
    for new in added:
        for old in ports:
            if old.product == new.product and old.gives != new.gives and abs(old.time - new.time) <= TOLERANCE / 2:
                ports.remove(old)
                break
        else:
            unmatched.append(new)
    return ports + unmatched
