"""Working time in whole hours, and where it puts the phases of a campaign."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from apiplan import Calendar, Campaign, Process


class Run(NamedTuple):
    process: Process
    chosen_units: tuple[str, ...]
    #: The start and the end of each batch, and of each phase that a need may name.
    batches: list[tuple[int, int]]
    phases: dict[str, tuple[int, int]]

    @property
    def units(self) -> tuple[str, ...]:
        return (*self.process.units, *self.chosen_units)

    @property
    def campaign(self) -> Campaign:
        return Campaign(self.process.id, self.phases["campaign"][0], len(self.batches), chosen_units=self.chosen_units)


class WorkingHours:
    """The hours in which some calendars are all open, with room for a campaign that overruns the horizon."""

    def __init__(self, calendars: Iterable[Calendar], end: int) -> None:
        hours = np.arange(end)
        is_open = np.ones(end, dtype=bool)
        for calendar in calendars:
            if calendar.open:
                within = hours % calendar.cycle
                is_open &= np.any([(span.start <= within) & (within < span.end) for span in calendar.open], axis=0)
            for span in calendar.closed:
                is_open[round(span.start) : round(span.end)] = False
        is_open = np.append(is_open, np.ones(end, dtype=bool))
        #: The hours worked by each time, and the time at which each working hour begins.
        self.worked: list[int] = [0, *is_open.cumsum().tolist()]
        self.begins: list[int] = np.flatnonzero(is_open).tolist()

    def span(self, start: int, end: int) -> tuple[int, int]:
        return self.begins[start], self.begins[end - 1] + 1

    def run(self, process: Process, chosen_units: tuple[str, ...], start: int, count: int) -> Run:
        """A campaign that starts at this working time."""
        length, ready = round(process.batch_time), start + round(process.setup_time)
        starts, due = [], ready
        for _ in range(count):
            while process.unbroken and self.begins[due + length - 1] - self.begins[due] >= length:
                due += 1
            starts.append(due)
            due += round(process.cycle_time) or length
        done = starts[-1] + length
        end = done + round(process.cleaning_time)
        phases = {
            "campaign": (start, end),
            "setup": (start, ready),
            "batches": (starts[0], done),
            "cleaning": (done, end),
        }
        batches = [self.span(at, at + length) for at in starts]
        return Run(process, chosen_units, batches, {name: self.span(*span) for name, span in phases.items()})
