"""A forecast from one table, which is laid out like the demand of an instance."""

from collections.abc import Callable
from typing import TypeVar

from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema import DEMAND
from apiplan._model.forecast import Forecast
from apiplan._model.instance import Instance

T = TypeVar("T", bound=Forecast)


def read_forecast(reader: Reader, from_dict: Callable[..., T], instance: Instance | None) -> T:
    rows = reader.load((DEMAND,), instance)[DEMAND]
    demand = []
    for index, row in enumerate(rows):
        demand.append({"product": reader.values.read(row["product"], DEMAND.columns[0]), **reader.record(DEMAND, row)})
        for name in DEMAND.by_name:
            reader.origins.note_cell(("demand", index, name), row[name])
    return reader.build(lambda: from_dict({"demand": demand}, instance=instance))
