"""Instances, plans and events from and to a path, in the format that it stands for, and from and to frames."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar

from apiplan._formats.io.files import FilePath, check_folder_writable, check_writable
from apiplan._formats.io.formats import Format, format_of, output_format
from apiplan._formats.io.json_files import read_json, write_json
from apiplan._formats.tables import events, forecasts, plans, schema, studies
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.files import folders
from apiplan._formats.tables.files.frames import to_frames
from apiplan._formats.tables.instance import instances
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema import plan_schema
from apiplan._formats.tables.storage import open_tables, read_frames, read_tables, write_table, write_tables
from apiplan._model import Evaluation, InputError, Instance, Plan
from apiplan._model.events import Disruption
from apiplan._model.explanation import Explanation
from apiplan._model.forecast import Forecast
from apiplan._model.notation import Notation
from apiplan._model.study import Study

T = TypeVar("T")
AnInstance = TypeVar("AnInstance", bound=Instance)
APlan = TypeVar("APlan", bound=Plan)
ADisruption = TypeVar("ADisruption", bound=Disruption)
AForecast = TypeVar("AForecast", bound=Forecast)
AStudy = TypeVar("AStudy", bound=Study)
Frames = Mapping[str, Any]

#: The tables that a reader looks for.
_TABLES = {"an instance": schema.INSTANCE_TABLES, "a plan": plan_schema.PLAN_TABLES}


def read_instance(from_dict: Callable[..., AnInstance], path: FilePath, notation: Notation) -> AnInstance:
    if format_of(path) is Format.CSV:
        raise InputError("one CSV file cannot hold an instance; name the folder of its tables", os.fspath(path))
    return _read(path, from_dict, instances.read_instance, notation)


def read_plan(from_dict: Callable[..., APlan], path: FilePath, instance: Instance | None, notation: Notation) -> APlan:
    return _read(path, from_dict, plans.read_plan, notation, instance=instance)


def read_events(
    from_dict: Callable[..., ADisruption], path: FilePath, instance: Instance | None, notation: Notation
) -> ADisruption:
    return _read(path, from_dict, events.read_events, notation, instance=instance)


def read_forecast(
    from_dict: Callable[..., AForecast], path: FilePath, instance: Instance | None, notation: Notation
) -> AForecast:
    return _read(path, from_dict, forecasts.read_forecast, notation, instance=instance)


def read_study(
    from_dict: Callable[..., AStudy], path: FilePath, instance: Instance | None, notation: Notation
) -> AStudy:
    return _read(path, from_dict, studies.read_study, notation, instance=instance)


def _read(
    path: FilePath, from_dict: Callable[..., T], from_tables: Callable[..., Any], notation: Notation, **context: object
) -> T:
    if format_of(path) is Format.JSON:
        return read_json(path, partial(from_dict, **context))
    read: Callable[[Reader], T] = partial(from_tables, from_dict=from_dict, **context)
    return read_tables(path, read, notation)


def locate_in_plan(error: InputError, path: FilePath, instance: Instance, notation: Notation) -> InputError:
    """An error that was found after the plan had been read, with its file and, in a table, its cells."""
    return _located(error, path, partial(plans.read_plan, from_dict=Plan.from_dict, instance=instance), notation)


def locate_in_events(error: InputError, path: FilePath, instance: Instance, notation: Notation) -> InputError:
    return _located(
        error, path, partial(events.read_events, from_dict=Disruption.from_dict, instance=instance), notation
    )


def _located(error: InputError, path: FilePath, read: Callable[[Reader], object], notation: Notation) -> InputError:
    if format_of(path) is Format.JSON:
        return InputError(error.faults, os.fspath(path))
    reader = open_tables(path, notation)
    read(reader)
    return InputError(reader.origins.locate(error.faults), os.fspath(path))


def write_instance(path: FilePath, instance: Instance) -> None:
    if output_format(path, "an instance") is Format.JSON:
        write_json(path, instance.to_dict())
    else:
        write_tables(path, instances.instance_pages(instance), schema.INSTANCE_TABLES)


def write_plan(
    path: FilePath,
    plan: Plan,
    evaluation: Evaluation | None,
    instance: Instance | None,
    explanation: Explanation | None = None,
) -> None:
    if output_format(path, "a plan") is Format.JSON:
        heading = {} if evaluation is None else {"evaluation": evaluation.to_dict()}
        write_json(path, heading | plan.to_dict())
    else:
        write_tables(path, plans.plan_pages(plan, evaluation, instance, explanation), plan_schema.PLAN_TABLES)


def write_events(path: FilePath, disruption: Disruption, instance: Instance | None) -> None:
    write_table(path, disruption.to_dict, lambda: events.event_page(disruption, instance))


def instance_from_frames(from_dict: Callable[..., AnInstance], frames: Frames, notation: Notation) -> AnInstance:
    return read_frames(frames, partial(instances.read_instance, from_dict=from_dict), notation)


def instance_from_pages(pages: Iterable[Page]) -> Instance:
    """The instance that tables stand for which were put together from cells, perhaps with shorthands."""
    reader = Reader([page.entry() for page in pages], Notation(None, None))
    with reader.reporting(None):
        return instances.read_instance(reader, Instance.from_dict)


def plan_from_frames(
    from_dict: Callable[..., APlan], frames: Frames, instance: Instance | None, notation: Notation
) -> APlan:
    return read_frames(frames, partial(plans.read_plan, from_dict=from_dict, instance=instance), notation)


def events_from_frames(
    from_dict: Callable[..., ADisruption], frames: Frames, instance: Instance | None, notation: Notation
) -> ADisruption:
    return read_frames(frames, partial(events.read_events, from_dict=from_dict, instance=instance), notation)


def forecast_from_frames(
    from_dict: Callable[..., AForecast], frames: Frames, instance: Instance | None, notation: Notation
) -> AForecast:
    return read_frames(frames, partial(forecasts.read_forecast, from_dict=from_dict, instance=instance), notation)


def instance_frames(instance: Instance) -> dict[str, Any]:
    return to_frames(instances.instance_pages(instance))


def plan_frames(plan: Plan, evaluation: Evaluation | None, instance: Instance | None) -> dict[str, Any]:
    return to_frames(plans.plan_pages(plan, evaluation, instance, all_batches=True))


def events_frames(disruption: Disruption, instance: Instance | None) -> dict[str, Any]:
    return to_frames([events.event_page(disruption, instance)])


def check_target(path: FilePath, what: str) -> None:
    """Raise an InputError if "an instance" or "a plan" could not be written to the path. Nothing is changed."""
    if output_format(path, what) is not Format.FOLDER:
        check_writable(path)
        return
    names = [f"{table.name}.csv" for table in _TABLES[what] if table not in schema.SHORTHANDS]
    check_folder_writable(path, names)
    folders.check_no_rivals(path, _TABLES[what], names)
