"""Calendars: the time in which units work."""

from collections.abc import Iterable
from dataclasses import KW_ONLY
from datetime import date
from typing import Annotated

from apiplan._model.converted import Converted
from apiplan._model.records import EMPTY, Nested, Record, Rows, record
from apiplan._model.scalars import Amount, Id, SignedTime


@record
class Span(Record):
    """The time from `start` to `end`."""

    start: SignedTime
    end: SignedTime


Spans = Annotated[
    Converted[Iterable[Span | tuple[float | date, float | date]], tuple[Span, ...]],
    Rows(Nested(Span, short=("start", "end"))),
]


@record
class Calendar(Record):
    """Units with this calendar work in the `open` spans of each `cycle`, from time 0 on, unless it is `closed`.

    Without open spans it is always open. Closed spans, such as holidays, do not repeat. Spans may be given as pairs.
    """

    id: Id
    _: KW_ONLY
    cycle: Amount = 0.0
    open: Spans = EMPTY
    closed: Spans = EMPTY
