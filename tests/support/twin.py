"""A second evaluator, as plain as can be: it lists every batch and adds things up afresh for each question.

It shares nothing with the compiled one but the model classes and the default of a missing stock value.
"""

import itertools
from collections import Counter
from dataclasses import dataclass

from apiplan._model import stock_values

SAME_TIME = 1e-6
RULES = ("batches", "horizon", "overlap", "shutdown", "material", "backlog", "zero_wait", "order")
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
    twin.check_orders()
    stock = [twin.follow(product) for product in instance.products]
    return Judgement(twin.broken, twin.costs, stock, [twin.load(unit.id) for unit in instance.units])


class _Run:
    """A campaign, with the start of each of its batches."""

    def __init__(self, campaign, process):
        self.process, self.start, self.batches = process, campaign.start, campaign.batches
        self.first = self.start + process.setup_time
        self.batch_starts = [self.first + number * process.batch_time for number in range(self.batches)]
        self.cleaning = self.first + self.batches * process.batch_time
        self.end = self.cleaning + process.cleaning_time


class _Twin:
    def __init__(self, instance, plan):
        self.instance = instance
        self.length = instance.horizon.period_length
        self.periods = range(1, instance.horizon.periods + 1)
        self.end = instance.horizon.periods * self.length
        self.products = {product.id: product for product in instance.products}
        self.values = stock_values(instance)
        processes = {process.id: process for process in instance.processes}
        self.runs = [_Run(campaign, processes[campaign.process]) for campaign in plan.campaigns]
        self.orders = [order for order in plan.orders if order.quantity != 0]
        self.broken = set()
        self.costs = dict.fromkeys(PARTS, 0.0)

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
            releases = [run.cleaning + self.products[output.product].qc_time for output in process.outputs]
            self.require("horizon", run.start >= -SAME_TIME and max([run.end, *releases]) <= self.end + SAME_TIME)
            if process.valid_from or process.valid_until is not None:
                until = run.end if process.valid_until is None else process.valid_until
                self.require("validity", run.start >= process.valid_from - SAME_TIME and run.end <= until + SAME_TIME)
            for shutdown in self.instance.shutdowns:
                if set(shutdown.units or process.units) & set(process.units):
                    self.require("shutdown", min(run.end, shutdown.end) - max(run.start, shutdown.start) <= SAME_TIME)
            self.costs["setup_cleaning"] += process.setup_cost + process.setup_penalty
            self.costs["setup_cleaning"] += process.cleaning_cost + process.cleaning_penalty
            self.pay(process.setup_cost, run.start)
            self.pay(process.cleaning_cost, run.cleaning)
            for time in run.batch_starts:
                self.costs["production"] += process.batch_cost + process.batch_penalty
                self.pay(process.batch_cost, time)

    def check_pairs(self):
        for first, second in itertools.combinations(sorted(self.runs, key=lambda run: (run.start, run.end)), 2):
            if first.process is second.process or set(first.process.units) & set(second.process.units):
                self.require("overlap", first.end <= second.start + SAME_TIME)

    def check_changeovers(self):
        for unit in self.instance.units:
            runs = sorted((run for run in self.runs if unit.id in run.process.units), key=lambda r: (r.start, r.end))
            for (first, second), row in itertools.product(itertools.pairwise(runs), self.instance.changeovers):
                families = [run.process.family or run.process.id for run in (first, second)]
                if families == [row.from_family, row.to_family] and (unit.id in row.units or not row.units):
                    self.require("changeover", first.end + row.time <= second.start + SAME_TIME)
                    self.costs["changeover"] += row.cost
                    self.pay(row.cost, second.start)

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
            bought = [(row.period * self.length, row.quantity) for row in rows]
        adjusted = [(row.time, row.quantity) for row in product.adjustments if row.time <= self.end + SAME_TIME]
        used = [(time, -size) for run, size in self.flows(product, "inputs") for time in run.batch_starts]
        begun = [(time, size) for run, size in self.flows(product, "outputs") for time in run.batch_starts]
        released = [
            (time + run.process.batch_time + product.qc_time, size)
            for run, size in self.flows(product, "outputs")
            for time in run.batch_starts
        ]
        due = [(row.period * self.length, -row.quantity) for row in product.demand if row.period in self.periods]
        arrived = bought + [move for move in adjusted if move[1] > 0] + [(t - product.qc_time, q) for t, q in released]
        left = used + due + [move for move in adjusted if move[1] < 0]
        adjusted += (spoilt := self.spoil(product, arrived, left))
        moves = bought + adjusted + used + released
        slack = 1e-6 + 1e-9 * (product.initial_stock + sum(abs(size) for _, size in moves + due))

        for time, _ in arrived if product.max_stock is not None else ():
            held = product.initial_stock + _until(arrived + left + spoilt, time)
            self.require("storage", held <= product.max_stock + slack)
        for time, _ in used:
            due_before = sum(size for moment, size in due if moment < time - SAME_TIME)
            self.require("material", product.initial_stock + _until(moves, time) + due_before >= -slack)
        nets = [product.initial_stock + _until(moves + due, period * self.length) for period in self.periods]
        served, waiting = [], 0.0
        for period, net in zip(self.periods, nets, strict=True):
            backlog = -net if net < -slack else 0.0
            self.charge_backlog(product, period, backlog, slack)
            self.charge_safety_stock(product, period, max(net, 0.0))
            served.append((period * self.length, backlog - waiting - _demand(product, period, period)))
            waiting = backlog

        for time, size in [(0.0, product.initial_stock), *bought, *adjusted, *used, *begun, *served]:
            self.costs["holding"] += product.holding_cost * size * (self.end - time) / self.length
        if product.purchase:
            self.costs["raw_material"] -= product.purchase.price * sum(size for _, size in used + due + adjusted)
            for time, size in bought:
                self.pay(product.purchase.price * size, time)
        else:
            self.costs["stock_change"] += self.values[product.id] * (product.initial_stock - nets[-1])
        return nets

    def spoil(self, product, arrived, left):
        """Negative movements. A lot is gone once as much has left as had come with it and before it."""
        spoilt, lots = [], [(0.0, product.initial_stock), *arrived]
        for time, _ in sorted(lots) if product.shelf_life is not None else ():
            expiry = time + product.shelf_life
            rest = _until(lots, time) + _until(left + spoilt, expiry)
            if rest > 1e-6 and expiry <= self.end + SAME_TIME:
                spoilt.append((expiry, -rest))
        return spoilt

    def charge_backlog(self, product, period, backlog, slack):
        terms = product.backlog
        allowed = _demand(product, period - terms.max_periods + 1, period) if terms else 0.0
        self.require("backlog", backlog <= allowed + slack)
        if terms:
            self.costs["backlog"] += backlog * (terms.cost + terms.penalty)
            self.pay(backlog * terms.cost, period * self.length)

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
            self.pay(every * empty * tier.cost, period * self.length)
            floor = ceiling

    def check_handovers(self, product):
        makers = [(run.batches, run.first + run.process.batch_time) for run, _ in self.flows(product, "outputs")]
        users = [(run.batches, run.first) for run, _ in self.flows(product, "inputs")]
        self.require("zero_wait", len(makers) == len(users))
        for (made, ready), (taken, needed) in zip(sorted(makers), sorted(users), strict=False):
            self.require("zero_wait", made == taken and abs(ready - needed) <= SAME_TIME)

    def load(self, unit):
        """The share of each period in which at least one campaign occupies the unit."""
        spans = [(run.start, run.end) for run in self.runs if unit in run.process.units]
        shares = []
        for period in self.periods:
            opens, closes = (period - 1) * self.length, period * self.length
            cuts = sorted({opens, closes, *(time for span in spans for time in span if opens < time < closes)})
            busy = [b - a for a, b in itertools.pairwise(cuts) if any(start <= a and b <= end for start, end in spans)]
            shares.append(sum(busy) / self.length)
        return shares


def _until(moves, time):
    return sum(size for moment, size in moves if moment <= time + SAME_TIME)


def _demand(product, first, last):
    return sum(row.quantity for row in product.demand if first <= row.period <= last)
