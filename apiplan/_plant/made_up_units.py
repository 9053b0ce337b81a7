"""Units that the instance does not have, but that let other rules be kept as overlap and shutdowns are."""

from collections import defaultdict
from itertools import pairwise

from apiplan._model import Instance, Process, Resource
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import has_validity
from apiplan._model.resources import capacity_steps

Spans = list[tuple[float, float]]


class MadeUpUnits:
    """They are numbered after the real ones.

    A resource that one campaign at a time holds from its start to its end is a unit, which is down while there is too
    little of it. A process has a unit of its own if nothing else keeps it from overlapping itself, or if it has a time
    of approval. That unit is down while the process is not approved.
    """

    def __init__(self, instance: Instance) -> None:
        self._beyond = instance.horizon.end + instance.horizon.period_length
        #: By unit, real or made up: its shutdowns in order of time, with those that touch joined.
        self.shutdowns = _shutdowns(instance)
        #: The numbers of units, by the id of what they stand for.
        self.of_resource: dict[str, int] = {}
        self.of_process: dict[str, int] = {}
        amounts = _amounts(instance)
        for resource in instance.resources:
            if (down := self._down_as_unit(resource, amounts[resource.id])) is not None:
                self.of_resource[resource.id] = self._add(down)
        for process in instance.processes:
            if has_validity(process) or not (process.units or process.unit_pools or self.resources_of(process)):
                until = self._beyond if process.valid_until is None else process.valid_until
                self.of_process[process.id] = self._add([(0.0, process.valid_from), (until, self._beyond)])

    def resources_of(self, process: Process) -> list[int]:
        return [self.of_resource[n.resource] for n in process.needs if n.resource in self.of_resource and n.amount]

    def _add(self, down: Spans) -> int:
        self.shutdowns.append(_joined([(max(start, 0.0), min(end, self._beyond)) for start, end in down]))
        return len(self.shutdowns) - 1

    def _down_as_unit(self, resource: Resource, amounts: list[float] | None) -> Spans | None:
        if not amounts:
            return None
        steps, least, most = capacity_steps(resource), min(amounts), max(amounts)
        if any(capacity + 1e-6 >= least and not most <= capacity + 1e-6 < 2 * least for _, capacity in steps):
            return None
        ends = pairwise([*steps, (self._beyond, 0.0)])
        return [(start, end) for (start, capacity), (end, _) in ends if capacity + 1e-6 < least]


def _amounts(instance: Instance) -> dict[str, list[float] | None]:
    """By resource: what processes need of it, or None if one needs it for a part of a campaign or more than once."""
    amounts: dict[str, list[float] | None] = defaultdict(list)
    for process in instance.processes:
        seen = set()
        for need in (need for need in process.needs if need.amount):
            if need.during != "campaign" or need.resource in seen:
                amounts[need.resource] = None
            elif (known := amounts[need.resource]) is not None:
                known.append(need.amount)
            seen.add(need.resource)
    return amounts


def _shutdowns(instance: Instance) -> list[Spans]:
    spans: dict[str, Spans] = {unit.id: [] for unit in instance.units}
    for shutdown in sorted(instance.shutdowns, key=lambda shutdown: shutdown.start):
        span = shutdown.start, shutdown.end
        for unit in shutdown.units or spans:
            spans[unit].append(span)
    return [_joined(own) for own in spans.values()]


def _joined(ordered: Spans) -> Spans:
    joined: Spans = []
    for span in (span for span in ordered if span[1] - span[0] > TOLERANCE):
        if joined and span[0] <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], span[1])
        else:
            joined.append(span)
    return joined
