"""The rule `batches`: a campaign has from `min_batches` to `max_batches` batches."""

from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import Ints, ints, places
from apiplan._check.cache import per_instance
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.limits import MAX_BATCHES


def check_batches(timetable: Timetable) -> Iterator[Violation]:
    least, most = _limits(timetable.instance)
    process, batches, say = timetable.process, timetable.batches, Wording(timetable)
    outside = np.maximum(least[process] - batches, batches - most[process])
    for index in places(outside > 0):
        message = (
            f"{say.campaign(index)} has {batches[index]} batches, "
            f"{say.amount(outside[index])} outside what its process allows"
        )
        yield Violation(Rule.BATCHES, message, (index,), time=timetable.start[index], amount=outside[index])


@per_instance
def _limits(instance: Instance) -> tuple[Ints, Ints]:
    processes = instance.processes
    return ints([p.min_batches for p in processes]), ints([p.max_batches or MAX_BATCHES for p in processes])
