"""Finds a table in a sheet: which column is which, and which rows belong to it."""

import re
from itertools import islice

from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.measures import is_measure
from apiplan._formats.tables.cells.numerals import is_number
from apiplan._formats.tables.cells.sheets import HEADER_REACH, Cell, Sheet, Unreadable, letters
from apiplan._formats.tables.cells.text import is_dash
from apiplan._formats.tables.layout.grids import Grid, Line, doubt_unit
from apiplan._formats.tables.layout.header import Header, find_header
from apiplan._formats.tables.layout.headings import guess, names_in, period_headed, read_heading
from apiplan._formats.tables.schema import UPRIGHT
from apiplan._formats.tables.schema.columns import Column, Table
from apiplan._model.scalars import describe

_RULE = re.compile(r"\s*[-=]{3}[-=+ ]*")


def grid_of(sheet: Sheet, table: Table, findings: Findings, *, is_needed: bool) -> Grid | None:
    """None if the sheet is empty, or lacks a column."""
    if not sheet.rows:
        note = findings.fault if is_needed else findings.doubt
        note(sheet.label, "is empty, without even a header")
        return None
    if table.upright and any(names_in(line.values(), UPRIGHT) for line in islice(sheet.rows.values(), HEADER_REACH)):
        table = UPRIGHT
    numbers, header = find_header(sheet, table)
    repeats = [sheet.rows[number] for number in numbers if len(sheet.rows.get(number, ())) > 1]  # on each printed page
    below = ((number, line) for number, line in sheet.rows.items() if number > numbers[-1])
    body = {number: line for number, line in below if line not in repeats and not _is_rule(line, header)}
    grid = Grid(sheet, table, numbers[-1], set(header), body)
    if not _read_header(grid, header, findings):
        return None
    _check_above(grid, numbers[0], findings)
    _take_units(grid, findings)
    return grid


def _is_rule(line: Line, header: Header) -> bool:
    """A line that is drawn with dashes under each heading."""
    return len(line) >= len(header) and all(isinstance(v, str) and _RULE.fullmatch(v) for v in line.values())


def _read_header(grid: Grid, header: Header, findings: Findings) -> bool:
    table = grid.table
    readings = {at: read_heading(cell.value, table) for at, cell in header.items()}
    named = {column.name for column, _ in readings.values() if column}
    plain = {column.name for column, unit in readings.values() if column and not unit}
    across = table.across if table.across and not named & set(table.across) else ()
    strangers = []
    for at, cell in header.items():
        column, unit = readings[at]
        if column and not (unit and column.name in plain):
            _take(grid, cell, column, unit, findings)
        elif across and not table.has_periods:
            grid.spread.append(cell)
        elif across and (period := period_headed(cell.value)) is not None:
            grid.spread.append(cell._replace(value=period))
        else:
            strangers.append(cell)
    absent = [name for name in table.by_name if name not in named]
    missing = [n for n in absent if table.by_name[n].required and not (grid.spread and n in across)]
    if missing:
        place = grid.sheet.place(grid.top) if named else grid.sheet.label
        lack = "the header lacks" if named else "there is no header with"
        findings.fault(place, f"{lack} the column{'s' * (len(missing) > 1)} {', '.join(missing)}")
    for cell in strangers if named else ():
        if isinstance(cell.value, Unreadable):
            findings.fault(cell.place, f"the heading {cell.value.complaint}")
        else:
            hint = guess(str(cell.value), absent)
            findings.doubt(cell.place, f"the unknown column {describe(cell.value)} is ignored{hint}")
    return not missing


def _take(grid: Grid, heading: Cell, column: Column, unit: str, findings: Findings) -> None:
    first = grid.positions.setdefault(column.name, heading.column)
    if first != heading.column:
        findings.fault(heading.place, f"{column.name} already heads column {letters(first)}")
    elif unit:
        grid.units[heading.column] = unit
        doubt_unit(heading, column, unit, findings)


def _check_above(grid: Grid, first: int, findings: Findings) -> None:
    """A title may stand above the header, but sorting a sheet can also put data there."""
    needed = {at for at, column in grid.columns().items() if column.required}
    for number, line in islice(grid.sheet.rows.items(), HEADER_REACH):
        if number < first and needed <= line.keys() and any(map(is_number, line.values())):
            message = f"this row is ignored, since it stands above the header in row {first}"
            findings.doubt(grid.sheet.place(number), message, (grid.sheet, "above"))


def _take_units(grid: Grid, findings: Findings) -> None:
    """A row of units follows the header. It has words where the records have amounts, and no digits in them."""
    number, line = next(iter(grid.body.items()), (0, {}))
    words = {at: line[at] for at in grid.amount_positions() & line.keys() if not is_dash(line[at])}
    if not words or not all(isinstance(value, str) for value in line.values()):
        return
    key = line.get(grid.positions.get(grid.table.key.name, 0), "")
    is_unnamed = not key or is_dash(key) or key.startswith(("(", "["))
    if all(is_measure(word) or (is_unnamed and not re.search(r"\d", word)) for word in words.values()):
        del grid.body[number]
        grid.units |= words
        message = "this row is taken for units of measure; of the values below it, only durations are converted"
        findings.doubt(grid.sheet.place(number), message)
