"""Folds each chain of zero-wait partners into one recipe, with an offset for each of its processes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from apiplan._model import Campaign, InputError
from apiplan._model.limits import MAX_CHAIN_STAGES
from apiplan._plant.chains import Combinations, Links, Stages, key_of
from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.tables import TOLERANCE, Tables

#: Alternatives multiply along a chain. The search sees this many combinations that end in one process.
MAX_RECIPES_PER_PROCESS = 64
#: No further combination is folded for a process once those before it, fit or not, hold this many stages.
MAX_STAGES_PER_PROCESS = 20_000


class Recipe(NamedTuple):
    stages: Stages
    pattern: Pattern


def fold_recipes(tables: Tables, patterns: Sequence[Pattern], plans: Iterable[Sequence[Campaign]] = ()) -> list[Recipe]:
    """The recipes that fit into the horizon. A process without zero-wait products is a recipe by itself.

    The chains in `plans` are among them, even where there are too many combinations to list all.
    """
    links, recipes = Links(tables, patterns), []
    for found, _ in _by_end(tables, patterns, links).values():
        recipes += found
    recipes = _distinct(recipes)
    return recipes + missing_recipes(tables, patterns, recipes, plans)


def missing_recipes(
    tables: Tables, patterns: Sequence[Pattern], recipes: Sequence[Recipe], plans: Iterable[Sequence[Campaign]]
) -> list[Recipe]:
    """The chains in these plans that are not among the recipes."""
    if not (plans := list(plans)):
        return []
    links = Links(tables, patterns)
    chains = {key_of(stages): stages for campaigns in plans for stages, _ in links.chains_in(campaigns)}
    for recipe in recipes:
        chains.pop(key_of(recipe.stages), None)
    return [recipe for stages in chains.values() for recipe in _folded(tables, patterns, stages)]


def partly_folded(tables: Tables, patterns: Sequence[Pattern]) -> set[int]:
    """The processes that may run in a chain that is no recipe. Their recipes do not show what is impossible."""
    if not any(product.zero_wait for product in tables.instance.products):
        return set()
    links = Links(tables, patterns)
    return links.linked_to(end for end, (_, is_complete) in _by_end(tables, patterns, links).items() if not is_complete)


def _by_end(tables: Tables, patterns: Sequence[Pattern], links: Links) -> dict[int, tuple[list[Recipe], bool]]:
    """For each process that ends a chain: its recipes, and whether these are all."""
    by_end, total = {}, 0
    for end in filter(links.is_end, range(len(patterns))):
        combinations = Combinations(links, end)
        recipes: list[Recipe] = []
        folded, is_cut = 0, False
        for stages in combinations:
            if is_cut := len(recipes) == MAX_RECIPES_PER_PROCESS or folded >= MAX_STAGES_PER_PROCESS:
                break
            recipes += _folded(tables, patterns, stages)
            folded += len(stages)
        by_end[end] = recipes, combinations.is_complete and not is_cut
        total += combinations.longest
        if total > MAX_CHAIN_STAGES:
            raise InputError(
                f"the zero-wait chains hold more than the limit of {MAX_CHAIN_STAGES:,} stages, "
                "counting the longest chain of each process that ends one"
            )
    return by_end


def _distinct(recipes: list[Recipe]) -> list[Recipe]:
    """A chain with several ends is found from each of them."""
    first: dict[object, Recipe] = {}
    for recipe in recipes:
        first.setdefault(key_of(recipe.stages), recipe)
    return list(first.values())


def _folded(tables: Tables, patterns: Sequence[Pattern], stages: Stages) -> Iterator[Recipe]:
    """Nothing if not even its smallest campaigns fit."""
    pattern = _joint_pattern(tables, patterns, stages)
    if pattern.min_batches <= pattern.max_batches:
        yield Recipe(stages, pattern)


def _joint_pattern(tables: Tables, patterns: Sequence[Pattern], stages: Stages) -> Pattern:
    products = tables.instance.products
    parts = [(patterns[stage.process], stage.offset) for stage in stages]
    batch_time = parts[0][0].batch_time
    tail = max(pattern.tail + offset for pattern, offset in parts)
    room = tables.end - tail
    by_unit, changeovers = defaultdict(list), []
    for pattern, offset in parts:
        for use in pattern.uses:
            by_unit[use.unit].append(use._replace(opens=use.opens + offset, closes=use.closes + offset))
    for unit, uses in by_unit.items():
        uses.sort()
        for earlier, later in pairwise(uses):  # two stages on one unit must not run into each other
            time, cost = tables.changeovers.between(unit, earlier.leaves, later.enters)
            room = min(room, later.opens - earlier.closes - time)
            changeovers.append((later.opens, cost))

    def stored(flows: tuple[Flow, ...], offset: float) -> list[Flow]:
        return [flow._replace(offset=flow.offset + offset) for flow in flows if not products[flow.product].zero_wait]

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
