"""The orders and the sales that follow from the jobs of a plan."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from apiplan._plant.clocks cimport Batches, batches_from, next_run
from apiplan._plant.plant cimport clock_for
from apiplan._plant.records cimport BEGINS, ENDS, Clock, Flow, Pattern, Product, Run, Runs, Sale
from apiplan._plant.runs cimport append_run
from apiplan._rules.accounts cimport assess, open_workspace
from apiplan._rules.booking cimport Booking, Selling
from apiplan._rules.order_search cimport improve_orders
from apiplan._rules.orders cimport order_in
from apiplan._rules.sales cimport new_selling, sell

from collections import defaultdict

from apiplan._plant.choices import units_of

# The trials of the local search for each product, times the products and periods. This bounds its time.
cdef long long EFFORT = 3_000_000
# The same for sales, times their products and points.
cdef long long SALES_EFFORT = 400_000


@cython.final
cdef class Ledgers:
    def __init__(self, Plant plant, jobs, bint improved=False):
        """It takes longer to have orders and sales `improved` by a local search."""
        cdef int index
        self.plant, self.memory, self.improved, self.sales = plant, Memory(), improved, ([], [])
        open_workspace(&self.work, plant, self.memory)
        self.ledgers = <Ledger*> self.memory.take(plant.product_count, sizeof(Ledger))
        self._add_jobs(jobs)
        for index in range(plant.product_count):
            self.ledgers[index].horizon, self.ledgers[index].product = &plant.horizon, &plant.products[index]
            if plant.products[index].sale_count:
                self._sell(index)
        self.sales[0].sort(key=lambda shipment: shipment[::-1])

    cdef _add_jobs(self, jobs):
        cdef Plant plant = self.plant
        cdef const Pattern* pattern
        cdef const Clock* clock
        cdef const Flow* flow
        cdef Runs* runs
        cdef int recipe, index
        listed = defaultdict(list)
        for recipe, start, batches, choice in jobs:
            pattern, clock = &plant.recipes[recipe].pattern, _clock_of(plant, recipe, choice)
            for flow in pattern.inputs[:pattern.input_count + pattern.output_count]:
                if plant.products[flow.product].purchased or plant.products[flow.product].sale_count:
                    listed[flow.product, flow >= pattern.outputs] += _runs_of(clock, pattern, flow, start, batches)
        for index in plant.sales:
            listed.setdefault((index, False), [])
        for (index, is_made), rows in listed.items():
            runs = &self.ledgers[index].made if is_made else &self.ledgers[index].used
            runs.items = <Run*> self.memory.take(len(rows) + plant.products[index].sale_count, sizeof(Run))
            for first, step, quantity, count in sorted(rows):
                append_run(runs, first, step, quantity, count, -1)

    cdef _sell(self, int index):
        cdef const Product* product = &self.plant.products[index]
        cdef Selling* selling = new_selling(&self.plant.horizon, product, self.memory)
        cdef const Booking* booking = selling.bookings
        cdef const Sale* sale
        cdef long long trials = self.improved * SALES_EFFORT // (len(self.plant.sales) * product.point_count)
        sell(&self.ledgers[index], selling, self.work.expired, trials)
        for sale in product.sales[:product.sale_count]:
            if sale.period and booking.served < sale.quantity:
                self.sales[1].append((index, sale.period, sale.quantity - booking.served))
            elif not sale.period and booking.served:
                self.sales[0].append((sale.order, booking.time))
            booking += 1

    def orders(self):
        """(product, period, quantity)"""
        cdef const Product* product
        cdef double quantity
        cdef int index, period
        cdef long long cells = self.plant.product_count * self.plant.horizon.periods
        orders = []
        for index in range(self.plant.product_count):
            product = &self.plant.products[index]
            if product.purchased:
                assess(&self.ledgers[index], &self.work)
                if self.improved and (product.min_order or product.limited or product.max_order < INFINITY):
                    improve_orders(&self.ledgers[index], &self.work, EFFORT // cells)
                for period in range(1, self.plant.horizon.periods + 1):
                    quantity = order_in(product, self.work.ordered, period)
                    if quantity > 0:
                        orders.append((index, period, quantity))
        return orders


cdef const Clock* _clock_of(Plant plant, int recipe, choice):
    if not plant.units.clocks.calendars:
        return NULL
    cdef uint64_t calendars = 0
    cdef int unit
    pattern = plant.recipe_list[recipe].pattern
    for unit in [*[use.unit for use in pattern.uses], *units_of(pattern, choice)]:
        calendars |= plant.units[unit].calendar
    return clock_for(plant.units, calendars)


cdef list _runs_of(const Clock* clock, const Pattern* pattern, const Flow* flow, double start, int count):
    if clock == NULL:
        return [(start + flow.offset, pattern.cycle_time, flow.quantity, count)]
    cdef Batches batches = batches_from(clock, pattern, start, count)
    cdef Run run
    runs = []
    while batches.left:
        run = next_run(clock, pattern, &batches, flow.offset - flow.delay, ENDS if flow >= pattern.outputs else BEGINS)
        runs.append((run.first + flow.delay, run.step, flow.quantity, run.count))
    return runs
