"""Collects what a replan takes for granted, with one sentence for each topic and subject."""

from collections import Counter
from enum import IntEnum, auto

from apiplan._model import Horizon
from apiplan._model.assumption import Assumption
from apiplan._model.horizon import length_text, periods_text, time_text


class Topic(IntEnum):
    """In the order in which they are listed: what a planner is most likely to act on comes first."""

    FOUND = auto()
    NOT_RUN = auto()
    SHIPMENT = auto()
    DEMAND = auto()
    DELIVERY = auto()
    ORDER = auto()
    LIMIT = auto()
    REPORT = auto()
    LATER = auto()
    EVEN = auto()
    EARLY = auto()
    SHORTER = auto()


class Assumptions:
    def __init__(self, horizon: Horizon) -> None:
        self._horizon = horizon
        self._found: dict[tuple[Topic, object], Assumption] = {}
        self._sums: Counter[tuple[Topic, object]] = Counter()

    def note(self, topic: Topic, key: object, message: str, **subject: str | None) -> None:
        """It replaces the one with the same topic and key."""
        self._found[topic, key] = Assumption(message, **subject)

    def withdraw(self, topic: Topic, key: object) -> None:
        self._found.pop((topic, key), None)

    def total(self, topic: Topic, key: object, more: float) -> float:
        """For a sentence that sums up several steps."""
        self._sums.update({(topic, key): more})
        return self._sums[topic, key]

    def listed(self) -> tuple[Assumption, ...]:
        return tuple(self._found[key] for key in sorted(self._found, key=lambda key: key[0]))

    def time(self, time: float) -> str:
        return time_text(self._horizon, time)

    def length(self, length: float) -> str:
        return length_text(self._horizon, float(f"{length:.3g}"))

    def period(self, period: int) -> str:
        return periods_text(self._horizon, period)


def amount(quantity: float) -> str:
    return f"{quantity:,.8g}"
