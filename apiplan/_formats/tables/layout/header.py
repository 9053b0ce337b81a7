"""Finds the header of a table among the first rows of a sheet. It may take up two rows."""

import re
from itertools import islice
from typing import Any

from apiplan._formats.tables.cells.numerals import is_number
from apiplan._formats.tables.cells.sheets import HEADER_REACH, Cell, Merged, Sheet
from apiplan._formats.tables.cells.spans import span_readings
from apiplan._formats.tables.layout.headings import names_in, period_headed, read_heading
from apiplan._formats.tables.schema.columns import Table

#: The headings by their position.
Header = dict[int, Cell]


def has_header(sheet: Sheet, table: Table) -> bool:
    return bool(sheet.rows) and _required(table) <= _names(find_header(sheet, table)[1], table)


def find_header(sheet: Sheet, table: Table) -> tuple[list[int], Header]:
    """The numbers of its rows, and its headings. The main row is the first of those that name the most columns."""
    rows = dict(islice(sheet.rows.items(), HEADER_REACH))
    top = max(rows, key=lambda number: len(names_in(rows[number].values(), table)))
    if table.across and table.columns[0].name not in names_in(rows[top].values(), table):
        last = rows[max(rows)]
        for number, cells in rows.items():
            if min(last) not in cells and (len(cells) > 1 or len(last) == 2):
                top, rows[number] = number, {min(last): table.columns[0].name} | cells
                break
    above, header, below = (_cells(sheet, number, rows.get(number, {})) for number in (top - 1, top, top + 1))
    pairs = [([top, top + 1], header, below)] if _goes_on(header, below, table) else []
    for numbers, upper, lower in [*pairs, ([top - 1, top], above, header)]:
        joined = _joined(upper, lower, table)
        before, after = _meanings(header, table), _meanings(joined, table)
        if len(after) >= len(before) and after != before:
            return numbers, joined
    return [top], header


def _cells(sheet: Sheet, number: int, values: dict[int, Any]) -> Header:
    return {at: Cell(sheet, number, at, value) for at, value in values.items()}


def _required(table: Table) -> set[str]:
    return {column.name for column in table.columns if column.required}


def _names(header: Header, table: Table) -> set[str]:
    return names_in((cell.value for cell in header.values()), table)


def _periods(header: Header, table: Table) -> set[str]:
    values = (cell.value for cell in header.values() if table.has_periods and not isinstance(cell.value, Merged))
    return {str(period) for value in values if (period := period_headed(value)) is not None}


def _meanings(header: Header, table: Table) -> set[str]:
    """What the headings are understood as: the names of columns and, in a wide table, periods or families."""
    names = _names(header, table)
    if not table.across or names & set(table.across):
        return names
    return names | (_periods(header, table) if table.has_periods else {str(at) for at in header})


def _goes_on(header: Header, below: Header, table: Table) -> bool:
    """Whether the next row can be a part of the header, and is no record."""
    names = _names(header, table)
    is_complete = _required(table) <= names or bool(_periods(header, table))
    if any(is_number(cell.value) for cell in below.values()) and (is_complete or not table.has_periods):
        return False
    key = next((at for at, cell in header.items() if read_heading(cell.value, table)[0] is table.key), None)
    return key is None or key not in below or below[key].value == header[key].value or not (is_complete or table.across)


def _joined(upper: Header, lower: Header, table: Table) -> Header:
    """A heading of the upper row also stands over the columns to its right, until the next one."""
    upper = {at: cell for at, cell in upper.items() if not isinstance(cell.value, Merged)}
    is_wide = table.across is not None and not any(set(table.across) <= _names(row, table) for row in (upper, lower))
    joined, group = {}, None
    for at in sorted(upper | lower):
        above, below, group = upper.get(at), lower.get(at), upper.get(at, group)
        if below is None or isinstance(below.value, Merged):
            if above and (below or not _periods(lower, table) or read_heading(above.value, table)[0]):
                joined[at] = above
        elif group and _reads_as_one(text := f"{_text(group)} {_text(below)}", table):
            joined[at] = below._replace(value=text)
        else:
            joined[at] = above if above and _prevails(above, below, lower, table, is_wide) else below
    return joined


def _text(cell: Cell) -> str:
    return str(cell.value).strip().removesuffix(".0")


def _reads_as_one(text: str, table: Table) -> bool:
    """Such as "batch" over "time", "2027" over "Jan" or "KW" over "5"."""
    if table.has_periods and re.fullmatch(r"[kc]w \d\d?", text, re.IGNORECASE):
        return True
    is_span = table.has_periods and re.search(r"\d{4}", text) and span_readings(text)
    column, unit = read_heading(text, table)
    return bool(is_span or (column and not unit))


def _prevails(above: Cell, below: Cell, lower: Header, table: Table, is_wide: bool) -> bool:
    """Of two headings that do not read as one, the lower counts unless it says less."""
    upper_column, lower_column = (read_heading(cell.value, table)[0] for cell in (above, below))
    if is_wide and table.across and (upper_column is None or upper_column.name in table.across):
        if lower_column:
            return lower_column.name == table.across[1] and period_headed(above.value) is not None
        return table.has_periods and period_headed(above.value) is not None and not _periods(lower, table)
    return upper_column is not None and lower_column is None
