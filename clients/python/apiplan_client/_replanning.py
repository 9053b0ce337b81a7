"""One remote replan. After a lost server it begins again from the given plan, and keeps the best that it has had."""

import apiplan
from apiplan import Disruption, Instance, Plan, Result
from apiplan._formats.wire.records import disruption_message
from apiplan._formats.wire.results import better_response
from apiplan._studies.replanning.api import ReplanKeywords, checked_plan, checked_replan
from apiplan.v1.planning_service_pb2 import ReplanRequest, ReplanResponse
from apiplan_client._search import Call, Response, Search


class Replanning(Search):
    def __init__(self, instance: Instance, plan: Plan, disruption: Disruption, options: ReplanKeywords) -> None:
        self._price, others = checked_replan(disruption, options)
        super().__init__(instance, checked_plan(plan), others)
        self._plan, self._disruption = plan, disruption
        self._frozen_until = max(disruption.now, disruption.frozen_until)
        #: The best plan so far, and the best of the calls before this one.
        self._best = self._earlier = ReplanResponse()

    def take(self, response: Response) -> None:
        assert isinstance(response, ReplanResponse)
        if (response := better_response(response, self._earlier)).HasField("plan"):
            self._best = response
        super().take(response)

    def _call(self, timeout: float | None) -> Call:
        self._earlier = self._best
        given = self._request
        request = ReplanRequest(
            instance=given.instance, options=given.options, plan=given.plan, change_price=self._price
        )
        request.disruption.CopyFrom(disruption_message(self._disruption))
        return Call("Replan", request, timeout)

    def _unsearched(self) -> Result:
        return apiplan.replan(self._instance, self._plan, self._disruption, change_price=self._price, time_limit=0)
