"""A second evaluator, as plain as can be: it lists every batch and adds things up afresh for each question.

It shares nothing with `apiplan._check` but the model classes and the default of a missing stock value.
"""

import itertools
from collections import Counter
from dataclasses import dataclass
from functools import cache, partial

from apiplan._model import stock_values
from tests.support.twin_times import SAME_TIME, Clock, Run

PARTS = (
    "production",
    "setup_cleaning",
    "raw_material",
    "stock_change",
    "backlog",
    "safety_stock",
    "capital",
    "holding",
    "changeover",
    "lateness",
    "lost_sales",
)


@dataclass(frozen=True)
class Judgement:
    """`stock` has a row per product and `load` a row per unit; both have a column per period."""

    broken: set
    costs: dict
    stock: list
    load: list

    @property
    def feasible(self):
        return not self.broken

    @property
    def total(self):
        return sum(self.costs.values())


def judge(instance, plan):
    twin = _Twin(instance, plan)
    twin.run_campaigns()
    twin.check_pairs()
    twin.check_changeovers()
    twin.check_resources()
    twin.check_orders()
    twin.check_shipments()
    twin.check_lost_demand()
    stock = [twin.follow(product) for product in instance.products]
    return Judgement(twin.broken, twin.costs, stock, [twin.load(unit.id) for unit in instance.units])


class _Twin:
    def __init__(self, instance, plan):
        self.instance, self.plan = instance, plan
        self.length = instance.horizon.period_length
        self.periods = range(1, instance.horizon.periods + 1)
        self.end = self.end_of(len(self.periods))
        self.products = {product.id: product for product in instance.products}
        self.values = stock_values(instance)
        processes = {process.id: process for process in instance.processes}
        self.clock = cache(partial(Clock, instance))
        self.runs = [
            Run(row, processes[row.process], self.clock(processes[row.process].units + row.chosen_units))
            for row in plan.campaigns
        ]
        self.orders = [order for order in plan.orders if order.quantity != 0]
        self.broken = set()
        self.costs = dict.fromkeys(PARTS, 0.0)

    def end_of(self, period):
        ends = self.instance.horizon.period_ends
        return ends[period - 1] if ends and period in self.periods else period * self.length

    def require(self, rule, kept):
        if not kept:
            self.broken.add(rule)

    def pay(self, money, time):
        if self.instance.interest_rate:
            year = self.instance.horizon.periods_per_year * self.length
            self.costs["capital"] += money * (self.end - time) * self.instance.interest_rate / year

    def run_campaigns(self):
        for run in self.runs:
            process = run.process
            self.require("batches", (process.min_batches or 1) <= run.batches <= (process.max_batches or run.batches))
            releases = [run.made + self.products[output.product].qc_time for output in process.outputs]
            self.require("horizon", run.start >= -SAME_TIME and max([run.end, *releases]) <= self.end + SAME_TIME)
            self.require("units", len(run.chosen) == len(process.unit_pools) and len(set(run.units)) == len(run.units))
            self.require("units", all(u in pool.units for u, pool in zip(run.chosen, process.unit_pools, strict=False)))
            if process.valid_from or process.valid_until is not None:
                until = run.end if process.valid_until is None else process.valid_until
                self.require("validity", run.start >= process.valid_from - SAME_TIME and run.end <= until + SAME_TIME)
            for shutdown in self.instance.shutdowns:
                if set(shutdown.units or run.units) & set(run.units):
                    self.require("shutdown", min(run.end, shutdown.end) - max(run.start, shutdown.start) <= SAME_TIME)
            self.costs["setup_cleaning"] += process.setup_cost + process.setup_penalty
            self.costs["setup_cleaning"] += process.cleaning_cost + process.cleaning_penalty
            self.pay(process.setup_cost, run.start)
            self.pay(process.cleaning_cost, run.cleaning)
            for time in run.batch_starts:
                self.costs["production"] += process.batch_cost + process.batch_penalty
                self.pay(process.batch_cost, time)

    def lane(self, unit):
        """In order of time. A campaign that takes the unit twice is there twice."""
        return sorted((run for run in self.runs for own in run.units if own == unit), key=lambda r: (r.start, r.end))

    def check_pairs(self):
        lanes = [self.lane(unit.id) for unit in self.instance.units]
        lanes += [[run for run in self.runs if run.process is p] for p in self.instance.processes if not p.unit_pools]
        for lane in lanes:
            for first, second in itertools.combinations(sorted(lane, key=lambda run: (run.start, run.end)), 2):
                self.require("overlap", first.end <= second.start + SAME_TIME)

    def check_changeovers(self):
        for unit in self.instance.units:
            family, free, clock = unit.last_family, 0.0, self.clock((unit.id,))
            for run in self.lane(unit.id):
                for row in self.instance.changeovers:
                    if (row.from_family, row.to_family) == (family, run.family) and unit.id in (row.units or [unit.id]):
                        self.require("changeover", clock.worked(free) + row.time <= clock.worked(run.start) + SAME_TIME)
                        self.costs["changeover"] += row.cost
                        self.pay(row.cost, run.start)
                family, free = run.family, run.end

    def check_resources(self):
        for resource in self.instance.resources:
            needs = [(run, need) for run in self.runs for need in run.process.needs if need.resource == resource.id]
            holds = [(*run.phases[need.during], need.amount) for run, need in needs]
            for time in [since for since, _, _ in holds] + [row.time for row in resource.changes]:
                past = [row for row in resource.changes if row.time <= time + SAME_TIME]
                capacity = max(past, key=lambda row: row.time).capacity if past else resource.capacity
                held = sum(amount for since, until, amount in holds if since <= time + SAME_TIME < until)
                self.require("resource", held <= capacity + 1e-6)

    def check_orders(self):
        self.require("order", all(n == 1 for n in Counter((o.product, o.period) for o in self.orders).values()))
        for order in self.orders:
            terms = self.products[order.product].purchase
            self.require("order", terms is not None)
            if terms is not None:
                slack = 1e-6 + 1e-9 * abs(order.quantity)
                self.require("order", terms.lead_periods < order.period <= len(self.periods))
                self.require("order", order.quantity >= terms.min_quantity - slack)
                self.require("order", terms.max_quantity is None or order.quantity <= terms.max_quantity + slack)
                if terms.multiple:
                    packs = round(order.quantity / terms.multiple)
                    self.require("order", abs(order.quantity - packs * terms.multiple) <= slack)

    def check_shipments(self):
        for order in self.instance.sales_orders:
            times = self.shipping_times(order)
            self.require("shipment", len(times) <= 1)
            if order.due <= self.end + SAME_TIME and not times:
                self.require("shipment", order.lost_cost is not None)
                self.costs["lost_sales"] += order.lost_cost or 0.0
            for time in times:
                self.require("shipment", -SAME_TIME <= time <= self.end + SAME_TIME and time >= order.due - SAME_TIME)
                self.require("shipment", order.latest is None or time <= order.latest + SAME_TIME)
                self.costs["lateness"] += order.late_cost * max(time - order.due, 0.0) / self.length

    def shipping_times(self, order):
        return [row.time for row in self.plan.shipments if row.sales_order == order.id]

    def check_lost_demand(self):
        for row in self.plan.lost_demand:
            product = self.products[row.product]
            price = product.backlog.lost_cost if product.backlog else None
            self.require("lost_demand", price is not None and row.period in self.periods and row.quantity >= 0)
            slack = 1e-6 + 1e-9 * _demand(product, row.period, row.period)
            self.require("lost_demand", self.kept_demand(product, row.period, row.period) >= -slack)
            self.costs["lost_sales"] += (price or 0.0) * row.quantity

    def kept_demand(self, product, first, last):
        rows = [row for row in self.plan.lost_demand if row.product == product.id and first <= row.period <= last]
        return _demand(product, first, last) - sum(row.quantity for row in rows)

    def flows(self, product, side):
        """Each campaign that has the product among its "inputs" or "outputs", with the quantity per batch."""
        return [(run, f.quantity) for run in self.runs for f in getattr(run.process, side) if f.product == product.id]

    def follow(self, product):
        """Apply all rules and costs of one product, and return its net stock at each period's end."""
        if product.zero_wait:
            self.check_handovers(product)
            return [0.0 for _ in self.periods]
        bought = []
        if product.purchase:
            fixed = [row for row in product.purchase.fixed_deliveries if row.period in self.periods]
            rows = fixed + [order for order in self.orders if order.product == product.id]
            bought = [(self.end_of(row.period), row.quantity) for row in rows]
        adjusted = [(row.time, row.quantity) for row in product.adjustments if row.time <= self.end + SAME_TIME]
        used = [(time, -size) for run, size in self.flows(product, "inputs") for time in run.batch_starts]
        sold = [order for order in self.instance.sales_orders if order.product == product.id]
        used += [(time, -order.quantity) for order in sold for time in self.shipping_times(order)]
        begun = [(time, size) for run, size in self.flows(product, "outputs") for time in run.batch_starts]
        made = [(time, size) for run, size in self.flows(product, "outputs") for time in run.batch_ends]
        released = [(time + product.qc_time, size) for time, size in made]
        released += [(lot.released, lot.quantity) for lot in product.initial_lots]
        opening = product.initial_stock + sum(lot.quantity for lot in product.initial_lots)
        due = [(self.end_of(period), -self.kept_demand(product, period, period)) for period in self.periods]
        arrived = [move for move in bought + adjusted + made if move[1] > 0]
        left = used + due + [move for move in bought + adjusted if move[1] < 0]
        adjusted += (spoilt := self.spoil(product, arrived, left))
        moves = bought + adjusted + used + released
        slack = 1e-6 + 1e-9 * (product.initial_stock + sum(abs(size) for _, size in moves + due))

        for time, _ in arrived if product.max_stock is not None else ():
            held = opening + _until(arrived + left + spoilt, time)
            self.require("storage", held <= product.max_stock + slack)
        for time, _ in used:
            due_before = sum(size for moment, size in due if moment < time - SAME_TIME)
            self.require("material", product.initial_stock + _until(moves, time) + due_before >= -slack)
        nets = [product.initial_stock + _until(moves + due, self.end_of(period)) for period in self.periods]
        served, waiting = [], 0.0
        for period, net in zip(self.periods, nets, strict=True):
            backlog = -net if net < -slack else 0.0
            self.charge_backlog(product, period, backlog, slack)
            self.charge_safety_stock(product, period, max(net, 0.0))
            served.append((self.end_of(period), backlog - waiting - self.kept_demand(product, period, period)))
            waiting = backlog

        for time, size in [(0.0, opening), *bought, *adjusted, *used, *begun, *served]:
            self.costs["holding"] += product.holding_cost * size * (self.end - time) / self.length
        if product.purchase:
            self.costs["raw_material"] -= product.purchase.price * sum(size for _, size in used + due + adjusted)
            for time, size in bought:
                self.pay(product.purchase.price * size, time)
        else:
            self.costs["stock_change"] += self.values[product.id] * (opening - nets[-1])
        return nets

    def spoil(self, product, arrived, left):
        """Negative movements. A lot is gone once as much has left as expires with it and before it."""
        if (life := product.shelf_life) is None:
            return []
        spoilt, lots = [], [(time + life, size) for time, size in [(0.0, product.initial_stock), *arrived]]
        lots += [(life if lot.expires is None else lot.expires, lot.quantity) for lot in product.initial_lots]
        for expiry in sorted(expiry for expiry, size in lots if size > 0):
            rest = _until(lots, expiry) + _until(left + spoilt, expiry)
            if rest > 1e-6 and expiry <= self.end + SAME_TIME:
                spoilt.append((expiry, -rest))
        return spoilt

    def charge_backlog(self, product, period, backlog, slack):
        terms = product.backlog
        may_wait = terms and (terms.lost_cost is None or period != self.periods[-1])
        allowed = self.kept_demand(product, period - terms.max_periods + 1, period) if may_wait else 0.0
        self.require("backlog", backlog <= allowed + slack)
        if terms:
            self.costs["backlog"] += backlog * (terms.cost + terms.penalty)
            self.pay(backlog * terms.cost, self.end_of(period))

    def charge_safety_stock(self, product, period, stock):
        terms, every = product.safety_stock, self.instance.horizon.safety_stock_check_every or 1
        if terms is None or period not in range(len(self.periods), 0, -every):
            return
        levels = [level for level in terms.levels if level.period <= period]
        target = max(levels, key=lambda level: level.period).quantity if levels else 0.0
        ahead = (period + 1, period + terms.cover_periods)
        target += _demand(product, *ahead)
        target += sum(cover.factor * _demand(self.products[cover.product], *ahead) for cover in terms.covers)
        floor = 0.0
        for tier in terms.tiers:
            ceiling = tier.up_to * target
            empty = max(0.0, ceiling - max(stock, floor))
            self.costs["safety_stock"] += every * empty * (tier.cost + tier.penalty)
            self.pay(every * empty * tier.cost, self.end_of(period))
            floor = ceiling

    def check_handovers(self, product):
        makers = [(run.batches, run.first + run.process.batch_time) for run, _ in self.flows(product, "outputs")]
        users = [(run.batches, run.first) for run, _ in self.flows(product, "inputs")]
        self.require("zero_wait", len(makers) == len(users))
        for (made, ready), (taken, needed) in zip(sorted(makers), sorted(users), strict=False):
            self.require("zero_wait", made == taken and abs(ready - needed) <= SAME_TIME)

    def load(self, unit):
        """The share of each period in which at least one campaign occupies the unit."""
        spans = [(run.start, run.end) for run in self.runs if unit in run.units]
        shares = []
        for period in self.periods:
            opens, closes = self.end_of(period - 1), self.end_of(period)
            cuts = sorted({opens, closes, *(time for span in spans for time in span if opens < time < closes)})
            busy = [b - a for a, b in itertools.pairwise(cuts) if any(start <= a and b <= end for start, end in spans)]
            shares.append(sum(busy) / (closes - opens))
        return shares


def _until(moves, time):
    return sum(size for moment, size in moves if moment <= time + SAME_TIME)


def _demand(product, first, last):
    return sum(row.quantity for row in product.demand if first <= row.period <= last)
