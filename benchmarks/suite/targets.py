"""The rows on the TI instances."""

import math
from collections.abc import Iterator
from statistics import fmean

from benchmarks.runner import Runner
from benchmarks.suite.jobs import INDUSTRIAL, PEERS, SEEDS, SMALL, cost, gap, job, millions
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


def industrial(run: Runner) -> Iterator[Line]:
    """The peers alone: `benchmarks.search` has apiplan's own costs."""
    for name in INDUSTRIAL:
        for method, peer in PEERS.items():
            what = f"{name.upper()}, 60 s, {peer}: cost; gap to the best known"
            if not run.can_run(task := job(name, 60, method=method)):
                yield Line(what, "not run")
            elif (figures := run(task)).refused:
                yield Line(what, "refused as too large")
            else:
                yield Line(what, f"{millions(cost(figures))}; {gap(name, figures):.3f} %")


def threads(run: Runner) -> Iterator[Line]:
    """Runs with one and with two threads take turns, so that both meet the same noise."""
    for name in INDUSTRIAL:
        pairs = [[run(job(name, 10, seed, threads=count)).pace for count in (1, 2)] for seed in range(PAIRS)]
        one, two = map(fmean, zip(*pairs, strict=True))
        ratios = [both / alone for alone, both in pairs]
        figure = f"{two / one:.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
        yield Line(f"{name.upper()}, 10 s, {PAIRS} seeds: two threads against one", figure, "1.8", two >= 1.8 * one)


def _gaps(gaps: list[float]) -> str:
    found = [each for each in gaps if each < math.inf]
    missing = f"; no plan for {len(gaps) - len(found)}" if len(found) < len(gaps) else ""
    return f"mean {fmean(found):.3f} %, worst {max(found):.3f} %{missing}" if found else "no plan"
