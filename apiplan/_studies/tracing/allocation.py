"""Shares out the sources of one product among its users, earliest expiry first.

Quantities are decimals, so that 0.3 less 0.1 leaves 0.2 and no error builds up from link to link.
"""

import math
from collections import deque
from decimal import Decimal
from heapq import heappop, heappush
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE
from apiplan._model.trace import Link, TraceKind

#: A quantity this small is put down to rounding, as the rules do.
ROUNDING = Decimal("1e-6")
#: Added to a user's time to order those of one instant as the evaluator does: write-offs first, and demand last.
#: These are also the users that wait for stock. A batch or a shipment takes what is there.
_WAITING = {TraceKind.WRITE_OFF: -TOLERANCE, TraceKind.DEMAND: TOLERANCE}


class Source(NamedTuple):
    kind: TraceKind
    name: str
    quantity: Decimal
    released: float
    #: Its age counts from this time.
    made: float
    expires: float


class User(NamedTuple):
    kind: TraceKind
    name: str
    quantity: Decimal
    time: float
    lateness: float = 0.0


def decimal(quantity: float) -> Decimal:
    """As it is written in a file."""
    return Decimal(repr(float(quantity)))


def without_source(product: str, user: User, kind: TraceKind = TraceKind.LACKING) -> Link:
    return Link(product, float(user.quantity), "", user.name, kind, user.kind, user.time, user.lateness)


def allocate(product: str, sources: list[Source], users: list[User], slack: float, end: float) -> list[Link]:
    """`slack` is the shortage that the evaluator lets pass, and `end` that of the horizon."""
    sources = sorted(sources, key=lambda source: (source.expires, source.made))
    stock = _Stock(product, sources, _rounding([row.quantity for rows in (sources, users) for row in rows]), slack)
    for user in sorted(users, key=lambda user: user.time + _WAITING.get(user.kind, 0.0)):
        stock.release(user.time + TOLERANCE)
        stock.serve(user)
    return stock.closed(end)


def _rounding(quantities: list[Decimal]) -> Decimal:
    """How much of a product may be put down to rounding in all. It is less where the product counts in tiny units."""
    return min(ROUNDING + sum(quantities) / Decimal("1e12"), max(quantities, default=0) / Decimal("1e6"))


class _Stock:
    """Knows each source by its place in `sources`, which are in the order in which they are used."""

    def __init__(self, product: str, sources: list[Source], rounding: Decimal, slack: float) -> None:
        self._product, self._sources, self._rounding, self._slack = product, sources, rounding, decimal(slack)
        self._rests = [source.quantity for source in sources]
        self._coming = deque(sorted(range(len(sources)), key=lambda place: sources[place].released))
        #: A heap. It is empty while users wait.
        self._released: list[int] = []
        #: Each with the quantity that it still needs.
        self._waiting: deque[User] = deque()
        #: What has been put down to rounding so far. It is negative where sources have given more than they had.
        self._dropped = Decimal(0)
        self._links: list[Link] = []

    def release(self, until: float) -> None:
        while self._coming and (time := self._sources[self._coming[0]].released) <= until:
            heappush(self._released, self._coming.popleft())
            while self._waiting and self._released:
                user = self._waiting.popleft()
                if need := self._take(user, time):
                    self._waiting.appendleft(user._replace(quantity=need))

    def serve(self, user: User) -> None:
        while self._released and self._sources[self._released[0]].expires < user.time - TOLERANCE:
            heappop(self._released)
        if need := self._take(user, user.time):
            if user.kind in _WAITING:
                self._waiting.append(user._replace(quantity=need))
            else:
                self._links.append(without_source(self._product, user._replace(quantity=need)))

    def closed(self, end: float) -> list[Link]:
        self.release(math.inf)
        self._links += (without_source(self._product, user) for user in self._waiting)
        for source, rest in zip(self._sources, self._rests, strict=True):
            if rest and not self._drop(rest):
                expires = source.expires <= end + TOLERANCE
                kind, time = (TraceKind.EXPIRED, source.expires) if expires else (TraceKind.LEFT, end)
                self._link(source, User(kind, "", rest, time), rest, time)
        return self._links

    def _take(self, user: User, time: float) -> Decimal:
        """Returns what the user still needs."""
        need, released = user.quantity, self._released
        while need and released:
            place = released[0]
            rest = self._rests[place]
            over = rest - need
            if self._drop(over):
                taken, over = need, Decimal(0)
            elif over >= 0 or (len(released) == 1 and -over <= min(self._slack + self._dropped, user.quantity / 1000)):
                taken = need
            else:
                taken = Decimal(0) if self._drop(rest) else rest
            if taken:
                self._link(self._sources[place], user, taken, time)
                need -= taken
            self._rests[place] = max(over, Decimal(0))
            if over <= 0:
                heappop(released)
        return need

    def _drop(self, quantity: Decimal) -> bool:
        """Puts the quantity down to rounding, if there is room for it."""
        if is_rounding := abs(self._dropped + quantity) <= self._rounding:
            self._dropped += quantity
        return is_rounding

    def _link(self, source: Source, user: User, quantity: Decimal, time: float) -> None:
        lateness = user.lateness if time == user.time else time - user.time
        expires = None if source.expires == math.inf else source.expires
        sides = source.name, user.name, source.kind, user.kind
        self._links.append(Link(self._product, float(quantity), *sides, time, lateness, expires))
