"""The machinery behind the model's dataclasses: one walk that converts and checks files and hand-built data alike.

Each field is annotated with its kind. A record that is built by hand converts what it can and keeps the rest as it
came. The Instance or Plan that receives it reads it again, and can then report every fault with its place.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, fields
from functools import cache
from itertools import islice
from typing import Any, TypeAlias, TypeVar, dataclass_transform

from apiplan._model.converted import Converted
from apiplan._model.faults import Steps
from apiplan._model.keys import Keys
from apiplan._model.limits import MAX_ROWS
from apiplan._model.report import Report
from apiplan._model.scalars import Kind, describe

Stored = TypeVar("Stored")

Many: TypeAlias = Converted[Iterable[Stored], tuple[Stored, ...]]
EMPTY: Any = ()


class Record:
    """Base of the model's frozen dataclasses."""

    _faulty = False

    def __post_init__(self) -> None:
        values = vars(self)
        report = Report(shorthand=True)
        for name, kind in kinds(type(self)).items():
            given = values[name]
            if hasattr(given, "__next__"):
                given = values[name] = tuple(islice(given, MAX_ROWS + 1))
            stored = kind.read(given, (name,), report)
            if report.found:
                values["_faulty"] = True
                report.found.clear()
            else:
                values[name] = stored


R = TypeVar("R", bound=Record)


@dataclass_transform(frozen_default=True)
def record(cls: type[R]) -> type[R]:
    """A frozen dataclass. Under `dataclass` itself, mypy ignores `Converted` in a field that has no default."""
    return dataclass(frozen=True)(cls)


def _per_class(function: Callable[[Any], Stored]) -> Callable[[type], Stored]:
    return cache(function)


@_per_class
def kinds(cls: Any) -> dict[str, Kind]:
    annotations: dict[str, Any] = {field.name: field.type for field in fields(cls)}
    return {name: annotation.__metadata__[0] for name, annotation in annotations.items()}


@_per_class
def keys(cls: Any) -> Keys:
    return Keys(cls, kinds(cls))


def build(cls: type[R], values: Mapping[str, Any], path: Steps, report: Report) -> R:
    """A record of the values, by field name, with stand-ins for those at fault."""
    record = object.__new__(cls)
    stored = vars(record)
    for name, kind in kinds(cls).items():
        stored[name] = kind.read(values.get(name), (*path, name), report)
    return record


def plain(value: Any) -> Any:
    """A stored value as JSON data, without the fields that hold their default."""
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    if not isinstance(value, Record):
        return value
    pairs = ((name, getattr(value, name), default) for name, default in _defaults(type(value)).items())
    return {name: plain(item) for name, item, default in pairs if default is MISSING or item != default}


@_per_class
def _defaults(cls: Any) -> dict[str, Any]:
    return {field.name: field.default for field in fields(cls)}


@dataclass(frozen=True, repr=False)
class Nested:
    """A field that holds a record."""

    cls: type[Record]
    optional: bool = False
    short: tuple[str, ...] = ()
    """The fields that Python callers may give without their names: one as a bare value, two as a pair."""

    def read(self, value: Any, path: Steps, report: Report) -> Record | None:
        if isinstance(value, self.cls):
            return build(self.cls, vars(value), path, report) if value._faulty else value
        if isinstance(value, Mapping):
            return build(self.cls, keys(self.cls).match(value, path, report), path, report)
        if value is None and self.optional:
            return None
        if report.shorthand and self.short and not isinstance(value, Record):
            parts = value if isinstance(value, tuple | list) else (value,)
            if len(parts) == len(self.short):
                return build(self.cls, dict(zip(self.short, parts, strict=True)), path, report)
        if value is None and isinstance(path[-1], str):
            report.add(path, "is missing")
        else:
            wanted = f"of type {self.cls.__name__}" if report.shorthand else f"an object with {self._contents()}"
            report.add(path, f"must be {wanted}, not {describe(value)}")
        return None if self.optional else build(self.cls, {}, path, Report())

    def _contents(self) -> str:
        names = list(kinds(self.cls))
        return ", ".join(names[:3]) + (" and so on" if len(names) > 3 else "")


@dataclass(frozen=True, repr=False)
class Rows:
    """A field that holds a list."""

    item: Kind
    most: int = MAX_ROWS

    def read(self, value: Any, path: Steps, report: Report) -> tuple[Any, ...]:
        if value is None:
            return ()
        items = value if isinstance(value, (list, tuple)) else self._listed(value, report)
        if items is None:
            report.add(path, f"must be a list, not {describe(value)}")
            return ()
        if len(items) > self.most:
            report.add(path, f"has more entries than the limit of {self.most:,}")
            return ()
        rows = []
        for index, item in enumerate(items):
            if report.full:
                break
            rows.append(self.item.read(item, (*path, index), report))
        return tuple(rows)

    def _listed(self, value: Any, report: Report) -> list[Any] | None:
        if report.shorthand:
            if isinstance(self.item, Nested) and len(self.item.short) == 2 and hasattr(value, "items"):
                return list(value.items())
            if isinstance(value, str):
                return [value]
            if isinstance(value, set | frozenset):
                return sorted(value, key=str)  # a set's own order changes from run to run
        if isinstance(value, str | bytes | Mapping):
            return None
        try:
            rows = iter(value)
        except TypeError:
            return None
        return list(islice(rows, self.most + 1))
