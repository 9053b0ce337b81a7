"""How much of the demand a plan serves on time."""

from typing import NamedTuple

import numpy as np

from apiplan._model import Evaluation
from apiplan._plant.tables import Floats, Tables
from apiplan._solve.explanation.deficits import backlog_of


class Service(NamedTuple):
    """Both are products x periods."""

    demand: Floats
    late: Floats
    """The part of each period's demand that is not served at its end. Older demand is served first."""

    def level(self, product: int | None = None) -> float | None:
        """The share of the quantity that is on time, of one product or of all. None without demand."""
        rows = slice(None) if product is None else product
        total = float(self.demand[rows].sum())
        return 1 - float(self.late[rows].sum()) / total if total else None


def service_of(tables: Tables, evaluation: Evaluation) -> Service:
    demand = np.diff(tables.due, axis=1)
    return Service(demand, np.minimum(demand, backlog_of(evaluation)))
