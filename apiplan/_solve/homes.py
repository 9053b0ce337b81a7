"""The jobs of an earlier plan, which a replan likes to keep."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apiplan._model.identity import is_pinned, successors
from apiplan._plant.tables import TOLERANCE, Floats

#: The record Home of the compiled code.
HOME = np.dtype(
    [
        ("job", np.uintp),
        ("start", np.float64),
        *((name, np.intc) for name in ("recipe", "batches", "pin_start", "pin_batches")),
    ]
)


class Home(NamedTuple):
    #: A recipe.
    process: int
    start: float
    batches: int
    pin_start: bool = False
    pin_batches: bool = False


class HomeTable:
    def __init__(self, homes: Iterable[Home], prices: Floats) -> None:
        self._homes = sorted(homes)
        #: By recipe: what it costs to add, remove or change a job.
        self.prices = prices
        self.records = np.array([(0, h.start, h.process, h.batches, *h[3:]) for h in self._homes], dtype=HOME)
        #: By recipe, and one more: the index of its first home.
        self.first = np.searchsorted(self.records["recipe"], np.arange(len(prices) + 1)).astype(np.intc)
        self.pin_count = sum(map(is_pinned, self._homes))

    def _changed(self, jobs: NDArray[np.void], indices: NDArray[np.intc]) -> NDArray[np.intp]:
        """The places of the jobs that are new, moved or resized. `indices` holds the home of each, or -1."""
        if not len(self.records):
            return np.arange(len(jobs))
        homes = self.records[indices]
        differs = (homes["batches"] != jobs["batches"]) | (np.abs(homes["start"] - jobs["start"]) > TOLERANCE)
        return np.flatnonzero(differs | (indices < 0))

    def _match(self, jobs: Sequence[Home]) -> tuple[dict[int, int], list[int]]:
        """The place of the nearest job by the index of each home that gets one, and the pinned homes that get none."""
        places = successors([home._replace(pin_start=False, pin_batches=False) for home in self._homes], jobs)
        return places, [index for index, home in enumerate(self._homes) if is_pinned(home) and index not in places]
