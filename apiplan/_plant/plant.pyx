"""Binds the arrays, patterns and recipes of an instance to the C records that inner loops read."""

cimport cython
from libc.math cimport INFINITY

from apiplan._plant.costs cimport cost_of_time
from apiplan._plant.records cimport Flow, Rates, Run, Source, Stage, Tier, Use
from apiplan._plant.runs cimport append_run

from apiplan._plant.patterns import process_patterns, process_rates, unit_shutdowns
from apiplan._plant.recipes import fold_recipes
from apiplan._plant.tables import Tables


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
            end=tables.end,
            rate=tables.rate,
        )
        self.fixed_cost = sum(tables.fixed_costs.values())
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

    cdef _bind_units(self):
        cdef Unit* unit
        cdef int index, position
        shutdowns = unit_shutdowns(self.instance)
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
        record.batch_time, record.tail = pattern.batch_time, pattern.tail
        record.min_batches, record.max_batches = pattern.min_batches, pattern.max_batches
        record.use_count = len(pattern.uses)
        record.uses = <Use*> self.memory.take(record.use_count, sizeof(Use))
        for position, use in enumerate(pattern.uses):
            record.uses[position] = Use(use.unit, use.opens, use.closes, use.enters, use.leaves)
        record.input_count, record.output_count = len(pattern.inputs), len(pattern.outputs)
        record.inputs = <Flow*> self.memory.take(record.input_count + record.output_count, sizeof(Flow))
        record.outputs = record.inputs + record.input_count
        for position, flow in enumerate(pattern.inputs + pattern.outputs):
            record.inputs[position] = Flow(flow.product, flow.offset, flow.quantity)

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
            record.irregular = demand > 0 or len(product.adjustments) > 0
            record.watched = demand > 0 or record.written_off.count > 0 or tables.target[index].any()
            self._bind_terms(record, product)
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
            record.price = product.purchase.price
            record.lead = min(product.purchase.lead_periods, self.horizon.periods)
            record.min_order = product.purchase.min_quantity
            record.max_order = INFINITY if product.purchase.max_quantity is None else product.purchase.max_quantity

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
