"""Folds each chain of zero-wait partners into one recipe, with an offset for each of its processes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from apiplan._model import Campaign, InputError
from apiplan._model.limits import MAX_CHAIN_STAGES, TOLERANCE
from apiplan._plant.chains import Combinations, Links, Stages, key_of
from apiplan._plant.choices import Chosen, choice_of, settled
from apiplan._plant.patterns import Flow, Need, Pattern, Use
from apiplan._plant.tables import Tables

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
    known = defaultdict(list)
    for recipe in recipes:
        known[key_of(recipe.stages)].append(recipe)
    missing = []
    for stages, campaigns in (chain for plan in plans for chain in links.chains_in(plan)):
        alike, units = known[key_of(stages)], chosen_units(tables, stages, campaigns)
        for chosen in (None, units) if units else (None,):
            if not any(units is None or choice_in(recipe, stages, units) is not None for recipe in alike):
                found = [recipe for recipe in _folded(tables, patterns, stages, chosen) if recipe not in alike]
                alike += found
                missing += found
    return missing


def chosen_units(tables: Tables, stages: Stages, campaigns: Sequence[Campaign]) -> Chosen | None:
    """None if a campaign breaks the rule `units`."""
    for stage, campaign in zip(stages, campaigns, strict=True):
        process, chosen = tables.instance.processes[stage.process], campaign.chosen_units
        if not len(chosen) == len(process.unit_pools) == len(set(chosen) - set(process.units)):
            return None
        if not all(unit in pool.units for unit, pool in zip(chosen, process.unit_pools, strict=True)):
            return None
    return tuple(tuple(map(tables.unit_index.__getitem__, campaign.chosen_units)) for campaign in campaigns)


def choice_in(recipe: Recipe, stages: Stages, chosen: Chosen) -> int | None:
    """The choice with which the recipe has these units, if there is one. `stages` are its own, in any order."""
    by_stage = {key_of((stage,)): units for stage, units in zip(stages, chosen, strict=True)}
    pairs = [
        pair
        for stage in recipe.stages
        if stage.chosen
        for pair in zip(stage.chosen, by_stage[key_of((stage,))], strict=True)
    ]
    if any(settled is not None and settled != unit for settled, unit in pairs):
        return None
    return choice_of(recipe.pattern, [unit for settled, unit in pairs if settled is None and unit is not None])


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


def _folded(
    tables: Tables, patterns: Sequence[Pattern], stages: Stages, given: Chosen | None = None
) -> Iterator[Recipe]:
    """Nothing if not even its smallest campaigns fit."""
    own = [patterns[stage.process] for stage in stages]
    if any(pattern.pools for pattern in own):
        own, chosen = settled(own, given)
        stages = tuple(stage._replace(chosen=units) for stage, units in zip(stages, chosen, strict=True))
    pattern = _joint_pattern(tables, [(pattern, stage.offset) for pattern, stage in zip(own, stages, strict=True)])
    if pattern.min_batches <= pattern.max_batches:
        yield Recipe(stages, pattern)


def _shifted(use: Use, offset: float) -> Use:
    return use._replace(opens=use.opens + offset, closes=use.closes + offset)


def _shifted_need(need: Need, offset: float) -> Need:
    begin, end = (moment._replace(offset=moment.offset + offset) for moment in (need.begin, need.end))
    return need._replace(begin=begin, end=end)


def _joint_pattern(tables: Tables, parts: list[tuple[Pattern, float]]) -> Pattern:
    products = tables.instance.products
    cycle_time = parts[0][0].cycle_time
    tail = max(pattern.tail + offset for pattern, offset in parts)
    room = tables.end - tail
    by_unit, changeovers = defaultdict(list), []
    for pattern, offset in parts:
        for use in pattern.uses:
            by_unit[use.unit].append(_shifted(use, offset))
    for unit, uses in by_unit.items():
        uses.sort()
        for earlier, later in pairwise(uses):  # two stages on one unit must not run into each other
            time, cost = tables.changeovers.between(unit, earlier.leaves, later.enters)
            room = min(room, later.opens - earlier.closes - time)
            changeovers.append((later.opens, cost))

    def stored(flows: tuple[Flow, ...], offset: float) -> list[Flow]:
        return [flow._replace(offset=flow.offset + offset) for flow in flows if not products[flow.product].zero_wait]

    return Pattern(
        cycle_time=cycle_time,
        tail=tail,
        min_batches=max(pattern.min_batches for pattern, _ in parts),
        max_batches=min(int((room + TOLERANCE / 2) // cycle_time), *(pattern.max_batches for pattern, _ in parts)),
        uses=tuple(uses[0]._replace(closes=uses[-1].closes, leaves=uses[-1].leaves) for uses in by_unit.values()),
        inputs=tuple(flow for pattern, offset in parts for flow in stored(pattern.inputs, offset)),
        outputs=tuple(flow for pattern, offset in parts for flow in stored(pattern.outputs, offset)),
        changeovers=tuple(changeovers),
        pools=tuple(tuple(_shifted(use, offset) for use in pool) for p, offset in parts for pool in p.pools),
        bars=tuple(_shifted(use, offset) for pattern, offset in parts for use in pattern.bars),
        needs=tuple(_shifted_need(need, offset) for pattern, offset in parts for need in pattern.needs),
        unbroken=parts[0][0].unbroken,
        first_batch=parts[0][0].first_batch,
    )
