"""The jobs of an earlier plan, which a replan likes to keep. The rule is in stability.pxd."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apiplan._model.identity import is_pinned, same_time, successors
from apiplan._model.limits import TOLERANCE
from apiplan._plant.tables import Floats
from apiplan._solve.search.board import FIRM_MODE
from apiplan._solve.search.snapshots import JOB_FIELDS, Records, records_of

#: The record Home of the compiled code.
HOME = np.dtype(
    [
        ("job", np.uintp),
        ("start", np.float64),
        ("choice", np.int64),
        *((name, np.intc) for name in ("recipe", "batches", "pin_start", "pin_batches")),
    ]
)


class Home(NamedTuple):
    #: A recipe, under the name that `successors` reads.
    process: int
    start: float
    batches: int
    choice: int
    pin_start: bool = False
    pin_batches: bool = False


class Homes:
    def __init__(self, homes: Iterable[Home], prices: Floats) -> None:
        self._homes = sorted(homes)
        #: By recipe: what it costs to add, remove or change a job.
        self.prices = prices
        rows = [(0, h.start, h.choice, h.process, h.batches, h.pin_start, h.pin_batches) for h in self._homes]
        self.records = np.array(rows, dtype=HOME)
        #: By recipe, and one more: the index of its first home.
        self.first = np.searchsorted(self.records["recipe"], np.arange(len(prices) + 1)).astype(np.intc)
        self.pin_count = sum(map(is_pinned, self._homes))

    def changed(self, records: Records) -> NDArray[np.intp]:
        """The places of the jobs that are new, moved or resized."""
        if not len(self.records):
            return np.arange(len(records))
        homes = self.records[records["home"]]
        differs = (homes["batches"] != records["batches"]) | (np.abs(homes["start"] - records["start"]) > TOLERANCE)
        return np.flatnonzero(differs | (homes["choice"] != records["choice"]) | (records["home"] < 0))

    def settle(self, records: Records) -> Records:
        """Gives each job the nearest home, and adds the pinned jobs that are missing. Those at home stay there."""
        jobs = [Home(*job) for job in records[JOB_FIELDS].tolist()]
        places = successors([Home(*home[:4]) for home in self._homes], jobs)
        missing = [index for index, home in enumerate(self._homes) if is_pinned(home) and index not in places]
        places |= {index: place for place, index in enumerate(missing, len(records))}
        records = np.concatenate([records, records_of(tuple(self._homes[index][:4] for index in missing))])
        records["home"] = -1
        for index, place in places.items():
            home, record = self._homes[index], records[place]
            record["home"] = index
            if home.pin_start:
                record["choice"] = home.choice
            if home.pin_start or same_time(home.start, record["start"]):
                record["mode"], record["wish"], record["start"] = FIRM_MODE, home.start, home.start
        return records
