"""The Scheduler: plans production, need by need, until every product keeps its service level."""

cimport cython
from libc.math cimport INFINITY, pow, sqrt

from apiplan._plant.records cimport Product
from apiplan._plant.runs cimport period_of
from apiplan._rules.ledger cimport Ledger, slack_of
from apiplan._solve.dissertation.construction.offers cimport Request
from apiplan._solve.rng cimport scatter, uniform

import numpy as np

# The exponent α of 6.6. At 0 each product in need is as likely, and at infinity the lowest malus always wins.
cdef double GREED = 100
cdef Shortage NO_NEED = Shortage(INFINITY, 0, -1, -1)


@cython.final
cdef class Scheduler:
    def __init__(self, Schedule schedule, workload):
        """The schedule is still empty."""
        cdef size_t products = schedule.plant.product_count
        self.schedule = schedule
        self.supplier = Supplier(schedule, workload)
        self.merger = Merger(schedule)
        self.memory = Memory()
        self.floors = <double*> self.memory.take(products * (schedule.plant.horizon.periods + 1), sizeof(double))
        self.haste = <double*> self.memory.take(products, sizeof(double))
        self.needs = <Shortage*> self.memory.take(products, sizeof(Shortage))
        self.has_failed = <bint*> self.memory.take(products, sizeof(bint))
        self.seen = <long long*> self.memory.take(products, sizeof(long long))

    def complete(self, levels, haste, double thrift):
        """Adds to the schedule what it lacks, and returns the first product whose demand cannot be met, or None.

        A product's level (λ) is the share of its safety stock to keep or, if negative, of its allowed backlog to
        use. Its haste is the time by which it takes its turn earlier. Thrift weighs set-ups against stock.
        """
        cdef Memory arguments = Memory()
        cdef int index, products = self.schedule.plant.product_count
        cdef const double* level = <double*> arguments.hold(np.array(levels, dtype=np.float64).reshape(products))
        for index in range(products):
            self.haste[index] = self.schedule.plant.instance.products[index].qc_time + haste[index]
        with nogil:
            self.supplier.offers.vary(thrift)
            self._set_floors(level)
            self._run()
        return None if self.failed < 0 else self.failed

    cdef void _set_floors(self, const double* levels) noexcept nogil:
        cdef const Product* product
        cdef int index, period
        for index in range(self.schedule.plant.product_count):
            product = &self.schedule.plant.products[index]
            self.seen[index], self.has_failed[index] = -1, False
            for period in range(self.schedule.plant.horizon.periods + 1):
                self.floor_of(index)[period] = levels[index] * (
                    product.keep[period] if levels[index] > 0 else product.late_limit[period]
                )

    cdef void _run(self) noexcept nogil:
        cdef int product = self._choose_product()
        self.failed = -1
        while product >= 0 and not self.schedule.budget.spent():
            self.schedule.budget.work += 1
            self.has_failed[product] = not self._meet(product, self.needs[product])
            if self.has_failed[product]:
                self._lower_floor(product, self.needs[product])
            self.schedule.commit()
            product = self._choose_product()

    cdef int _choose_product(self) noexcept nogil:
        """Draws one of the products in need, the more likely the lower its malus (6.5 to 6.7). -1 if there is none."""
        cdef const Product* product
        cdef double weight, total = 0, least = INFINITY, most = -INFINITY
        cdef int index, chosen = -1
        for index in range(self.schedule.plant.product_count):
            product = &self.schedule.plant.products[index]
            if self.seen[index] != self.schedule.versions[index]:
                self.seen[index] = self.schedule.versions[index]
                self.needs[index] = self._first_need(index) if product.watched and not product.purchased else NO_NEED
            if self.needs[index].amount:
                least, most = min(least, self._malus(index)), max(most, self._malus(index))
        most += self.schedule.plant.horizon.length  # so that the last product has a chance too
        for index in range(self.schedule.plant.product_count):
            if self.needs[index].amount:
                weight = pow((most - self._malus(index)) / (most - least), GREED)
                total += weight
                if uniform(&self.schedule.random) * total < weight:
                    chosen = index
        return chosen

    cdef Shortage _first_need(self, int product) noexcept nogil:
        cdef const Ledger* ledger = self.schedule.ledger(product, -1)
        cdef const double* net = self.schedule.net_of(ledger)
        cdef const double* floor = self.floor_of(product)
        cdef double slack = slack_of(ledger)
        cdef int period
        for period in range(1, ledger.horizon.periods + 1):
            if floor[period] - net[period] > slack:
                return Shortage(period * ledger.horizon.length, floor[period] - net[period], -1, period)
        return NO_NEED

    cdef bint _meet(self, int product, Shortage need) noexcept nogil:
        """Tries each repair in turn, from the gentlest. True if production was added or room was made."""
        cdef bint pushes_first = uniform(&self.schedule.random) < 0.5
        if self._try_sizes(product, need, pushes_first):
            return True
        if self.merger.join_neighbours(self.floors):
            return True
        if not pushes_first and self._try_sizes(product, need, True):
            return True
        if self.floor_of(product)[need.period] - need.amount >= 0:
            return False  # safety stock alone is not worth larger campaigns of other products
        return self.merger.join_across(self.supplier.blocked, self.floors)

    cdef bint _try_sizes(self, int product, Shortage need, bint may_push) noexcept nogil:
        """A lot for the economic cycle ahead, then ever less."""
        cdef const Ledger* ledger = self.schedule.ledger(product, -1)
        cdef const double* net = self.schedule.net_of(ledger)
        cdef const double* floor = self.floor_of(product)
        cdef double reach = self.supplier.offers.cycle[product] * sqrt(self.supplier.offers.thrift[product])
        cdef int period, last = period_of(ledger.horizon, need.time + reach * scatter(&self.schedule.random, 0.7))
        cdef double lot = need.amount
        cdef int mark = self.schedule.mark
        for period in range(need.period, min(last, ledger.horizon.periods + 1)):
            lot = max(lot, floor[period] - net[period])
        if self.has_failed[product]:  # it will likely fail again, which the smallest lot shows soonest
            if not self._try_size(product, need, 0, may_push):
                return False
            self.schedule.undo(mark)
        while lot > 1.5 * need.amount:
            if self._try_size(product, need, lot, may_push):
                return True
            lot /= 3
        return (
            self._try_size(product, need, need.amount, may_push)
            or self._try_size(product, need, need.amount / 4, may_push)
            or self._try_size(product, need, 0, may_push)
        )

    cdef bint _try_size(self, int product, Shortage need, double quantity, bint may_push) noexcept nogil:
        cdef int mark = self.schedule.mark
        if not self.supplier.serve(Request(product, need.time, quantity, self.floor_of(product)), may_push):
            return False
        cdef Shortage left = self._first_need(product)
        if left.time > need.time or (left.time == need.time and left.amount < need.amount * (1 - 1e-9)):
            return True
        self.schedule.undo(mark)  # the chain upstream used up as much as it made
        return False

    cdef void _lower_floor(self, int product, Shortage need) noexcept nogil:
        """Gives up the need at this one period end (the local decrease of λ)."""
        cdef double* floor = self.floor_of(product)
        cdef double limit = self.schedule.plant.products[product].late_limit[need.period]
        floor[need.period] -= need.amount * (1 + 1e-12)
        self.seen[product] = -1
        if self.failed < 0 and floor[need.period] < -limit - 1e-6:
            self.failed = product
