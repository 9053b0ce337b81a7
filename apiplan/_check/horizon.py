"""The rule `horizon`: a campaign starts at 0 or later, and is cleaned and released by the end of the last period."""

from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import Floats, floats, places
from apiplan._check.cache import per_instance
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.limits import TOLERANCE


def check_horizon(timetable: Timetable) -> Iterator[Violation]:
    start, say = timetable.start, Wording(timetable)
    for index in places(start < -TOLERANCE):
        message = f"{say.campaign(index)} starts {say.length(-start[index])} before time 0"
        yield Violation(Rule.HORIZON, message, (index,), time=start[index], amount=-start[index])

    released = timetable.last_batch_end + _longest_qc_times(timetable.instance)[timetable.process]
    done = np.maximum(timetable.end, released)
    late = done - timetable.periods.horizon_end
    for index in places(late > TOLERANCE):
        message = (
            f"{say.campaign(index)} is cleaned and released at {say.time(done[index])}, "
            f"{say.length(late[index])} after the horizon ends"
        )
        yield Violation(Rule.HORIZON, message, (index,), time=done[index], amount=late[index])


@per_instance
def _longest_qc_times(instance: Instance) -> Floats:
    qc_time = {product.id: product.qc_time for product in instance.products}
    return floats([max([qc_time[flow.product] for flow in p.outputs], default=0.0) for p in instance.processes])
