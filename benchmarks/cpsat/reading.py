"""Turns a valid instance into a `Plant`. Ids serve only to resolve references and to write the plan."""

import math
from itertools import accumulate

from benchmarks.cpsat import features
from benchmarks.cpsat.features import Row, whole
from benchmarks.cpsat.plant import PARTS, Hinge, Plant, Product, Purchase
from benchmarks.cpsat.recipes import Folder

#: Stands for an order without an upper limit.
_UNLIMITED = 10**12


def read(instance: Row) -> Plant:
    features.check(instance)
    horizon, ticks = instance["horizon"], _ticks(instance)
    periods, length = horizon["periods"], whole(horizon["period_length"], ticks)
    rate = instance.get("interest_rate", 0) / ((horizon.get("periods_per_year") or 1) * length)
    recipes = Folder(instance, ticks, length, periods * length, rate).recipes()
    products = [_product(instance, row, length, rate) for row in instance["products"]]
    makers = [[r for r in recipes if r.outputs[0].product == index] for index in range(len(products))]
    dear = 1000 * max([1.0] + [recipe.fixed_cost for recipe in recipes])
    breach_price = [
        10 * product.backlog_price + dear / min((r.outputs[0].quantity for r in own), default=PARTS)
        for product, own in zip(products, makers, strict=True)
    ]
    constant = 0.0
    for row, product in zip(instance["products"], products, strict=True):
        held = periods * product.initial - sum(product.due[:-1])
        constant += (row.get("stock_value", 0) * product.due[-1] + row.get("holding_cost", 0) * held) / PARTS
    stops = [shutdowns(instance, row["id"], ticks) for row in instance["units"]]
    return Plant(ticks, periods, length, rate, products, recipes, stops, makers, breach_price, constant)


def _ticks(instance: Row) -> int:
    """The least power of ten that makes every time whole."""
    times = [instance["horizon"]["period_length"]]
    times += [row.get(key, 0) for row in instance.get("shutdowns", []) for key in ("start", "end")]
    times += [v for row in instance["products"] + instance["processes"] for k, v in row.items() if k.endswith("_time")]
    return next((n for n in (1, 10, 100) if all(abs(t * n - round(t * n)) < 1e-6 for t in times)), 1000)


def shutdowns(instance: Row, unit: str, ticks: int) -> list[tuple[int, int]]:
    rows = [row for row in instance.get("shutdowns", []) if unit in (row.get("units") or [unit])]
    merged: list[tuple[int, int]] = []
    for start, end in sorted((whole(row.get("start", 0), ticks), whole(row["end"], ticks)) for row in rows):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _cumulative(rows: list[Row], periods: int) -> list[int]:
    amounts = [0] * (periods + 1)
    for row in rows:
        if row["period"] <= periods:
            amounts[row["period"]] += whole(row.get("quantity", 0), PARTS)
    return list(accumulate(amounts))


def _targets(instance: Row, row: Row) -> list[float]:
    periods, every = instance["horizon"]["periods"], instance["horizon"].get("safety_stock_check_every") or 1
    rule = row.get("safety_stock", {})
    ahead, targets = rule.get("cover_periods", 0), [0.0] * (periods + 1)
    for cover in [{"product": row["id"], "factor": 1}, *rule.get("covers", [])]:
        covered = next(other for other in instance["products"] if other["id"] == cover["product"])
        due = _cumulative(covered.get("demand", []), periods + ahead)
        for period in range(periods, 0, -every):
            targets[period] += cover.get("factor", 0) * (due[period + ahead] - due[period])
    return targets


def _product(instance: Row, row: Row, length: int, rate: float) -> Product:
    periods, every = instance["horizon"]["periods"], instance["horizon"].get("safety_stock_check_every") or 1
    due, targets = _cumulative(row.get("demand", []), periods), _targets(instance, row)
    late, penalty = (row.get("backlog", {}).get(key, 0) for key in ("max_periods", "penalty"))
    holding, tiers = row.get("holding_cost", 0), row.get("safety_stock", {}).get("tiers", [])
    prices = [every * tier.get("penalty", 0) / PARTS for tier in tiers] + [0.0]
    hinges: list[list[Hinge]] = []
    for period, target in enumerate(targets):
        steps = [Hinge(round(tier["up_to"] * target), prices[i] - prices[i + 1]) for i, tier in enumerate(tiers)]
        # Below 0 the safety stock costs no more, so the price of backlog takes the place of that of the first tier.
        backlog = (penalty + holding * (period < periods)) / PARTS - (prices[0] if target else 0)
        hinges.append((steps if target else []) + ([Hinge(0, backlog)] if due[period] else []))
    return Product(
        name=row["id"],
        initial=whole(row.get("initial_stock", 0), PARTS),
        due=due,
        target=[math.ceil(target - 1e-6) for target in targets],
        floor=[due[max(0, period - late)] - due[period] for period in range(periods + 1)],
        hinges=hinges,
        carrying=(rate * row.get("stock_value", 0) + holding / length) / PARTS,
        backlog_price=penalty / PARTS,
        purchase=_purchase(row["purchase"], periods) if "purchase" in row else None,
    )


def _purchase(row: Row, periods: int) -> Purchase:
    lead, fixed = row.get("lead_periods", 0), _cumulative(row.get("fixed_deliveries", []), periods)
    limit = whole(row["max_quantity"], PARTS) if "max_quantity" in row else _UNLIMITED
    most = [arrived + limit * max(0, period - lead) for period, arrived in enumerate(fixed)]
    return Purchase(row.get("price", 0) / PARTS, whole(row.get("min_quantity", 0), PARTS), limit, fixed, most)
