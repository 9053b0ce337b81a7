"""A campaign in the model: optional, with its batches, its units and the moments between its phases."""

from itertools import accumulate
from typing import Any, NamedTuple

from benchmarks.cpsat.cmo.hours import Moment
from benchmarks.cpsat.cmo.plan import Campaign


class Freedom(NamedTuple):
    """How far a campaign may move, in hours of the clock. One of 0 batches is a spare slot."""

    reach: int
    resize: bool = False
    reassign: bool = False


class Slot:
    def __init__(self, model: Any, campaign: Campaign, freedom: Freedom, horizon: int) -> None:
        self._model, self.campaign, self.freedom = model, campaign, freedom
        self.stage = stage = campaign.stage
        hours, span = stage.hours, campaign.done - campaign.first
        last = min(hours.total - stage.cleaning, hours.worked(horizon - stage.qc))
        least, most = campaign.first, campaign.done
        if freedom.reach:
            least = max(stage.setup, min(hours.worked(hours.clock(least) - freedom.reach), least, last - span))
            most = min(last, max(hours.worked(hours.clock(most) + freedom.reach), least + span))
        if freedom.resize or (stage.unbroken and freedom.reach):
            span = stage.length

        def moment(shift: int, is_end: bool) -> Moment:
            since, until, hint = (least + span, most, campaign.done) if is_end else (least, most - span, campaign.first)
            return Moment(model, hours, since + shift, until + shift, hint + shift, is_end)

        self.start, self.first = moment(-stage.setup, False), moment(0, False)
        self.done, self.end = moment(0, True), moment(stage.cleaning, True)
        self.present, self.batches = model.new_constant(1), campaign.batches
        self.most = campaign.batches
        if freedom.resize:
            self.most = min(stage.most, (most - least - stage.length) // stage.cycle + 1)
            self.present, self.batches = model.new_bool_var(""), model.new_int_var(0, self.most, "")
            model.add_hint(self.present, campaign.batches > 0)
            model.add_hint(self.batches, campaign.batches)
            model.add(self.batches >= stage.fewest * self.present)
            model.add(self.batches <= self.most * self.present)
        if freedom.reach:
            self._link()
        self._choices = [{unit: self.present} for unit in campaign.units]
        if freedom.reassign:
            self._choices = [self._choose(pool, index) for index, pool in enumerate(stage.pools)]
        #: For each unit that it may take, whether it does.
        self.takes: dict[str, Any] = {}
        for unit in dict.fromkeys(unit for choice in self._choices for unit in choice):
            first, *others = (choice[unit] for choice in self._choices if unit in choice)
            self.takes[unit] = model.new_bool_var("") if others else first
            if others:
                model.add(self.takes[unit] == first + sum(others))

    def interval(self, begin: int, finish: int, present: Any) -> Any:
        """Between two of its four moments."""
        moments = self.start, self.first, self.done, self.end
        since, until = moments[begin], moments[finish]
        shortest = sum((self.stage.setup, self.stage.length, self.stage.cleaning)[begin:finish])
        size = self._model.new_int_var(shortest, max(shortest, until.latest - since.earliest), "")
        return self._model.new_optional_interval_var(since.clock, size, until.clock, present, "")

    def batches_if(self, *conditions: Any) -> Any:
        """A count that is 0 unless all the conditions hold."""
        model = self._model
        count, holds = model.new_int_var(0, self.most, ""), model.new_bool_var("")
        model.add(count <= self.batches)
        model.add(count <= self.most * holds)
        model.add(count >= 1).only_enforce_if(holds)
        for condition in conditions:
            model.add(condition(count) if callable(condition) else condition).only_enforce_if(holds)
        return count

    def done_by(self, time: int) -> Any:
        """At most the batches that have ended by then. They must not be unbroken."""
        if self.done.latest <= time or time < self.first.earliest + self.stage.length:
            return self.batches if self.done.latest <= time else 0
        left = self.stage.hours.worked(time) - self.stage.length - self.first.work
        return self.batches_if(lambda count: (count - 1) * self.stage.cycle <= left)

    def begun_before(self, time: int) -> Any:
        """At least the batches that start before then."""
        if self.done.latest <= time or time <= self.first.earliest:
            return self.batches if self.done.latest <= time else 0
        waits = self.first.work - self.stage.hours.worked(time)
        return self.batches - self.batches_if(lambda later: waits + (self.batches - later) * self.stage.cycle >= 0)

    def solved(self, solution: Any) -> Campaign:
        units = tuple(unit for choice in self._choices for unit, taken in choice.items() if solution.value(taken))
        return Campaign(self.stage, solution.value(self.first.work), solution.value(self.batches), units)

    def _choose(self, pool: list[str], index: int) -> dict[str, Any]:
        choice = {unit: self._model.new_bool_var("") for unit in pool}
        self._model.add(sum(choice.values()) == self.present)
        for unit, taken in choice.items():
            self._model.add_hint(taken, self.campaign.units[index : index + 1] == (unit,))
        return choice

    def _link(self) -> None:
        """Unbroken batches lie on a grid that starts anew in each window."""
        model, stage, first, done = self._model, self.stage, self.first, self.done
        model.add(self.start.work == first.work - stage.setup)
        model.add(self.end.work == done.work + stage.cleaning)
        rules = [done.work == first.work + (self.batches - 1) * stage.cycle + stage.length]
        if stage.unbroken:
            places = list(accumulate((length // stage.length for length in stage.hours.lengths), initial=0))
            idle = [work - at * stage.length for work, at in zip(stage.hours.worked_by_open, places, strict=False)]
            place = model.new_int_var(0, places[-1], "")
            rules = [
                first.work == place * stage.length + first.by_window(idle),
                done.work == (place + self.batches) * stage.length + done.by_window(idle),
                place < first.by_window(places[1:]),
                place + self.batches > done.by_window(places),
            ]
        for rule in rules:
            model.add(rule).only_enforce_if(self.present)
