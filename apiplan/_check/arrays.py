"""The few idioms with which a rule handles all products, units or campaigns at once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def floats(values: Sequence[float]) -> Floats:
    return np.fromiter(values, np.float64, len(values))


def ints(values: Sequence[int]) -> Ints:
    return np.fromiter(values, np.intp, len(values))


def flags(values: Sequence[bool]) -> Flags:
    return np.fromiter(values, np.bool_, len(values))


def places(found: Flags) -> list[int]:
    return found.nonzero()[0].tolist()


def sums_by(group: Ints, values: Floats | Ints, groups: int) -> Floats:
    """The sum of the values in each group."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def ranges(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Ranges of `count` numbers from `first`, end to end: the range to which each number belongs, and the number."""
    owner = np.arange(len(count)).repeat(count)
    return owner, np.arange(len(owner)) + (first + count - count.cumsum())[owner]


class Lists:
    """Lists of different lengths, such as the inputs of each process, whose items lie end to end in other arrays."""

    def __init__(self, lengths: Sequence[int]) -> None:
        self._count = ints(lengths)
        self._first = self._count.cumsum() - self._count
        self._is_empty = not self._count.any()

    def items_of(self, lists: Ints) -> tuple[Ints, Ints]:
        """For each item of these lists: the place of its list in `lists`, and its own place among all items."""
        return (lists[:0], lists[:0]) if self._is_empty else ranges(self._first[lists], self._count[lists])


def pairs(group: Ints, value: Floats) -> NDArray[np.complex128]:
    """Keys that compare by group and then by value, without rounding. That is how numpy orders complex numbers."""
    keys = np.empty(len(group), np.complex128)
    keys.real, keys.imag = group, value
    return keys


def highest_before(group: Ints, value: Floats) -> Floats:
    """For each value, the highest of the earlier ones in its group, or minus infinity. The groups must be in order."""
    highest = np.full(len(value), -np.inf)
    np.copyto(highest[1:], np.maximum.accumulate(pairs(group, value)).imag[:-1], where=group[1:] == group[:-1])
    return highest
