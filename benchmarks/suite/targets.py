"""The rows that have a target on the TI instances."""

import math
from collections.abc import Iterator
from statistics import fmean

from benchmarks.runner import Runner
from benchmarks.suite.jobs import INDUSTRIAL, PEERS, REFERENCES, SEEDS, SMALL, cost, gap, job, millions
from benchmarks.suite.report import Line

#: Speed is noisy, so threads are compared on this many pairs of runs.
PAIRS = 10


def small(run: Runner) -> Iterator[Line]:
    gaps = [gap(name, run(job(name, 5, seed))) for seed in SEEDS for name in SMALL]
    yield Line("TI-HS, 5 s: mean gap to the best known", _gaps(gaps), "0.05 %", fmean(gaps) <= 0.05)
    for method, peer in PEERS.items():
        if not run.can_run(job(SMALL[0], 5, method=method)):
            yield Line(peer, "not run")
            continue
        gaps = [gap(name, run(job(name, 5, method=method))) for name in SMALL]
        if method == "dissertation":
            yield Line(peer, _gaps(gaps), "0.75 %", fmean(gaps) <= 0.75)
        else:
            yield Line(peer, _gaps(gaps))


def small_long(run: Runner) -> Iterator[Line]:
    gaps = [gap(name, run(job(name, 30))) for name in SMALL]
    within = sum(each <= 0.05 for each in gaps)
    yield Line("TI-HS, 30 s: within 0.05 %", f"{within}; {_gaps(gaps)}", f"all {len(SMALL)}", within == len(SMALL))


def industrial(run: Runner) -> Iterator[Line]:
    for name in INDUSTRIAL:
        runs = [run(job(name, 60, seed)) for seed in SEEDS]
        mean, shares = fmean(map(cost, runs)), [_share(name, cost(figures)) for figures in runs]
        figure = f"{millions(mean)}; {_share(name, mean):.3f} ({min(shares):.3f} to {max(shares):.3f})"
        yield Line(f"{name.upper()}, 60 s: cost; share of the prototype's gap", figure, "0.9", fmean(shares) <= 0.9)
        first = max(figures.first_feasible or math.inf for figures in runs)
        figure = f"{first:.2f} s; {max(figures.peak_megabytes for figures in runs):.0f} MB"
        yield Line("first plan; peak memory", figure, "2 s", first <= 2)
        for method, peer in PEERS.items():
            if not run.can_run(task := job(name, 60, method=method)):
                yield Line(peer, "not run")
            elif (figures := run(task)).refused:
                yield Line(peer, "refused as too large")
            else:
                yield Line(peer, f"{millions(cost(figures))}; {_share(name, cost(figures)):.3f}")


def quick(run: Runner) -> Iterator[Line]:
    for name in INDUSTRIAL:
        ours, theirs = cost(run(job(name, 5))), cost(run(job(name, 60, method="dissertation")))
        figure = f"{millions(ours)}; {_share(name, ours):.3f}"
        yield Line(f"{name.upper()}, 5 s", figure, f"{millions(theirs)}, the pipeline at 60 s", ours <= theirs)


def large(run: Runner) -> Iterator[Line]:
    ten, one = run(job("ti-2a+copies", 300)), run(job("ti-2a", 60))
    above = 100 * (cost(ten) / (10 * (REFERENCES["ti-2a"].prototype_cost or math.nan)) - 1)
    figure = f"{millions(cost(ten))}; {above:+.3f} %"
    yield Line("ten copies of TI-2A, 300 s: cost; against ten prototypes", figure, "+0.5 %", above <= 0.5)
    first = ten.first_feasible or math.inf
    yield Line("first plan", f"{first:.2f} s", "20 s", first <= 20)
    yield Line("peak memory", f"{ten.peak_megabytes:.0f} MB", "1,000 MB", ten.peak_megabytes < 1000)
    ratio = one.pace / ten.pace
    figure = f"{ratio:.2f} ({ten.pace:,.0f} and {one.pace:,.0f} moves/s)"
    yield Line("time for a move, against one copy", figure, "2", ratio <= 2)


def threads(run: Runner) -> Iterator[Line]:
    """Runs with one and with two threads take turns, so that both meet the same noise."""
    for name in INDUSTRIAL:
        pairs = [[run(job(name, 10, seed, threads=count)).pace for count in (1, 2)] for seed in range(PAIRS)]
        one, two = map(fmean, zip(*pairs, strict=True))
        ratios = [both / alone for alone, both in pairs]
        figure = f"{two / one:.2f} ({min(ratios):.2f} to {max(ratios):.2f}); {two:,.0f} and {one:,.0f} moves/s"
        yield Line(f"{name.upper()}, 10 s, {PAIRS} seeds: two threads against one", figure, "1.8", two >= 1.8 * one)


def _share(name: str, money: float) -> float:
    return REFERENCES[name].share_of_prototype_gap(money) or 0.0


def _gaps(gaps: list[float]) -> str:
    found = [each for each in gaps if each < math.inf]
    missing = f"; no plan for {len(gaps) - len(found)}" if len(found) < len(gaps) else ""
    return f"mean {fmean(found):.3f} %, worst {max(found):.3f} %{missing}" if found else "no plan"
