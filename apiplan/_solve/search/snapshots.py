"""Plans outside the search, and the ways in which two of them are combined."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apiplan._solve.jobs import Jobs

Records = NDArray[np.void]
#: By recipe: whether it is meant.
Marks = NDArray[np.bool_]

#: The record Saved of board.pxd.
SAVED = np.dtype(
    [
        ("start", np.float64),
        ("latest", np.float64),
        ("wish", np.float64),
        ("choice", np.int64),
        *((name, np.intc) for name in ("recipe", "batches", "mode", "main", "home", "tag", "lifted", "moved")),
    ]
)
JOB_FIELDS = ["recipe", "start", "batches", "choice"]


class Snapshot(NamedTuple):
    """A plan with its score. Its fault is 0 if it is feasible."""

    fault: float
    cost: float
    records: Records

    @property
    def score(self) -> tuple[float, float]:
        return self.fault, self.cost

    @property
    def jobs(self) -> Jobs:
        return tuple(np.sort(self.records[JOB_FIELDS], order="start").tolist())

    def is_better_than(self, other: "Snapshot", by: float = 0) -> bool:
        if abs(self.fault - other.fault) > 1e-9 * max(self.fault, other.fault):
            return self.fault < other.fault
        return self.cost < other.cost - by - 1e-11 * abs(other.cost)


def records_of(jobs: Jobs) -> Records:
    records = np.zeros(len(jobs), SAVED)
    if jobs:
        records[JOB_FIELDS] = list(jobs)
    records["home"], records["moved"] = -1, True
    return records


def grafted(records: Records, donor: Records, recipes: Marks, lifted: bool) -> Records:
    """The jobs of the marked recipes are the donor's. If `lifted`, they look for new places on their units."""
    taken = donor[recipes[donor["recipe"]]]
    taken["lifted"], taken["moved"] = lifted, True
    return np.concatenate([records[~recipes[records["recipe"]]], taken])


def with_change(records: Records, before: Records, after: Records) -> Records:
    """Repeats the change from `before` to `after` in a plan that descends from the same one."""
    _, old, new = np.intersect1d(before["tag"], after["tag"], return_indices=True)
    fields = ["start", "wish", "batches", "mode", "choice"]
    kept = before["tag"][old[before[fields][old] == after[fields][new]]]
    outdated = np.setdiff1d(np.concatenate([before["tag"], after["tag"]]), kept)
    changed = after[~np.isin(after["tag"], kept)]
    changed["moved"] = True
    return np.concatenate([records[~np.isin(records["tag"], outdated)], changed])
