"""One table as a CSV file."""

import csv
import io
import re
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache, partial
from itertools import count, islice
from typing import Any

from apiplan._formats.tables.cells.numerals import numeral
from apiplan._formats.tables.cells.sheets import HEADER_REACH, Page, Sheet
from apiplan._formats.tables.cells.text import shielded
from apiplan._formats.tables.schema import UPRIGHT
from apiplan._formats.tables.schema.all_tables import ALL_TABLES
from apiplan._formats.tables.schema.columns import Kind, folded
from apiplan._model.dates import iso_text
from apiplan._model.faults import Fault, InputError
from apiplan._model.limits import MAX_FILE_BYTES

_HEADINGS = {heading for table in (*ALL_TABLES, UPRIGHT) for heading in table.by_heading}
_DELIMITERS = "\t;,|"


def parse_csv(text: str, label: str) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\s', text, re.IGNORECASE)
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text)
    sheet, number = Sheet(label, {}, delimiter), 0
    limit = csv.field_size_limit(MAX_FILE_BYTES)
    try:
        for number, values in enumerate(_records(text, delimiter, strict=True), start=1):
            cells = {column: value for column, value in enumerate(values, start=1) if value.strip()}
            if cells and not values[0].startswith("```"):
                sheet.rows[number], sheet.lengths[number] = cells, len(values)
    except csv.Error:
        message = 'a value opens with a quote (") that does not close at its end'
        raise InputError([Fault((), sheet.place(number + 1), message)]) from None
    finally:
        csv.field_size_limit(limit)
    return sheet


def _records(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(text: str) -> str:
    """The one that brings out the most headings. Counting marks would be misled by decimal commas."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = islice(filter(any, _records(text[:100_000], delimiter, strict=False)), HEADER_REACH)
        return max(((len(_HEADINGS & set(map(folded, row))), len(row)) for row in rows), default=(0, 0))

    return max(_DELIMITERS, key=merit)


def csv_bytes(page: Page) -> bytes:
    """UTF-8, with the byte-order mark where Excel needs it to see that."""
    file = io.StringIO(newline="")
    csv.writer(file).writerows(zip(*map(partial(_fields, page), page.header, count()), strict=True))
    text = file.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _fields(page: Page, heading: Any, index: int) -> Iterator[str]:
    """Of one column. The dates that other programs import all have one form, also at midnight."""
    values, column = [row[index] for row in page.rows], page.table.by_name.get(heading)
    precision = None
    if column and column.derived and column.kind is Kind.TIME:
        precision = "seconds" if any(isinstance(value, datetime) and value.second for value in values) else "minutes"
    return map(lru_cache(1024, typed=True)(partial(_field, precision)), [heading, *values])


def _field(precision: str | None, value: str | float | datetime | None) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return shielded(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(" ", precision) if precision else iso_text(value).replace("T", " ")
    return numeral(value)
