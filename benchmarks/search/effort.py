"""How long each run is, and how many there are."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from benchmarks.measurement import Job, Measurement
from benchmarks.runner import Runner


class Limit(NamedTuple):
    """The time limit that a target names, and the work limit that stands in for it."""

    seconds: float
    work: int


@dataclass(frozen=True)
class Effort:
    runner: Runner
    timed: bool
    #: Seeds of the search for each plant, and plants of each generator. None leaves the count to the row.
    seed_count: int | None = None
    plant_count: int | None = None
    #: None is the default method of `solve`.
    method: str | None = None

    def seeds(self, timed: int, quick: int) -> range:
        return range(self.seed_count or (timed if self.timed else quick))

    def plants(self, timed: int, quick: int) -> range:
        return range(self.plant_count or (timed if self.timed else quick))

    def label(self, limit: Limit) -> str:
        return f"{limit.seconds:g} s" if self.timed else f"{limit.work:,} moves"

    def job(self, instance: str, limit: Limit, seed: int = 0, **options: Any) -> Job:
        options |= {"time_limit": limit.seconds} if self.timed else {"work_limit": limit.work}
        options |= {"method": self.method} if self.method else {}
        return Job(instance, {"seed": seed, "threads": 2} | options)

    def run(self, instance: str, limit: Limit, seed: int = 0, **options: Any) -> Measurement:
        return self.runner(self.job(instance, limit, seed, **options), here=True)
