"""Reads the instances, plans and events that the command line names."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import apiplan
from apiplan import Disruption, InputError, Instance, Plan
from apiplan._model import check_plan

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


def notation_of(args: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in ("decimal", "date_order") if (value := getattr(args, name))}
