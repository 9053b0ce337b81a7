"""The part of the instance format that the peer plans for: what the TI instances use."""

from collections.abc import Iterator
from typing import Any

Row = dict[str, Any]

_KEYS = {
    "": "format_version name description horizon interest_rate units shutdowns products processes",
    "horizon": "periods period_length periods_per_year safety_stock_check_every",
    "units": "id",
    "shutdowns": "start end units",
    "products": "id initial_stock qc_time zero_wait stock_value holding_cost demand backlog safety_stock purchase",
    "demand": "period quantity",
    "backlog": "max_periods penalty",
    "safety_stock": "cover_periods covers tiers",
    "covers": "product factor",
    "tiers": "up_to penalty",
    "purchase": "price lead_periods min_quantity max_quantity fixed_deliveries",
    "fixed_deliveries": "period quantity",
    "processes": "id units inputs outputs min_batches max_batches setup_time batch_time cleaning_time "
    "setup_cost batch_cost cleaning_cost setup_penalty batch_penalty cleaning_penalty",
    "inputs": "product quantity",
    "outputs": "product quantity",
}
_MEANINGFUL_AT_ZERO = ("max_stock", "shelf_life", "valid_until")


class UnsupportedError(ValueError):
    """The instance needs something that the peer does not model."""


def check(instance: Row) -> None:
    """Raise `UnsupportedError`, naming each feature that is not modelled."""
    found = sorted({*unknown_keys(instance, _KEYS), *_combinations(instance)})
    if found:
        raise UnsupportedError("; ".join(found))


def whole(value: float, scale: int) -> int:
    """The value in units of 1 / scale, which must lose nothing."""
    if abs(value * scale - round(value * scale)) > 1e-6:
        raise UnsupportedError(f"the number {value}, which is no multiple of {1 / scale:g}")
    return round(value * scale)


def unknown_keys(row: Row, known: dict[str, str], kind: str = "", path: str = "") -> Iterator[str]:
    for key, value in row.items():
        if key not in known[kind].split():
            if value or key in _MEANINGFUL_AT_ZERO:
                yield path + key
            continue
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, dict):
                yield from unknown_keys(child, known, key, f"{path}{key}.")


def _combinations(instance: Row) -> Iterator[str]:
    zero_wait = {row["id"] for row in instance["products"] if row.get("zero_wait")}
    for row in instance["products"]:
        if "purchase" in row and (row.get("demand") or row.get("holding_cost")):
            yield "a raw material with demand or a holding cost"
        if "purchase" not in row and "stock_value" not in row and row["id"] not in zero_wait:
            yield "a made product without a stock_value"
    for row in instance["processes"]:
        taken, made = ([flow["product"] for flow in row.get(key, [])] for key in ("inputs", "outputs"))
        if not row.get("units") or not made:
            yield "a process without a unit or an output"
        if len(zero_wait.intersection(taken)) > 1 or (zero_wait.intersection(made) and len(made) > 1):
            yield "a zero-wait chain that branches"
