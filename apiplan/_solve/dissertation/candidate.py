"""A plan that the heuristics keep while they go on working."""

from typing import NamedTuple

from apiplan._solve.dissertation.schedule import Schedule
from apiplan._solve.jobs import Jobs


class Candidate(NamedTuple):
    """A copy of a schedule. Of two candidates the smaller is the better."""

    lateness: float
    cost: float
    jobs: Jobs

    @classmethod
    def of(cls, schedule: Schedule) -> "Candidate":
        return cls(*schedule.score(), schedule.snapshot())
