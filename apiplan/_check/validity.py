"""The rule `validity`: a campaign lies wholly inside the time in which its process is approved."""

import math
from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import Floats, floats, places
from apiplan._check.cache import per_instance
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import has_validity


def check_validity(timetable: Timetable) -> Iterator[Violation]:
    valid_from, valid_until = (times[timetable.process] for times in _approvals(timetable.instance))
    start, say = timetable.start, Wording(timetable)
    outside = np.maximum(valid_from - start, timetable.end - valid_until)
    for index in places(outside > TOLERANCE):
        since = start[index] if start[index] < valid_from[index] else max(start[index], valid_until[index])
        message = (
            f"{say.campaign(index)} lies {say.length(outside[index])} outside the time in which its process is approved"
        )
        yield Violation(Rule.VALIDITY, message, (index,), time=since, amount=outside[index])


@per_instance
def _approvals(instance: Instance) -> tuple[Floats, Floats]:
    """A process that names neither time is always approved, so that a start before 0 breaks `horizon` alone."""
    return (
        floats([p.valid_from if has_validity(p) else -math.inf for p in instance.processes]),
        floats([math.inf if p.valid_until is None else p.valid_until for p in instance.processes]),
    )
