"""The model's shipments, backlog and lost demand for one product. Its stock is checked at fixed dates."""

from typing import Any

from benchmarks.cpsat.cmo.plan import Sales, backlog_price, expiring, lost_price, opening_stock
from benchmarks.cpsat.cmo.plant import Plant, Route
from benchmarks.cpsat.cmo.slots import Slot
from benchmarks.cpsat.features import Row, whole


class Selling:
    def __init__(self, model: Any, plant: Plant, route: Route, makers: list[Slot], hint: Sales) -> None:
        self._model, self._plant, self._route = model, plant, route
        self.cost: Any = 0
        self._exits: list[tuple[int, Any]] = []
        self._ships = {order["id"]: self._ship(order, hint.shipments.get(order["id"])) for order in route.orders}
        self._lost = {k: model.new_int_var(0, quantity, "") for k, quantity in enumerate(route.demand) if quantity}
        served = [quantity - self._lost.get(k, 0) for k, quantity in enumerate(route.demand)]
        self._exits += zip(plant.ends, served, strict=True)
        for period, lost in self._lost.items():
            model.add_hint(lost, hint.lost.get(period, 0))
            self.cost += lost_price(route) * lost
        received = 0
        for time, size in expiring(plant, route.product):
            received += size
            model.add_max_equality(waste := model.new_int_var(0, size, ""), [0, received - self._gone(time)])
            self._exits.append((time, waste))
        self.cost += sum(plant.worth(route.product, time) * quantity for time, quantity in self._exits)
        stage = route.stages[-1]
        for time in plant.dates(route):
            released = stage.gives * sum(slot.done_by(time - stage.qc) for slot in makers)
            self._check(time, opening_stock(route.product) + released - self._gone(time), served)

    def solved(self, solution: Any) -> Sales:
        shipments = {
            o: time for o, dates in self._ships.items() for time, ships in dates.items() if solution.value(ships)
        }
        return Sales(shipments, {k: solution.value(lost) for k, lost in self._lost.items() if solution.value(lost)})

    def _gone(self, time: int) -> Any:
        return sum(quantity for at, quantity in self._exits if at <= time)

    def _ship(self, order: Row, hint: int | None) -> dict[int, Any]:
        due, dates = order.get("due", 0), self._plant.shipping_dates(self._route, order)
        ships = {time: self._model.new_bool_var("") for time in dates}
        self._model.add_at_most_one(ships.values())
        self.cost += lost_price(self._route, order) * (1 - sum(ships.values()))
        for time, is_shipped in ships.items():
            self._model.add_hint(is_shipped, time == hint)
            self._exits.append((time, whole(order["quantity"], 1) * is_shipped))
            self.cost += order.get("late_cost", 0) * (time - due) / self._plant.period_length * is_shipped
        return ships

    def _check(self, time: int, net: Any, served: list[Any]) -> None:
        """Backlog is left from the last period end. Nothing is shipped while there is any."""
        model, ends, product = self._model, self._plant.ends, self._route.product
        period, is_end = sum(end <= time for end in ends) - 1, time in ends
        patience = product.get("backlog", {}).get("max_periods", 0) if time < ends[-1] else 0
        late = model.new_int_var(0, sum(self._route.demand), "")
        model.add(net + late >= 0)
        if is_end:
            model.add(late <= sum(served[max(0, period + 1 - patience) : period + 1]))
            self.cost += backlog_price(self._plant, product, period) * late if patience else 0
        for ships in (dates[time] for dates in self._ships.values() if time in dates):
            model.add(late <= (served[period] if is_end else 0)).only_enforce_if(ships)
