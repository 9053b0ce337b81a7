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
        #: The best plan so far, and the best of the calls before this one. Neither is a first repair with surplus.
        self._best = self._earlier = ReplanResponse()
        self._call_has_plan = False

    def take(self, response: Response) -> None:
        assert isinstance(response, ReplanResponse)
        is_first_repair = response.surplus and not (self._call_has_plan or response.status.stopped_by)
        self._call_has_plan |= response.HasField("plan")
        if is_first_repair:  # its surplus may make it cheaper than the plans that follow it
            if self._earlier.evaluation.feasible:
                response.ClearField("plan")
        elif (response := better_response(response, self._earlier)).HasField("plan"):
            self._best = response
        super().take(response)

    def _call(self, timeout: float | None) -> Call:
        self._earlier, self._call_has_plan = self._best, False
        given = self._request
        request = ReplanRequest(
            instance=given.instance, options=given.options, plan=given.plan, change_price=self._price
        )
        request.disruption.CopyFrom(disruption_message(self._disruption))
        return Call("Replan", request, timeout)

    def _unsearched(self) -> Result:
        return apiplan.replan(self._instance, self._plan, self._disruption, change_price=self._price, time_limit=0)
