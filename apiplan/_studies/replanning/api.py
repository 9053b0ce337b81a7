"""The public functions that begin from a given plan."""

import threading
from collections.abc import Callable, Generator, Sequence
from numbers import Real
from typing import TypedDict, Unpack

from apiplan._model import Campaign, Fault, InputError, Instance, Plan
from apiplan._model.events import Disruption
from apiplan._model.faults import check_type
from apiplan._model.identity import is_pinned
from apiplan._model.limits import MAX_NUMBER
from apiplan._model.result import ReplanResult, Result
from apiplan._solve.api import Callback, Keywords
from apiplan._solve.options import DEFAULT_METHOD, Options, refuse_unknown
from apiplan._solve.run import Run
from apiplan._solve.solving import Solving
from apiplan._studies.replanning.run import PinnedRun, Replanning


class ReplanKeywords(TypedDict, total=False):
    """The options of `replan`."""

    change_price: float | None
    time_limit: float | None
    work_limit: int | None
    seed: int
    threads: int | None
    cancel: threading.Event | None


def improve(instance: Instance, plan: Plan, *, callback: Callback | None = None, **options: Unpack[Keywords]) -> Result:
    """Search from a given plan, repairing it if need be and keeping its pins. The result is never worse.

    The options are `solve`'s, except for `cluster`.
    """
    return _improving(instance, plan, Options.checked(**options)).finish(callback)


def improve_iter(instance: Instance, plan: Plan, **options: Unpack[Keywords]) -> Generator[Result, None, None]:
    """Like `improve`, but yield each better feasible plan, and last the final result. Closing it ends the search."""
    return _improving(instance, plan, Options.checked(**options)).stream()


def replan(
    instance: Instance,
    plan: Plan,
    disruption: Disruption,
    *,
    callback: Callable[[ReplanResult], object] | None = None,
    **options: Unpack[ReplanKeywords],
) -> ReplanResult:
    """Plan again after a disruption. The past and the pins are kept, and as much else as is worth keeping.

    `change_price` is charged for each campaign that changes. At 0 the open part is planned freely, and the
    default is a fifth of what an average campaign spends. The other options are those of `solve`.
    """
    return replanning(instance, plan, disruption, options).finish(callback)


def replan_iter(
    instance: Instance, plan: Plan, disruption: Disruption, **options: Unpack[ReplanKeywords]
) -> Generator[ReplanResult, None, None]:
    """Like `replan`, but yield each better feasible plan, and last the final result. Closing it ends the search."""
    return replanning(instance, plan, disruption, options).stream()


def checked_plan(plan: Plan) -> Plan:
    check_type(plan, Plan)
    return plan


def checked_replan(disruption: Disruption, options: ReplanKeywords) -> tuple[float | None, Keywords]:
    """The price of a change, and the options of the search."""
    check_type(disruption, Disruption)
    refuse_unknown("replan", options, ReplanKeywords)
    others = options.copy()
    price: object = others.pop("change_price", None)
    if price is None:
        return None, Keywords(**others)  # type: ignore[typeddict-item]
    if isinstance(price, bool) or not isinstance(price, Real) or not 0 <= float(price) <= MAX_NUMBER:
        raise ValueError(f"change_price must be a number from 0 to {MAX_NUMBER:g}, not {price!r}")
    return float(price), Keywords(**others)  # type: ignore[typeddict-item]


def _improving(instance: Instance, plan: Plan, options: Options) -> Run[Result]:
    pinned = [index for index, campaign in enumerate(checked_plan(plan).campaigns) if is_pinned(campaign)]
    if not pinned:
        return Solving(instance, plan, options)
    if options.method != DEFAULT_METHOD:
        message = f'is pinned, but only the method "{DEFAULT_METHOD}" keeps pins'
        raise InputError([Fault(("campaigns", pinned[0]), f"campaigns[{pinned[0]}]", message)])
    return PinnedRun(instance, plan, options)


def replanning(
    instance: Instance, plan: Plan, disruption: Disruption, options: ReplanKeywords, reached: Sequence[Campaign] = ()
) -> Replanning:
    price, others = checked_replan(disruption, options)
    return Replanning(instance, checked_plan(plan), disruption, price, Options.checked(**others), reached)
