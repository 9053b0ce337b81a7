"""The rows on feasibility and cost, on plants of many kinds."""

import math
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, median

from apiplan import Instance, Plan, evaluate
from benchmarks import catalog
from benchmarks.plants import planted_plant
from benchmarks.search.effort import Effort, Limit
from benchmarks.suite.jobs import SMALL, cost, gap, millions
from benchmarks.suite.report import Line

LOADED = Limit(10, 400_000)
OUTSIDE = Limit(10, 300_000)
PLANTED = Limit(1, 100_000)
TIGHT = Limit(10, 1_000_000)
TI_HS = Limit(0.25, 40_000)
#: No default was tuned on the tight plants from this seed on.
FIRST_TIGHT_SEED = 2000


def loaded(effort: Effort) -> Iterator[Line]:
    for row in catalog.rows(catalog.DATA / "loaded.csv"):
        costs = [cost(effort.run(row["instance"], LOADED, seed)) for seed in effort.seeds(8, 2)]
        what = f"`{row['instance']}`, {effort.label(LOADED)}: best to worst of {len(costs)}"
        figure = f"{millions(min(costs))} to {millions(max(costs))}"
        if row["best_known"]:
            best = float(row["best_known"])
            above = 100 * (max(costs) / best - 1)
            yield Line(what, f"{figure}; {above:+.2f} %", f"{millions(best)} + 1 %", above <= 1)
        else:
            yield Line(what, figure, "no best cost is known", None if max(costs) < math.inf else False)


def outside(folder: Path, effort: Effort) -> Iterator[Line]:
    """A file that `best.csv` does not list, such as a shop with a hard deadline, only needs a feasible plan."""
    best = {row["instance"]: float(row["best"]) for row in catalog.rows(folder / "best.csv")}
    names = {path.stem for path in folder.glob("*.json") if not path.stem.endswith(".plan")}
    gaps = []
    for name in sorted(names | set(best)):
        costs = [cost(effort.run(str(folder / f"{name}.json"), OUTSIDE, seed)) for seed in effort.seeds(1, 1)]
        what, found = f"`{name}`, {effort.label(OUTSIDE)}", max(costs) < math.inf
        figure = f"{max(costs):,.1f}" if found else "no plan"
        if name in best:
            own = [100 * (each - best[name]) / abs(best[name]) for each in costs]
            gaps += own
            yield Line(what, f"{figure}; {max(own):+.2f} %", f"{best[name]:,g} + 5 %", max(own) <= 5)
        else:
            yield Line(what, figure, "a feasible plan", found)
    if gaps:
        yield Line("mean gap", f"{fmean(gaps):.2f} %", "2 %", fmean(gaps) <= 2)


def planted(effort: Effort) -> Iterator[Line]:
    yield matched(effort, {str(n): (f"planted-{n}", *planted_plant(n)) for n in effort.plants(300, 100)}, "planted")


def matched(effort: Effort, plants: dict[str, tuple[str, Instance, Plan]], kind: str) -> Line:
    """Whether the search does as well as a given plan. Each label has a catalog name, its plant and that plan."""
    seeds, misses = effort.seeds(1, 1), []
    for label, (name, instance, plan) in plants.items():
        given = evaluate(instance, plan).total_cost
        enough = given + 1e-6 + 1e-9 * abs(given)
        worst = max(cost(effort.run(name, PLANTED, seed, until_cost=enough)) for seed in seeds)
        if worst > enough:
            excess = f"{100 * (worst - given) / max(abs(given), 1):+.2f} %" if worst < math.inf else "no plan"
            misses.append(f"{label} ({excess})")
    what = f"{len(plants)} plants, {effort.label(PLANTED)}: dearer than the {kind} plan"
    return Line(what, _listed(misses), "none", not misses)


def tight(effort: Effort) -> Iterator[Line]:
    times = {}
    for number in (FIRST_TIGHT_SEED + offset for offset in effort.plants(100, 30)):
        runs = [effort.run(f"tight-{number}", TIGHT, seed, until_feasible=True) for seed in effort.seeds(1, 1)]
        times[number] = max(figures.first_feasible for figures in runs)
    misses = [str(number) for number, time in times.items() if time == math.inf]
    figure = f"{_listed(misses)}; median {median(times.values()):.2f} s"
    yield Line(f"{len(times)} plants, {effort.label(TIGHT)}: without a plan", figure, "none", not misses)


def ti_hs(effort: Effort) -> Iterator[Line]:
    gaps = {name: max(gap(name, effort.run(name, TI_HS, seed)) for seed in effort.seeds(1, 1)) for name in SMALL}
    misses = [name.removeprefix("ti-hs-") for name, each in gaps.items() if each > 0.05]
    figure = f"{_listed(misses)}; mean {fmean(gaps.values()):.3f} %, worst {max(gaps.values()):.3f} %"
    yield Line(f"{len(gaps)} plants, {effort.label(TI_HS)}: over 0.05 % above the best", figure, "none", not misses)


def _listed(misses: list[str]) -> str:
    return f"{len(misses)}: {', '.join(misses)}" if misses else "none"
