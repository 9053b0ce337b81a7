"""What is known about a plant without a plan."""

from dataclasses import asdict
from typing import Any

from apiplan._formats.wire.records import values_of
from apiplan._model.inspection import Inspection, Shortfall, UnitLoad
from apiplan.v1.planning_service_pb2 import InspectResponse

_ROWS = {"loads": UnitLoad, "pool_loads": UnitLoad, "resource_loads": UnitLoad, "shortfalls": Shortfall}


def inspection_message(inspection: Inspection) -> InspectResponse:
    rows: dict[str, Any] = {name: map(asdict, getattr(inspection, name)) for name in _ROWS}
    return InspectResponse(
        size=inspection.size,
        virtual_units=[{"processes": processes} for processes in inspection.virtual_units],
        manufacturing_costs=[{"product": name, "cost": cost} for name, cost in inspection.manufacturing_costs.items()],
        unfinished=inspection.unfinished,
        **rows,
    )


def read_inspection(message: InspectResponse) -> Inspection:
    rows: dict[str, Any] = {
        name: tuple(row(**values_of(m)) for m in getattr(message, name)) for name, row in _ROWS.items()
    }
    return Inspection(
        size=dict(message.size),
        virtual_units=tuple(tuple(unit.processes) for unit in message.virtual_units),
        manufacturing_costs={row.product: values_of(row)["cost"] for row in message.manufacturing_costs},
        unfinished=tuple(message.unfinished),
        **rows,
    )
