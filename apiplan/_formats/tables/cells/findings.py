"""Collects the faults and the doubts that tables give rise to."""

import warnings
from collections import defaultdict
from collections.abc import Iterable
from unicodedata import normalize

from apiplan._formats.tables.cells.sheets import Cell
from apiplan._model.faults import Fault, InputError, InputWarning, printable, quote
from apiplan._model.limits import MAX_FAULTS

_MAX_WARNINGS = 50


class Findings:
    def __init__(self) -> None:
        self._faults: dict[Fault, None] = {}
        self._doubts: dict[object, str] = {}
        self._cells: dict[object, set[tuple[int, int]]] = defaultdict(set)

    def fault(self, place: str, message: str) -> None:
        self._faults[Fault((), place, message)] = None
        if len(self._faults) >= MAX_FAULTS:
            raise InputError([*self._faults, Fault((), "", f"stopped looking after {MAX_FAULTS:,} faults")])

    def doubt(self, place: str, message: str, topic: object = None) -> None:
        """Only the first doubt on a topic is kept."""
        self._doubts.setdefault(topic or (place, message), f"{place}: {message}" if place else message)

    def doubt_cell(self, cell: Cell, message: str, topic: str) -> None:
        """The first cell of a sheet is named for each topic, and the others are counted."""
        self._cells[cell.sheet, topic].add((cell.row, cell.column))
        self.doubt(cell.place, message, (cell.sheet, topic))

    def doubt_alike(self, word: str, names: Iterable[tuple[str | None, Cell]]) -> None:
        """Where rows belong together by a name that no table defines, a slip in it would part them unnoticed."""
        spellings: dict[str, str] = {}
        for name, cell in names:
            key = normalize("NFKC", name or "").casefold().rstrip(".")
            if name and (first := spellings.setdefault(key, name)) != name:
                self.doubt(cell.place, f"{quote(name)} is another {word} than {quote(first)}")

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(self._faults)

    def warn(self, source: str | None) -> None:
        doubts = [doubt + _and_more(len(self._cells[topic]) - 1) for topic, doubt in self._doubts.items()]
        if len(doubts) > _MAX_WARNINGS:
            doubts[_MAX_WARNINGS:] = [f"{len(doubts) - _MAX_WARNINGS:,} more warnings are not shown"]
        for doubt in doubts:
            warnings.warn(doubt if source is None else f"{printable(source)}: {doubt}", InputWarning, stacklevel=2)


def _and_more(count: int) -> str:
    return f" (and likewise {count:,} more cell{'s' * (count > 1)})" if count > 0 else ""
