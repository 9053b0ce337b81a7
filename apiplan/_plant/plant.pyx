"""Binds the arrays, patterns and recipes of an instance to the C records that inner loops read."""

cimport cython
from libc.math cimport INFINITY

from apiplan._plant.costs cimport cost_of_time
from apiplan._plant.records cimport Flow, Moment, Need, Rates, Run, Sale, Source, Stage, Tier
from apiplan._plant.runs cimport append_run

import numpy as np

from apiplan._plant.choices import any_units
from apiplan._plant.patterns import process_patterns, process_rates
from apiplan._plant.recipes import fold_recipes
from apiplan._plant.sales import sales_by_product
from apiplan._plant.tables import Tables, largest_order, smallest_order


cdef Use _use_of(use):
    return Use(use.unit, use.opens, use.closes, use.enters, use.leaves, NULL, 0)


cdef Moment _moment_of(moment):
    return Moment(moment.offset, moment.anchor, moment.edge)


@cython.final
cdef class Plant:
    def __init__(self, instance, histories=None, plans=()):
        self.instance = instance
        self.tables = tables = Tables(instance, histories)
        self.has_changeovers, self.has_limits = len(tables.changeovers.of_unit) > 0, len(tables.histories) > 0
        self.patterns = process_patterns(tables)
        self.recipe_list = fold_recipes(tables, self.patterns, plans)
        self.memory = Memory()
        self.horizon = Horizon(
            periods=tables.periods,
            check_every=instance.horizon.safety_stock_check_every,
            length=tables.length,
            per_time=1 / tables.length,
            is_even=np.array_equal(tables.period_ends, np.arange(tables.periods + 1) * tables.length),
            ends=<double*> self.memory.hold(np.append(tables.period_ends, tables.end + tables.length)),
            end=tables.end,
            rate=tables.rate,
        )
        self.sales = sales_by_product(tables)
        self.fixed_cost = sum(tables.fixed_costs.values()) + sum([own.fixed_cost for own in self.sales.values()])
        self._bind_units()
        self._bind_processes()
        self._bind_recipes()
        self._bind_products()
        self._bind_sources()

    def cost_of_time(self, int recipe, int batches):
        """What a job costs for each unit of time that it starts earlier, its raw materials aside."""
        return sum([
            cost_of_time(&self.horizon, &self.processes[<int> stage.process], batches)
            for stage in self.recipe_list[recipe].stages
        ])

    cdef const Clock* _bind_clocks(self) except NULL:
        paused = {bits: clock for bits, clock in self.tables.clocks.by_set.items() if len(clock.pauses) > 1}
        cdef Clock* records = <Clock*> self.memory.take(len(paused) + 1, sizeof(Clock))
        cdef int index
        for index, (bits, clock) in enumerate(paused.items()):
            count = 4 * len(clock.pauses)
            slots = (np.arange(count + 1) - 1e-6) * (self.horizon.end / count)
            records[index] = Clock(
                calendars=bits,
                pauses=<double*> self.memory.hold(clock.pauses),
                worked=<double*> self.memory.hold(clock.worked),
                lost=<double*> self.memory.hold(clock.lost),
                by_time=<int*> self.memory.hold(clock.pauses.searchsorted(slots).astype(np.intc)),
                by_work=<int*> self.memory.hold(clock.worked.searchsorted(slots).astype(np.intc)),
                last_slot=count,
                slots_per_time=count / self.horizon.end,
            )
        return records

    cdef _bind_units(self):
        cdef const Clock* clocks = self._bind_clocks()
        cdef Unit* unit
        cdef int index, position
        shutdowns = self.tables.made_up.shutdowns
        self.unit_count = len(shutdowns)
        self.units = <Unit*> self.memory.take(self.unit_count, sizeof(Unit))
        cdef Changeover* none = <Changeover*> self.memory.take(1, sizeof(Changeover))
        for index, intervals in enumerate(shutdowns):
            unit = &self.units[index]
            matrix = self.tables.changeovers.of_unit.get(index)
            unit.changeovers = none if matrix is None else <Changeover*> self.memory.hold(matrix)
            unit.family_count = 1 if matrix is None else len(matrix)
            unit.shutdown_count = len(intervals)
            unit.shutdowns = <Interval*> self.memory.take(len(intervals), sizeof(Interval))
            for position, (start, end) in enumerate(intervals):
                unit.shutdowns[position] = Interval(start, end)
            unit.clocks, unit.last_use.unit = clocks, index
        for index, row in enumerate(self.instance.units):
            unit = &self.units[index]
            unit.calendar = self.tables.clocks.bits[index]
            unit.clock = clock_for(self.units, unit.calendar)
            unit.last_use.leaves = self.tables.changeovers.number_of(index, row.last_family)

    cdef _bind_processes(self):
        cdef Rates rates
        cdef int index
        self.process_count = len(self.patterns)
        self.processes = <Process*> self.memory.take(self.process_count, sizeof(Process))
        for index, process in enumerate(self.instance.processes):
            rates = process_rates(self.tables, process)
            self.processes[index].rates = rates
            self._bind_pattern(&self.processes[index].pattern, self.patterns[index])

    cdef _bind_recipes(self):
        cdef Recipe* record
        cdef int index, position
        self.recipe_count = len(self.recipe_list)
        self.recipes = <Recipe*> self.memory.take(self.recipe_count, sizeof(Recipe))
        for index, recipe in enumerate(self.recipe_list):
            record = &self.recipes[index]
            self._bind_pattern(&record.pattern, recipe.pattern)
            record.main_product = recipe.pattern.outputs[0].product if recipe.pattern.outputs else -1
            changeovers = recipe.pattern.changeovers
            record.inner_cost = sum([cost for _, cost in changeovers])
            record.inner_time = sum([time * cost for time, cost in changeovers]) / (record.inner_cost or 1.0)
            record.stage_count = len(recipe.stages)
            record.stages = <Stage*> self.memory.take(record.stage_count, sizeof(Stage))
            for position, stage in enumerate(recipe.stages):
                record.stages[position] = Stage(stage.process, stage.offset)

    cdef _bind_pattern(self, Pattern* record, pattern):
        cdef int position
        record.cycle_time, record.tail = pattern.cycle_time, pattern.tail
        record.unbroken, record.first_batch = pattern.unbroken, pattern.first_batch
        record.min_batches, record.max_batches = pattern.min_batches, pattern.max_batches
        self._bind_uses(record, pattern)
        record.need_count = len(pattern.needs)
        record.needs = <Need*> self.memory.take(record.need_count, sizeof(Need)) if pattern.needs else NULL
        for position, need in enumerate(pattern.needs):
            record.needs[position] = Need(need.resource, need.amount, _moment_of(need.begin), _moment_of(need.end))
        record.input_count, record.output_count = len(pattern.inputs), len(pattern.outputs)
        record.inputs = <Flow*> self.memory.take(record.input_count + record.output_count, sizeof(Flow))
        record.outputs = record.inputs + record.input_count
        for position, flow in enumerate(pattern.inputs + pattern.outputs):
            delay = self.instance.products[flow.product].qc_time if position >= record.input_count else 0.0
            record.inputs[position] = Flow(flow.product, flow.offset, delay, flow.quantity)

    cdef _bind_uses(self, Pattern* record, pattern):
        """The pools come first, each with the unit of the recipe's first choice."""
        cdef Use* options
        cdef int position, option
        record.bar_count, record.has_pools = len(pattern.bars), len(pattern.pools) > 0
        record.use_count = len(pattern.pools) + len(pattern.uses)
        record.uses = <Use*> self.memory.take(record.bar_count + record.use_count, sizeof(Use)) + record.bar_count
        for position, use in enumerate(pattern.bars, -record.bar_count):
            record.uses[position] = _use_of(use)
        for position, use in enumerate(pattern.uses, len(pattern.pools)):
            record.uses[position] = _use_of(use)
        for position, (pool, unit) in enumerate(zip(pattern.pools, any_units(pattern.pools))):
            options = <Use*> self.memory.take(len(pool), sizeof(Use))
            for option, use in enumerate(pool):
                options[option] = _use_of(use)
                options[option].pool, options[option].pool_size = options, len(pool)
                if use.unit == unit:
                    record.uses[position] = options[option]

    cdef _bind_products(self):
        cdef Product* record
        cdef int index
        tables = self.tables
        self.product_count = len(self.instance.products)
        self.products = <Product*> self.memory.take(self.product_count, sizeof(Product))
        for index, product in enumerate(self.instance.products):
            record = &self.products[index]
            record.due = <double*> self.memory.hold(tables.due[index])
            record.base = <double*> self.memory.hold(tables.base[index])
            record.late_limit = <double*> self.memory.hold(tables.late_limit[index])
            record.target = <double*> self.memory.hold(tables.target[index])
            record.keep = <double*> self.memory.hold(tables.keep[index])
            movements = tables.movements[index]
            self._bind_movements(&record.received, [(time, size) for time, size in movements if size > 0])
            self._bind_movements(&record.written_off, [(time, -size) for time, size in movements if size < 0])

            demand = record.due[self.horizon.periods]
            record.lasting = tables.lasting[index]
            record.carry, record.value = tables.carry[index], tables.value[index]
            record.fixed_flow = tables.fixed_flow[index]
            record.lateness_unit = tables.lateness_unit[index]
            record.irregular = demand > 0 or len(product.adjustments + product.initial_lots) > 0
            record.watched = demand > 0 or record.written_off.count > 0 or tables.target[index].any()
            self._bind_terms(record, product)
            self._bind_sales(record, self.sales.get(index))
            self._bind_limits(record, product, tables.histories.get(product.id))

    cdef _bind_terms(self, Product* record, product):
        cdef int position
        record.zero_wait = product.zero_wait
        record.initial = product.initial_stock
        record.holding_cost = product.holding_cost
        if product.backlog:
            record.backlog_cost = product.backlog.cost
            record.backlog_price = product.backlog.cost + product.backlog.penalty
        if product.safety_stock:
            record.tier_count = len(product.safety_stock.tiers)
            record.tiers = <Tier*> self.memory.take(record.tier_count, sizeof(Tier))
            for position, tier in enumerate(product.safety_stock.tiers):
                record.tiers[position] = Tier(tier.up_to, tier.cost, tier.cost + tier.penalty)
        if product.purchase:
            record.purchased = True
            record.lead = min(product.purchase.lead_periods, self.horizon.periods)
            record.min_order = max(smallest_order(product.purchase), product.purchase.multiple)
            record.max_order = largest_order(product.purchase)
            record.pack = product.purchase.multiple
        if record.pack and not record.max_order:
            record.lead, record.max_order = self.horizon.periods, record.min_order

    cdef _bind_sales(self, Product* record, sales):
        record.times, record.point_count = self.horizon.ends, self.horizon.periods
        if sales is not None:
            record.watched = True
            record.sales, record.sale_count = <Sale*> self.memory.hold(sales.records), len(sales.records)
            record.times, record.point_count = <double*> self.memory.hold(sales.times), len(sales.times) - 1
            record.period_points = <int*> self.memory.hold(sales.period_points)

    cdef _bind_limits(self, Product* record, product, history):
        record.shelf_life = record.max_stock = INFINITY
        if history is None:
            return
        record.limited, record.perishable = True, product.shelf_life is not None
        record.qc_time = 0 if product.purchase else product.qc_time
        if record.perishable:
            record.shelf_life = product.shelf_life
        if product.max_stock is not None:
            record.max_stock = product.max_stock
        record.opening_lots = 1 + len(product.initial_lots)
        self._bind_movements(&record.lots, history.lots)
        self._bind_movements(&record.exits, history.exits)

    cdef _bind_movements(self, Runs* runs, list movements):
        if movements:
            runs.items = <Run*> self.memory.take(len(movements), sizeof(Run))
        for time, quantity in movements:
            append_run(runs, time, 1, quantity, 1, -1)

    cdef _bind_sources(self):
        cdef Product* product
        cdef int index, position
        self.sources = sources = [[] for _ in range(self.product_count)]
        for index, recipe in enumerate(self.recipe_list):
            for position, flow in enumerate(recipe.pattern.outputs):
                taken = sum([each.quantity for each in recipe.pattern.inputs if each.product == flow.product])
                if flow.quantity > taken:
                    sources[flow.product].append((index, position))
        for index in range(self.product_count):
            product = &self.products[index]
            product.source_count = len(sources[index])
            product.sources = <Source*> self.memory.take(product.source_count, sizeof(Source))
            for position, (maker, output) in enumerate(sources[index]):
                product.sources[position] = Source(maker, output)
