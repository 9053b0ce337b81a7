"""Leaves out what an export adds to its records: totals, sum columns and footers.

A row is a total if its amounts add up those of others and it is no record: it lacks a value that records need, or it
has an id that no other table knows. A footer is text at the end that is no record either. Nothing goes unnamed.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise, takewhile

from apiplan._formats.tables.cells.conventions import AMOUNTS, DATED
from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.ids import KnownIds
from apiplan._formats.tables.cells.numerals import is_number
from apiplan._formats.tables.cells.sheets import Merged
from apiplan._formats.tables.cells.text import ERROR_VALUE, TOTAL, meant, meant_list
from apiplan._formats.tables.layout.grids import Grid, Line
from apiplan._formats.tables.layout.headings import period_headed
from apiplan._formats.tables.layout.sums import sum_columns, sum_rows
from apiplan._formats.tables.schema import UPRIGHT
from apiplan._formats.tables.schema.columns import Column, Kind
from apiplan._model.faults import quote
from apiplan._model.scalars import describe

#: What a remark has and an id seldom has: a colon, a leading mark, a date or five words.
_REMARK = re.compile(r":( |$)|^[*#(©]|^--|\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d|( \S+){4}")


def drop_summaries(grids: Sequence[Grid], known: Mapping[str, KnownIds], findings: Findings) -> None:
    """`known` has the ids of the instance, where other tables are read with one."""
    grids = [grid for grid in grids if grid.table is not UPRIGHT]
    ids = dict(known)
    for grid in grids:
        for heading in sum_columns(grid) if grid.spread and grid.table.has_periods else ():
            grid.spread.remove(heading)
            findings.doubt(heading.place, f"the column {describe(heading.value)} is taken for a sum and ignored")
    lists = [grid for grid in grids if _is_list_of_ids(grid)]
    used = _ids_in_use(grids) if lists else {}
    for grid in lists:
        _IdList(grid, KnownIds(used.get(grid.table.name, ())), findings).trim()
        at = grid.positions[grid.table.key.name]
        ids[grid.table.name] = KnownIds(_id(line[at]) for line in grid.body.values() if at in line)
    for grid in grids:
        if grid not in lists:
            _Records(grid, ids, findings).trim()


def _is_list_of_ids(grid: Grid) -> bool:
    """In such a table, an id and some amounts make a record, so that a total looks like one."""
    needed = (column for column in grid.table.columns if column.required and column is not grid.table.key)
    return grid.table.defines_ids and all(column.kind in AMOUNTS for column in needed)


def _id(value: object) -> str:
    return meant(value) if isinstance(value, str) else describe(value)


def _ids_in_use(grids: Sequence[Grid]) -> dict[str, set[str]]:
    """By the table that defines them. The totals of other tables do not count."""
    used: dict[str, set[str]] = defaultdict(set)
    for grid in grids:
        columns = grid.columns()
        needed = {at for at, column in columns.items() if column.required}
        lines = {number: line for number, line in grid.body.items() if needed <= line.keys() and len(line) > 1}
        totals = sum_rows(grid, lines, lambda _: 2) if grid.spread else {}
        for at, column in columns.items():
            values = {line[at] for number, line in lines.items() if number not in totals and _has_id(line, at, column)}
            used[column.refers] |= set(map(_id, values))
            if column.kind is Kind.IDS:
                used[column.refers] |= {name for value in values for name in meant_list(str(value))}
    return used


def _has_id(line: Line, at: int, column: Column) -> bool:
    return bool(column.refers) and isinstance(line.get(at), str | int | float)


class _Trimming:
    def __init__(self, grid: Grid, findings: Findings) -> None:
        self._grid, self._findings = grid, findings
        self._amounts = grid.amount_positions()
        self._needed = {at: column for at, column in grid.columns().items() if column.required}
        steps = {number: number - before for before, number in pairwise([grid.top, *grid.body])}
        usual = min(steps.values(), default=1)
        #: The rows below an empty one, unless all are.
        self._apart = {number for number, step in steps.items() if step > usual}

    def _label(self, number: int) -> str:
        texts = (value for value in self._grid.body[number].values() if isinstance(value, str))
        return next((text.strip() for text in texts if not is_number(text)), "")

    def _has_amounts(self, number: int) -> bool:
        """The number after a caption, such as "Rows:", is none."""
        amounts = (value for at, value in self._grid.body[number].items() if at in self._amounts)
        return any(map(is_number, amounts)) and not self._label(number).endswith(":")

    def _is_incomplete(self, number: int) -> bool:
        return not self._needed.keys() <= self._grid.body[number].keys()

    def _drop(self, number: int, what: str) -> None:
        row = f"the row {quote(label)}" if (label := self._label(number)) else "this row"
        self._findings.doubt(self._grid.sheet.place(number), f"{row} is taken for {what} and ignored")
        del self._grid.body[number]

    def _drop_named_total(self) -> None:
        """A last row that calls itself a total is one, even if it is out of date or has no numbers."""
        if self._grid.body and TOTAL.fullmatch(self._label(last := next(reversed(self._grid.body)))):
            self._drop(last, "a sum")


class _Records(_Trimming):
    """Any row that is left out here would otherwise be refused."""

    def __init__(self, grid: Grid, ids: Mapping[str, KnownIds], findings: Findings) -> None:
        super().__init__(grid, findings)
        self._ids = {at: ids.get(column.refers) for at, column in self._needed.items()}
        self._ids |= {at: KnownIds(column.choices) for at, column in self._needed.items() if column.choices}

    def trim(self) -> None:
        body = self._grid.body
        for number in reversed(list(takewhile(self._is_footer, reversed(body)))):
            self._drop(number, "a sum" if TOTAL.fullmatch(self._label(number)) else "a footer")
        totals, last = sum_rows(self._grid, body, self._fewest), max(body, default=0)
        if last not in totals:
            self._drop_named_total()
        for number in totals:
            self._drop(number, "a sum")

    def _is_stranger(self, at: int, value: object) -> bool:
        """Whether it is text that is not what its column needs, and no slip of the pen either."""
        if not isinstance(value, str) or is_number(value):
            return False
        if self._needed[at].kind in DATED:
            return period_headed(value) is None and not re.match(r"\s*(\d|t=)", value)
        return (ids := self._ids[at]) is not None and not ids.has_one_like(meant(value))

    def _is_footer(self, number: int) -> bool:
        line = self._grid.body[number]
        at, first = next(iter(line.items()))
        if self._has_amounts(number) or not isinstance(first, str):
            return False
        is_set_apart = number >= max(self._apart, default=number + 1) or bool(_REMARK.search(first))
        if at not in self._needed:
            return len(line) == 1
        if self._is_stranger(at, first):
            return len(line) == 1 or is_set_apart
        is_any_id = self._ids[at] is None and self._needed[at].kind is Kind.ID
        return is_any_id and len(line) == 1 and is_set_apart and self._is_incomplete(number)

    def _fewest(self, number: int) -> int | None:
        line = self._grid.body[number]
        labels = [at for at, column in self._needed.items() if column.kind not in AMOUNTS]
        lacking = [at for at in labels if at not in line or self._is_stranger(at, line[at])]
        is_dated = any(self._needed[at].kind in DATED for at in labels if at not in lacking)
        if not lacking or is_dated or any(isinstance(value, Merged) for value in line.values()):
            return None
        return 1 if self._label(number) else 2


class _IdList(_Trimming):
    """A row that nothing refers to may still be a record, such as a spare unit. So it takes more to leave one out."""

    def __init__(self, grid: Grid, used: KnownIds, findings: Findings) -> None:
        super().__init__(grid, findings)
        self._used, self._key = used, grid.positions[grid.table.key.name]
        #: A table with all the columns that apiplan writes may have been written by it, and then has no total.
        self._is_as_written = all(column.sparse or column.name in grid.positions for column in grid.table.columns)

    def trim(self) -> None:
        body = self._grid.body
        tail = list(takewhile(lambda n: self._is_unused(n) and not self._has_amounts(n), reversed(body)))[::-1]
        lines = {number: body[number] for number in list(body)[: len(body) - len(tail)]}
        last = max(lines, default=0)
        totals = sum_rows(self._grid, lines, lambda n: (1 if n == last else 2) if self._is_unused(n) else None)
        is_named_total = bool(last and TOTAL.fullmatch(self._label(last)))
        footer = self._footer(tail, follows_total=is_named_total or (last in totals and not self._is_as_written))
        for number in footer:
            self._drop(number, "a sum" if TOTAL.fullmatch(self._label(number)) else "a footer")
        is_sure = last in totals and footer == tail and self._is_sure_total(last, totals[last], bool(footer))
        for number in totals:
            if is_sure or self._key not in body[number] or self._is_incomplete(number):
                self._drop(number, "a sum")
        if not is_sure:
            self._drop_named_total()
        self._doubt_rest(totals, tail)

    def _doubt_rest(self, totals: dict[int, int], tail: list[int]) -> None:
        """Of the rows that are kept. A total of stock may have averages in its other columns."""
        body, stock = self._grid.body, self._grid.positions.get("initial_stock", 0)
        stocks = {number: {stock: line[stock]} for number, line in body.items() if stock in line}
        last = max(stocks, default=0)
        suspects = {number for number, addends in totals.items() if addends > 1}
        suspects |= sum_rows(self._grid, stocks, lambda n: 1 if n == last and self._is_unused(n) else None).keys()
        for number in sorted(suspects & body.keys()):
            self._doubt(number, "it adds up other rows; remove it if it is a total")
        for number in filter(body.__contains__, tail):
            if self._key in body[number] and (number in self._apart or _REMARK.search(self._label(number))):
                self._doubt(number, "nothing refers to it; remove it if it is a footer")

    def _is_unused(self, number: int) -> bool:
        """An id in quotes is meant as one, and an error such as #N/A is left to be refused."""
        name = self._grid.body[number].get(self._key, "")
        if not isinstance(name, str) or is_number(name) or name.lstrip().startswith('"') or ERROR_VALUE.match(name):
            return False
        return self._used.match(meant(name), was_number=False) not in self._used

    def _footer(self, tail: list[int], *, follows_total: bool) -> list[int]:
        """It begins at the first of these rows that shows two signs of being one."""
        for index, number in enumerate(tail):
            is_remark, is_first = bool(_REMARK.search(self._label(number))), follows_total and index == 0
            is_incomplete = self._key in self._grid.body[number] and self._is_incomplete(number)
            if (number in self._apart) + is_remark + is_first + is_incomplete >= 2:
                return tail[index:]
        return []

    def _is_sure_total(self, number: int, addends: int, has_footer: bool) -> bool:
        has_stock = self._grid.positions.get("initial_stock") in self._grid.body[number]
        return has_footer or number in self._apart or (addends > 1 and has_stock and not self._is_as_written)

    def _doubt(self, number: int, reason: str) -> None:
        message = f"{quote(self._label(number))} is read as a {self._grid.table.key.name}, but {reason}"
        self._findings.doubt(self._grid.sheet.place(number), message)
