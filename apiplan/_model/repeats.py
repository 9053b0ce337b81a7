"""Finds the values that a list has twice."""

from collections.abc import Hashable, Iterable, Iterator


def repeats(values: Iterable[Hashable]) -> Iterator[tuple[int, int]]:
    """The index of each value that came before, and the index at which it first came. Stand-ins are passed over."""
    seen: dict[Hashable, int] = {}
    for index, value in enumerate(values):
        if value != "" and value == value and seen.setdefault(value, index) != index:
            yield index, seen[value]
