"""The campaigns that run at the origin: which of their batches are under way, and which are still to be planned."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from apiplan._check.timing import Timetable
from apiplan._model import Campaign, Instance, Plan, Process
from apiplan._studies.replanning.chains import chains_of
from apiplan._studies.replanning.times import units_of
from apiplan._studies.rolling.origin import Origin


class Batch(NamedTuple):
    campaign: Campaign
    process: Process
    #: Within the campaign, from 0.
    number: int
    start: float
    end: float


@dataclass(frozen=True)
class Stage:
    """A campaign of the old plan, with its times."""

    campaign: Campaign
    process: Process
    timetable: Timetable
    index: int
    #: Its batches that are over or under way. In a zero-wait chain, a batch is under way once any stage has begun it.
    settled: int

    @property
    def units(self) -> tuple[str, ...]:
        return units_of(self.process, self.campaign)

    @property
    def end(self) -> float:
        return float(self.timetable.end[self.index])

    @property
    def has_rest(self) -> bool:
        return self.settled < self.campaign.batches

    @property
    def resumes(self) -> float:
        """The start of its first batch that is not settled, or else its end."""
        first = self.timetable.first_batch[self.index]
        return float(self.timetable.batch_start[first + self.settled]) if self.has_rest else self.end

    def settled_batches(self) -> Iterator[Batch]:
        first = self.timetable.first_batch[self.index]
        times = (
            each[first : first + self.settled].tolist()
            for each in (self.timetable.batch_start, self.timetable.batch_end)
        )
        for number, (start, end) in enumerate(zip(*times, strict=True)):
            yield Batch(self.campaign, self.process, number, start, end)


class Progress:
    """How far a plan has come. Each of its campaigns has an id."""

    def __init__(self, instance: Instance, plan: Plan, origin: Origin) -> None:
        self.instance, self.plan, self.origin = instance, plan, origin
        self._timetable = Timetable(instance, plan)
        #: Chains of which a stage has begun and a stage has not ended.
        self.running: list[list[Stage]] = []
        self.future: list[Stage] = []
        past: list[Stage] = []
        places = {campaign.id: index for index, campaign in enumerate(plan.campaigns)}
        for chain in chains_of(instance, plan.campaigns):
            stages = self._stages([places[campaign.id] for campaign in chain])
            if not any(map(self.has_begun, stages)):
                self.future += stages
            elif any(origin.is_before(stage.end) for stage in stages):
                self.running.append(stages)
            else:
                past += stages
        #: In the order of their starts.
        self.stages = sorted(
            [*past, *(stage for chain in self.running for stage in chain), *self.future],
            key=lambda stage: (stage.campaign.start, stage.index),
        )

    def has_begun(self, stage: Stage) -> bool:
        return self.origin.is_after(stage.campaign.start)

    def _stages(self, chain: list[int]) -> list[Stage]:
        """Once all batches of a chain are under way, a stage that has begun none of them stays a campaign."""
        timetable = self._timetable
        begun = [
            sum(map(self.origin.is_after, timetable.batch_start[first : first + count].tolist()))
            for first, count in zip(timetable.first_batch[chain], timetable.count[chain], strict=True)
        ]
        most = max(begun)
        return [
            Stage(
                self.plan.campaigns[index],
                self.instance.processes[timetable.process[index]],
                timetable,
                index,
                most if own or most < timetable.count[index] else 0,
            )
            for index, own in zip(chain, begun, strict=True)
        ]
