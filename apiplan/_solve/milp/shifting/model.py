"""The shifting MILP for some of a plan's jobs, and the orders of the periods that they can reach."""

import math
from collections.abc import Callable
from itertools import pairwise

from apiplan._model.limits import TOLERANCE
from apiplan._solve.jobs import Jobs, Orders
from apiplan._solve.milp.program import Linear, Program, StoppedError, total
from apiplan._solve.milp.shifting.layout import CLOCK, Layout, Stream
from apiplan._solve.milp.shifting.windows import Windows
from apiplan._solve.milp.solver import Solution

#: How far after a moment a batch must start, to count as drawn after it.
_AFTER = 10 * TOLERANCE

_Count = Callable[[Stream, float, int], Linear]


class ShiftingModel:
    """The objective is the plan's cost, less a constant. `now` holds each variable's value in the given plan."""

    def __init__(self, layout: Layout, orders: Orders, free: range, reach: float, stopped: Callable[[], bool]) -> None:
        self._layout, self._free, self._stopped = layout, free, stopped
        self._tables, self._products = layout.plant.tables, layout.plant.instance.products
        self.program = Program(stopped)
        self.now: list[float] = []
        self._windows = Windows(layout, free, reach)
        self._starts = [self._start(job) for job in range(len(layout.jobs))] + [Linear({})]
        self._counts: dict[tuple[int, float, int, float, bool], Linear] = {}
        self._orders = {(product, period): Linear({}, quantity) for product, period, quantity in orders}
        self._periods = self._reachable_periods()

        self._keep_arcs()
        for job in free:
            self._avoid_shutdowns(job)
        for product in layout.products_of(free):
            ordered = self._choose_orders(product)
            if self._products[product].purchase:
                self._have_raw_material(product, ordered)
            else:
                self._have_material(product)
            self._pay_for_shortfalls(product, ordered)

    @property
    def cost_now(self) -> float:
        return self.program.constant + sum(
            cost * value for cost, value in zip(self.program.cost, self.now, strict=True)
        )

    def read(self, solution: Solution) -> tuple[Jobs, Orders]:
        jobs = tuple(
            (recipe, max(0.0, solution[start]), batches, 0)
            for (recipe, _, batches, _), start in zip(self._layout.jobs, self._starts, strict=False)
        )
        orders = [(product, period, solution[quantity]) for (product, period), quantity in sorted(self._orders.items())]
        return jobs, [order for order in orders if order[2] > 1e-9]

    def _variable(self, low: float, high: float, now: float, *, integer: bool = False) -> Linear:
        if low != high:
            self.now.append(min(max(now, low), high))
        return self.program.variable(low, high, integer=integer)

    def _start(self, job: int) -> Linear:
        recipe, now, batches, _ = self._layout.jobs[job]
        start = now + self._variable(self._windows.low[job] - now, self._windows.high[job] - now, 0.0)
        self.program.charge((now - start) * self._layout.plant.cost_of_time(recipe, batches))
        return start

    def _reachable_periods(self) -> range:
        layout, length = self._layout, self._tables.length
        first = min(self._windows.low[job] for job in self._free)
        last = max(self._windows.high[job] + layout.patterns[job].tail + layout.lengths[job] for job in self._free)
        begin = 1 if self._free.start == 0 else math.floor(first / length) - 2
        end = self._tables.periods if self._free.stop == len(layout.jobs) else math.ceil(last / length)
        return range(max(1, begin), min(self._tables.periods, end) + 1)

    def _keep_arcs(self) -> None:
        for (first, second), lag in self._layout.arcs.items():
            if self._windows.low[second] - self._windows.high[first] < lag:
                self.program.require(self._starts[second] - self._starts[first] >= lag)

    def _avoid_shutdowns(self, job: int) -> None:
        low, high, start = self._windows.low[job], self._windows.high[job], self._starts[job]
        for before, after in self._windows.barred_starts(job):
            is_after = self._variable(0, 1, self._layout.starts[job] >= after - TOLERANCE, integer=True)
            self.program.require(start <= before + (high - before) * is_after)
            self.program.require(start >= low + (after - low) * is_after)

    def _released(self, stream: Stream, time: float, anchor: int = CLOCK) -> Linear:
        """At most the batches released up to and at `time`, which counts from the start of the job `anchor`."""
        key = (stream.job, stream.offset, anchor, time, True)
        if key not in self._counts:
            count, fewest, most, now = self._new_count(stream, time, anchor)
            self._counts[key] = count
            if fewest < most:
                first = self._starts[stream.job] - self._starts[anchor] + stream.offset
                overshoot = first + (count - 1) * stream.step - time
                excess = self._windows.lead(stream.job, anchor)[1] + stream.offset - stream.step - time
                if fewest == 0 and excess > 0:  # with no batch released, the job may be later than this allows
                    some = self._variable(0, 1, now > 0, integer=True)
                    self.program.require(count <= most * some)
                    overshoot -= excess * (1 - some)
                self.program.require(overshoot <= 0)
        return self._counts[key]

    def _drawn(self, stream: Stream, time: float, anchor: int = CLOCK) -> Linear:
        """At least the batches drawn before `time`."""
        key = (stream.job, stream.offset, anchor, time, False)
        if key not in self._counts:
            count, fewest, most, now = self._new_count(stream, time - 2 * TOLERANCE, anchor)
            self._counts[key] = count
            if fewest < most:
                next_draw = self._starts[stream.job] - self._starts[anchor] + stream.offset + count * stream.step
                excess = time - self._windows.lead(stream.job, anchor)[0] - stream.offset - stream.batches * stream.step
                if most == stream.batches and excess > 0:  # with all batches drawn, there is no next one
                    done = self._variable(0, 1, now == most, integer=True)
                    self.program.require(count >= fewest + (most - fewest) * done)
                    next_draw += excess * done
                self.program.require(next_draw >= time)
        return self._counts[key]

    def _new_count(self, stream: Stream, time: float, anchor: int) -> tuple[Linear, int, int, int]:
        """A variable for the batches that move up to and at `time`, with its bounds and its present value."""
        now = stream.count_by(self._layout.starts[stream.job] - self._layout.starts[anchor], time)
        most, fewest = (stream.count_by(lead, time) for lead in self._windows.lead(stream.job, anchor))
        return self._variable(fewest, most, now, integer=True), fewest, most, now

    def _moved(self, streams: list[Stream], count: _Count, time: float, anchor: int = CLOCK) -> Linear:
        before, starts = time - 2 * TOLERANCE if count == self._drawn else time, self._layout.starts
        return total(
            stream.quantity * count(stream, time, anchor)
            if stream.job in self._free or anchor in self._free
            else stream.quantity * stream.count_by(starts[stream.job] - starts[anchor], before)
            for stream in streams
        )

    def _have_material(self, product: int) -> None:
        """No draw leaves less than nothing, whichever batches supply it (6.35). It goes before demand of its time."""
        tables, initial = self._tables, self._products[product].initial_stock
        demand = zip(tables.period_ends[1:] + _AFTER, tables.due[product, :-1] - tables.due[product, 1:], strict=True)
        fixed = [Stream(CLOCK, time, 1, size, 1) for time, size in (*tables.movements[product], *demand)]
        made = self._layout.made[product] + [flow for flow in fixed if flow.quantity > 0]
        used = self._layout.used[product] + [f._replace(quantity=-f.quantity) for f in fixed if f.quantity < 0]
        for user in self._layout.used[product]:
            latest = [(stream, self._windows.lead(stream.job, user.job)[1]) for stream in made]
            earliest = [(stream, self._windows.lead(stream.job, user.job)[0]) for stream in used]
            for time in (user.offset + batch * user.step for batch in range(user.batches)):
                if self._stopped():
                    raise StoppedError
                least = initial + sum(stream.quantity * stream.count_by(lead, time) for stream, lead in latest)
                if least < sum(stream.quantity * stream.count_by(lead, time + _AFTER) for stream, lead in earliest):
                    stock = initial + self._moved(made, self._released, time, user.job)
                    stock -= self._moved(used, self._drawn, time + _AFTER, user.job)
                    self.program.require(stock >= min(0.0, stock.value(self.now)))

    def _choose_orders(self, product: int) -> list[Linear]:
        """The total ordered up to each period."""
        terms, tables, ordered = self._products[product].purchase, self._tables, [Linear({})]
        if terms is None:
            return ordered * (tables.periods + 1)
        all_use = sum(stream.quantity * stream.batches for stream in self._layout.used[product])
        useful = max(terms.min_quantity, all_use + float((tables.target[product] - tables.base[product]).max()))
        for period in range(1, tables.periods + 1):
            quantity = self._orders.get((product, period), Linear({}))
            if period in self._periods and period > terms.lead_periods:
                now = quantity.constant
                most = max(now, min(useful, math.inf if terms.max_quantity is None else terms.max_quantity))
                quantity = self._orders[product, period] = self._variable(0, most, now)
                if terms.min_quantity:
                    placed = self._variable(0, 1, now > 0, integer=True)
                    self.program.require(quantity <= most * placed)
                    self.program.require(quantity >= terms.min_quantity * placed)
                self.program.charge(quantity * tables.carry[product] * (tables.end - period * tables.length))
                so_far = self._variable(0, math.inf, (ordered[-1] + quantity).value(self.now))
                self.program.require(so_far.equals(ordered[-1] + quantity))
                ordered.append(so_far)
            else:
                ordered.append(ordered[-1] + quantity)
        return ordered

    def _have_raw_material(self, product: int, ordered: list[Linear]) -> None:
        """Stock is lowest just before it changes by anything but a draw. While demand waits, nothing is drawn."""
        tables, used = self._tables, self._layout.used[product]
        moments = sorted({*tables.period_ends.tolist(), *(time for time, _ in tables.movements[product])})
        tightest = math.inf
        for begin, end in pairwise(moments):
            period = min(tables.periods, math.floor((begin + TOLERANCE) / tables.length))
            if period + 1 < self._periods.start:
                continue
            stock = ordered[period] - self._moved(used, self._drawn, end) + self._products[product].initial_stock
            stock += (
                sum(size for time, size in tables.movements[product] if time <= begin) - tables.due[product, period]
            )
            if stock.value(self.now) < -TOLERANCE - 1e-9 * tables.fixed_flow[product]:
                for stream in used:
                    self._pause(stream, begin, end)
            elif period <= self._periods.stop or stock.constant < tightest:
                self.program.require(stock >= 0)
                tightest = stock.constant if period > self._periods.stop else math.inf

    def _pause(self, stream: Stream, begin: float, end: float) -> None:
        if stream.job in self._free:
            first = self._starts[stream.job] + stream.offset
            before = stream.count_by(self._layout.starts[stream.job], begin)
            if before:
                self.program.require(first + (before - 1) * stream.step <= begin)
            if before < stream.batches:
                self.program.require(first + before * stream.step >= end)

    def _pay_for_shortfalls(self, product: int, ordered: list[Linear]) -> None:
        tables, layout, row = self._tables, self._layout, self._products[product]
        if not (tables.due[product, -1] or tables.target[product].any() or row.adjustments):
            return
        for period in range(self._periods.start, (tables.periods if row.purchase else self._periods.stop - 1) + 1):
            time, target = period * tables.length, float(tables.target[product, period])
            least = float(tables.base[product, period]) + ordered[period].constant
            least += sum(s.quantity * s.count_by(self._windows.high[s.job], time) for s in layout.made[product])
            least -= sum(s.quantity * s.count_by(self._windows.low[s.job], time + _AFTER) for s in layout.used[product])
            if least >= target:
                continue
            net = ordered[period] + float(tables.base[product, period])
            net += self._moved(layout.made[product], self._released, time)
            net -= self._moved(layout.used[product], self._drawn, time + _AFTER)
            if net.terms:
                self._pay_for_period(product, period, net, least)

    def _pay_for_period(self, product: int, period: int, net: Linear, least: float) -> None:
        tables, row, now = self._tables, self._products[product], net.value(self.now)
        interest = tables.rate * (tables.end - period * tables.length)
        backlog = self._variable(0, min(float(tables.late_limit[product, period]), max(0.0, -least)), -now)
        self.program.charge(backlog * (row.holding_cost if period < tables.periods else 0.0))
        if row.backlog:
            self.program.charge(backlog * (row.backlog.cost * (1 + interest) + row.backlog.penalty))
        target, floor, filled = float(tables.target[product, period]), 0.0, [net + backlog]
        tiers = row.safety_stock.tiers if row.safety_stock and target else ()
        check_every = self._layout.plant.instance.horizon.safety_stock_check_every
        for tier in tiers:
            ceiling = tier.up_to * target
            missing = self._variable(0, max(0.0, ceiling - max(floor, least)), ceiling - max(floor, now))
            self.program.charge(missing * check_every * (tier.cost * (1 + interest) + tier.penalty))
            filled.append(missing)
            floor = ceiling
        self.program.require(total(filled) >= floor)
        if tiers and backlog.terms:  # backlog must not stand in for safety stock, even where it is cheaper
            in_backlog = self._variable(0, 1, now < 0, integer=True)
            self.program.require(backlog <= float(tables.late_limit[product, period]) * in_backlog)
            self.program.require(total(filled[1:]) >= floor * in_backlog)
