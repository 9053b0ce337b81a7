"""Sees to it that the plan of a search reaches a file."""

import json
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from apiplan import InputError, Result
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


def _is_same(path: str, other: str | int) -> bool:
    try:
        return os.path.samefile(path, other)  # noqa: PTH121 - Path takes no file descriptor
    except (OSError, ValueError):
        return False


def save(result: Result, path: str, console: Console) -> bool:
    """Write the plan to `path`. Failing that, leave it somewhere else, say where, and return False."""
    try:
        result.write(path)
    except InputError as error:
        console.error(f"{error}\n{_rescue(result)}")
        return False
    return True


def _rescue(result: Result) -> str:
    for folder in (os.curdir, None):
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(prefix="apiplan-plan-", suffix=".json", dir=folder)
            os.close(descriptor)
            try:
                result.write(name)
            except InputError:
                Path(name).unlink()
            else:
                return f"The plan was saved to {name} instead."
    return f"No other file could be written either. The next line is the plan.\n{json.dumps(result.plan.to_dict())}"
