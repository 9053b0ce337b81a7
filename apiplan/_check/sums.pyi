from collections.abc import Iterable
from typing import Protocol

from apiplan._check.arrays import Floats, Ints

class _Series(Protocol):
    @property
    def product(self) -> Ints: ...
    @property
    def quantity(self) -> Floats: ...
    @property
    def first(self) -> Ints: ...
    @property
    def count(self) -> Ints: ...
    @property
    def delay(self) -> Floats: ...
    @property
    def times(self) -> Floats: ...

def totals_by_shared_limits(movements: _Series, limits: Floats, products: int) -> Floats:
    """Products x limits: what has moved up to and at each of the rising limits."""

def totals_by_own_limits(terms: Iterable[tuple[_Series, Floats]], bounds: Ints) -> Floats:
    """The same, summed over movements that each come with limits. Product p has those from `bounds[p]` to the next."""

def in_order_of_time(movements: _Series, rows: Ints, products: int) -> tuple[Ints, Floats, Ints]:
    """The row and the time of each movement of `rows`, which are sorted by product, and the bounds of each product."""
