"""Warnings about values that the model allows, but that are far more likely a slip than meant."""

from collections import defaultdict
from datetime import datetime
from statistics import median_low
from typing import Any

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.clock import Clock, unmarked
from apiplan._formats.tables.cells.conventions import DATED
from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.sheets import Cell, Row
from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._model.instance import Instance
from apiplan._model.scalars import describe

#: In each of these tables, the quantities of one product are compared with each other.
_COMPARED = (schema.DEMAND, schema.SALES_ORDERS, schema.DELIVERIES)
_TIMES_THE_USUAL = 100
_FEWEST_COMPARED = 3


class Plausibility:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._quantities: dict[tuple[Table, str], list[tuple[float, Cell | None]]] = defaultdict(list)

    def refer_to(self, instance: Instance) -> None:
        """New demand is compared with that of the instance."""
        for product in instance.products:
            self._quantities[schema.DEMAND, product.id] += [(r.quantity, None) for r in product.demand if r.quantity]

    def check(self, table: Table, row: Row, values: dict[str, Any], clock: Clock) -> None:
        """`values` are those of the row, by the name of their column."""
        for name, value in values.items():
            if complaint := _complaint(table.by_name[name], row[name], value, clock):
                self._findings.doubt_cell(row[name], f"{name} {describe(value)} {complaint}", name)
        compared = schema.DEMAND if values.get("event", values.get("change")) == "demand_changed" else table
        if compared in _COMPARED and values.get("quantity", 0) > 0 and "product" in row:
            self._quantities[compared, str(row["product"].value).strip()].append((values["quantity"], row["quantity"]))

    def compare_quantities(self) -> None:
        for found in (found for found in self._quantities.values() if len(found) >= _FEWEST_COMPARED):
            usual = median_low(quantity for quantity, _ in found)
            for quantity, cell in found:
                if cell and quantity >= _TIMES_THE_USUAL * usual:
                    message = f"quantity {describe(quantity)} is {quantity / usual:,.0f} times the product's usual"
                    self._findings.doubt_cell(cell, f"{message} {describe(usual)}", "unusual")


def _complaint(column: Column, cell: Cell, value: Any, clock: Clock) -> str | None:
    if column.kind is Kind.SHARE and value >= column.usually_below and "%" not in str(cell.value):
        return f"means {value * 100:,.15g} %; for {describe(value)} %, write that or {value / 100:.15g}"
    if column.unbounded or not clock.end:
        return None
    if column.kind is Kind.DURATION and value > clock.end:
        return f"is longer than the whole horizon of {clock.length_text()}"
    if column.kind in DATED and unmarked(cell.value) is None:
        is_number = column.kind is Kind.PERIOD and not isinstance(value, datetime)
        when = clock.start_of(value) if is_number else clock.time_of(value)
        if when is not None and clock.is_far(when) and not (when < 0 and column.from_start):
            return f"lies far {'before' if when < 0 else 'after'} the horizon, {clock.span_text()}"
    return None
