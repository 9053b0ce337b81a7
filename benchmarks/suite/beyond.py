"""The rows on other plants, other budgets and single stages."""

import math
from collections.abc import Iterator
from statistics import fmean

from benchmarks import catalog
from benchmarks.runner import Runner
from benchmarks.suite.jobs import INDUSTRIAL, SEEDS, cost, job, millions
from benchmarks.suite.report import Line

#: No default was tuned on these seeds.
UNSEEN = ["ti-1+varied-100", "ti-2b+varied-100", "realistic-100", "realistic-103"]


def unseen(run: Runner) -> Iterator[Line]:
    for name in UNSEEN:
        ours, theirs = cost(run(job(name, 5))), cost(run(job(name, 60, method="dissertation")))
        met = ours <= theirs and ours < math.inf
        yield Line(f"`{name}`, 5 s", millions(ours), f"{millions(theirs)}, the pipeline at 60 s", met)


def units(run: Runner) -> Iterator[Line]:
    for name, what, money in (("ti-2a", "TI-2A", 1), ("ti-2a+rescaled", "in cents, days and tonnes", catalog.CENTS)):
        costs = [cost(run(job(name, 10, seed))) / money for seed in SEEDS]
        yield Line(f"{what}, 10 s, three seeds", f"{millions(min(costs))} to {millions(max(costs))}")


def budgets(run: Runner) -> Iterator[Line]:
    for seconds, seeds in ((1, SEEDS), (600, SEEDS[:1])):
        mean = fmean(cost(run(job("ti-2b", seconds, seed))) for seed in seeds)
        yield Line(f"TI-2B, {seconds} s, {'one seed' if len(seeds) == 1 else 'three seeds'}", millions(mean))


def shifting(run: Runner) -> Iterator[Line]:
    for name in INDUSTRIAL:
        passes = run(job(name, 60, method="dissertation")).shifts
        gain, seconds = (fmean([each[column] for each in passes] or [0]) for column in (0, 1))
        figure = f"{len(passes)} plans; each gains {gain:,.0f} in {seconds:.1f} s"
        yield Line(f"{name.upper()}: the shifting MILP in the pipeline's 60 s", figure)
