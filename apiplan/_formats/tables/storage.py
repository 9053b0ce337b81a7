"""Where tables are kept: the one place that tells workbooks, folders, CSV files and data frames apart."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from apiplan._formats.io.files import FilePath, read_bytes, write_bytes
from apiplan._formats.io.formats import Format, format_of, output_format
from apiplan._formats.io.json_files import write_json
from apiplan._formats.tables.cells.sheets import Entry, Page
from apiplan._formats.tables.files import folders
from apiplan._formats.tables.files.csv_files import csv_bytes
from apiplan._formats.tables.files.frames import frame_entries
from apiplan._formats.tables.files.workbook_reader import workbook_entries
from apiplan._formats.tables.handover import warn_of_no_batches
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema.columns import Table
from apiplan._model.faults import InputError
from apiplan._model.notation import Notation

T = TypeVar("T")


def read_tables(path: FilePath, read: Callable[[Reader], T], notation: Notation) -> T:
    reader = open_tables(path, notation)
    with reader.reporting(os.fspath(path)):
        return read(reader)


def read_frames(frames: Mapping[str, Any], read: Callable[[Reader], T], notation: Notation) -> T:
    reader = Reader(frame_entries(frames), notation)
    with reader.reporting(None):
        return read(reader)


def open_tables(path: FilePath, notation: Notation) -> Reader:
    try:
        return Reader(_entries(path), notation)
    except InputError as error:
        raise InputError(error.faults, os.fspath(path)) from None


def _entries(path: FilePath) -> list[Entry]:
    match format_of(path):
        case Format.FOLDER:
            return folders.folder_entries(path)
        case Format.CSV:
            return folders.file_entries(path)
    return workbook_entries(read_bytes(path))


def write_table(path: FilePath, to_dict: Callable[[], Any], to_page: Callable[[], Page]) -> None:
    """What is one table, and so fits in one CSV file too."""
    if output_format(path) is Format.JSON:
        write_json(path, to_dict())
    else:
        page = to_page()
        write_tables(path, [page], [page.table])


def write_tables(path: FilePath, pages: Sequence[Page], tables: Sequence[Table]) -> None:
    """`tables` are those that a reader will look for."""
    match format_of(path):
        case Format.FOLDER:
            folders.save_folder(path, pages, tables)
        case Format.CSV:
            (page,) = pages
            write_bytes(path, csv_bytes(page))
        case _:
            write_bytes(path, _workbook(path, pages))


def _workbook(path: FilePath, pages: Sequence[Page]) -> bytes:
    from apiplan._formats.tables.files.workbook_writer import workbook_bytes  # openpyxl is slow to load

    try:
        return workbook_bytes(pages)
    except InputError as error:
        if not any(page.optional for page in pages):
            raise InputError(f"cannot be written: {error}; write JSON or a folder instead", os.fspath(path)) from None
        content = _workbook(path, [page for page in pages if not page.optional])
        warn_of_no_batches(f"with them {error}")
        return content
    except OSError as error:  # openpyxl keeps each sheet in a temporary file
        raise InputError(f"cannot be written: {error.strerror}", os.fspath(path)) from error
