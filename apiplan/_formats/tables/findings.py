"""Collects the faults and the doubts that tables give rise to."""

import warnings

from apiplan._model.faults import Fault, InputError, InputWarning, printable
from apiplan._model.limits import MAX_FAULTS

_MAX_WARNINGS = 50


class Findings:
    def __init__(self) -> None:
        self._faults: dict[Fault, None] = {}
        self._doubts: dict[object, str] = {}

    def fault(self, place: str, message: str) -> None:
        self._faults[Fault((), place, message)] = None
        if len(self._faults) >= MAX_FAULTS:
            raise InputError([*self._faults, Fault((), "", f"stopped looking after {MAX_FAULTS:,} faults")])

    def doubt(self, place: str, message: str, topic: object = None) -> None:
        """Only the first doubt on a topic is kept."""
        self._doubts.setdefault(topic or (place, message), f"{place}: {message}" if place else message)

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(self._faults)

    def warn(self, source: str | None) -> None:
        doubts = list(self._doubts.values())
        if len(doubts) > _MAX_WARNINGS:
            doubts[_MAX_WARNINGS:] = [f"{len(doubts) - _MAX_WARNINGS:,} more warnings are not shown"]
        for doubt in doubts:
            warnings.warn(doubt if source is None else f"{printable(source)}: {doubt}", InputWarning, stacklevel=2)
