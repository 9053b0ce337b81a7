"""Ids in cells, where a spreadsheet may have made 7 of 007."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from unicodedata import category, normalize
from unicodedata import name as name_of

from apiplan._formats.tables.cells import text
from apiplan._formats.tables.cells.conventions import CellError
from apiplan._model.faults import quote
from apiplan._model.nearest import Names, likeness

_NUMERAL = re.compile(r"[+-]?\d+([.,]\d+)?([eE][+-]?\d{1,3})?", re.ASCII)
#: A name that is this like a known one is probably a slip for it.
SLIP = 0.6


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


def _look(name: str) -> Decimal | str:
    """What is left of an id once a spreadsheet has read it as a number, or a person has seen it on a screen."""
    if _NUMERAL.fullmatch(name):
        return Decimal(name.replace(",", "."))
    return " ".join("".join(c for c in normalize("NFC", name) if category(c) != "Cf").split())


def invisible_in(name: str) -> str | None:
    """The name of the first character that looks like a plain space, or like nothing."""
    return next((name_of(c).lower() for c in name if c != " " and category(c) in ("Zs", "Cf")), None)


class KnownIds:
    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def match(self, name: str, *, was_number: bool) -> str:
        """The one known id that looks the same, unless the name is known as it stands."""
        if name in self._names and not was_number:
            return name
        alike = self._by_look.get(_look(name), [])
        if len(alike) > 1 and was_number:
            raise CellError(f"{name} could be {' or '.join(map(quote, sorted(alike)))}; format the cell as text")
        return alike[0] if len(alike) == 1 else name

    def has_one_like(self, name: str) -> bool:
        """Whether the name is known, or could be a slip for one that is."""
        return name in self._names or likeness(name, self._nearest.nearest(name) or "") >= SLIP

    @cached_property
    def _nearest(self) -> Names:
        return Names(self._names)

    @cached_property
    def _by_look(self) -> dict[Decimal | str, list[str]]:
        names = defaultdict(list)
        for name in self._names:
            names[_look(name)].append(name)
        return names
