"""The time at which a plan is looked at, and what is settled by then."""

from typing import NamedTuple

from apiplan._model.horizon import Horizon, periods_of
from apiplan._model.plan import Campaign


class Moment(NamedTuple):
    now: float = 0.0
    #: Nothing new starts before this, which is `now` or later.
    opening: float = 0.0

    def is_frozen(self, campaign: Campaign) -> bool:
        return self.opening > 0 and campaign.start < self.opening

    def periods_over(self, horizon: Horizon) -> int:
        """Each lead time is in effect longer by this many periods, since the orders until then have been placed."""
        return periods_of(horizon).ended_by(self.now)
