"""The orders in which a pool of plans passes through the stages of improvement (6.3.4)."""

from collections.abc import Callable, Sequence

from apiplan._solve.dissertation.candidate import Candidate

#: A stage returns its input or something better.
Stage = Callable[[Candidate], Candidate]

#: A pass that gains less than this share of the cost is the last.
SIGNIFICANT = 1e-6
#: The share of the pool that goes on from one stage of `narrowing` to the next.
SURVIVAL = 0.25


def vertical(pool: Sequence[Candidate], stages: Sequence[Stage]) -> list[Candidate]:
    """Takes one plan through all stages until it stops gaining, then the next."""
    return sorted(plan for candidate in sorted(pool) for plan in horizontal([candidate], stages))


def horizontal(pool: Sequence[Candidate], stages: Sequence[Stage]) -> list[Candidate]:
    """Takes all plans through one stage, then through the next, until the best stops gaining."""
    pool = sorted(pool)
    while True:
        before = pool[0]
        for stage in stages:
            pool = sorted(map(stage, pool))
        if pool[0].lateness >= before.lateness and pool[0].cost >= before.cost - SIGNIFICANT * abs(before.cost):
            return pool


def narrowing(pool: Sequence[Candidate], stages: Sequence[Stage]) -> list[Candidate]:
    """Horizontal, with only the better plans going on from each stage, and vertical for the last few."""
    pool = sorted(pool)
    for stage in stages:
        pool = sorted(map(stage, pool))[: max(1, round(SURVIVAL * len(pool)))]
    return vertical(pool, stages)
