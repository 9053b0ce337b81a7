"""Instance and plan files in JSON."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from apiplan._formats.io.decoding import decode
from apiplan._formats.io.files import FilePath, read_bytes, write_bytes
from apiplan._formats.io.json_layout import lay_out
from apiplan._formats.io.json_syntax import parse
from apiplan._model.faults import InputError

T = TypeVar("T")


def read_json(path: FilePath, from_dict: Callable[[Any], T]) -> T:
    """What `from_dict` makes of a JSON file. An InputError names the file."""
    try:
        return from_dict(parse(decode(read_bytes(path))))
    except InputError as error:
        raise InputError(error.faults, os.fspath(path)) from None


def write_json(path: FilePath, data: dict[str, Any]) -> None:
    write_bytes(path, lay_out(data).encode())
