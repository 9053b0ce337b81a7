"""What the charts of resources draw, as JSON data."""

from typing import Any

import numpy as np

from apiplan._check.resources import capacity_at, holds_by_resource
from apiplan._formats.report.subject import Subject
from apiplan._model.faults import printable


def resource_data(subject: Subject) -> list[dict[str, Any]]:
    """`use` and `capacity` hold from each of the `times` on. The last time is the horizon's end."""
    rows, end = [], subject.instance.horizon.end
    for resource, holds in zip(subject.instance.resources, holds_by_resource(subject.timetable), strict=True):
        edges = np.concatenate([[0.0, end, *(row.time for row in resource.changes)], holds.start, holds.end])
        times = np.unique(edges.clip(0, end))
        levels = np.round([holds.use_at(times), capacity_at(resource, times)], 9) + 0.0
        is_step = np.r_[True, np.diff(levels[:, :-1]).any(axis=0), True]
        use, capacity = levels[:, is_step].tolist()
        rows.append(
            {"name": printable(resource.id), "times": times[is_step].tolist(), "use": use, "capacity": capacity}
        )
    return rows
