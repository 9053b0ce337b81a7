"""Working time in whole hours: as a table, and as a variable of the model."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Any

from benchmarks.cpsat.features import Row, whole


class Hours:
    """The windows in which some calendars are all open."""

    def __init__(self, calendars: list[Row], end: int) -> None:
        is_open = [True] * end
        for calendar in calendars:
            if calendar.get("open"):
                spans, cycle = _spans(calendar["open"]), whole(calendar["cycle"], 1)
                week = [any(start <= hour < until for start, until in spans) for hour in range(cycle)]
                is_open = [was and week[hour % cycle] for hour, was in enumerate(is_open)]
            for start, until in _spans(calendar.get("closed", [])):
                for hour in range(max(0, start), min(until, end)):
                    is_open[hour] = False
        self._worked = list(accumulate(is_open, initial=0))
        self.total = self._worked[-1]
        #: When each window opens, by the clock and in working time.
        self.opens = [next(hours) for state, hours in groupby(range(end), is_open.__getitem__) if state]
        self.worked_by_open = [self._worked[time] for time in self.opens]
        self.lengths = [b - a for a, b in zip(self.worked_by_open, [*self.worked_by_open[1:], self.total], strict=True)]

    def worked(self, time: int) -> int:
        return self._worked[max(0, min(time, len(self._worked) - 1))]

    def window(self, work: int, is_end: bool) -> int:
        """An end at a pause lies before it, and a start after it."""
        return max(0, (bisect_left if is_end else bisect_right)(self.worked_by_open, work) - 1)

    def clock(self, work: int, is_end: bool = False) -> int:
        window = self.window(work, is_end)
        return self.opens[window] + work - self.worked_by_open[window]


def _spans(rows: list[Row]) -> list[tuple[int, int]]:
    return [(whole(row.get("start", 0), 1), whole(row["end"], 1)) for row in rows]


class Moment:
    """A start or an end between two working times. A literal for each pause says whether it is over."""

    def __init__(self, model: Any, hours: Hours, least: int, most: int, hint: int, is_end: bool) -> None:
        self._hours, self._first = hours, hours.window(least, is_end)
        self.earliest, self.latest = hours.clock(least, is_end), hours.clock(most, is_end)
        self._past: list[Any] = []
        self.work: Any = least
        self.clock: Any = self.earliest
        self.hint = max(least, min(hint, most))
        if least == most:
            return
        self.work, self.clock = model.new_int_var(least, most, ""), model.new_int_var(self.earliest, self.latest, "")
        model.add_hint(self.work, self.hint)
        for opens in hours.worked_by_open[self._first + 1 : hours.window(most, is_end) + 1]:
            self._past.append(is_past := model.new_bool_var(""))
            model.add(self.work >= opens + is_end).only_enforce_if(is_past)
            model.add(self.work < opens + is_end).only_enforce_if(~is_past)
        lost = [time - work for time, work in zip(hours.opens, hours.worked_by_open, strict=True)]
        model.add(self.clock == self.work + self.by_window(lost))

    def by_window(self, values: Sequence[int]) -> Any:
        """The value of the window in which it lies."""
        steps = ((values[at + 1] - values[at], is_past) for at, is_past in enumerate(self._past, self._first))
        return values[self._first] + sum(step * is_past for step, is_past in steps if step)

    def on(self, wider: Hours) -> Any:
        """In the working time of a calendar that is open whenever its own is."""
        if wider is self._hours:
            return self.work
        windows = zip(self._hours.opens, self._hours.worked_by_open, strict=True)
        return self.work + self.by_window([wider.worked(time) - work for time, work in windows])
