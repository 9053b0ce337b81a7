"""Meets one request for production (the SubScheduler and, where it may push other jobs, the ShiftScheduler)."""

cimport cython
from libc.math cimport INFINITY

from apiplan._plant.records cimport Pattern, Product, Source
from apiplan._rules.ledger cimport Ledger, Shortage, first_short_draw, slack_of, stock_at
from apiplan._solve.dissertation.timeline cimport make_room
from apiplan._solve.dissertation.timing cimport pull_maker

cdef int MAX_DEPTH = 200
cdef int STACK_ROOM = 8192
# Offers that may fail for one request, upstream ones included, and again in its plain retry.
cdef int MAX_FAILURES = 18
cdef int MAX_PLAIN_FAILURES = 16
# Steps that one product may take to be fed.
cdef int MAX_STEPS = 200


@cython.final
cdef class Supplier:
    def __init__(self, Schedule schedule, workload):
        """The schedule is still empty."""
        cdef int product, products = schedule.plant.product_count
        self.schedule = schedule
        self.offers = Offers(schedule, workload)
        self.memory = Memory()
        self.stack = <Offer*> self.memory.take(STACK_ROOM, sizeof(Offer))
        self.underway = <int*> self.memory.take(products, sizeof(int))
        self.empty = <Score*> self.memory.take(products, sizeof(Score))
        for product in range(products):
            self.empty[product] = schedule.product_score(product)

    cdef void begin(self) noexcept nogil:
        self.tries_left = MAX_FAILURES
        self.blocked_depth = -1
        self.may_extend = True

    cdef bint serve(self, Request request, bint may_push) noexcept nogil:
        self.begin()
        self.blocked = request.product
        if self._serve(&request, may_push):
            return True
        if self.tries_left > 0:
            return False
        # Extending and pushing jobs in crowded time can use up all tries before a new job in free time has had one.
        self.tries_left, self.may_extend = MAX_PLAIN_FAILURES, False
        return self._serve(&request, False)

    cdef bint _serve(self, const Request* request, bint may_push) noexcept nogil:
        cdef int index, first = self.stack_size, mark = self.schedule.mark
        cdef int end = self._collect(request, may_push) if self.depth < MAX_DEPTH else first
        cdef bint served = False
        cdef Offer* best
        self.depth += 1
        self.underway[request.product] += 1
        self.stack_size = end
        while not served and first < end and self.tries_left > 0 and not self.schedule.budget.spent():
            best = &self.stack[first]
            for index in range(first, end):
                if self.stack[index].malus < best.malus:
                    best = &self.stack[index]
            if best.malus == INFINITY:
                break
            best.malus = INFINITY
            self.schedule.budget.work += 1
            served = self._accept(best) and self._feed_changes(mark, may_push)
            if not served:
                self.schedule.undo(mark)
                self.tries_left -= 1
        self.stack_size = first
        self.underway[request.product] -= 1
        self.depth -= 1
        if not served and self.depth > self.blocked_depth:
            self.blocked, self.blocked_depth = request.product, self.depth
        return served

    cdef int _collect(self, const Request* request, bint may_push) noexcept nogil:
        """Puts the offers on the stack and returns where they end."""
        cdef const Product* product = &self.schedule.plant.products[request.product]
        cdef int index, main, end = self.stack_size
        cdef Source source
        for index in range(product.source_count):
            source = product.sources[index]
            main = self.schedule.plant.recipes[source.recipe].main_product
            # Making a product for the sake of its own recycle stream would go round in circles.
            if end + 4 <= STACK_ROOM and not self.underway[main]:
                end += self.offers.collect(request, source, may_push, self.may_extend, &self.stack[end])
        return end

    cdef bint _accept(self, const Offer* offer) noexcept nogil:
        cdef int job = offer.job
        if job < 0:
            job = self.schedule.add(offer.recipe, offer.start, offer.batches)
        elif not self.schedule.change(job, offer.start, offer.batches):
            return False
        return job >= 0 and make_room(self.schedule, job)

    cdef bint _overflows(self, int product) noexcept nogil:
        return self.schedule.product_score(product).excess > self.empty[product].excess * (1 + 1e-9)

    cdef bint _feed_changes(self, int mark, bint may_push) noexcept nogil:
        cdef const Pattern* pattern
        cdef int line, index, end = self.schedule.mark
        cdef bint purchased
        for purchased in range(1, -1, -1):  # raw materials first: they fail fastest
            for line in range(mark, end):
                if self.schedule.journal[line].job < 0:
                    continue
                pattern = self.schedule.pattern(self.schedule.journal[line].job)
                for index in range(pattern.output_count if purchased and self.schedule.plant.has_limits else 0):
                    if self._overflows(pattern.outputs[index].product):
                        return False
                for index in range(pattern.input_count):
                    if self.schedule.plant.products[pattern.inputs[index].product].purchased == purchased:
                        if not self.feed(pattern.inputs[index].product, may_push):
                            return False
        return not self._spoils(mark, end)

    cdef bint _spoils(self, int mark, int end) noexcept nogil:
        """Whether a job that had to give way now makes something that expires before its draws."""
        cdef const Pattern* pattern
        cdef int line, index, product
        for line in range(mark, end if self.schedule.plant.has_limits else 0):
            if self.schedule.journal[line].job >= 0 and self.schedule.journal[line].before.batches:
                pattern = self.schedule.pattern(self.schedule.journal[line].job)
                for index in range(pattern.output_count):
                    product = pattern.outputs[index].product
                    if self.schedule.plant.products[product].perishable and not self.underway[product]:
                        if self.schedule.product_score(product).shortage:
                            return True
        return False

    cdef bint feed(self, int product, bint may_push) noexcept nogil:
        if self.schedule.plant.products[product].purchased:
            return (
                not self.schedule.product_score(product).shortage
                and self.schedule.product_score(product).lateness <= self.empty[product].lateness * (1 + 1e-9)
                and not self._overflows(product)
            )
        cdef const Ledger* ledger
        cdef Shortage shortage
        cdef Request request
        cdef double last_draw
        cdef bint pulled
        cdef int mark, _step
        for _step in range(MAX_STEPS):
            if not self.schedule.product_score(product).shortage:
                return True
            ledger = self.schedule.ledger(product, -1)
            shortage = first_short_draw(ledger)
            last_draw = ledger.used.items[ledger.used.count - 1].reach
            last_draw = min(last_draw, shortage.time + ledger.product.shelf_life / 2)
            request = Request(product, shortage.time, -stock_at(ledger, last_draw), NULL)
            if request.quantity <= slack_of(ledger):  # there is enough, but it comes too late
                mark, request.quantity = self.schedule.mark, shortage.amount
                self.depth += 1
                self.underway[product] += self.schedule.plant.products[product].perishable
                pulled = self.depth < MAX_DEPTH and pull_maker(self.schedule, product, shortage.time)
                pulled = pulled and self._feed_changes(mark, may_push)
                self.underway[product] -= self.schedule.plant.products[product].perishable
                self.depth -= 1
                if pulled:
                    continue
                self.schedule.undo(mark)
                self.tries_left -= 1
            while not self._serve(&request, may_push):
                if request.quantity < 2 * shortage.amount or self.tries_left <= 0:
                    return False
                request.quantity /= 2
        return False
