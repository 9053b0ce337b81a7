"""Ids in cells, where a spreadsheet may have made 7 of 007."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from re import ASCII, fullmatch

from apiplan._model.faults import quote
from apiplan._tables import text
from apiplan._tables.conventions import CellError


def id_text(value: object) -> str:
    if isinstance(value, str):
        return text.meant(value)
    if isinstance(value, date | time | timedelta):
        raise CellError("has been made into a date or a time; format the cell as text and type it again")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        if abs(value) >= 1e15:
            raise CellError("has been made into a number and may have lost digits; format the cell as text")
        return f"{value:.15g}"
    return str(value)


def _as_number(name: str) -> Decimal | None:
    return Decimal(name.replace(",", ".")) if fullmatch(r"[+-]?\d+([.,]\d+)?([eE][+-]?\d{1,3})?", name, ASCII) else None


class KnownIds:
    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def match(self, name: str, *, was_number: bool) -> str:
        """The known id that is the same number, unless the name is known as it stands."""
        if name in self._names and not was_number:
            return name
        number = _as_number(name)
        alike = [] if number is None else self._by_number.get(number, [])
        if len(alike) > 1 and was_number:
            raise CellError(f"{name} could be {' or '.join(map(quote, alike))}; format the cell as text")
        return alike[0] if len(alike) == 1 else name

    @cached_property
    def _by_number(self) -> dict[Decimal | None, list[str]]:
        names = defaultdict(list)
        for name in self._names:
            names[_as_number(name)].append(name)
        return names
