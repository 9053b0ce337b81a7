"""Writes what is left of the running campaigns into the new instance and plan.

What can no longer change becomes a part of the instance, so that it holds for every plan: the units are shut down and
the crews are taken until the next batch begins. The other batches stay a campaign, whose derived process has no set-up.
"""

from collections.abc import Iterator
from dataclasses import replace

from apiplan._model import Campaign, Flow, Need, Process, Shutdown
from apiplan._model.identity import batch_id, same_time
from apiplan._model.limits import MAX_ID_LENGTH
from apiplan._studies.replanning.names import derived_name, is_derived_name
from apiplan._studies.replanning.resources import with_capacity
from apiplan._studies.replanning.revision import Revision
from apiplan._studies.rolling.running import Batch, Progress, Stage


class Rests:
    def __init__(self, progress: Progress, revision: Revision) -> None:
        """The `revision` is of the shifted instance."""
        self._progress, self._origin, self._revision = progress, progress.origin, revision
        #: By the place in the old plan of the campaign that each is left of.
        self.campaigns: dict[int, Campaign] = {}
        #: Whether a derived process gives what it has not taken the inputs for.
        self.lack_inputs = False
        for chain in progress.running:
            handed = self._own_products(chain)
            for stage in chain:
                self._hold(stage)
                if stage.has_rest:
                    self.campaigns[stage.index] = self._rest_of(stage, chain, handed)

    def _own_products(self, chain: list[Stage]) -> dict[str, str]:
        """The makers and users of a zero-wait product must agree. With copies, the recipes remain free to change."""
        products, names = self._revision.products, {}
        for flow in (flow for stage in chain if stage.has_rest for flow in stage.process.outputs):
            if products[flow.product].zero_wait and flow.product not in names:
                name = names[flow.product] = derived_name(flow.product, products)
                products[name] = replace(products[flow.product], id=name)
        return names

    def _hold(self, stage: Stage) -> None:
        origin, revision = self._origin, self._revision
        if self._progress.has_begun(stage) and origin.is_before(stage.end):
            if not stage.units:  # a process must not overlap itself
                process = revision.processes[stage.process.id]
                free = max(process.valid_from, origin.shifted(stage.end))
                free = free if process.valid_until is None else min(free, process.valid_until)
                revision.processes[process.id] = replace(process, valid_from=free)
            elif origin.is_before(stage.resumes):
                revision.shutdowns.append(Shutdown(0, origin.shifted(stage.resumes), stage.units))
        for need, start, end in self._settled_holds(stage):
            if need.amount and origin.is_before(end) and end > start:
                revision.resources[need.resource] = with_capacity(
                    revision.resources[need.resource],
                    origin.clipped(start),
                    origin.shifted(end),
                    lambda capacity, taken=need.amount: max(0.0, capacity - taken),  # type: ignore[misc]
                )

    def _settled_holds(self, stage: Stage) -> Iterator[tuple[Need, float, float]]:
        """What it holds and its rest does not."""
        times, index, start = stage.timetable, stage.index, stage.campaign.start
        spans = {
            "campaign": (start, stage.resumes if self._progress.has_begun(stage) else start),
            "setup": (times.setup_start[index], start if self._is_whole(stage) else times.setup_end[index]),
            "batches": (times.first_batch_start[index], min(stage.resumes, times.last_batch_end[index])),
            "cleaning": (times.cleaning_start[index], start if stage.has_rest else stage.end),
        }
        for need in stage.process.needs:
            since, until = spans[need.during]
            yield need, float(since), float(until)

    def _is_whole(self, stage: Stage) -> bool:
        return not (stage.settled or self._progress.has_begun(stage))

    def _rest_of(self, stage: Stage, chain: list[Stage], handed: dict[str, str]) -> Campaign:
        """A stage that has not begun keeps its start, and its set-up lasts through the batches that are settled."""
        origin, old, process = self._origin, stage.campaign, stage.process
        has_begun = self._progress.has_begun(stage)
        rest = replace(
            old,
            start=origin.clipped(stage.resumes if has_begun else old.start),
            batches=old.batches - stage.settled,
            earlier_batches=old.earlier_batches + stage.settled,
        )
        if not self._is_whole(stage):
            waits = self._revision.times(rest).work_between(rest.start, origin.clipped(stage.resumes))
            needs = [need for need in process.needs if need.during != "setup"]
            process = replace(process, setup_time=origin.tidy(waits), needs=needs)
        inputs = [
            f for f in process.inputs if not self._revision.products[f.product].zero_wait or _is_fed(stage, f, chain)
        ]
        self.lack_inputs |= len(inputs) < len(process.inputs)
        return self._revision.derive(
            rest,
            setup_time=process.setup_time,
            setup_cost=0 if has_begun else process.setup_cost,
            setup_penalty=0 if has_begun else process.setup_penalty,
            needs=process.needs,
            inputs=[(handed.get(flow.product, flow.product), flow.quantity) for flow in inputs],
            outputs=[(handed.get(flow.product, flow.product), flow.quantity) for flow in process.outputs],
        )

    def finishing(self, batch: Batch, outputs: list[Flow]) -> Campaign:
        """A campaign that only gives these outputs of a batch that is under way, just when that ends."""
        name, time = derived_name(batch.process.id, self._revision.processes), self._origin.shifted(batch.end)
        self._revision.processes[name] = Process(
            name, batch_time=time, max_batches=1, valid_until=time, outputs=outputs
        )
        self.lack_inputs = True
        was_finishing = is_derived_name(batch.process.id) and batch.campaign.batches == 1 and "/" in batch.campaign.id
        own_id = batch.campaign.id if was_finishing else batch_id(batch.campaign, batch.number)[-MAX_ID_LENGTH:]
        return Campaign(name, 0, 1, id=own_id, pin_start=True, pin_batches=True)


def _is_fed(stage: Stage, flow: Flow, chain: list[Stage]) -> bool:
    """Whether the rest of another stage hands it this zero-wait product."""
    times = stage.timetable
    return any(
        other.has_rest
        and same_time(times.first_end_work[other.index], times.first_start_work[stage.index])
        and any(output.product == flow.product for output in other.process.outputs)
        for other in chain
    )
