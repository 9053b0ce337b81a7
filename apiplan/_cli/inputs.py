"""Reads the instances, plans, events and forecasts that the command line names."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import apiplan
from apiplan import Disruption, Forecast, InputError, Instance, Plan
from apiplan._formats.documents import locate_in_events, locate_in_plan
from apiplan._model import check_plan
from apiplan._model.notation import Notation
from apiplan._studies.replanning.situation import input_at_fault

EXAMPLE_PREFIX = "example:"


def read_instance(source: str, args: argparse.Namespace) -> Instance:
    if source.startswith(EXAMPLE_PREFIX):
        return apiplan.example(source.removeprefix(EXAMPLE_PREFIX))
    if source in apiplan.example_names() and not Path(source).exists():
        raise InputError(f"there is no such file; for the example of this name, write {EXAMPLE_PREFIX}{source}", source)
    return Instance.read(source, **notation_of(args))


def read_plan(path: str, instance: Instance, args: argparse.Namespace) -> Plan:
    plan = Plan.read(path, instance=instance, **notation_of(args))
    try:
        check_plan(instance, plan)
    except InputError as error:
        raise InputError(error.faults, path) from None
    return plan


def read_other_plan(path: str, instance: Instance, own: Instance | None, option: str, args: argparse.Namespace) -> Plan:
    """The second of two plans. `option` gives its `own` instance, where a replan lies between them."""
    try:
        return read_plan(path, own or instance, args)
    except InputError as error:
        if own or not any(fault.path[-1:] in (("sales_order",), ("process",)) for fault in error.faults):
            raise
        *others, last = error.faults
        hint = f"\nIf a replan lies between the two plans, give this one's instance with {option}"
        raise InputError([*others, replace(last, message=last.message + hint)], error.source) from None


def read_events(path: str, instance: Instance, args: argparse.Namespace) -> Disruption:
    return Disruption.read(path, instance=instance, **notation_of(args))


def read_forecast(path: str, instance: Instance, args: argparse.Namespace) -> Forecast:
    return Forecast.read(path, instance=instance, **notation_of(args))


@contextmanager
def naming_files(args: argparse.Namespace, instance: Instance) -> Iterator[None]:
    """Gives the file and the cell to a fault that a replan finds in the plan or in the events."""
    try:
        yield
    except InputError as error:
        if error.source is not None:
            raise
        in_plan = input_at_fault(error.faults[0]) == "plan"
        locate, path = (locate_in_plan, args.plan) if in_plan else (locate_in_events, args.events)
        if path is None:
            raise
        raise locate(error, path, instance, Notation(**notation_of(args))) from None


def notation_of(args: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in ("decimal", "date_order") if (value := getattr(args, name))}
