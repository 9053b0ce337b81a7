"""The runs that the rows share."""

import math
from typing import Any

from benchmarks import catalog
from benchmarks.measurement import Job, Measurement
from benchmarks.runner import CPSAT

SEEDS = (0, 1, 2)
SMALL, INDUSTRIAL = catalog.select(["ti-hs"]), catalog.select(["industrial"])
PEERS = {CPSAT: "CP-SAT with neighbourhood search", "exact": "exact MILP", "dissertation": "dissertation's pipeline"}


def job(instance: str, seconds: float, seed: int = 0, method: str = "anneal", **options: Any) -> Job:
    return Job(instance, {"time_limit": seconds, "seed": seed, "threads": 2, "method": method} | options)


def cost(figures: Measurement) -> float:
    return figures.cost if figures.feasible else math.inf


def gap(instance: str, figures: Measurement) -> float:
    """In per cent."""
    return catalog.gap(instance, cost(figures))


def millions(money: float) -> str:
    return f"{money / 1e6:,.3f} M" if money < math.inf else "no plan"
