"""The rows on the rules of a real plant."""

import math
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from apiplan import Instance, Plan, evaluate
from benchmarks import catalog
from benchmarks.measurement import ROOT
from benchmarks.plants import shift_plant
from benchmarks.runner import CPSAT
from benchmarks.search.effort import Effort, Limit
from benchmarks.search.quality import matched
from benchmarks.suite.jobs import PEERS, cost, job, millions
from benchmarks.suite.report import Line

CASES = ROOT / "tests" / "real_plant" / "cases"
EARLY, FULL = Limit(2, 50_000), Limit(20, 500_000)
FIRST_PLAN_SECONDS, MOST_SPREAD, MOST_MEGABYTES = 1, 1.5, 300
#: The one plant that the CP-SAT peer is made for.
PEER_PLANT = "cmo-small"
RESTATED = {"ti-hs-1111": Limit(1, 100_000), "ti-2a": Limit(10, 700_000), "realistic-1": Limit(10, 700_000)}
#: Each restatement, and what makes the plain form the same problem.
FORMS = {"+resources": "", "+firm-orders": "+no-backlog", "+pauses": ""}
PROJECT = Limit(10, 300_000)
#: The gap that is allowed, in per cent, by the start of a project's name.
PROJECT_GAPS = {"j30": 3, "j60": 5}


def cases(effort: Effort) -> Iterator[Line]:
    names = sorted(path.name.removesuffix(".plan.json") for path in CASES.glob("*.plan.json"))
    files = {name: (CASES / f"{name}.json", CASES / f"{name}.plan.json") for name in names}
    given = {name: (str(plant), Instance.read(plant), Plan.read(plan)) for name, (plant, plan) in files.items()}
    yield matched(effort, given, "best")


def shifts(effort: Effort) -> Iterator[Line]:
    yield matched(effort, {str(n): (f"shifts-{n}", *shift_plant(n)) for n in effort.plants(300, 100)}, "planted")


def cmo(effort: Effort) -> Iterator[Line]:
    for row in catalog.rows(catalog.DATA / "cmo.csv")[: effort.plant_count]:
        name, seeds = row["instance"], effort.seeds(8, 2)
        yield from _early(effort, name)
        runs = [effort.runner(effort.job(name, FULL, seed)) for seed in seeds]
        best, worst = min(map(cost, runs)), max(map(cost, runs))
        spread = _above(worst, best)
        what, figure = f"{effort.label(FULL)}: best to worst of {len(runs)}", f"{millions(best)} to {millions(worst)}"
        yield Line(what, f"{figure}; {spread:.2f} %", f"{MOST_SPREAD} %", spread <= MOST_SPREAD)
        if row["best_known"]:
            known = float(row["best_known"])
            above, target = _above(worst, known), f"{millions(known)} + {MOST_SPREAD} %"
            yield Line("the worst above the best known cost", f"{above:+.2f} %", target, above <= MOST_SPREAD)
        peak = max(figures.peak_megabytes for figures in runs)
        yield Line("peak memory", f"{peak:.0f} MB", f"under {MOST_MEGABYTES} MB", peak < MOST_MEGABYTES)
        if name == PEER_PLANT and effort.runner.can_run(peer := job(name, FULL.seconds, method=CPSAT)):
            yield Line(f"{PEERS[CPSAT]}, {FULL.seconds:g} s", millions(cost(effort.runner(peer))))


def _early(effort: Effort, name: str) -> Iterator[Line]:
    """A run ends as soon as it beats the witness."""
    witness = evaluate(catalog.load(name), catalog.witness(name)).total_cost
    enough = witness - 1e-9 * abs(witness)
    runs = [effort.run(name, EARLY, seed, until_cost=enough) for seed in effort.seeds(3, 1)]
    first = max(figures.first_feasible for figures in runs)
    what = f"`{name}`: first plan, slowest of {len(runs)}"
    yield Line(what, f"{first:.2f} s", f"{FIRST_PLAN_SECONDS} s", first <= FIRST_PLAN_SECONDS)
    worst = max(map(cost, runs))
    figure = f"after {max(figures.trace[-1][0] for figures in runs):.2f} s" if worst <= enough else millions(worst)
    yield Line(
        f"{effort.label(EARLY)}: cheaper than the witness", figure, f"under {millions(witness)}", worst <= enough
    )


def restated(effort: Effort) -> Iterator[Line]:
    seeds = effort.seeds(3, 1)
    for name, limit in RESTATED.items():
        forms = dict.fromkeys([*FORMS.values(), *FORMS])
        means = {form: fmean(cost(effort.run(name + form, limit, seed)) for seed in seeds) for form in forms}
        for form, plain in FORMS.items():
            above = _above(means[form], means[plain])
            what = f"`{name}{form}` above `{name}{plain}`, {effort.label(limit)}: mean of {len(seeds)}"
            yield Line(what, f"{above:+.2f} %" if above < math.inf else "no plan", "0.5 %", above <= 0.5)


def projects(folder: Path, effort: Effort) -> Iterator[Line]:
    """The projects among the outside plants, with resources for what they borrow."""
    for row in catalog.rows(folder / "best.csv"):
        name, best = row["instance"], float(row["best"])
        if allowed := PROJECT_GAPS.get(name.partition("_")[0]):
            plant = f"{folder / name}.json+with-resources"
            costs = [cost(effort.run(plant, PROJECT, seed)) for seed in effort.seeds(3, 1)]
            what, above = f"`{name}`, {effort.label(PROJECT)}: worst of {len(costs)}", _above(max(costs), best)
            figure = f"{max(costs):,g}; {above:+.2f} %" if above < math.inf else "no plan"
            yield Line(what, figure, f"{best:,g} + {allowed} %", above <= allowed)


def _above(money: float, reference: float) -> float:
    """In per cent, and infinite where either stands for no plan."""
    return 100 * (money - reference) / abs(reference) if reference < math.inf else math.inf
