"""The planning problem: a plant, its products and a horizon."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Annotated, Any, ClassVar, Self

from apiplan._model import limits
from apiplan._model.document import document_values
from apiplan._model.process import Process
from apiplan._model.product import Product
from apiplan._model.records import EMPTY, Converted, Many, Nested, Record, Rows, build, plain
from apiplan._model.report import Report
from apiplan._model.scalars import ID, Amount, Duration, Id, Number, Text
from apiplan._model.validation import validate


@dataclass(frozen=True)
class Horizon(Record):
    """`periods` periods of `period_length` each, in the one time unit that the whole instance uses."""

    periods: Annotated[int, Number(least=1, most=limits.MAX_PERIODS, whole=True)]
    period_length: Duration
    _: KW_ONLY
    periods_per_year: Annotated[float, Number(smallest=limits.MIN_QUANTITY)] = 0.0
    safety_stock_check_every: Annotated[int, Number(most=limits.MAX_INT32, whole=True, zero=1)] = 1

    @property
    def end(self) -> float:
        """The time at which the last period ends."""
        return self.periods * self.period_length


@dataclass(frozen=True)
class Unit(Record):
    """A piece of equipment that runs one campaign at a time."""

    id: Id


@dataclass(frozen=True)
class Shutdown(Record):
    """A time in which `units` cannot be used. With no units named, the whole plant stands still."""

    start: Amount
    end: Amount
    units: Annotated[Many[str], Rows(ID, limits.MAX_UNITS)] = EMPTY


@dataclass(frozen=True)
class Instance(Record):
    """A planning problem. Building one checks it, and raises an InputError that lists every fault."""

    horizon: Annotated[Horizon, Nested(Horizon)]
    _: KW_ONLY
    name: Text = ""
    description: Text = ""
    interest_rate: Amount = 0.0
    units: Annotated[
        Converted[Iterable[Unit | str], tuple[Unit, ...]], Rows(Nested(Unit, short=("id",)), limits.MAX_UNITS)
    ] = EMPTY
    shutdowns: Annotated[Many[Shutdown], Rows(Nested(Shutdown), limits.MAX_SHUTDOWNS)] = EMPTY
    products: Annotated[Many[Product], Rows(Nested(Product), limits.MAX_PRODUCTS)] = EMPTY
    processes: Annotated[Many[Process], Rows(Nested(Process), limits.MAX_PROCESSES)] = EMPTY

    _unsupported: ClassVar[Mapping[str, str]] = {"changeovers": "changeovers"}

    def __post_init__(self) -> None:
        report = Report(shorthand=True)
        vars(self).update(vars(build(type(self), vars(self), (), report)))
        validate(self, report)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The instance that the parsed JSON of an instance file describes."""
        report = Report()
        instance = build(cls, document_values(cls, "instance", data, report), (), report)
        validate(instance, report)
        return instance

    def to_dict(self) -> dict[str, Any]:
        """The JSON data of an instance file. Fields that hold their default are left out."""
        data = plain(self)
        heading = {key: data.pop(key) for key in ("name", "description") if key in data}
        data.setdefault("products", [])
        return {"format_version": limits.FORMAT_VERSION, **heading, **data}

    @classmethod
    def read(cls, path: str | PathLike[str]) -> Self:
        """Read an instance file. Whatever is wrong with it, the error is an InputError."""
        from apiplan._io.json_files import read_json

        return read_json(path, cls.from_dict)

    def write(self, path: str | PathLike[str]) -> None:
        """Write an instance file, replacing any file at `path` in one step."""
        from apiplan._io.json_files import write_json

        write_json(path, self.to_dict())
