"""The jobs of an earlier plan, which lots like to be again. The compiled side is in homes.pxd."""

import numpy as np
from numpy.typing import NDArray

from apiplan._model.identity import same_time
from apiplan._solve.annealing.genes import GENE, Genes
from apiplan._solve.homes import Home, HomeTable


class Homes(HomeTable):
    def astray(self, genes: Genes) -> NDArray[np.intp]:
        return self._changed(genes, genes["home"] - 1)

    def settle(self, genes: Genes) -> Genes:
        """Gives each lot the home that is nearest, and adds the pinned lots that are missing."""
        lots = [Home(*lot) for lot in genes[["recipe", "start", "batches"]].tolist()]
        tenants, missing = self._match(lots)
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
