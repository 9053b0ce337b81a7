"""Routes: one process, or several that hand a zero-wait product down the line and so run as one."""

from collections.abc import Iterator
from typing import NamedTuple

from apiplan import Campaign, Process
from apiplan._model.process import duration

Route = tuple[Process, ...]


class Run(NamedTuple):
    """A campaign that holds its process and not just the id."""

    process: Process
    start: float
    batches: int

    @property
    def end(self) -> float:
        return self.start + duration(self.process, self.batches)

    def batch_starts(self) -> Iterator[float]:
        first = self.start + self.process.setup_time
        return (first + batch * self.process.batch_time for batch in range(self.batches))

    def campaign(self) -> Campaign:
        return Campaign(self.process.id, self.start, self.batches)


def sizes(route: Route) -> range:
    """The batch counts that every process of the route allows. At least one of them must have a limit."""
    most = min(process.max_batches for process in route if process.max_batches)
    return range(max(process.min_batches for process in route), most + 1)


def runs(route: Route, first_batch: float, batches: int) -> list[Run]:
    """The route's campaigns, where its first process begins its first batch at the given time."""
    return [
        Run(process, first_batch + lag * process.batch_time - process.setup_time, batches)
        for lag, process in enumerate(route)
    ]
