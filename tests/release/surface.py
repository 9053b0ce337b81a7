"""The public surface, one promise a line. Run as a module, it adds today's lines to surface.txt and removes none."""

import argparse
import dataclasses
import enum
import inspect
import typing
from pathlib import Path

import apiplan
import apiplan_client
from apiplan._cli import main as command
from apiplan.v1 import job_service_pb2, planning_service_pb2
from apiplan_server import _settings

RECORD = Path(__file__).with_name("surface.txt")


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines())


def surface():
    lines = set()
    for module in (apiplan, apiplan_client):
        for name in module.__all__:
            lines.update(_lines_of(f"{module.__name__}.{name}", getattr(module, name)))
    lines.update(_arguments_of("apiplan", command._parser()))
    lines.update(_arguments_of("apiplan-server", _settings._parser()))
    for proto in (planning_service_pb2, job_service_pb2):
        for service in proto.DESCRIPTOR.services_by_name.values():
            lines.update(f"rpc {method.full_name}" for method in service.methods)
    return lines


def _lines_of(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from _parameters_of(name, thing)
    elif inspect.isclass(thing) and issubclass(thing, enum.Enum):
        yield from (f"{name}.{member.name} = {member.value!r}" for member in thing)
    elif inspect.isclass(thing):
        yield from _members_of(name, thing)


def _members_of(name, cls):
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    yield from (f"{name}.{field}" for field in fields)
    if inspect.isfunction(cls.__init__) and not name.endswith("Evaluator"):  # a client makes those
        yield from _parameters_of(name, cls.__init__)
    own = [base for base in cls.__mro__ if base.__module__.startswith("apiplan")]
    for member in {member for base in own for member in vars(base) if not member.startswith("_")} - set(fields):
        value = inspect.getattr_static(cls, member)
        if value is not None:  # the default of an InitVar
            yield from _lines_of(f"{name}.{member}", getattr(value, "__func__", value))


def _parameters_of(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name not in ("self", "cls")]
    for place, parameter in enumerate(parameters, 1):
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        if parameter.kind is parameter.VAR_KEYWORD:
            (keywords,) = typing.get_args(parameter.annotation)
            yield from (f"{name}(*, {keyword})" for keyword in keywords.__annotations__)
        else:
            position = "*," if parameter.kind is parameter.KEYWORD_ONLY else f"{place}:"
            yield f"{name}({position} {parameter.name}{default})"


def _arguments_of(name, parser):
    places = iter(range(1, 100))
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command_name, subparser in action.choices.items():
                yield from _arguments_of(f"{name} {command_name}", subparser)
            continue
        for flag in action.option_strings or [f"{next(places)}: {action.metavar or action.dest}"]:
            yield f"$ {name} {flag}" + " (required)" * action.required
            yield from (f"$ {name} {flag} {choice}" for choice in action.choices or ())


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | surface())), encoding="utf-8")
