"""The orders in which a pool of plans passes through the stages of improvement (6.3.4)."""

from collections.abc import Callable, Sequence

from apiplan._solve.dissertation.candidate import Candidate

#: A stage returns its input or something better.
Stage = Callable[[Candidate], Candidate]

#: A pass that gains less than this share of the cost is the last.
SIGNIFICANT = 1e-6
#: The share of the pool that goes on from one stage of `narrowing` to the next.
SURVIVAL = 0.25
#: A stage is restarted for at most this many runs, and until this many in a row bring nothing better.
RUNS, PATIENCE = 4, 2


def restarted(stage: Stage) -> Stage:
    """XGenAddMaster (6.3.3): a stage that draws at random runs several times on one plan. The best run counts."""

    def best_run(candidate: Candidate) -> Candidate:
        best, misses = candidate, 0
        for _ in range(RUNS):
            found = stage(candidate)
            best, misses = (found, 0) if found[:2] < best[:2] else (best, misses + 1)
            if misses == PATIENCE:
                break
        return best

    return best_run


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
