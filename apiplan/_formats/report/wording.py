"""Numbers, periods and names as the report's text shows them."""

import math

from apiplan._model.horizon import Horizon, dates_of, periods_text, time_text


def money(amount: float, *, signed: bool = False) -> str:
    return f"{amount:{'+' if signed and abs(amount) >= 0.005 else ''}z,.2f}"


def quantity(amount: float) -> str:
    return f"{amount:,.2f}".rstrip("0").rstrip(".") if abs(amount) >= 1 else f"{amount:z.3g}"


def percent(share: float, digits: int = 1) -> str:
    return f"{100 * share:z,.{digits}f} %"


def service_percent(level: float) -> str:
    """Rounded down, so that it reads 100 % only if nothing is late."""
    return percent(min(math.floor(level * 1000 + 1e-6), 999 if level < 1 else 1000) / 1000)


def amount_of(count: int, singular: str, plural: str = "") -> str:
    return f"1 {singular}" if count == 1 else f"{count:,} {plural or singular + 's'}"


def part_name(part: str) -> str:
    return part.replace("setup_", "set-up and ").replace("_", " ").capitalize()


def moment(horizon: Horizon, time: float) -> str:
    return time_text(horizon, time if dates_of(horizon) else round(time, 2) + 0.0)


def periods(horizon: Horizon, first: int, last: int | None = None) -> str:
    return capitalised(periods_text(horizon, first, last))


def capitalised(text: str) -> str:
    """Only the first letter changes."""
    return text[0].upper() + text[1:]
