"""The points in time at which a relaxation looks at the plant."""

import numpy as np

from apiplan._model.limits import TOLERANCE
from apiplan._plant.tables import Tables


class Grid:
    """Buckets that join `joined` periods, counted from the last, or that split each period into `parts`.

    Point 0 is time 0. Bucket b lies between the points b and b + 1.
    """

    def __init__(self, tables: Tables, *, joined: int = 1, parts: int = 1) -> None:
        ticks = [0, *range(tables.periods * parts, 0, -joined)[::-1]]
        self.buckets = len(ticks) - 1
        self.array = np.interp(np.array(ticks) / parts, np.arange(tables.periods + 1), tables.period_ends)
        self.times: list[float] = self.array.tolist()
        self.lengths: list[float] = np.diff(self.array).tolist()
        #: For each point, the period that ends there or that it lies in.
        self.periods = [-(-tick // parts) for tick in ticks]
        self.period_ends = [point for point, tick in enumerate(ticks) if tick and tick % parts == 0]

    def earlier(self, delay: float) -> list[int]:
        """For each point, the first point that is at most `delay` before it."""
        points: list[int] = np.searchsorted(self.array, self.array - delay - TOLERANCE / 1000).tolist()
        return points
