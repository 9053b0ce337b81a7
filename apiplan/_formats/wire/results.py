"""Evaluations and the results of searches."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import asdict
from datetime import timedelta
from typing import Any, TypeVar

import numpy as np
from google.protobuf.duration_pb2 import Duration
from numpy.typing import NDArray

from apiplan._formats.wire.differences import read_deficit, read_difference, read_fulfilment
from apiplan._formats.wire.records import data_of, instance_message, plan_message, read_instance, read_plan, values_of
from apiplan._model import Costs, Evaluation, Instance, Violation
from apiplan._model.assumption import Assumption
from apiplan._model.exact_report import ExactReport
from apiplan._model.inspection import Shortfall
from apiplan._model.result import Outcome, ReplanResult, Result, StopReason
from apiplan._model.surplus import Surplus
from apiplan.v1 import evaluation_pb2, search_pb2
from apiplan.v1.planning_service_pb2 import ImproveResponse, ReplanResponse, RollResponse, SolveResponse

Response = TypeVar("Response", SolveResponse, ReplanResponse)

_SENT_REASONS = {
    None: search_pb2.STOP_REASON_UNSPECIFIED,
    StopReason.TIME_LIMIT: search_pb2.STOP_REASON_TIME_LIMIT,
    StopReason.WORK_LIMIT: search_pb2.STOP_REASON_WORK_LIMIT,
    StopReason.FINISHED: search_pb2.STOP_REASON_FINISHED,
}
_READ_REASONS = {sent: reason for reason, sent in _SENT_REASONS.items()} | {
    search_pb2.STOP_REASON_DEADLINE: StopReason.TIME_LIMIT
}


def verdict_fields(evaluation: Evaluation, include_profiles: bool) -> dict[str, Any]:
    """The fields `evaluation` and `profiles`, which several messages have."""
    fields: dict[str, Any] = {"evaluation": evaluation.to_dict()}
    if include_profiles:
        stock, load = (
            _profiles(evaluation.product_ids, evaluation.stock),
            _profiles(evaluation.unit_ids, evaluation.load),
        )
        expired = [row for row in _profiles(evaluation.product_ids, evaluation.expired) if any(row["values"])]
        fields["profiles"] = {"stock": stock, "load": load, "expired": expired}
    return fields


def read_evaluation(message: evaluation_pb2.Evaluation, profiles: evaluation_pb2.Profiles, periods: int) -> Evaluation:
    stock = _matrix(profiles.stock, periods)
    expired, rows = np.zeros_like(stock), {profile.id: row for row, profile in enumerate(profiles.stock)}
    expired[[rows[profile.id] for profile in profiles.expired]] = _matrix(profiles.expired, periods)
    return Evaluation(
        costs=Costs(**data_of(message.costs)),
        violations=tuple(Violation(**data_of(violation)) for violation in message.violations),
        stock=stock,
        expired=expired,
        load=_matrix(profiles.load, periods),
        product_ids=tuple(profile.id for profile in profiles.stock),
        unit_ids=tuple(profile.id for profile in profiles.load),
    )


def result_message(result: Result, include_profiles: bool) -> SolveResponse | ReplanResponse:
    """A SolveResponse is also an ImproveResponse on the wire. A cancelled search gets its reason from who did that."""
    status = search_pb2.SearchStatus(
        elapsed=timedelta(seconds=result.seconds),
        best_cost=result.cost,
        outcome=f"OUTCOME_{result.outcome.name}",
        stopped_by=_SENT_REASONS.get(result.stopped_by),
        work=result.work,
        lower_bound=result.lower_bound,
        gap=result.gap,
        shortfalls=[asdict(shortfall) for shortfall in result.shortfalls],
        exact=None if result.exact is None else vars(result.exact),
        deficits=[asdict(deficit) for deficit in result.deficits],
        fulfilments=[asdict(row) for row in result.fulfilments],
    )
    fields: dict[str, Any] = {"plan": plan_message(result.plan), "status": status}
    fields |= verdict_fields(result.evaluation, include_profiles)
    if not isinstance(result, ReplanResult):
        return SolveResponse(**fields)
    return ReplanResponse(
        instance=instance_message(result.instance),
        difference=result.difference.to_dict(),
        change_price=result.change_price,
        free_changes=result.free_changes,
        assumptions=map(asdict, result.assumptions),
        surplus=map(asdict, result.surplus),
        **fields,
    )


def roll_message(result: ReplanResult, include_profiles: bool) -> RollResponse:
    """It begins with the fields of a ReplanResponse."""
    assert result.earlier_instance is not None
    message = RollResponse(earlier_instance=instance_message(result.earlier_instance), frozen_until=result.frozen_until)
    message.MergeFromString(result_message(result, include_profiles).SerializeToString())
    return message


def read_result(
    message: SolveResponse | ImproveResponse | ReplanResponse | RollResponse, instance: Instance, frozen_until: float
) -> Result:
    """`instance` and `frozen_until` are those of the request."""
    status = message.status
    if isinstance(message, RollResponse):
        instance, frozen_until = read_instance(message.earlier_instance), message.frozen_until
    result = Result(
        instance=read_instance(message.instance) if isinstance(message, ReplanResponse | RollResponse) else instance,
        plan=read_plan(message.plan),
        evaluation=read_evaluation(message.evaluation, message.profiles, instance.horizon.periods),
        outcome=read_outcome(status.outcome),
        stopped_by=_READ_REASONS.get(status.stopped_by, StopReason.INTERRUPTED),
        seconds=seconds_of(status.elapsed),
        work=status.work,
        lower_bound=status.lower_bound if status.HasField("lower_bound") else None,
        shortfalls=tuple(Shortfall(**values_of(row)) for row in status.shortfalls),
        exact=_read_exact(status.exact) if status.HasField("exact") else None,
        deficits=tuple(map(read_deficit, status.deficits)),
        fulfilments=tuple(map(read_fulfilment, status.fulfilments)),
    )
    if not isinstance(message, ReplanResponse | RollResponse):
        return result
    difference = read_difference(message.difference)
    return ReplanResult(
        **vars(result),
        frozen_until=frozen_until,
        difference=difference,
        change_price=message.change_price,
        earlier_instance=instance,
        assumptions=tuple(Assumption(**data_of(row)) for row in message.assumptions),
        free_changes=message.free_changes,
        surplus=tuple(Surplus(row.product, row.quantity, row.value) for row in message.surplus),
    )


def read_outcome(number: int) -> Outcome:
    return Outcome[search_pb2.Outcome.Name(number).removeprefix("OUTCOME_")]


def better_response(new: Response, best: Response) -> Response:
    """For a search that has begun again. The new one, without a plan that is no better than the best one so far.

    A result gets the best one's plan instead.
    """
    if not (new.HasField("plan") and best.HasField("plan")):
        return new
    rank, best_rank = (_rank(ReplanResponse.FromString(each.SerializeToString())) for each in (new, best))
    if rank >= best_rank and not new.status.stopped_by:
        new.ClearField("plan")
    elif rank > best_rank:
        status, new = new.status, deepcopy(best)
        new.status.stopped_by, new.status.work = status.stopped_by, status.work
        new.status.elapsed.CopyFrom(status.elapsed)
    return new


def _rank(response: ReplanResponse) -> tuple[bool, float]:
    found = response.difference
    changes = len(found.added) + len(found.removed) + len(found.changed) + len(found.orders) - response.free_changes
    return not response.evaluation.feasible, response.evaluation.total_cost + response.change_price * changes


def seconds_of(duration: Duration) -> float:
    return duration.seconds + duration.nanos / 1e9


def _read_exact(message: search_pb2.ExactReport) -> ExactReport:
    return ExactReport(
        solved=message.solved,
        bound=message.bound,
        max_campaigns=dict(message.max_campaigns),
        limiting=tuple(message.limiting),
        message=message.message,
    )


def _profiles(ids: tuple[str, ...], matrix: NDArray[np.float64]) -> list[dict[str, Any]]:
    return [{"id": name, "values": row} for name, row in zip(ids, matrix.tolist(), strict=True)]


def _matrix(profiles: Iterable[evaluation_pb2.Profile], periods: int) -> NDArray[np.float64]:
    return np.array([profile.values[:] for profile in profiles], dtype=np.float64).reshape(-1, periods)
