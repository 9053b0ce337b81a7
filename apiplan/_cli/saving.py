"""Sees to it that what a search has made reaches a file."""

import argparse
import json
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from apiplan import InputError, Instance, Result
from apiplan._cli.console import Console
from apiplan._io.files import check_writable

_STDOUT = 1


def check_output(path: str, instance_path: str, *, prints_json: bool) -> None:
    """Refuse, before any time is spent, a path that cannot or must not take the plan."""
    if path == "-":
        raise InputError("-o takes the name of a file; --json prints the plan on stdout")
    check_writable(path)
    if Path(path).is_file() and _is_same(path, instance_path):
        raise InputError("is the instance file, which the plan would replace", path)
    if prints_json and path != os.devnull and _is_same(path, _STDOUT):
        raise InputError("is also stdout, where --json prints the plan already", path)


def check_replan_outputs(args: argparse.Namespace) -> None:
    """The new plan may replace the old one, and the updated instance the old instance."""
    inputs = {"instance": args.instance, "plan": args.plan, "events": args.events}
    if args.output is not None:
        check_output(args.output, args.instance, prints_json=args.json)
    if args.instance_out is not None:
        if args.instance_out == "-" or (
            args.json and args.instance_out != os.devnull and _is_same(args.instance_out, _STDOUT)
        ):
            raise InputError("--instance-out takes the name of a file")
        check_writable(args.instance_out)
        if args.output not in (None, os.devnull) and Path(args.output).resolve() == Path(args.instance_out).resolve():
            raise InputError("is given for both the plan and the instance", args.instance_out)
    for path, own in ((args.output, "plan"), (args.instance_out, "instance")):
        for kind, other in inputs.items():
            if path is not None and kind != own and Path(path).is_file() and _is_same(path, other):
                raise InputError(f"is the {kind} file, which the {own} would replace", path)


def _is_same(path: str, other: str | int) -> bool:
    try:
        return os.path.samefile(path, other)  # noqa: PTH121 - Path takes no file descriptor
    except (OSError, ValueError):
        return False


def save(result: Result | Instance, path: str, console: Console) -> bool:
    """Write the plan or the instance to `path`. Failing that, leave it somewhere else, say where, and return False."""
    try:
        result.write(path)
    except InputError as error:
        console.error(f"{error}\n{_rescue(result)}")
        return False
    return True


def _rescue(result: Result | Instance) -> str:
    kind, data = ("instance", result.to_dict()) if isinstance(result, Instance) else ("plan", result.plan.to_dict())
    for folder in (os.curdir, None):
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(prefix=f"apiplan-{kind}-", suffix=".json", dir=folder)
            os.close(descriptor)
            try:
                result.write(name)
            except InputError:
                Path(name).unlink()
            else:
                return f"The {kind} was saved to {name} instead."
    return f"No other file could be written either. The next line is the {kind}.\n{json.dumps(data)}"
