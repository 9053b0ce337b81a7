"""Movements of stock, and what they add up to at given times."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from apiplan._check import sums
from apiplan._check.arrays import Flags, Floats, Ints, floats, ints, sums_by
from apiplan._model.limits import TOLERANCE

#: About this many single movements are laid out at a time. A plan at the limits has a hundred times as many.
MOMENTS_AT_ONCE = 2_000_000


@dataclass(slots=True)
class Movements:
    """Each row moves the same quantity of one product `count` times, as the batches of a campaign do.

    The rows share `times`, such as the starts of all batches, and each reads a rising stretch of it from `first` on.
    """

    product: Ints
    #: Negative for what leaves the stock.
    quantity: Floats
    first: Ints
    count: Ints
    #: Added to each time of the row.
    delay: Floats
    times: Floats

    @staticmethod
    def single(product: Ints, time: Floats, quantity: Floats) -> "Movements":
        size = len(product)
        return Movements(product, quantity, np.arange(size), np.ones(size, np.intp), np.zeros(size), time)

    def __len__(self) -> int:
        return len(self.product)

    def only(self, wanted: Flags) -> "Movements":
        rows = wanted.nonzero()[0]
        if len(rows) == len(wanted):
            return self
        return Movements(
            self.product[rows], self.quantity[rows], self.first[rows], self.count[rows], self.delay[rows], self.times
        )

    def delayed(self, by_product: Floats) -> "Movements":
        delay = self.delay + by_product[self.product]
        return Movements(self.product, self.quantity, self.first, self.count, delay, self.times)

    def first_times(self) -> Floats:
        """By row. No row may be empty."""
        return self.times[self.first] + self.delay

    def totals(self, products: int) -> Floats:
        """By product."""
        return sums_by(self.product, self.quantity * self.count, products)

    def sizes(self, products: int) -> Floats:
        """By product: the total without signs."""
        return sums_by(self.product, np.abs(self.quantity) * self.count, products)

    def totals_at(self, times: Floats, products: int) -> Floats:
        """Products x times: what has moved up to and at each of the rising times."""
        return sums.totals_by_shared_limits(self, times + TOLERANCE, products)

    def moments(self, products: int) -> Iterator["Moments"]:
        """Every single movement, in as many parts as memory asks for. No product is split."""
        rows = self.product.argsort(kind="stable")
        parts = [rows] if len(rows) else []
        if self.count.sum() > MOMENTS_AT_ONCE:
            part_of = sums_by(self.product, self.count, products).cumsum() // MOMENTS_AT_ONCE
            parts = np.split(rows, np.diff(part_of[self.product[rows]]).nonzero()[0] + 1)
        for part in parts:
            yield Moments(*sums.in_order_of_time(self, part, products))


NO_MOVEMENTS = Movements.single(ints([]), floats([]), floats([]))


def joined(*kinds: Movements) -> Movements:
    parts = [kind for kind in kinds if len(kind)]
    if len(parts) < 2:
        return parts[0] if parts else NO_MOVEMENTS
    offsets = accumulate((len(part.times) for part in parts), initial=0)
    return Movements(
        np.concatenate([part.product for part in parts]),
        np.concatenate([part.quantity for part in parts]),
        np.concatenate([part.first + offset for part, offset in zip(parts, offsets, strict=False)]),
        np.concatenate([part.count for part in parts]),
        np.concatenate([part.delay for part in parts]),
        np.concatenate([part.times for part in parts]),
    )


@dataclass(slots=True)
class Moments:
    """The single movements of a Movements, by product and then by time."""

    row: Ints
    time: Floats
    #: Those of product p lie from `bounds[p]` to `bounds[p + 1]`.
    bounds: Ints

    def total(self, up_to_and_at: Sequence[Movements], strictly_before: Sequence[Movements] = ()) -> Floats:
        """For each moment, the sum of these movements of its product."""
        at = self.time + TOLERANCE
        terms = [(kind, at) for kind in up_to_and_at if len(kind)]
        for kind in filter(len, strictly_before):
            # From about 1e10 on the tolerance is lost in rounding, so the factor keeps the limit below the time.
            terms.append((kind, self.time * (1 - 2**-52) - TOLERANCE))
        return sums.totals_by_own_limits(terms, self.bounds)
