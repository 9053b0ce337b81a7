"""The jobs of an earlier plan, which lots like to be again. The compiled side is in homes.pxd."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apiplan._model.identity import is_pinned, same_time, successors
from apiplan._plant.tables import TOLERANCE, Floats
from apiplan._solve.annealing.genes import GENE, Genes

#: The record Home of state.pxd.
HOME = np.dtype(
    [
        ("lot", np.uintp),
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


class Homes:
    def __init__(self, homes: Iterable[Home], prices: Floats) -> None:
        self._homes = sorted(homes)
        #: By recipe: what it costs to add, remove or change a lot.
        self.prices = prices
        self.records = np.array([(0, h.start, h.process, h.batches, *h[3:]) for h in self._homes], dtype=HOME)
        #: By recipe, and one more: the index of its first home.
        self.first = np.searchsorted(self.records["recipe"], np.arange(len(prices) + 1)).astype(np.intc)

    def astray(self, genes: Genes) -> NDArray[np.intp]:
        """The places of the lots that are new, moved or resized."""
        if not len(self.records):
            return np.arange(len(genes))
        homes = self.records[genes["home"] - 1]
        differs = (homes["batches"] != genes["batches"]) | (np.abs(homes["start"] - genes["start"]) > TOLERANCE)
        return np.flatnonzero(differs | (genes["home"] == 0))

    def settle(self, genes: Genes) -> Genes:
        """Gives each lot the home that is nearest, and adds the pinned lots that are missing."""
        lots = [Home(*lot) for lot in genes[["recipe", "start", "batches"]].tolist()]
        tenants = successors([home._replace(pin_start=False, pin_batches=False) for home in self._homes], lots)
        missing = [index for index, home in enumerate(self._homes) if is_pinned(home) and index not in tenants]
        added = np.zeros(len(missing), GENE)
        for name in ("recipe", "start", "batches"):
            added[name] = self.records[name][missing]
        added["key"], added["home"], added["stays"] = added["start"], np.array(missing) + 1, True
        genes = genes.copy()
        genes["home"] = genes["stays"] = 0
        places = list(tenants.values())
        genes["home"][places] = np.array(list(tenants)) + 1
        genes["stays"][places] = [same_time(self._homes[home].start, lots[lot].start) for home, lot in tenants.items()]
        return np.concatenate([genes, added], dtype=GENE)
