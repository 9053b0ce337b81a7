"""Deficits, fulfilments, and the difference between two plans."""

from apiplan._formats.wire.records import data_of, values_of
from apiplan._model import Campaign, Costs
from apiplan._model.deficit import Cause, CauseKind, Deficit, DeficitKind
from apiplan._model.difference import CampaignChange, Difference, OrderChange, ShipmentChange
from apiplan._model.explanation import Fulfilment, FulfilmentStatus
from apiplan.v1 import deficit_pb2, difference_pb2, plan_pb2


def read_deficit(message: deficit_pb2.Deficit) -> Deficit:
    return Deficit(**values_of(message, kind=DeficitKind, causes=read_cause))


def read_fulfilment(message: deficit_pb2.Fulfilment) -> Fulfilment:
    return Fulfilment(**values_of(message, status=FulfilmentStatus, causes=read_cause))


def read_cause(message: deficit_pb2.Cause) -> Cause:
    return Cause(**values_of(message, kind=CauseKind))


def read_difference(message: difference_pb2.Difference) -> Difference:
    return Difference(
        added=tuple(map(_read_campaign, message.added)),
        removed=tuple(map(_read_campaign, message.removed)),
        changed=tuple(CampaignChange(_read_campaign(c.before), _read_campaign(c.after)) for c in message.changed),
        orders=tuple(OrderChange(**values_of(row)) for row in message.orders),
        late=tuple(map(read_deficit, message.late)),
        costs=Costs(**data_of(message.costs)),
        shipments=tuple(ShipmentChange(**values_of(row)) for row in message.shipments),
        lost_demand=tuple(OrderChange(**values_of(row)) for row in message.lost_demand),
    )


def _read_campaign(message: plan_pb2.Campaign) -> Campaign:
    return Campaign(**values_of(message))
