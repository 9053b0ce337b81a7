"""Instances, plans and events from and to a path, in the format that it stands for."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from apiplan._io.files import FilePath, check_folder_writable, check_writable
from apiplan._io.formats import Format, format_of, output_format
from apiplan._io.json_files import read_json, write_json
from apiplan._model import Evaluation, InputError, Instance, Plan
from apiplan._model.events import Disruption
from apiplan._tables import events, folders, instances, plans, schema
from apiplan._tables.conventions import Options
from apiplan._tables.reader import Reader
from apiplan._tables.storage import read_tables, write_tables

T = TypeVar("T")

#: The tables that are written and read back, and those that are only read.
_TABLES = {
    "an instance": ((schema.SETTINGS, *schema.INSTANCE_LISTS), schema.INSTANCE_TABLES),
    "a plan": (schema.PLAN_TABLES, schema.PLAN_TABLES),
}


def read_instance(path: FilePath, options: Options) -> Instance:
    if format_of(path) is Format.CSV:
        raise InputError("one CSV file cannot hold an instance; name the folder of its tables", os.fspath(path))
    return _read(path, Instance.from_dict, instances.read_instance, options)


def read_plan(path: FilePath, instance: Instance | None, options: Options) -> Plan:
    return _read(path, partial(Plan.from_dict, instance=instance), partial(plans.read_plan, instance=instance), options)


def read_events(path: FilePath, instance: Instance | None, options: Options) -> Disruption:
    from_dict = partial(Disruption.from_dict, instance=instance)
    return _read(path, from_dict, partial(events.read_events, instance=instance), options)


def _read(path: FilePath, from_dict: Callable[[Any], T], from_tables: Callable[[Reader], T], options: Options) -> T:
    return read_json(path, from_dict) if format_of(path) is Format.JSON else read_tables(path, from_tables, options)


def write_instance(path: FilePath, instance: Instance) -> None:
    if output_format(path, "an instance") is Format.JSON:
        write_json(path, instance.to_dict())
    else:
        write_tables(path, instances.instance_pages(instance), schema.INSTANCE_TABLES)


def write_plan(path: FilePath, plan: Plan, evaluation: Evaluation | None, instance: Instance | None) -> None:
    if output_format(path, "a plan") is Format.JSON:
        heading = {} if evaluation is None else {"evaluation": evaluation.to_dict()}
        write_json(path, heading | plan.to_dict())
    else:
        write_tables(path, plans.plan_pages(plan, evaluation, instance), schema.PLAN_TABLES)


def write_events(path: FilePath, disruption: Disruption, instance: Instance | None) -> None:
    if output_format(path, "events") is Format.JSON:
        write_json(path, disruption.to_dict())
    else:
        write_tables(path, events.event_pages(disruption, instance), [schema.EVENT_LIST])


def check_target(path: FilePath, what: str) -> None:
    """Raise an InputError if "an instance" or "a plan" could not be written to the path. Nothing is changed."""
    if output_format(path, what) is not Format.FOLDER:
        check_writable(path)
        return
    written, read = _TABLES[what]
    names = [f"{table.name}.csv" for table in written]
    check_folder_writable(Path(path), names)
    folders.check_no_rivals(path, read, names)
