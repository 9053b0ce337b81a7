"""What one heading says: the name of a column, perhaps with a unit of measure, or a period of a wide table."""

import re
from collections.abc import Iterable
from datetime import date

from apiplan._formats.tables.cells.conventions import AMOUNTS
from apiplan._formats.tables.cells.dates import date_readings
from apiplan._formats.tables.cells.ids import SLIP
from apiplan._formats.tables.cells.measures import is_measure
from apiplan._formats.tables.cells.numerals import is_number
from apiplan._formats.tables.cells.sheets import Unreadable
from apiplan._formats.tables.cells.spans import lacks_year, span_readings
from apiplan._formats.tables.schema.columns import Column, Table, folded
from apiplan._model.faults import quote
from apiplan._model.nearest import likeness

_LONGEST = 200
_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_UNIT = re.compile(r"(?:[\s_,]+(?P<in>in)[\s_]+|\s*/\s*|[\s_,]+)(?P<unit>[^\s_,\d][^\s_,]*)\s*$", re.IGNORECASE)
_PERIOD_WORD = re.compile(r"^\s*(period|p)[ _]?(?=\d+\s*$)", re.IGNORECASE)


def read_heading(heading: object, table: Table) -> tuple[Column | None, str]:
    """The column, and the remark or the unit that follows its name: quantity (kg), Quantity in kg or quantity_kg."""
    if not isinstance(heading, str):
        return None, ""
    if column := table.by_heading.get(folded(heading)):
        return column, ""
    heading = heading[:_LONGEST]
    if found := _REMARK.search(heading):
        return table.by_heading.get(folded(heading[: found.start()])), found[1].strip() or found[0]
    if (found := _UNIT.search(heading)) and (found["in"] or is_measure(found["unit"])):
        column = table.by_heading.get(folded(heading[: found.start()]))
        if column and column.kind in AMOUNTS:
            return column, found["unit"]
    return None, ""


def names_in(headings: Iterable[object], table: Table) -> set[str]:
    return {column.name for heading in headings if (column := read_heading(heading, table)[0])}


def period_headed(heading: object) -> object:
    """The part of a heading that gives a period, or that was meant to. None if it is no such heading."""
    if isinstance(heading, date | Unreadable):
        return heading
    if isinstance(heading, str):
        heading = _PERIOD_WORD.sub("", heading[:_LONGEST])
        if (found := _REMARK.search(heading)) and is_measure(found[1]):
            heading = heading[: found.start()]
        is_dated = date_readings(heading) or span_readings(heading) or lacks_year(heading)
        if is_dated or re.match(r"\s*(\d+[-/.]\d+[-/.]\d|\d{4}-W\d)", heading):
            return heading
    return heading if is_number(heading) else None


def guess(name: str, known: Iterable[str]) -> str:
    """The end of a message about a name that is not known."""
    nearest = max(known, key=lambda other: likeness(name, other), default="")
    return f"; did you mean {quote(nearest)}?" if likeness(name, nearest) >= SLIP else ""
