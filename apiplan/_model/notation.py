"""What a caller can say about how a table writes its numbers and dates."""

from dataclasses import dataclass
from typing import Literal, get_args

from apiplan._model.faults import InputError, quote

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]
DECIMALS: tuple[str, ...] = get_args(DecimalMark)
DATE_ORDERS: tuple[str, ...] = get_args(DateOrder)


@dataclass(frozen=True)
class Notation:
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("decimal", DECIMALS), ("date_order", DATE_ORDERS)):
            if (given := getattr(self, name)) not in (None, *allowed):
                raise InputError(f"{name} must be {' or '.join(map(quote, allowed))}, not {given!r}")
