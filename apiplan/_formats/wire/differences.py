"""Deficits, fulfilments, and the difference between two plans."""

from typing import Any

from apiplan._formats.wire.records import data_of
from apiplan._model import Campaign, Costs
from apiplan._model.deficit import Cause, CauseKind, Deficit, DeficitKind
from apiplan._model.difference import CampaignChange, Difference, OrderChange, ShipmentChange
from apiplan._model.explanation import Fulfilment, FulfilmentStatus
from apiplan.v1 import deficit_pb2, difference_pb2, plan_pb2


def read_deficit(message: deficit_pb2.Deficit) -> Deficit:
    return Deficit(
        kind=DeficitKind(message.kind),
        product=message.product,
        quantity=message.quantity,
        first_period=message.first_period,
        last_period=message.last_period,
        causes=tuple(map(_read_cause, message.causes)),
        unserved=message.unserved,
    )


def read_fulfilment(message: deficit_pb2.Fulfilment) -> Fulfilment:
    return Fulfilment(
        sales_order=message.sales_order,
        status=FulfilmentStatus(message.status),
        shipped=message.shipped if message.HasField("shipped") else None,
        lateness=message.lateness,
        causes=tuple(map(_read_cause, message.causes)),
    )


def _read_cause(message: deficit_pb2.Cause) -> Cause:
    fields: dict[str, Any] = {"kind": CauseKind(message.kind), "proven": message.proven}
    fields["campaigns"] = tuple(message.campaigns)
    return Cause(**data_of(message) | fields)


def read_difference(message: difference_pb2.Difference) -> Difference:
    return Difference(
        added=tuple(map(_read_campaign, message.added)),
        removed=tuple(map(_read_campaign, message.removed)),
        changed=tuple(CampaignChange(_read_campaign(c.before), _read_campaign(c.after)) for c in message.changed),
        orders=tuple(map(_read_order_change, message.orders)),
        late=tuple(map(read_deficit, message.late)),
        costs=Costs(**data_of(message.costs)),
        shipments=tuple(map(_read_shipment_change, message.shipments)),
        lost_demand=tuple(map(_read_order_change, message.lost_demand)),
    )


def _read_order_change(message: difference_pb2.OrderChange) -> OrderChange:
    return OrderChange(message.product, message.period, message.before, message.after)


def _read_shipment_change(message: difference_pb2.ShipmentChange) -> ShipmentChange:
    times = data_of(message)
    return ShipmentChange(message.sales_order, times.get("before"), times.get("after"))


def _read_campaign(message: plan_pb2.Campaign) -> Campaign:
    zeros: dict[str, Any] = {"start": 0.0, "batches": 0}  # the wire leaves them out
    return Campaign(**zeros | data_of(message))
