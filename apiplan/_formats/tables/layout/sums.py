"""Finds the rows and the columns that add up others."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any

from apiplan._formats.tables.cells.dates import date_readings
from apiplan._formats.tables.cells.numerals import number_readings
from apiplan._formats.tables.cells.sheets import Cell, MonthCell
from apiplan._formats.tables.cells.spans import Span, month_span, span_readings
from apiplan._formats.tables.layout.grids import Grid, Line
from apiplan._model.notation import DECIMALS

#: An export may round the parts and their sum separately.
_ROUNDING = 1e-4


class _Sums:
    """Of some lines, by position. The decimal mark is not settled yet, so there is a sum for each."""

    def __init__(self, positions: set[int]) -> None:
        self._positions = positions
        self._sums: dict[tuple[str, int], float] = {}
        self._addends: Counter[int] = Counter()

    def add(self, line: Line) -> None:
        for at in self._positions & line.keys():
            readings = _readings(line[at])
            self._addends[at] += any(readings.values())
            for mark, number in readings.items():
                self._sums[mark, at] = self._sums.get((mark, at), 0) + number

    def addends_of(self, line: Line) -> int:
        """The most numbers that one amount of the line adds up. 0 unless each of its amounts is the sum."""
        amounts = {at: readings for at in self._positions & line.keys() if (readings := _readings(line[at]))}
        for mark in DECIMALS:
            if all(_agree(readings.get(mark), self._sums.get((mark, at), 0)) for at, readings in amounts.items()):
                return max((self._addends[at] for at in amounts), default=0)
        return 0


def _readings(value: Any) -> dict[str, float]:
    if isinstance(value, str):
        return number_readings(value)
    return dict.fromkeys(DECIMALS, value) if isinstance(value, int | float) else {}


def _agree(total: float | None, parts: float) -> bool:
    return total is not None and math.isclose(total, parts, rel_tol=_ROUNDING)


def sum_rows(grid: Grid, lines: dict[int, Line], fewest: Callable[[int], int | None]) -> dict[int, int]:
    """The rows that add up others, each with the number of its addends.

    `fewest` says of a row how many it must add up at least, or None if it is a record in any case. A total may add up
    all records, those since the last total, or those of the last id. It may also stand first.
    """
    suspects = {number: least for number in lines if (least := fewest(number))}
    if not suspects:
        return {}
    first, *others = lines
    if first in suspects:
        found, overall = _sums_among(grid, {number: lines[number] for number in others}, suspects)
        if (addends := overall.addends_of(lines[first])) >= suspects[first]:
            return {first: addends} | found
    return _sums_among(grid, lines, suspects)[0]


def _sums_among(grid: Grid, lines: dict[int, Line], suspects: dict[int, int]) -> tuple[dict[int, int], _Sums]:
    positions, key_position = grid.amount_positions(), grid.positions[grid.table.key.name]
    overall, recent, same_id = (_Sums(positions) for _ in range(3))
    found, key = {}, None
    for number, line in lines.items():
        if number in suspects:
            groups = (overall, recent) if grid.table.defines_ids else (overall, recent, same_id)
            if (addends := max(sums.addends_of(line) for sums in groups)) >= suspects[number]:
                found[number], recent = addends, _Sums(positions)
                continue
        if key != (key := line.get(key_position)):
            same_id = _Sums(positions)
        for sums in (overall, recent, same_id):
            sums.add(line)
    return found, overall


def sum_columns(grid: Grid) -> list[Cell]:
    """The headings of a wide table that give a year or a month, and whose columns add up those of shorter periods."""
    found: list[Cell] = []
    parts = [heading for heading in grid.spread if not _is_year(heading.value)]
    for heading in grid.spread:
        if _is_year(heading.value):
            since = found[-1].column if found and _is_year(found[-1].value) else 0
            left = [part for part in parts if part.column < heading.column and part not in found]
            right = [part for part in parts if part.column > heading.column]
            groups = [left, [part for part in left if part.column > since], right]
        elif month := _month(heading.value):
            inside = [part for part in parts if _is_part_of(part.value, month)]
            groups = [inside, inside[1:], inside[:-1], inside[1:-1]]  # a week can belong to either of two months
            groups = [group for group in groups if len(group) > 1]
        else:
            continue
        if any(group and _adds_up(grid.body.values(), heading, group) for group in groups):
            found.append(heading)
    return found


def _is_year(heading: object) -> bool:
    return any(number in range(1990, 2100) for number in _readings(heading).values())


def _span(heading: object) -> Span | None:
    readings = span_readings(str(heading).removesuffix(".0"))
    return readings.get("named") or readings.get("month")


def _month(heading: object) -> Span | None:
    span = month_span(heading.year, heading.month) if isinstance(heading, MonthCell) else _span(heading)
    return span if span and span.end - span.start > timedelta(weeks=1) else None


def _is_part_of(heading: object, month: Span) -> bool:
    if _month(heading):
        return False
    if week := _span(heading):
        return week.start < month.end and month.start < week.end
    days = [heading] if isinstance(heading, date) else date_readings(str(heading)).values()
    return any((day.year, day.month) == (month.start.year, month.start.month) for day in days)


def _adds_up(lines: Iterable[Line], total: Cell, parts: list[Cell]) -> bool:
    def amount(line: Line, heading: Cell, mark: str) -> float:
        return _readings(line.get(heading.column)).get(mark, 0)

    return any(
        all(_agree(amount(line, total, mark), sum(amount(line, part, mark) for part in parts)) for line in lines)
        for mark in DECIMALS
    )
