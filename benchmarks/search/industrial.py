"""The row on the industrial plants. Its targets are figures that the search has reached before."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.measurement import Measurement
from benchmarks.search.effort import Effort, Limit
from benchmarks.search.growth import first_plan
from benchmarks.suite.jobs import cost, millions
from benchmarks.suite.report import Line

SHORT, LONG, TENFOLD = Limit(5, 700_000), Limit(60, 8_000_000), Limit(300, 1_000_000)
#: The cost after the short and the long limit, and moves a second.
REACHED = {
    "ti-1": (156.729e6, 156.638e6, 100_000),
    "ti-2a": (768.127e6, 767.923e6, 145_000),
    "ti-2b": (768.695e6, 768.354e6, 139_000),
}
FIRST_PLAN_SECONDS = 0.1
TENFOLD_COST, TENFOLD_FIRST_PLAN_SECONDS = 7681.07e6, 0.56


def industrial(effort: Effort) -> Iterator[Line]:
    """Under work limits the long runs are left out, and that of the tenfold plant is too short for its target."""
    for name, (short, long, pace) in REACHED.items():
        runs = [effort.run(name, SHORT, seed) for seed in effort.seeds(3, 1)]
        yield _cost(f"`{name}`, {effort.label(SHORT)}", runs, short)
        if effort.timed:
            runs = [effort.run(name, LONG, seed) for seed in effort.seeds(3, 1)]
            yield _cost(effort.label(LONG), runs, long)
        yield _first_plan(effort, name, FIRST_PLAN_SECONDS)
        moves = fmean(0 if figures.refused else figures.pace for figures in runs)
        yield Line("moves a second", f"{moves:,.0f}", f"{pace:,}", moves >= pace)
    ten = effort.runner(effort.job("ti-2a+copies", TENFOLD))
    line = _cost(f"`ti-2a+copies`, {effort.label(TENFOLD)}", [ten], TENFOLD_COST)
    yield line if effort.timed or not ten.feasible else Line(line.what, line.figure)
    yield _first_plan(effort, "ti-2a+copies", TENFOLD_FIRST_PLAN_SECONDS)
    if not ten.refused:
        yield Line("moves a second; peak memory", f"{ten.pace:,.0f}; {ten.peak_megabytes:.0f} MB")


def _cost(what: str, runs: list[Measurement], target: float) -> Line:
    mean = fmean(map(cost, runs))
    figure = f"{millions(mean)}; {100 * (mean / target - 1):+.3f} %"
    return Line(f"{what}: mean of {len(runs)}", figure, millions(target), mean <= target)


def _first_plan(effort: Effort, name: str, target: float) -> Line:
    seconds = first_plan(effort, name)
    return Line("first plan", f"{seconds:.3f} s", f"{target:g} s", seconds <= target)
