"""Where each quantity of a plan comes from and where it goes."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from functools import cached_property
from math import fsum
from operator import attrgetter
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from apiplan._model.faults import InputError, quote
from apiplan._model.gateway import formats
from apiplan._model.instance import Instance
from apiplan._model.nearest import Names

if TYPE_CHECKING:
    from pandas import DataFrame


class TraceKind(StrEnum):
    """What a name in a trace stands for. Things of different kinds may have the same name."""

    BATCH = "batch"
    CAMPAIGN = "campaign"
    """Only in questions, where it stands for all its batches."""
    ORDER = "order"
    FIXED_DELIVERY = "fixed_delivery"
    RECEIPT = "receipt"
    LOT = "lot"
    INITIAL_STOCK = "initial_stock"
    SALES_ORDER = "sales_order"
    DEMAND = "demand"
    WRITE_OFF = "write_off"
    EXPIRED = "expired"
    """In place of a user: the quantity reaches the end of its shelf life."""
    LEFT = "left"
    """In place of a user: nothing takes the quantity."""
    LACKING = "lacking"
    """In place of a source: nothing gives the quantity."""
    GIVEN_UP = "given_up"
    """In place of a source: the plan gives up the sale."""
    NOT_DUE = "not_due"
    """In place of a source: the sales order is due after the horizon, and is not shipped."""


_MAKERS = TraceKind.BATCH, TraceKind.CAMPAIGN
_PURCHASES = TraceKind.ORDER, TraceKind.FIXED_DELIVERY
SOURCES = (*_MAKERS, *_PURCHASES, TraceKind.RECEIPT, TraceKind.LOT, TraceKind.INITIAL_STOCK)
USERS = (*_MAKERS, TraceKind.SALES_ORDER, TraceKind.DEMAND, TraceKind.WRITE_OFF)
_Named = tuple[TraceKind, str]


@dataclass(frozen=True, slots=True)
class Link:
    """A quantity of a product that goes from one source to one user. A side that nothing stands on has no name."""

    product: str
    quantity: float
    source: str
    user: str
    source_kind: TraceKind
    user_kind: TraceKind
    time: float
    """When the user takes it. Where demand has to wait, that is when the source is released."""
    lateness: float = 0.0
    """How long before `time` the sales order, the demand or the write-off was due."""
    expires: float | None = None
    """The end of the source's shelf life, if it has one."""

    @property
    def source_campaign(self) -> str | None:
        return _campaign_of(self.source) if self.source_kind is TraceKind.BATCH else None

    @property
    def user_campaign(self) -> str | None:
        return _campaign_of(self.user) if self.user_kind is TraceKind.BATCH else None

    def to_dict(self) -> dict[str, Any]:
        data = dict(zip(_KEYS, _values(self), strict=True))
        data.update(source_kind=self.source_kind.value, user_kind=self.user_kind.value)
        return data


_KEYS = [field.name for field in fields(Link)]
_values = attrgetter(*_KEYS)
_Side = Callable[[Link], _Named]
_source, _user = attrgetter("source_kind", "source"), attrgetter("user_kind", "user")


def _campaign_of(batch: str) -> str:
    return batch.rpartition("/")[0]


@dataclass(frozen=True, kw_only=True, repr=False)
class Trace:
    """Accounts for all that each source of a plan gives, and for all that each user takes."""

    feasible: bool
    """The evaluator's verdict on the plan."""
    links: tuple[Link, ...]
    """What feeds the batches, the shipments and the demand. By product, and then in the order in which it is taken."""
    uncovered: tuple[Link, ...] = ()
    """What users do not get. These have no source."""
    unused: tuple[Link, ...] = ()
    """What is written off, expires or is left."""

    def upstream(self, name: str, kind: TraceKind | str | None = None, *, product: str | None = None) -> Self:
        """The part of the trace that feeds a sales order, a demand, a batch or a campaign, through all stages.

        Each batch on the way counts with all its inputs. `kind` is needed only where two things share the name.
        With a `product`, the question is about that input alone.
        """
        return self._part(self._by_user.reached(self._named(name, kind, USERS, "upstream"), product))

    def downstream(self, name: str, kind: TraceKind | str | None = None, *, product: str | None = None) -> Self:
        """The part of the trace that fails with a batch, a campaign, a delivery, a receipt or opening stock.

        A batch fails whole if any of its input does. `kind` is needed only where two things share the name.
        With a `product`, only that output or lot fails.
        """
        return self._part(self._by_source.reached(self._named(name, kind, SOURCES, "downstream"), product))

    def taken(self, kind: TraceKind | str) -> dict[tuple[str, str], float]:
        """What each user of this kind takes in `links`, by its name and the product."""
        return _totals(self.links, _checked(kind, USERS), _user)

    def given(self, kind: TraceKind | str) -> dict[tuple[str, str], float]:
        """What each source of this kind gives in `links`, by its name and the product."""
        return _totals(self.links, _checked(kind, SOURCES), _source)

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `apiplan trace --json` prints."""
        return {"feasible": self.feasible} | {name: [*map(Link.to_dict, rows)] for name, rows in self._lists.items()}

    def write(self, path: str | PathLike[str], *, instance: Instance | None = None) -> None:
        """Save it as JSON, or as one table in a workbook, a CSV file or a folder. The `instance` gives that dates."""
        formats.write_trace(path, self, instance)

    def to_frames(self, *, instance: Instance | None = None) -> dict[str, "DataFrame"]:
        """The table that `write` would give, as a data frame under the name "links". This needs pandas."""
        return formats.trace_frames(self, instance)

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(rows):,} {name}" for name, rows in self._lists.items())
        return f"<Trace of {'a feasible' if self.feasible else 'an infeasible'} plan: {counts}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"feasible": self.feasible, **self._lists}  # without what questions have cached

    @property
    def _lists(self) -> dict[str, tuple[Link, ...]]:
        return {"links": self.links, "uncovered": self.uncovered, "unused": self.unused}

    @cached_property
    def _by_user(self) -> "_Index":
        return _Index(rows_of(self), _user, _source)

    @cached_property
    def _by_source(self) -> "_Index":
        return _Index(rows_of(self), _source, _user)

    def _named(self, name: str, kind: TraceKind | str | None, allowed: tuple[TraceKind, ...], way: str) -> _Named:
        if not isinstance(name, str):
            raise TypeError(f"name must be a str, not {type(name).__name__}")
        wanted, sides = allowed if kind is None else (_checked(kind, allowed),), (self._by_user, self._by_source)
        kinds = [own for own in TraceKind if name and any((own, name) in side.places for side in sides)]
        found = [own for own in kinds if own in wanted]
        if len(found) > 1:
            raise InputError(f"{quote(name)} is the name of several things; give its kind: {' or '.join(found)}")
        if found:
            return found[0], name
        if kinds:
            raise InputError(f"{quote(name)} is of the kind {kinds[0]}, but {way} asks for {', '.join(wanted)}")
        known = Names(other for side in sides for own, other in side.places if own in wanted)
        raise InputError(f"nothing in the trace is called {quote(name)}; {known.hint(name)}")

    def _part(self, places: list[int]) -> Self:
        parts, first = {}, 0
        for name, rows in self._lists.items():
            parts[name] = tuple(rows[place - first] for place in places if 0 <= place - first < len(rows))
            first += len(rows)
        return replace(self, links=parts["links"], uncovered=parts["uncovered"], unused=parts["unused"])


def rows_of(trace: Trace) -> tuple[Link, ...]:
    return trace.links + trace.uncovered + trace.unused


class _Index:
    """The places of the rows by their `near` side, from which a question goes on to their `far` side."""

    def __init__(self, rows: tuple[Link, ...], near: _Side, far: _Side) -> None:
        self._rows, self._far = rows, far
        self.places: dict[_Named, list[int]] = defaultdict(list)
        for place, named in enumerate(map(near, rows)):
            self.places[named].append(place)
        for (kind, name), places in list(self.places.items()):
            if kind is TraceKind.BATCH:
                self.places[TraceKind.CAMPAIGN, _campaign_of(name)] += places

    def reached(self, start: _Named, product: str | None) -> list[int]:
        """In rising order."""
        found = self.places.get(start, [])
        if product is not None:
            products = Names(self._rows[place].product for place in found)
            if product not in products:
                raise InputError(f"{quote(start[1])} has no product {quote(product)} here; {products.hint(product)}")
        pending, seen = [place for place in found if product in (None, self._rows[place].product)], set()
        for place in pending:  # it grows on the way
            other = self._far(self._rows[place])
            if other[0] is TraceKind.BATCH and other not in seen:
                seen.add(other)
                pending += self.places.get(other, ())
        return sorted(set(pending))


def _checked(kind: TraceKind | str, allowed: tuple[TraceKind, ...]) -> TraceKind:
    if kind not in allowed:
        raise InputError(f"the kind must be one of {', '.join(allowed)}, not {quote(str(kind))}")
    return TraceKind(kind)


def _totals(links: Iterable[Link], kind: TraceKind, side: _Side) -> dict[tuple[str, str], float]:
    parts: dict[tuple[str, str], list[float]] = defaultdict(list)
    for link in links:
        own, name = side(link)
        if own is TraceKind.BATCH and kind is TraceKind.CAMPAIGN:
            own, name = kind, _campaign_of(name)
        if own is kind:
            parts[name, link.product].append(link.quantity)
    return {key: fsum(quantities) for key, quantities in parts.items()}
