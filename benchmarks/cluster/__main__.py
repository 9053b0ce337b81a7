"""Measures scenarios and a solve on a Dask cluster on loopback, whose workers have one thread each."""

import argparse
import time
from collections.abc import Callable
from statistics import fmean, median
from typing import Any

import apiplan
from apiplan import DemandScaled, PricesScaled, Scenario, ShutdownAdded, TimesScaled, UnitAdded
from apiplan._model.changes import PlantChange
from apiplan._model.moment import Moment
from apiplan._studies.scenarios.editing import Past, edited
from benchmarks.cluster.loopback import LoopbackCluster

SEEDS = range(3)
CHANGES: dict[str, PlantChange] = {
    "demand +10 %": DemandScaled(1.1),
    "demand -20 %": DemandScaled(0.8),
    "prices +20 %": PricesScaled(1.2),
    "times +5 %": TimesScaled(1.05),
    "a second U4": UnitAdded("U13", like="U4"),
    "U4 down for 500 hours": ShutdownAdded(15_000, 15_500, ["U4"]),
    "nothing": PricesScaled(1),
}
INSTANCE = apiplan.example("ti-2a")


def _seconds(scenarios: list[Scenario], **options: Any) -> float:
    began = time.perf_counter()
    comparison = apiplan.solve_scenarios(INSTANCE, scenarios, **options)
    assert not any(result.error for result in comparison.results)
    return time.perf_counter() - began


def throughput() -> None:
    """Runs on one and on two workers take turns, so that both meet the same noise."""
    scenarios = [Scenario(name, [change]) for name, change in CHANGES.items()]
    with LoopbackCluster() as one, LoopbackCluster() as two:
        one.add_workers(1)
        two.add_workers(2)
        for seed in SEEDS:
            alone, both = (
                _seconds(scenarios, cluster=each.address, seeds=2, seed=seed, work_per_run=150_000)
                for each in (one, two)
            )
            print(f"18 runs, seed {seed}: {alone:.1f} s on one worker, {both:.1f} s on two: {alone / both:.2f} times")


def overhead() -> None:
    """Runs without any work. The caller's share is what limits a large cluster."""
    plan = apiplan.solve(INSTANCE, time_limit=2).plan
    scenarios = [Scenario(str(step), [PricesScaled(1 + step / 100)]) for step in range(1, 20)]
    with LoopbackCluster() as cluster:
        cluster.add_workers(1)
        for name, where in (("one Dask worker", {"cluster": cluster.address}), ("this machine's processes", {})):
            figures = []
            for _ in SEEDS:
                own = time.process_time()
                figures.append((_seconds(scenarios, plan=plan, work_per_run=0, **where), time.process_time() - own))
            wall, caller = (1000 * median(column) / 60 for column in zip(*figures, strict=True))
            print(f"{name}: {wall:.0f} ms for a run, with {caller:.0f} ms of the caller's processor")


def warm_start() -> None:
    plans = [apiplan.solve(INSTANCE, time_limit=5, seed=seed).plan for seed in SEEDS]
    for name, change in CHANGES.items():
        changed = edited(INSTANCE, change, Past(Moment(0, 0), []))
        cold = [apiplan.solve(changed, time_limit=3, seed=seed) for seed in SEEDS]
        warm = [apiplan.improve(changed, plans[seed], time_limit=3, seed=seed) for seed in SEEDS]
        print(f"{name}: {_mean(warm)} from the base plan, {_mean(cold)} from nothing", flush=True)


def rounds() -> None:
    instance = apiplan.example("ti-2b")
    with LoopbackCluster() as cluster:
        cluster.add_workers(2)
        for name, options in (
            ("two workers", {"cluster": cluster.address}),
            ("two threads", {}),
            ("one", {"threads": 1}),
        ):
            results = [apiplan.solve(instance, time_limit=30, seed=seed, **options) for seed in SEEDS]
            print(
                f"TI-2b, 30 s, {name}: {_mean(results)}, in at most {max(r.seconds for r in results):.2f} s", flush=True
            )


def _mean(results: list[apiplan.Result]) -> str:
    return f"{fmean(result.cost for result in results) / 1e6:.3f} M" + " (infeasible)" * any(
        not result.feasible for result in results
    )


ROWS: dict[str, Callable[[], None]] = {
    "throughput": throughput,
    "overhead": overhead,
    "warm-start": warm_start,
    "rounds": rounds,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cluster", description=__doc__, allow_abbrev=False)
    parser.add_argument("--row", action="append", choices=ROWS, help="may be given several times (default: all)")
    for row in parser.parse_args().row or ROWS:
        ROWS[row]()
