"""Tables as the CSV files of a folder."""

import os
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

from apiplan._formats.io.decoding import decode_csv
from apiplan._formats.io.files import FilePath, files_in, read_bytes, write_folder
from apiplan._formats.io.formats import CSV_SUFFIXES
from apiplan._formats.tables.cells.sheets import Entry, Page, Sheet
from apiplan._formats.tables.files.csv_files import csv_bytes, parse_csv
from apiplan._formats.tables.schema.all_tables import table_called
from apiplan._formats.tables.schema.columns import Table
from apiplan._formats.tables.schema.plan_schema import CAMPAIGNS, EVALUATION_TABLES, PLAN_TABLES
from apiplan._model.faults import Fault, InputError, printable


def folder_entries(folder: FilePath) -> list[Entry]:
    return [_entry(path) for path in _table_files(folder)]


def file_entries(path: FilePath) -> list[Entry]:
    """One file. campaigns.csv brings along the other tables of its plan that lie beside it."""
    file = Path(path)
    entries = [Entry(file.stem, printable(file.name), cache(partial(_load, file, "")))]
    if CAMPAIGNS.is_called(file.stem):
        entries += [_entry(other) for other in _table_files(file.parent) if table_called(other.stem) in PLAN_TABLES[1:]]
    return entries


def _table_files(folder: FilePath) -> list[Path]:
    files = [path for path in files_in(folder) if not path.name.startswith((".", "~$"))]
    return [
        path
        for path in files
        if path.suffix.lower() == ".csv" or (path.suffix.lower() in CSV_SUFFIXES and table_called(path.stem))
    ]


def _entry(path: Path) -> Entry:
    label = printable(path.name)
    return Entry(path.stem, label, cache(partial(_load, path, label)))


def _load(path: Path, label: str) -> Sheet:
    try:
        text = decode_csv(read_bytes(path))
    except InputError as error:
        raise InputError(Fault((), label, fault.message) for fault in error.faults) from None
    return parse_csv(text, label)


def check_no_rivals(folder: FilePath, tables: Sequence[Table], names: Sequence[str]) -> None:
    """Refuse a folder with another file that would be read as one of the tables, beside those of the given names."""
    for path in _table_files(folder) if Path(folder).is_dir() else ():
        if table_called(path.stem) in tables and path.name not in names:
            message = f"holds {printable(path.name)}, which would be read together with the new tables"
            raise InputError(f"{message}; remove it, or choose another folder", os.fspath(folder))


def save_folder(folder: FilePath, pages: Sequence[Page], tables: Sequence[Table]) -> None:
    """`tables` are those that will be read from it. The file of a table that is no longer used is removed.

    The figures of an earlier plan do not outlive that plan either.
    """
    files: dict[str, bytes | None] = {f"{page.table.name}.csv": csv_bytes(page) for page in pages}
    unused = [table for table in tables if table.sparse] + list(EVALUATION_TABLES if CAMPAIGNS in tables else ())
    stale = dict.fromkeys(f"{table.name}.csv" for table in unused)
    check_no_rivals(folder, tables, [*files, *stale])
    write_folder(folder, stale | files)
