"""When things happen, for the second evaluator. It goes through all pauses afresh for each question."""

import itertools
import math

SAME_TIME = 1e-6


class Clock:
    """The working time of some units. Nothing pauses outside the horizon."""

    def __init__(self, instance, units):
        names = {unit.calendar for unit in instance.units if unit.id in units}
        calendars, end = [row for row in instance.calendars if row.id in names], instance.horizon.end
        cuts = sorted({0, end, *(time for row in calendars for time in _edges(row, end) if 0 < time < end)})
        self.pauses = [
            (since, until)
            for since, until in itertools.pairwise(cuts)
            if not all(_is_open(row, (since + until) / 2) for row in calendars)
        ]

    def worked(self, time):
        return time - sum(min(until, time) - since for since, until in self.pauses if since < time)

    def begin(self, work):
        """The time at which a step begins after so much working time."""
        for since, until in self.pauses:
            work += until - since if work >= since - SAME_TIME else 0
        return work

    def finish(self, work):
        for since, until in self.pauses:
            work += until - since if work > since + SAME_TIME else 0
        return work

    def unbroken(self, work, length):
        """Put off to the end of each pause that would fall into the step."""
        time = self.begin(work)
        for since, until in self.pauses:
            if time < until - SAME_TIME and since < time + length - SAME_TIME:
                time, work = until, self.worked(until)
        return work


def _edges(calendar, end):
    turns = range(math.ceil(end / calendar.cycle) if calendar.open else 0)
    weekly = [
        turn * calendar.cycle + time for turn in turns for span in calendar.open for time in (span.start, span.end)
    ]
    return weekly + [time for span in calendar.closed for time in (span.start, span.end)]


def _is_open(calendar, time):
    if any(span.start <= time < span.end for span in calendar.closed):
        return False
    return not calendar.open or any(span.start <= time % calendar.cycle < span.end for span in calendar.open)


class Run:
    """A campaign, with the times of each of its batches. A negative number of them is none."""

    def __init__(self, campaign, process, clock):
        self.process, self.start, self.batches = process, campaign.start, campaign.batches
        self.chosen, self.units = campaign.chosen_units, process.units + campaign.chosen_units
        self.family = process.family or process.id
        begun = clock.worked(self.start)
        due = ready = done = begun + process.setup_time
        works = []
        for _ in range(self.batches):
            works.append(clock.unbroken(due, process.batch_time) if process.unbroken else due)
            due, done = works[-1] + (process.cycle_time or process.batch_time), works[-1] + process.batch_time
        #: The working time at which the first batch starts.
        self.first = works[0] if works else ready
        self.batch_starts = [clock.begin(work) for work in works]
        self.batch_ends = [clock.finish(work + process.batch_time) for work in works]
        self.made, self.end = clock.finish(done), clock.finish(done + process.cleaning_time)
        self.cleaning = min(clock.begin(done), self.end)
        self.phases = {
            "campaign": (self.start, self.end),
            "setup": (clock.begin(begun), clock.finish(ready)),
            "batches": (clock.begin(self.first), self.made),
            "cleaning": (self.cleaning, self.end),
        }
