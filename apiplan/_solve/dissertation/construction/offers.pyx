"""The ways to make more of a product, each with its malus: an estimate of what it costs in money and unit time."""

cimport cython
from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Flow, Pattern, Rates, Recipe, Run
from apiplan._plant.runs cimport whole_up
from apiplan._rules.ledger cimport Ledger, latest_supply, slack_of
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.timeline cimport latest_gap, latest_seam
from apiplan._solve.rng cimport scatter

import numpy as np


@cython.final
cdef class Offers:
    def __init__(self, Schedule schedule, workload):
        plant = schedule.plant
        self.schedule = schedule
        self.memory = Memory()
        # Idle time is priced like the time of a set-up, times the square of the unit's load.
        idle = sum([use.closes - use.opens for _, pattern in plant.recipe_list for use in pattern.uses])
        scale = (workload.setup_cost.sum() or 1.0) / (idle or plant.tables.end)
        self.usual_price = <double*> self.memory.hold(scale * np.minimum(workload.load, 1.5) ** 2)
        self.unit_price = <double*> self.memory.take(plant.unit_count, sizeof(double))
        self.setup_cost = <double*> self.memory.hold(workload.setup_cost)
        self.pace = <double*> self.memory.hold(workload.gross / plant.tables.end)
        self.cycle = <double*> self.memory.hold(workload.cycle())
        self.thrift = <double*> self.memory.take(plant.product_count, sizeof(double))
        self.vary(1)

    cdef void vary(self, double thrift) noexcept nogil:
        cdef int index
        for index in range(self.schedule.plant.unit_count):
            self.unit_price[index] = self.usual_price[index] * scatter(&self.schedule.random, 1)
        for index in range(self.schedule.plant.product_count):
            self.thrift[index] = thrift * scatter(&self.schedule.random, 1.5)

    cdef int collect(
        self, const Request* request, Source source, bint may_push, bint may_extend, Offer* offers
    ) noexcept nogil:
        cdef int count = self._place(request, source, -1, may_push, offers)
        cdef int most = self.schedule.plant.recipes[source.recipe].pattern.max_batches
        cdef const Link* link = self.schedule.makers(request.product).previous
        while may_extend and link.job >= 0:
            if link.time <= request.time + TOLERANCE and self.schedule.jobs[link.job].recipe == source.recipe:
                if self.schedule.jobs[link.job].batches < most:
                    return count + self._place(request, source, link.job, may_push, offers + count)
                break
            link = link.previous
        return count

    cdef int _place(self, const Request* request, Source source, int job, bint may_push, Offer* offers) noexcept nogil:
        """The latest free place and, if pushing allows a later one, that too."""
        cdef const Pattern* pattern = &self.schedule.plant.recipes[source.recipe].pattern
        cdef const Flow* output = &pattern.outputs[source.output]
        cdef const Ledger* ledger = self.schedule.ledger(request.product, job)
        cdef int had = self.schedule.jobs[job].batches if job >= 0 else 0
        cdef int added = whole_up((request.quantity - slack_of(ledger)) / output.quantity, pattern.max_batches - had)
        cdef int batches = max(had + max(added, 1), pattern.min_batches)
        cdef Run run = Run(0, pattern.cycle_time, output.quantity, batches, job, 0, 0)
        cdef const double* net = self.schedule.net_of(ledger) if request.floor != NULL else NULL
        cdef double latest = min(latest_supply(ledger, &run, net, request.floor), request.time) - output.offset
        if job >= 0:
            latest = min(latest, self.schedule.jobs[job].start)

        cdef double gap = latest_gap(self.schedule, pattern, run.count, latest, job)
        cdef double seam = latest_seam(self.schedule, pattern, run.count, latest, job) if may_push else -1
        cdef int index, count = 0
        cdef double oldest = request.time - ledger.product.shelf_life + ledger.product.qc_time - output.offset
        oldest = max(0.0, oldest - had * pattern.cycle_time)  # before this start, the new batches would expire unused
        gap, seam = gap if gap >= oldest else -1, seam if seam >= oldest else -1
        if gap >= 0:
            offers[0] = Offer(source.recipe, job, run.count, gap, False, INFINITY)
            count = 1
        if seam >= 0 and (gap < 0 or seam > gap + TOLERANCE):
            offers[count] = Offer(source.recipe, job, run.count, seam, True, INFINITY)
            count += 1
        for index in range(count):
            offers[index].malus = self._malus(request, source, &offers[index]) * scatter(&self.schedule.random, 0.7)
        return count

    cdef double _malus(self, const Request* request, Source source, const Offer* offer) noexcept nogil:
        cdef const Recipe* recipe = &self.schedule.plant.recipes[offer.recipe]
        cdef const Flow* output = &recipe.pattern.outputs[source.output]
        cdef const Rates* rates
        cdef int index, had = self.schedule.jobs[offer.job].batches if offer.job >= 0 else 0
        cdef int added = offer.batches - had
        cdef double made = added * output.quantity, batch_time = recipe.pattern.cycle_time
        cdef double early = max(0.0, request.time - offer.start - output.offset - had * batch_time)

        # Stock that waits: the new batches, what the job made before if it moves, and what is not asked for yet.
        cdef double waiting = early * made + max(0.0, made - request.quantity) * self.cycle[request.product]
        if had:
            waiting = max(waiting, 0.5 * self.pace[request.product] * early * early)
            waiting += had * output.quantity * (self.schedule.jobs[offer.job].start - offer.start)
        cdef double setup = 0 if had else self.setup_cost[offer.recipe]
        cdef double running = 0
        for index in range(recipe.stage_count):
            rates = &self.schedule.plant.processes[recipe.stages[index].process].rates
            running += added * (rates.per_batch + rates.material + rates.value_lost)
        running = max(running, 0.0)
        for index in range(recipe.pattern.use_count):
            running += self.unit_price[recipe.pattern.uses[index].unit] * added * batch_time
            if not had:
                setup += self.unit_price[recipe.pattern.uses[index].unit] * (
                    recipe.pattern.uses[index].closes - recipe.pattern.uses[index].opens
                )
        cdef double malus = running + self.thrift[request.product] * setup
        malus += self.schedule.plant.products[request.product].carry * waiting
        if offer.pushes:
            malus += 0.3 * self.setup_cost[offer.recipe]
        return malus * max(1.0, request.quantity / made)
