"""Reads and writes tables for a client, in a folder that lasts for the call."""

import tempfile
import warnings
from pathlib import Path
from typing import Any

import apiplan
from apiplan import Fault, InputError, InputWarning, Instance, Plan
from apiplan._formats.io.files import write_bytes
from apiplan._formats.wire import records
from apiplan.v1 import planning_service_pb2 as messages

#: By kind: the field of the response, its class and what makes its message.
_KINDS: dict[int, tuple[str, Any, Any]] = {
    messages.TABLES_KIND_INSTANCE: ("instance", Instance, records.instance_message),
    messages.TABLES_KIND_PLAN: ("plan", Plan, records.plan_message),
    messages.TABLES_KIND_DISRUPTION: ("disruption", apiplan.Disruption, records.disruption_message),
    messages.TABLES_KIND_FORECAST: ("forecast", apiplan.Forecast, records.forecast_message),
    messages.TABLES_KIND_STUDY: ("study", apiplan.Study, records.study_message),
}


def convert(request: Any, instance: Instance | None, plan: Plan | None) -> Any:
    """Of a ReadTablesRequest or a WriteTablesRequest. No message names the folder."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        if isinstance(request, messages.ReadTablesRequest):
            response: Any = _read(request, instance, Path(folder))
        else:
            assert instance is not None
            response = _write(instance, plan, Path(folder), request.csv)
        doubts = [str(doubt.message) for doubt in caught if issubclass(doubt.category, InputWarning)]
        response.warnings.extend(doubt.replace(folder, "").lstrip("/: ") for doubt in doubts)
    return response


def _read(request: messages.ReadTablesRequest, instance: Instance | None, folder: Path) -> messages.ReadTablesResponse:
    field, cls, message_of = _KINDS[request.kind or messages.TABLES_KIND_INSTANCE]
    options: dict[str, Any] = {"decimal": request.decimal or None, "date_order": request.date_order or None}
    options |= {} if cls is Instance else {"instance": instance}
    try:
        for file in request.files:
            write_bytes(folder / file.name, file.content)
        found = cls.read(folder / request.files[0].name if len(request.files) == 1 else folder, **options)
    except InputError as error:
        raise InputError([Fault(("files",), fault.place, fault.message) for fault in error.faults]) from None
    return messages.ReadTablesResponse(**{field: message_of(found)})


def _write(instance: Instance, plan: Plan | None, folder: Path, csv: bool) -> messages.WriteTablesResponse:
    target = folder if csv else folder / ("instance.xlsx" if plan is None else "plan.xlsx")
    if plan is None:
        instance.write(target)
    else:
        plan.write(target, apiplan.evaluate(instance, plan), instance=instance)
    files = [messages.File(name=path.name, content=path.read_bytes()) for path in sorted(folder.iterdir())]
    return messages.WriteTablesResponse(files=files)
