"""Ties the jobs of a plan to those of an earlier one. The rule is in stability.pxd."""

import numpy as np
from numpy.typing import NDArray

from apiplan._model.identity import same_time
from apiplan._solve.homes import Home, HomeTable
from apiplan._solve.search.board import FIRM_MODE
from apiplan._solve.search.snapshots import Records, records_of


class Homes(HomeTable):
    def changed(self, records: Records) -> NDArray[np.intp]:
        return self._changed(records, records["home"])

    def settle(self, records: Records) -> Records:
        """Gives each job the nearest home, and adds the pinned jobs that are missing. Those at home stay there."""
        places, missing = self._match([Home(*job) for job in records[["recipe", "start", "batches"]].tolist()])
        places |= {index: place for place, index in enumerate(missing, len(records))}
        records = np.concatenate([records, records_of(tuple(self._homes[index][:3] for index in missing))])
        records["home"] = -1
        for index, place in places.items():
            home, record = self._homes[index], records[place]
            record["home"] = index
            if home.pin_start or same_time(home.start, record["start"]):
                record["mode"], record["wish"], record["start"] = FIRM_MODE, home.start, home.start
        return records
