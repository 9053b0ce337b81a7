"""The packer's loop: try a move on a copy of the list, keep the copy or not, and weigh lasting faults more."""

cimport cython
from libc.math cimport INFINITY, log

from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._plant.records cimport Product, Use
from apiplan._solve.annealing.packing.faults cimport score
from apiplan._solve.annealing.packing.moves cimport make_move
from apiplan._solve.annealing.packing.state cimport (
    Claim, Layout, Movement, Seat, Shop, Stop, Store, Task, Visit, Weight, copy_layout, insert, new_job, set_stale,
    unit_bit
)
from apiplan._solve.budget cimport Budget
from apiplan._solve.rng cimport Random, uniform

import numpy as np

#: A product has one weight for each slice of the horizon: its length in usual jobs' times, and the most that there are.
SLICE, MOST_SLICES = 1.2, 200
#: A plan may grow to so many times the size of the sample, and by so many tasks or movements more.
ROOM, SPARE_TASKS, SPARE_MOVEMENTS = 3, 50, 1_000
# Scoring so many tasks and movements takes about as long as a move of the annealer, and counts as one unit of work.
cdef long long EFFORT_PER_WORK = 1_500
cdef double MOST_FACTOR = 1e4


@cython.final
cdef class Packer:
    cdef Shop shop
    cdef Layout current
    cdef Layout trial
    cdef Weight* weights
    cdef int weight_count
    cdef int stop_count
    cdef Plant plant
    cdef Budget budget
    cdef Memory memory

    def __init__(self, Plant plant, terms, Budget budget, seed):
        self.plant, self.budget, self.memory = plant, budget, Memory()
        cdef Shop* shop = &self.shop
        shop.recipes, shop.products, shop.units = plant.recipes, plant.products, plant.units
        shop.recipe_count, shop.product_count = plant.recipe_count, plant.product_count
        shop.unit_count, shop.end, shop.duration = plant.unit_count, plant.horizon.end, terms.duration
        shop.most_tasks = ROOM * terms.tasks + SPARE_TASKS
        shop.most_movements = ROOM * terms.movements + SPARE_MOVEMENTS
        shop.random = Random(seed)
        slices = 1 + int(min(shop.end / (SLICE * shop.duration), MOST_SLICES))
        shop.slices_per_time = (slices - 0.01) / shop.end
        self.weight_count = slices * shop.product_count + sum([len(stop.units) for stop in terms.stops])
        self.weights = <Weight*> self.memory.take(self.weight_count, sizeof(Weight))
        self._bind_stores(terms, slices)
        self._bind_stops(terms.stops, &self.weights[<int> slices * shop.product_count])
        self._take_room()
        self.load(())

    cdef _bind_stores(self, terms, int slices):
        cdef Store* store
        cdef const Product* product
        cdef int index
        self.shop.stores = <Store*> self.memory.take(self.shop.product_count, sizeof(Store))
        for index in range(self.shop.product_count):
            store, product = &self.shop.stores[index], &self.plant.products[index]
            store.receipts = <Movement*> self.memory.hold(terms.receipts[index])
            store.claims = <Claim*> self.memory.hold(terms.claims[index])
            store.per_lot = 1 / terms.lots[index]
            store.slack = 1e-7 + 1e-10 * (product.fixed_flow + terms.lots[index])
            store.room = INFINITY if product.purchased else product.max_stock
            store.qc_time = product.qc_time
            store.weights = &self.weights[index * slices]

    cdef _bind_stops(self, stops, Weight* weights):
        cdef int index
        self.stop_count = len(stops)
        self.shop.stops = <Stop*> self.memory.take(len(stops), sizeof(Stop))
        for index, (start, end, units) in enumerate(stops):
            self.shop.stops[index] = Stop(
                start, end, <int*> self.memory.hold(np.array(units, np.intc)), len(units), weights
            )
            weights += len(units)

    cdef _take_room(self):
        cdef Shop* shop = &self.shop
        shop.seats = <Seat*> self.memory.take(shop.unit_count, sizeof(Seat))
        shop.made = <Movement*> self.memory.take(shop.most_movements + 1, sizeof(Movement))
        shop.drawn = <Movement*> self.memory.take(shop.most_movements + 1, sizeof(Movement))
        shop.visits = <Visit*> self.memory.take(shop.most_movements, sizeof(Visit))
        self.current, self.trial = self._new_layout(), self._new_layout()

    cdef Layout _new_layout(self):
        cdef Task* tasks = <Task*> self.memory.take(self.shop.most_tasks, sizeof(Task))
        return Layout(tasks, 0, <double*> self.memory.take(self.shop.product_count, sizeof(double)), 0)

    def load(self, jobs):
        """Begins anew, with equal weights. At first each job waits for its given start."""
        cdef int index, recipe, batches
        cdef double start
        cdef Task job
        for index in range(self.weight_count):
            self.weights[index] = Weight(1, False)
        self._list_stops()
        for recipe, start, batches in jobs:
            if not 0 <= recipe < self.shop.recipe_count:
                raise ValueError("not a job of this plant")
            job = new_job(&self.shop, recipe, batches, start)
            job.batches = min(max(batches, job.pattern.min_batches), job.pattern.max_batches)
            job.release = max(start, 0.0)
            insert(&self.shop, &self.current, self._place_of(&job), job)
        if not self._score_afresh():  # too many movements
            self.load(())

    cdef void _list_stops(self) noexcept:
        cdef const Stop* stop
        cdef int index, position
        self.current.count = self.stop_count
        for index in range(self.stop_count):
            stop = &self.shop.stops[index]
            self.current.tasks[index] = Task(NULL, index, 0, 0, stop.start, 0)
            for position in range(stop.unit_count):
                self.current.tasks[index].units |= unit_bit(stop.units[position])

    cdef int _place_of(self, const Task* job) noexcept:
        cdef int place = self.current.count - 1
        while place and not self._follows(job, &self.current.tasks[place - 1]):
            place -= 1
        return place

    cdef bint _follows(self, const Task* job, const Task* task) noexcept:
        """A later stage of a job may follow a shutdown that begins after the job does."""
        cdef const Use* use
        cdef int index
        for index in range(job.pattern.use_count if task.pattern == NULL else 0):
            use = &job.pattern.uses[index]
            if unit_bit(use.unit) & task.units and job.start + use.opens >= task.start:
                return True
        return job.start >= task.start

    @property
    def fault(self):
        """With its weights. 0 only if the plan is feasible, but for shelf lives and the storage of raw materials."""
        return self.current.fault

    @property
    def jobs(self):
        cdef const Task* tasks = self.current.tasks
        cdef int place
        found = [
            (tasks[place].start, tasks[place].index, tasks[place].batches)
            for place in range(self.current.count)
            if tasks[place].pattern != NULL
        ]
        return tuple([(recipe, start, batches) for start, recipe, batches in sorted(found)])

    def run(self, long long moves, double temperature):
        """Tries moves until the plan is feasible."""
        cdef Shop* shop = &self.shop
        cdef double limit
        with nogil:
            while moves > 0 and self.current.fault > 0 and shop.recipe_count and not self.budget.spent():
                moves -= 1
                copy_layout(shop, &self.trial, &self.current)
                set_stale(shop, False)
                limit = self.current.fault - temperature * log(1 - uniform(&shop.random))
                if make_move(shop, &self.trial) and score(shop, &self.trial, limit):
                    self.current, self.trial = self.trial, self.current
                    _sort_by_start(&self.current)
                shop.effort += 1 + self.current.count // 4
                self.budget.work += shop.effort // EFFORT_PER_WORK
                shop.effort %= EFFORT_PER_WORK

    def reweigh(self, double rise, double growth, double decay):
        """Each weight's excess over 1 decays. Those of the faults gain `rise`, and `growth` times themselves."""
        cdef Weight* weight
        cdef int index
        self.shop.is_noting = True
        self._score_afresh()
        self.shop.is_noting = False
        for index in range(self.weight_count):
            weight = &self.weights[index]
            weight.factor += weight.is_broken * (rise + growth * weight.factor) - decay * (weight.factor - 1)
            weight[0] = Weight(min(weight.factor, MOST_FACTOR), False)
        self._score_afresh()

    cdef bint _score_afresh(self) noexcept:
        set_stale(&self.shop, True)
        return score(&self.shop, &self.current, INFINITY)


cdef void _sort_by_start(Layout* layout) noexcept nogil:
    """As far as that changes no unit's sequence. Moves take the place in the list for a time."""
    cdef Task* tasks = layout.tasks
    cdef int first, place
    for first in range(1, layout.count - 1):
        place = first
        while place and tasks[place - 1].start > tasks[place].start and not tasks[place - 1].units & tasks[place].units:
            tasks[place - 1], tasks[place] = tasks[place], tasks[place - 1]
            place -= 1
