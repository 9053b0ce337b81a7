"""Tables as pandas data frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from apiplan._formats.tables.cells.sheets import Entry, Page, Sheet, is_blank
from apiplan._model.faults import InputError, quote
from apiplan._model.scalars import describe


@dataclass(eq=False)
class _Frame(Sheet):
    """Row 1 holds the names of the columns, and messages use the frame's own labels."""

    index: list[Any] = field(default_factory=list)

    def place(self, row: int, column: int | None = None) -> str:
        where = self.label if row == 1 else f"{self.label}, row {describe(self.index[row - 2])}"
        return where if column is None else f"{where}, column {describe(self.rows.get(1, {}).get(column))}"

    @property
    def usual_decimal(self) -> str:
        return "point"


def frame_entries(frames: Mapping[str, Any]) -> list[Entry]:
    if not isinstance(frames, Mapping):
        raise InputError(f"the frames must be a dict of data frames by the name of their table, not {describe(frames)}")
    labels = {name: f"frame {quote(str(name))}" for name in frames}
    return [Entry(str(name), label, partial(_load, frames[name], label)) for name, label in labels.items()]


def _load(frame: Any, label: str) -> Sheet:
    if not isinstance(frame, _pandas().DataFrame):
        raise InputError(f"{label} must be a pandas DataFrame, not {describe(frame)}")
    index = list(frame.index)
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(named)
    body = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    rows = (
        {column: _plain(value) for column, value in enumerate(values, start=1) if not is_blank(value)}
        for values in (frame.columns, *body)
    )
    return _Frame(label, {number: cells for number, cells in enumerate(rows, start=1) if cells}, index=index)


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return float(value) if isinstance(value, Decimal) else value


def to_frames(pages: Sequence[Page]) -> dict[str, Any]:
    return {page.table.name: _pandas().DataFrame(list(page.rows), columns=list(page.header)) for page in pages}


def _pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError('data frames need pandas: pip install "apiplan[pandas]"') from error
    return pandas
