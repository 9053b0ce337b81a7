"""Reads the instances and plans that the command line names."""

from pathlib import Path

import apiplan
from apiplan import InputError, Instance, Plan
from apiplan._model import check_plan

EXAMPLE_PREFIX = "example:"


def read_instance(source: str) -> Instance:
    if source.startswith(EXAMPLE_PREFIX):
        return apiplan.example(source.removeprefix(EXAMPLE_PREFIX))
    if source in apiplan.example_names() and not Path(source).exists():
        raise InputError(f"there is no such file; for the example of this name, write {EXAMPLE_PREFIX}{source}", source)
    return Instance.read(source)


def read_plan(path: str, instance: Instance) -> Plan:
    plan = Plan.read(path, instance=instance)
    try:
        check_plan(instance, plan)
    except InputError as error:
        raise InputError(error.faults, path) from None
    return plan
