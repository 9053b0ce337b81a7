"""The repairs that merge campaigns where a unit is too full: CFusion1 and CFusion2."""

cimport cython

from apiplan._plant.records cimport Pattern, Product
from apiplan._rules.accounts cimport Score
from apiplan._rules.ledger cimport Ledger, slack_of
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.timeline cimport next_of_recipe, transfer
from apiplan._solve.dissertation.timing cimport restore_supply
from apiplan._solve.rng cimport below

# The longest time between two jobs that CFusion1 and CFusion2 join, in durations of their shortest campaign.
cdef double NEAR = 0.1
cdef double NEAR_ACROSS = 4


@cython.final
cdef class Merger:
    def __init__(self, Schedule schedule):
        self.schedule = schedule
        self.memory = Memory()
        self.recipes = <int*> self.memory.take(schedule.plant.recipe_count, sizeof(int))
        self.wanted_units = <bint*> self.memory.take(schedule.plant.unit_count, sizeof(bint))
        self.deficits = <double*> self.memory.take(schedule.plant.product_count, sizeof(double))

    cdef bint join_neighbours(self, const double* floors) noexcept nogil:
        cdef bint joined = False
        cdef int recipe
        self.floors, self.has_deficits = floors, False
        for recipe in range(self.schedule.plant.recipe_count):
            joined |= self._join_all(recipe, False)
        return joined

    cdef bint join_across(self, int product, const double* floors) noexcept nogil:
        cdef bint joined = False
        cdef int index
        self.floors, self.has_deficits = floors, False
        for index in range(self._draw_rivals(product)):
            joined |= self._join_all(self.recipes[index], True)
        return joined

    cdef int _draw_rivals(self, int product) noexcept nogil:
        """Lists the recipes that share a unit with a maker of the product, in random order, and counts them."""
        cdef const Product* wanted = &self.schedule.plant.products[product]
        cdef const Pattern* pattern
        cdef int index, use, place, count = 0
        for index in range(self.schedule.plant.unit_count):
            self.wanted_units[index] = False
        for index in range(wanted.source_count):
            pattern = &self.schedule.plant.recipes[wanted.sources[index].recipe].pattern
            for use in range(pattern.use_count):
                self.wanted_units[pattern.uses[use].unit] = True
        for index in range(self.schedule.plant.recipe_count):
            pattern = &self.schedule.plant.recipes[index].pattern
            for use in range(pattern.use_count):
                if self.wanted_units[pattern.uses[use].unit]:
                    place = below(&self.schedule.random, count + 1)
                    self.recipes[count] = self.recipes[place]
                    self.recipes[place] = index
                    count += 1
                    break
        return count

    cdef bint _join_all(self, int recipe, bint may_push) noexcept nogil:
        """Production should be late. So the earlier job gives way first or, where many others move, the later one."""
        cdef const Link* link = self.schedule.unit_lane(self.schedule.plant.recipes[recipe].pattern.uses[0].unit).next
        cdef int first, second, giver, taker
        cdef bint joined = False
        while link.job >= 0 and self.schedule.jobs[link.job].recipe != recipe:
            link = link.next
        first = link.job
        while first >= 0 and not self.schedule.budget.spent():
            second = next_of_recipe(self.schedule, first)
            if second >= 0 and self._is_near(first, second, may_push):
                giver, taker = (second, first) if may_push else (first, second)
                if self._join(giver, taker, may_push) or self._join(taker, giver, may_push):
                    joined, second = True, first if self.schedule.jobs[first].batches else second
            first = second
        return joined

    cdef bint _is_near(self, int first, int second, bint may_push) noexcept nogil:
        cdef const Pattern* pattern = self.schedule.pattern(first)
        cdef const Link* link
        cdef double shortest, limit = NEAR_ACROSS if may_push else NEAR
        cdef int index
        for index in range(pattern.use_count):
            link = &self.schedule.links_of(first)[index]
            shortest = pattern.uses[index].closes - pattern.uses[index].opens + pattern.min_batches * pattern.cycle_time
            if not may_push and link.next.job != second:
                return False
            if self.schedule.links_of(second)[index].time - self.schedule.released_at(link) > limit * shortest:
                return False
        return True

    cdef bint _join(self, int giver, int taker, bint may_push) noexcept nogil:
        """An earlier taker keeps its start, and a later one its end."""
        cdef bint later = self.schedule.jobs[taker].start < self.schedule.jobs[giver].start
        cdef Score after, before = self.schedule.total()
        cdef int line, product, mark = self.schedule.mark
        for product in range(0 if self.has_deficits else self.schedule.plant.product_count):
            self.deficits[product] = self._deficit(product)
        cdef bint joined = transfer(self.schedule, giver, taker, self.schedule.jobs[giver].batches, later)
        self.schedule.budget.work += 1
        for line in range(mark, mark if may_push else self.schedule.mark):
            joined = joined and self.schedule.journal[line].job in (-1, giver, taker)
        if joined and may_push and not later:
            joined = restore_supply(self.schedule, mark)
        if joined:
            after = self.schedule.total()
            joined = not after.shortage and after.excess <= before.excess
            joined = joined and after.lateness <= before.lateness * (1 + 1e-9)
        for line in range(mark, self.schedule.mark):
            if joined and self.schedule.journal[line].job < 0:
                product = self.schedule.journal[line].product
                joined = self._deficit(product) <= self.deficits[product] * (1 + 1e-9)
        self.has_deficits = not joined
        if joined:
            self.schedule.commit()
        else:
            self.schedule.undo(mark)
        return joined

    cdef double _deficit(self, int product) noexcept nogil:
        if self.schedule.plant.products[product].purchased or not self.schedule.plant.products[product].watched:
            return 0
        cdef const Ledger* ledger = self.schedule.ledger(product, -1)
        cdef const double* net = self.schedule.net_of(ledger)
        cdef const double* floor = &self.floors[<size_t> product * (ledger.horizon.periods + 1)]
        cdef double deficit = 0, slack = slack_of(ledger)
        cdef int period
        for period in range(1, ledger.horizon.periods + 1):
            deficit += max(0.0, floor[period] - net[period] - slack)
        return deficit
