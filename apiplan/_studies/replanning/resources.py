"""Changes to the capacity of a resource, and who holds it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from apiplan._check.resources import capacity_at, holds_by_resource
from apiplan._check.timing import Timetable
from apiplan._model import Resource, Violation
from apiplan._model.limits import TOLERANCE


def with_capacity(resource: Resource, start: float, end: float | None, new: Callable[[float], float]) -> Resource:
    """From `start` until `end`, or for good, each capacity becomes the `new` one."""
    times = sorted({start, *(row.time for row in resource.changes), *([] if end is None else [end])})
    steps = [
        (time, new(old) if start <= time and (end is None or time < end) else old)
        for time, old in zip(times, capacity_at(resource, np.array(times)).tolist(), strict=True)
    ]
    return _with_steps(resource, steps)


def left_by(timetable: Timetable, opening: float) -> list[Resource]:
    """What these campaigns leave of each resource, from the opening on."""
    resources = []
    for resource, holds in zip(timetable.instance.resources, holds_by_resource(timetable), strict=True):
        times = np.unique(np.maximum([opening, *holds.start, *holds.end, *(c.time for c in resource.changes)], opening))
        left = np.maximum(capacity_at(resource, times) - holds.use_at(times), 0).tolist()
        resources.append(_with_steps(replace(resource, capacity=left[0]), list(zip(times.tolist(), left, strict=True))))
    return resources


def _with_steps(resource: Resource, steps: Sequence[tuple[float, float]]) -> Resource:
    before = [resource.capacity, *(capacity for _, capacity in steps)]
    return replace(resource, changes=[step for step, old in zip(steps, before, strict=False) if step[1] != old])


def holds_in(violation: Violation, timetable: Timetable) -> list[tuple[int, float, float]]:
    """The campaign, the start and the end of each hold on the resource that is lacking, at that time."""
    time, names = (violation.time or 0.0) + TOLERANCE, [resource.id for resource in timetable.instance.resources]
    holds = holds_by_resource(timetable)[names.index(violation.resource or "")]
    rows = (holds.start <= time) & (time < holds.end) & (holds.amount > 0)
    return list(zip(*(column[rows].tolist() for column in holds[:3]), strict=True))


def parties_to(violation: Violation, timetable: Timetable) -> list[int]:
    """The campaigns of a violation. For lack of a resource, those are all that hold it then."""
    if violation.resource is None:
        return list(violation.campaigns)
    return sorted({campaign for campaign, _, _ in holds_in(violation, timetable)})
