"""The replans of one roll, which share its limits."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from apiplan._model import Campaign, Instance, Plan
from apiplan._model.assumption import Assumption
from apiplan._model.events import Disruption
from apiplan._model.result import ReplanResult, StopReason
from apiplan._solve.options import Options
from apiplan._studies.replanning.run import Replanning


class Searches:
    """Its time counts from its making."""

    def __init__(self, options: Options, reached: Sequence[Campaign]) -> None:
        """`reached` is as for a replan, in the old horizon's time."""
        self._options, self._reached, self._began = options, reached, time.monotonic()
        self._deadline = options.time_limit
        self.work = self.charged_changes = 0
        self.change_price = 0.0
        self.stopped_by = StopReason.FINISHED
        self.assumptions: list[Assumption] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def reserve(self, seconds: float) -> None:
        """For what follows the last search. That is of little use without a plan, so most of the time remains."""
        self._deadline -= min(seconds, self._deadline / 3)

    def may_go_on(self) -> bool:
        """Even to prepare a search takes time."""
        if self.stopped_by in (StopReason.CANCELLED, StopReason.INTERRUPTED):
            return False
        if self.seconds >= self._deadline:
            self.stopped_by = StopReason.TIME_LIMIT
            return False
        return True

    def run(
        self,
        instance: Instance,
        plan: Plan,
        disruption: Disruption,
        *,
        price: float | None,
        share: float,
        callback: Callable[[ReplanResult], object] | None,
    ) -> ReplanResult:
        """With that share of what is left of the limits."""
        options = self._options
        work = None if options.work_limit is None else math.ceil(share * max(0, options.work_limit - self.work))
        limits = replace(options, time_limit=share * max(0.0, self._deadline - self.seconds), work_limit=work)
        result = Replanning(instance, plan, disruption, price, limits, self._reached).finish(callback)
        self.work += result.work
        self.assumptions += [row for row in result.assumptions if row not in self.assumptions]
        if result.change_price:
            self.change_price = result.change_price
            self.charged_changes += result.difference.changes - result.free_changes
        self.stopped_by = result.stopped_by or self.stopped_by
        return result
