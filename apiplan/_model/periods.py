"""When the periods of a horizon end. Before and after it, they have the usual length."""

import math
from bisect import bisect_left
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE


class Periods(NamedTuple):
    usual_length: float
    #: Empty where all have the usual length.
    ends: tuple[float, ...]

    def end_of(self, period: int) -> float:
        if period <= 0 or not self.ends:
            return period * self.usual_length
        return self.ends[min(period, len(self.ends)) - 1] + max(period - len(self.ends), 0) * self.usual_length

    def ended_by(self, time: float) -> int:
        """The last period that ends up to and at a time."""
        time += TOLERANCE
        if time < 0 or not self.ends:
            return math.floor(time / self.usual_length)
        return bisect_left(self.ends, time) + max(math.floor((time - self.ends[-1]) / self.usual_length), 0)
