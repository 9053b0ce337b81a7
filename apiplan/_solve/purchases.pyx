"""The orders that follow from the jobs of a plan."""

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport qsort

from apiplan._plant.records cimport Flow, Pattern, Product, Run, Runs
from apiplan._plant.runs cimport append_run
from apiplan._rules.accounts cimport assess, open_workspace
from apiplan._rules.ledger cimport compare_runs
from apiplan._rules.order_search cimport improve_orders
from apiplan._rules.orders cimport order_in

# The trials of the local search for each product, times the products and periods. This bounds its time.
cdef long long EFFORT = 3_000_000


@cython.final
cdef class Purchases:
    def __init__(self, Plant plant, jobs):
        """Takes (recipe, start, batches)."""
        cdef const Pattern* pattern
        cdef const Flow* flow
        cdef Ledger* ledger
        cdef Runs* draws
        cdef int recipe, batches
        cdef double start
        self.plant, self.memory = plant, Memory()
        open_workspace(&self.work, plant, self.memory)
        self.ledgers = <Ledger*> self.memory.take(plant.product_count, sizeof(Ledger))
        for recipe, _, _ in jobs:
            pattern = &plant.recipes[recipe].pattern
            for flow in pattern.inputs[:pattern.input_count]:
                self.ledgers[flow.product].used.count += plant.products[flow.product].purchased
        for ledger in self.ledgers[:plant.product_count]:
            ledger.horizon, ledger.product = &plant.horizon, &plant.products[ledger - self.ledgers]
            if ledger.used.count:
                ledger.used = Runs(<Run*> self.memory.take(ledger.used.count, sizeof(Run)), 0)
        for recipe, start, batches in jobs:
            pattern = &plant.recipes[recipe].pattern
            for flow in pattern.inputs[:pattern.input_count]:
                if plant.products[flow.product].purchased:
                    draws = &self.ledgers[flow.product].used
                    append_run(draws, start + flow.offset, pattern.batch_time, flow.quantity, batches, draws.count)
        for ledger in self.ledgers[:plant.product_count]:
            _sort(&ledger.used)

    def orders(self, bint improved=False):
        """(product, period, quantity). It takes longer to have them `improved` by a local search."""
        cdef const Product* product
        cdef double quantity
        cdef int index, period
        cdef long long cells = self.plant.product_count * self.plant.horizon.periods
        orders = []
        for index in range(self.plant.product_count):
            product = &self.plant.products[index]
            if product.purchased:
                assess(&self.ledgers[index], &self.work)
                if improved and (product.min_order or product.limited or product.max_order < INFINITY):
                    improve_orders(&self.ledgers[index], &self.work, EFFORT // cells)
                for period in range(1, self.plant.horizon.periods + 1):
                    quantity = order_in(product, self.work.ordered, period)
                    if quantity > 0:
                        orders.append((index, period, quantity))
        return orders


cdef void _sort(Runs* runs) noexcept nogil:
    cdef int index, count = runs.count
    cdef Run run
    qsort(runs.items, count, sizeof(Run), compare_runs)
    runs.count = 0
    for index in range(count):
        run = runs.items[index]
        append_run(runs, run.first, run.step, run.quantity, run.count, run.owner)
