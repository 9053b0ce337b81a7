"""Settles how numbers and dates are written: by the caller's word, or else by the cells that leave no doubt."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from typing import TypeVar

from apiplan._formats.tables.cells.dates import date_readings
from apiplan._formats.tables.cells.numerals import number_readings
from apiplan._formats.tables.cells.sheets import Cell, Sheet
from apiplan._formats.tables.cells.spans import span_readings
from apiplan._formats.tables.schema.columns import Kind
from apiplan._model.dates import iso_text
from apiplan._model.faults import quote
from apiplan._model.notation import Notation

AMOUNTS = (Kind.NUMBER, Kind.SHARE, Kind.DURATION)
NUMERIC = (*AMOUNTS, Kind.TIME, Kind.PERIOD)
DATED = (Kind.DATE, Kind.TIME, Kind.PERIOD)

_DOTTED_DATE = re.compile(r"\s*\d\d?\. ?\d\d?\. ?\d\d")

Meaning = TypeVar("Meaning", float, datetime)


class CellError(Exception):
    """Its text completes a sentence about a cell."""


class Conventions:
    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        #: The conventions seen in each sheet, and in all sheets that share a delimiter.
        self._seen: dict[Sheet | str, set[str]] = defaultdict(set)

    def observe(self, cell: Cell, kind: Kind) -> None:
        text, sheet = cell.value, cell.sheet
        if (
            kind in DATED
            and isinstance(text, str | int | float)
            and (spans := span_readings(str(text).removesuffix(".0")))
        ):
            if spans.keys() == {"week"}:
                self._seen[sheet.delimiter].add("week")
            return
        if not isinstance(text, str):
            return
        if kind in DATED and _DOTTED_DATE.match(text):
            self._seen[sheet.delimiter].add("dotted dates")
        numbers = number_readings(text, kind is Kind.SHARE) if kind in NUMERIC else {}
        readings = numbers or (date_readings(text) if kind in DATED else {})
        if len(readings) == 1:
            self._seen[sheet].update(readings)
            # A file as we write it says nothing about its neighbour, which a spreadsheet may have saved since.
            if not numbers or sheet.delimiter != "," or "," in text:
                self._seen[sheet.delimiter].update(readings)

    def number(self, cell: Cell, kind: Kind) -> float | None:
        readings = number_readings(cell.value, kind is Kind.SHARE)
        if kind is Kind.PERIOD and len(whole := {n for n in readings.values() if n.is_integer()}) == 1:
            return whole.pop()
        # Those who write 31.01.2027 also write 1.200 for 1200.
        is_open = "," in cell.value or ("dotted dates" in self._seen[cell.sheet.delimiter])
        usual = None if is_open else cell.sheet.usual_decimal
        return self._choose(cell, readings, "decimal", usual)

    def date(self, cell: Cell) -> datetime | None:
        return self._choose(cell, date_readings(cell.value), "date_order", None)

    def numbers_weeks(self, cell: Cell) -> bool:
        """Whether another cell, such as 202714, shows that the likes of 202701 are weeks and not months."""
        return "week" in self._seen[cell.sheet.delimiter]

    def _choose(self, cell: Cell, readings: Mapping[str, Meaning], option: str, usual: str | None) -> Meaning | None:
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        if given := getattr(self._notation, option):
            return readings[given]
        seen = (self._seen[cell.sheet] & readings.keys()) or (self._seen[cell.sheet.delimiter] & readings.keys())
        if len(seen) == 1:
            return readings[seen.pop()]
        if usual and not seen:
            return readings[usual]
        flag = f"--{option.replace('_', '-')}"
        ways = (f"{flag} {key} for {_shown(meaning)}" for key, meaning in readings.items())
        raise CellError(
            f"{quote(cell.value.strip())} can be read in two ways; give {' or '.join(ways)} (in Python, {option}=)"
        )


def _shown(meaning: float | datetime) -> str:
    return iso_text(meaning) if isinstance(meaning, datetime) else f"{meaning:.15g}"
