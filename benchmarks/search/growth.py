"""The rows on how time grows with the plant, and memory with the number of solves."""

import math
from collections.abc import Iterator
from statistics import median

from benchmarks.search.effort import Effort, Limit
from benchmarks.suite.report import Line

FIRST_PLAN = Limit(60, 2_000_000)
#: Plants, and the same with ten times the products.
PAIRS = {"ti-2a": "ti-2a+copies", "realistic-100": "realistic-100+120-families"}
#: About tenfold.
MOST_GROWTH = 12
SOLVES, EACH_SOLVE, MOST_MEGABYTES = 100, Limit(0.25, 2_000), 150


def first_plan(effort: Effort, name: str) -> float:
    """The median of the seconds until a feasible plan."""
    runs = [effort.run(name, FIRST_PLAN, seed, until_feasible=True) for seed in effort.seeds(3, 1)]
    return median(figures.first_feasible for figures in runs)


def scaling(effort: Effort) -> Iterator[Line]:
    for small, large in PAIRS.items():
        one, ten = first_plan(effort, small), first_plan(effort, large)
        growth = ten / one if one < math.inf else math.inf
        figure = f"{growth:.1f} times: {one:.3f} s and {ten:.3f} s"
        yield Line(f"first plan of `{small}` and `{large}`", figure, f"{MOST_GROWTH} times", growth <= MOST_GROWTH)


def memory(effort: Effort) -> Iterator[Line]:
    figures = effort.runner(effort.job("ti-2a", EACH_SOLVE, solves=SOLVES))
    what = f"{SOLVES} solves of `ti-2a` in one process, {effort.label(EACH_SOLVE)} each: peak"
    met = figures.peak_megabytes < MOST_MEGABYTES and not figures.refused
    yield Line(what, f"{figures.peak_megabytes:.0f} MB", f"under {MOST_MEGABYTES} MB", met)
