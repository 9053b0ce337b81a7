"""Sets of times within the horizon, as spans that are in order and do not overlap."""

from collections.abc import Iterable

import numpy as np

from apiplan._plant.tables import Floats

Span = tuple[float, float]


def gaps(spans: Iterable[Span], end: float) -> list[Span]:
    """What any spans leave free of the time from 0 to `end`."""
    free, free_from = [], 0.0
    for start, stop in [*sorted(spans), (end, end)]:
        if min(start, end) > free_from:
            free.append((free_from, min(start, end)))
        free_from = max(free_from, stop)
    return free


def union(sets: Iterable[list[Span]], end: float) -> list[Span]:
    return gaps(gaps({span for spans in sets for span in spans}, end), end)


def intersection(sets: Iterable[list[Span]], end: float) -> list[Span]:
    return gaps({gap for spans in sets for gap in gaps(spans, end)}, end)


def time_until(spans: list[Span], times: Floats) -> Floats:
    """How much of the spans lies before each time."""
    if not spans:
        return np.zeros(len(times))
    sums = np.cumsum([0.0, *(end - start for start, end in spans)])
    return np.asarray(np.interp(times, np.ravel(spans), np.repeat(sums, 2)[1:-1]), dtype=np.float64)
