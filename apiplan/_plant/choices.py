"""Which units the stages of a recipe take from their pools.

A job's units all differ. Its `choice` numbers them: it has one digit for each pool of the recipe, the first lowest.
"""

import math
from collections.abc import Sequence

from apiplan._model import InputError
from apiplan._model.pools import any_choice
from apiplan._plant.patterns import Pattern, Use

MAX_CHOICES = 2**63
#: By stage and then by pool of its process: a unit, or None where the recipe leaves that open.
Chosen = tuple[tuple[int | None, ...], ...]


def settled(stages: Sequence[Pattern], given: Chosen | None) -> tuple[list[Pattern], Chosen]:
    """The patterns in which each pool that leaves no choice has become a use, and the units of those.

    Stages can share a unit only in this way. So if not all units can differ, none is left open.
    """
    chosen = given or tuple(map(_forced, stages))
    taken = {use.unit for pattern in stages for use in pattern.uses}.union(*chosen)
    patterns = []
    for pattern, units in zip(stages, chosen, strict=True):
        pairs = list(zip(pattern.pools, units, strict=True))
        uses = tuple(use for pool, unit in pairs for use in pool if use.unit == unit)
        pools = tuple(tuple(use for use in pool if use.unit not in taken) for pool, unit in pairs if unit is None)
        patterns.append(pattern._replace(uses=uses + pattern.uses, pools=pools) if pairs else pattern)
    pools = tuple(pool for pattern in patterns for pool in pattern.pools)
    if any_units(pools) is None:
        return settled(stages, tuple(tuple(any_units(p.pools, p.uses) or ()) for p in stages))
    if math.prod(map(len, pools)) > MAX_CHOICES:
        raise InputError(f"the pools of a zero-wait chain offer more than the limit of {MAX_CHOICES:.1e} choices")
    return patterns, chosen


def _forced(pattern: Pattern) -> tuple[int | None, ...]:
    return tuple(pool[0].unit if len(pool) == 1 else None for pool in pattern.pools)


def any_units(pools: Sequence[Sequence[Use]], uses: Sequence[Use] = ()) -> list[int] | None:
    return any_choice([[use.unit for use in pool] for pool in pools], {use.unit for use in uses})


def units_of(pattern: Pattern, choice: int) -> list[int]:
    units = []
    for pool in pattern.pools:
        choice, digit = divmod(choice, len(pool))
        units.append(pool[digit].unit)
    return units


def choice_of(pattern: Pattern, units: Sequence[int]) -> int | None:
    """None unless they differ, and one is from each pool."""
    if len(set(units)) != len(pattern.pools) or len(units) != len(pattern.pools):
        return None
    choice = 0
    for pool, unit in zip(pattern.pools[::-1], units[::-1], strict=True):
        digit = next((digit for digit, use in enumerate(pool) if use.unit == unit), None)
        if digit is None:
            return None
        choice = choice * len(pool) + digit
    return choice


def first_choice(pattern: Pattern) -> int:
    return (choice_of(pattern, any_units(pattern.pools) or ()) or 0) if pattern.pools else 0
