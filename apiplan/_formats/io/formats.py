"""What a path stands for: JSON, a workbook, a CSV file or a folder of CSV files."""

import os
from enum import Enum, auto
from pathlib import Path

from apiplan._model.faults import InputError

CSV_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_OTHER_WORKBOOKS = (".xlsb", ".numbers")


class Format(Enum):
    JSON = auto()
    WORKBOOK = auto()
    CSV = auto()
    FOLDER = auto()


def format_of(path: str | os.PathLike[str]) -> Format:
    """A name without an extension is a folder, unless a file, a device or a pipe has it."""
    name = os.fspath(path)
    suffix = Path(name).suffix.lower()
    if name.endswith(("/", os.sep)) or (os.path.isdir(name) and suffix not in (".json", ".xlsx")):  # noqa: PTH112
        return Format.FOLDER
    if suffix in _OTHER_WORKBOOKS:
        raise InputError(f"{suffix} workbooks are not supported; use .xlsx", name)
    if suffix in _WORKBOOKS:
        return Format.WORKBOOK
    if suffix in (".csv", ".tsv"):
        return Format.CSV
    is_stream = os.path.normpath(name).startswith(("/dev/fd/", "/proc/self/fd/"))
    return Format.JSON if suffix or not name or is_stream or os.path.lexists(name) else Format.FOLDER


def output_format(path: str | os.PathLike[str], what: str | None = None) -> Format:
    """The format in which the path is written. `what` names a content of several tables, such as "a plan"."""
    found, suffix = format_of(path), Path(path).suffix.lower()
    if found is Format.CSV and what:
        raise InputError(f"one CSV file cannot hold {what}; name a folder, or an .xlsx or .json file", os.fspath(path))
    if found is not Format.FOLDER and suffix in (".xlsm", ".xls", ".ods", ".tsv"):
        other = ".csv" if suffix == ".tsv" else ".xlsx"
        raise InputError(f"{suffix} files can be read but not written; use {other}", os.fspath(path))
    return found
