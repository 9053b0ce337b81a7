"""One roll: the news are worked in, the added periods are planned, and the past is cut off."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from apiplan._check.evaluation import evaluate
from apiplan._model import Campaign, Evaluation, Instance, Plan
from apiplan._model.assumption import Assumption
from apiplan._model.events import Disruption
from apiplan._model.explanation import Explanation
from apiplan._model.forecast import Forecast
from apiplan._model.horizon import time_text
from apiplan._model.identity import in_next_series, with_ids
from apiplan._model.limits import MAX_EVENTS
from apiplan._model.result import Outcome, ReplanResult, StopReason
from apiplan._model.surplus import Surplus
from apiplan._plant.cache import plant_of
from apiplan._solve.explanation.explanation import explain_evaluated, proves_infeasible
from apiplan._solve.incumbent import rank_of
from apiplan._solve.options import Options
from apiplan._studies.replanning.comparison import difference_of
from apiplan._studies.replanning.settled import periods_before
from apiplan._studies.replanning.surplus import Leftovers
from apiplan._studies.rolling.additions import Additions, has_needs_after
from apiplan._studies.rolling.cut import Cut, cut
from apiplan._studies.rolling.forecasts import changes_in, with_demand
from apiplan._studies.rolling.origin import Origin
from apiplan._studies.rolling.searches import Searches

#: Of what is left of the limits: for the repair if added periods have demand, and for a search that may be the last.
REPAIR_SHARE, USUAL_SHARE = 0.5, 0.8
#: Cutting and explaining take about so many times as long as the preparations.
FINISHING = 12

Callback = Callable[[ReplanResult], object]


class Rolling:
    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        origin: Origin,
        disruption: Disruption,
        forecast: Forecast,
        options: Options,
        reached: Sequence[Campaign],
    ) -> None:
        """`reached` are the campaigns of the best result of an interrupted run of the same roll."""
        self._searches = Searches(options, [replace(c, start=origin.tidy(c.start + origin.time)) for c in reached])
        self._origin, self._instance, self._given, self._disruption = origin, instance, plan, disruption
        self._is_feasible = evaluate(instance, plan).feasible
        self._plan = replace(plan, campaigns=with_ids(plan.campaigns))
        now = max(disruption.now, origin.time)
        #: From when the plan may still change, once the news are worked in.
        self._present = Disruption(now, frozen_until=max(now, disruption.frozen_until))
        periods_over = max(origin.period, periods_before(instance.horizon, now))
        changes, self._ignored = changes_in(forecast, instance, periods_over)
        #: A replan finds surplus only if it is told of a change as an event.
        inside = [change for change in changes if change.period <= instance.horizon.periods]
        room = MAX_EVENTS - len(disruption.events)
        self._events, self._unlisted = inside[:room], inside[room:]
        self._beyond = [change for change in changes if change.period > instance.horizon.periods]
        self._longer = self._lengthened(instance)
        self._searches.reserve(FINISHING * self._searches.seconds)
        self._next_call = 0.0

    def finish(self, price: float | None, callback: Callback | None) -> ReplanResult:
        old, plan, instance, searches = self._instance.horizon, self._plan, self._longer, self._searches
        surplus: tuple[Surplus, ...] = ()
        if self._events or self._unlisted or self._disruption.events or not self._is_feasible:
            is_last = not has_needs_after(instance, old)
            repaired = searches.run(
                with_demand(self._instance, self._unlisted),
                self._given,
                replace(self._disruption, events=[*self._disruption.events, *self._events]),
                price=price,
                share=USUAL_SHARE if is_last else REPAIR_SHARE,
                callback=self._relay(callback, lambda found: (self._lengthened(found.instance), found.plan)),
            )
            instance, plan, surplus = self._lengthened(repaired.instance), repaired.plan, repaired.surplus
        evaluation = evaluate(instance, plan)
        if (has_needs_after(instance, old) or not evaluation.feasible) and searches.may_go_on():
            plan = self._with_additions(instance, plan, callback)
            evaluation = evaluate(instance, plan)
        if not evaluation.feasible and searches.may_go_on():  # the rest gives way, if that mends anything
            relay = self._relay(callback, lambda found: (found.instance, found.plan))
            last = searches.run(instance, plan, self._present, price=price, share=1, callback=relay)
            tables = plant_of(last.instance).tables
            if rank_of(tables, last.plan, last.evaluation, 0)[:2] < rank_of(tables, plan, evaluation, 0)[:2]:
                instance, plan, evaluation = last.instance, last.plan, last.evaluation
        after = self._cut(instance, plan, evaluation)
        # An old lot may expire now, which the write-off of a rejected batch had used up.
        if evaluation.feasible and not after.evaluation.feasible and searches.may_go_on():
            now, frozen_until = map(self._origin.clipped, (self._present.now, self._present.frozen_until))
            present = Disruption(now, frozen_until=frozen_until)
            last = searches.run(after.instance, after.plan, present, price=price, share=1, callback=None)
            after = after._replace(instance=last.instance, plan=last.plan, evaluation=last.evaluation)
        surplus = surplus and self._left_of(surplus, instance, evaluation)
        return replace(self._result(after, searches.stopped_by), surplus=surplus)

    def _left_of(self, surplus: tuple[Surplus, ...], instance: Instance, evaluation: Evaluation) -> tuple[Surplus, ...]:
        """The added periods may need some of the surplus that the news have left."""
        leftovers = Leftovers(plant_of(instance).tables, evaluate(self._longer, self._plan))
        most = {row.product: row for row in surplus}
        left = [row for row in leftovers.surplus_in(evaluation) if row.product in most]
        return tuple(min(row, most[row.product], key=lambda each: each.quantity) for row in left)

    def _lengthened(self, instance: Instance) -> Instance:
        return with_demand(replace(instance, horizon=self._origin.longer_horizon()), self._beyond)

    def _with_additions(self, instance: Instance, plan: Plan, callback: Callback | None) -> Plan:
        additions = Additions(instance, plan, self._instance.horizon.end, self._present.now)
        relay = self._relay(callback, lambda found: (instance, additions.joined(found.plan)))
        found = self._searches.run(
            additions.instance, additions.plan, self._present, price=0, share=USUAL_SHARE, callback=relay
        )
        return additions.joined(found.plan)

    def _relay(
        self, callback: Callback | None, whole: Callable[[ReplanResult], tuple[Instance, Plan]]
    ) -> Callback | None:
        """Passes on the plans that are feasible after the roll. It skips some, to leave the time to the search."""

        def relay(found: ReplanResult) -> None:
            if callback and (began := self._searches.seconds) >= self._next_call:
                instance, plan = whole(found)
                evaluation = evaluate(instance, plan)
                if evaluation.feasible and (after := self._cut(instance, plan, evaluation)).evaluation.feasible:
                    callback(self._result(after, None))
                self._next_call = began + 10 * (self._searches.seconds - began)

        return callback and relay

    @cached_property
    def _unchanged(self) -> Cut:
        """The given plan after the roll, without any news."""
        return cut(self._longer, self._plan, evaluate(self._longer, self._plan), self._origin)

    def _cut(self, instance: Instance, plan: Plan, evaluation: Evaluation) -> Cut:
        if instance is self._longer and plan is self._plan:
            return self._unchanged
        return cut(instance, self._named(instance, plan), evaluation, self._origin)

    def _result(self, after: Cut, reason: StopReason | None) -> ReplanResult:
        searches, origin, before = self._searches, self._origin, self._unchanged
        frozen_until = origin.clipped(self._present.frozen_until)
        explanation = Explanation()
        if reason:
            explanation = explain_evaluated(after.instance, after.plan, after.evaluation, frozen_until)
        unsolved = Outcome.INFEASIBLE if proves_infeasible(after.instance, explanation) else Outcome.UNKNOWN
        tables = plant_of(after.instance).tables
        difference = difference_of(before.plan, before.evaluation, after.plan, after.evaluation, tables)
        return ReplanResult(
            instance=after.instance,
            plan=after.plan,
            evaluation=after.evaluation,
            outcome=Outcome.FEASIBLE if after.evaluation.feasible else unsolved,
            stopped_by=reason,
            seconds=searches.seconds,
            work=searches.work,
            deficits=tuple(explanation),
            fulfilments=explanation.fulfilments,
            frozen_until=frozen_until,
            difference=difference,
            change_price=searches.change_price,
            earlier_instance=before.instance,
            assumptions=(*searches.assumptions, *self._own_assumptions(), *after.assumptions),
            free_changes=max(0, difference.changes - searches.charged_changes),
        )

    def _named(self, instance: Instance, plan: Plan) -> Plan:
        """The searches know only the ids of the plan, and so may have used one of the time before it."""
        known = {campaign.id for campaign in self._plan.campaigns}
        known |= {row.campaign for row in self._searches.assumptions if row.campaign}
        lots = (lot.id for product in instance.products for lot in product.initial_lots)
        return replace(plan, campaigns=in_next_series(plan.campaigns, known, lots))

    def _own_assumptions(self) -> list[Assumption]:
        horizon, now, messages = self._instance.horizon, self._disruption.now, list(self._ignored)
        if self._origin.is_after(now):
            since, until = (time_text(horizon, time) for time in (now, self._origin.time))
            messages.append(f"the events reach until {since}, and from then until {until} all has gone as planned")
        every = horizon.safety_stock_check_every
        if self._origin.period % every and any(product.safety_stock for product in self._instance.products):
            messages.append(f"safety stock is checked every {every} periods from the last, which are now other periods")
        return [Assumption(message) for message in messages]
