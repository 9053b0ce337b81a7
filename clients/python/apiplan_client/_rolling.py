"""One remote roll. After a lost server it begins again from the given plan."""

from datetime import date

import apiplan
from apiplan import Disruption, Forecast, Instance, Plan, Result
from apiplan._formats.wire.records import disruption_message, forecast_message
from apiplan._model.forecast import Demands
from apiplan._studies.replanning.api import ReplanKeywords, checked_plan, checked_replan
from apiplan._studies.rolling.api import checked_roll
from apiplan.v1.planning_service_pb2 import RollRequest
from apiplan_client._search import Call, Search


class Rolling(Search):
    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        to: float | date | str,
        disruption: Disruption | None,
        forecast: Forecast | Demands | None,
        options: ReplanKeywords,
    ) -> None:
        origin, self._forecast = checked_roll(instance, to, forecast)
        self._price, others = checked_replan(Disruption(origin.time) if disruption is None else disruption, options)
        super().__init__(instance, checked_plan(plan), others)
        self._plan, self._to, self._disruption = plan, origin.time, disruption

    def _call(self, timeout: float | None) -> Call:
        request = RollRequest(
            instance=self._request.instance,
            options=self._request.options,
            plan=self._request.plan,
            disruption=None if self._disruption is None else disruption_message(self._disruption),
            change_price=self._price,
            to=self._to,
            forecast=None if self._forecast is None else forecast_message(self._forecast),
        )
        return Call("Roll", request, timeout)

    def _unsearched(self) -> Result:
        return apiplan.roll(
            self._instance, self._plan, self._to, disruption=self._disruption, forecast=self._forecast, time_limit=0
        )
