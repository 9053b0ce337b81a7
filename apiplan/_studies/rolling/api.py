"""The public function that moves time 0."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Unpack

from apiplan._model import Campaign, Instance, Plan
from apiplan._model.events import Disruption
from apiplan._model.faults import check_type
from apiplan._model.forecast import Demands, Forecast
from apiplan._model.result import ReplanResult
from apiplan._solve.options import Options
from apiplan._studies.replanning.api import ReplanKeywords, checked_plan, checked_replan
from apiplan._studies.rolling.origin import Origin
from apiplan._studies.rolling.run import Rolling

#: Seconds, unless a limit is given. With a disruption or a forecast, it is that of a replan.
TIME_LIMIT_WITHOUT_NEWS = 5.0


def roll(
    instance: Instance,
    plan: Plan,
    to: float | date | str,
    *,
    disruption: Disruption | None = None,
    forecast: Forecast | Demands | None = None,
    callback: Callable[[ReplanResult], object] | None = None,
    **options: Unpack[ReplanKeywords],
) -> ReplanResult:
    """Move time 0 to the end of a period, and add as many periods at the far end.

    The `disruption` and the `forecast`, such as `{"api": {13: 200}}`, count times and periods as `instance` does.
    Without them the future of the plan stays as it is, and a search runs only if the added periods bring demand,
    by default for 5 s. The result has the new instance and plan. The options are those of `replan`.
    """
    return rolled(instance, plan, to, disruption, forecast, callback, options)


def rolled(
    instance: Instance,
    plan: Plan,
    to: float | date | str,
    disruption: Disruption | None,
    forecast: Forecast | Demands | None,
    callback: Callable[[ReplanResult], object] | None,
    options: ReplanKeywords,
    reached: Sequence[Campaign] = (),
) -> ReplanResult:
    origin, news = checked_roll(instance, to, forecast)
    has_news = disruption is not None or news is not None
    disruption = Disruption(origin.time) if disruption is None else disruption
    price, others = checked_replan(disruption, options)
    if not has_news and others.get("time_limit") is None and others.get("work_limit") is None:
        others["time_limit"] = TIME_LIMIT_WITHOUT_NEWS
    limits = Options.checked(**others)
    rolling = Rolling(instance, checked_plan(plan), origin, disruption, news or Forecast(), limits, reached)
    return rolling.finish(price, callback)


def checked_roll(
    instance: Instance, to: float | date | str, forecast: Forecast | Demands | None
) -> tuple[Origin, Forecast | None]:
    check_type(instance, Instance)
    origin = Origin(instance.horizon, to)
    if forecast is None or isinstance(forecast, Forecast):
        return origin, forecast
    return origin, Forecast(forecast, instance=instance)
