"""Packing seeks any feasible plan where there is little slack.

A job starts when its units and resources are free, even if its inputs are not there or it runs into a shutdown. So a
fault stays where it arose and delays nothing. It has a weight for that place and time, which rises while it lasts.
"""

cimport cython
from libc.math cimport INFINITY, log

from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport TOLERANCE, Interval
from apiplan._rules.accounts cimport Score as Account, assess
from apiplan._rules.lanes cimport FIRM, Entry, Job, Stock, Timing
from apiplan._rules.lots cimport expire
from apiplan._rules.resources cimport FIRST, room_in_resources
from apiplan._rules.shutdowns cimport shutdown_in, shutdowns_by
from apiplan._rules.stability cimport pin_fault
from apiplan._rules.times cimport done_at, earliest_to_take, leaves_at, takes_at
from apiplan._rules.units cimport earliest_on_units
from apiplan._rules.waiting cimport Claim, Gauge, Movement, Store, Weight, waiting_fault, weigh
from apiplan._solve.budget cimport Budget
from apiplan._solve.rng cimport uniform
from apiplan._solve.search.board cimport Board, Loading, Saved
from apiplan._solve.search.edits cimport begin_move, keep_move, undo_move
from apiplan._solve.search.holding cimport take_room
from apiplan._solve.search.moves.plain cimport make_plain_move
from apiplan._solve.search.scoring cimport gather
from apiplan._solve.search.state cimport State, nudge, pop, queue_forward, reorder, touch

import numpy as np

from apiplan._solve.search.movements import claims, receipts

# The length of a slice of the horizon in usual jobs' times, and the most slices.
SLICE, MOST_SLICES = 1.2, 200
# The moves for each job until the weights are renewed, and the temperature.
cdef int STEP = 20
cdef double TEMPERATURE = 0.02
# The weight of a fault gains 1 and this share of itself, up to a limit, and every weight's excess over 1 decays.
cdef double GROWTH = 0.1, MOST_WEIGHT = 1e4, DECAY = 0.012
# What any overrun counts for besides its length, so that the search does not settle for many slight ones.
cdef double LEAST_OVERRUN = 0.05
# Effort is counted in batches and periods that are followed. A move takes the first amount besides, and the second
# takes about as long as a move of the annealer.
cdef int MOVE_EFFORT = 100, EFFORT_PER_WORK = 1_000


@cython.final
cdef class Packer:
    cdef Board board
    cdef State* state
    cdef Budget budget
    cdef Gauge gauge
    cdef Store* stores
    cdef Weight* weights    # by unit and then by product, and within each by slice
    cdef int slices
    cdef long long most_batches
    cdef long long effort
    cdef long long moves_left  # until the weights are renewed
    cdef readonly long long steps  # how often they have been
    cdef readonly double fault

    def __init__(self, profile, Budget budget, seed, records):
        """It begins at the plan of these records, which also tells how large jobs usually are."""
        self.board, self.budget = Board(profile, seed), budget
        self.state = &self.board.state
        cdef const Saved* saved = <Saved*> self.board.memory.hold(np.sort(records, order="start"))
        self.board.load(saved, len(records), Loading.EXACTLY)
        cdef Job* job
        cdef double busy = self.state.duration
        begin_move(self.state)
        for job in self.state.jobs[:self.state.job_count]:
            job.now.mode, job.now.wish = FIRM, job.now.start
            busy += job.units.size + job.now.batches * job.step
            queue_forward(self.state, job)
        _retime(self.state)
        keep_move(self.state)
        self.state.duration = busy / (len(records) + 1)
        self._bind(profile.plant, profile.batch_sizes * (self.state.batch_count + 1) / (len(records) + 1))
        self._score_all()

    cdef _bind(self, plant, lots):
        cdef State* state = self.state
        cdef double end = state.horizon.end
        cdef Weight* weight
        cdef int index
        self.slices = 1 + int(min(end / (SLICE * state.duration), MOST_SLICES))
        self.most_batches = 3 * state.batch_count + 1_000
        flows = max([len(pattern.inputs + pattern.outputs) for _, pattern in plant.recipe_list])
        lists = [receipts(plant.tables, index) for index in range(state.stock_count)]
        cdef size_t room = flows * self.most_batches + max(map(len, lists)) + 1
        cdef Movement* made = <Movement*> self.board.memory.take(2 * room, sizeof(Movement))
        self.gauge = Gauge(state.duration, end, (self.slices - 0.01) / end, False, made, made + room)
        cdef size_t count = (state.unit_count + state.stock_count) * self.slices
        self.weights = <Weight*> self.board.memory.take(count, sizeof(Weight))
        for weight in self.weights[:count]:
            weight.factor = 1
        self.stores = <Store*> self.board.memory.take(state.stock_count, sizeof(Store))
        for index in range(state.stock_count):
            self.stores[index] = Store(
                <Movement*> self.board.memory.hold(lists[index]),
                <Claim*> self.board.memory.hold(claims(plant, index)),
                1 / lots[index],
                self.weights + (state.unit_count + index) * self.slices,
            )

    @property
    def jobs(self):
        cdef Job* job
        return tuple([
            (job.recipe_index, job.now.start, job.now.batches, job.now.choice)
            for job in self.state.jobs[:self.state.job_count]
        ])

    def run(self, long long work):
        """Tries moves until there is no fault."""
        work += self.budget.work
        with nogil:
            while self.fault > 0 and self.budget.work < work and not self.budget.spent():
                self._try_move()
                self.moves_left -= 1
                if self.moves_left <= 0 or self.fault < 1e-4:
                    self._reweigh()
                self.effort += MOVE_EFFORT
                self.budget.work += self.effort // EFFORT_PER_WORK
                self.effort %= EFFORT_PER_WORK

    def score_all(self):
        self._score_all()

    cdef void _try_move(self) noexcept nogil:
        cdef State* state = self.state
        cdef Stock* stock
        cdef Job* job
        cdef double fault = INFINITY, limit = self.fault - TEMPERATURE * log(1 - uniform(&state.random))
        begin_move(state)
        if make_plain_move(state) and state.batch_count <= self.most_batches and _retime(state):
            fault = self._score_move(limit)
        if fault > limit:
            undo_move(state)
            return
        for stock in state.changed[:state.changed_count]:
            stock.balance.damage = stock.new_balance.damage
        for job in state.touched[:state.touched_count]:
            job.cost = job.new_cost
        self.fault = max(fault, 1e-9)
        keep_move(state)

    cdef double _score_move(self, double limit) noexcept nogil:
        """It stops once the fault is over the limit. A job's `cost` is its fault here."""
        cdef State* state = self.state
        cdef double fault = self.fault
        cdef Job* job
        cdef Entry* entry
        cdef Stock* stock
        for job in state.touched[:state.touched_count]:
            job.new_cost = job.cost
            if job.now.start == job.old.start and job.now.batches == job.old.batches and (
                job.now.choice == job.old.choice
            ):
                continue
            job.new_cost = self._job_fault(job, &job.now)
            fault += job.new_cost - job.cost
            for entry in job.inputs[:job.input_count + job.output_count]:
                if entry.stock.listed != state.move:
                    entry.stock.listed, state.changed[state.changed_count] = state.move, entry.stock
                    state.changed_count += 1
                    fault -= entry.stock.balance.damage
        for stock in state.changed[:state.changed_count]:
            if fault > limit:
                break
            stock.new_balance.damage = self._stock_fault(stock)
            fault += stock.new_balance.damage
        return fault

    cdef double _job_fault(self, const Job* job, const Timing* timing) noexcept nogil:
        cdef State* state = self.state
        cdef const Entry* entry
        cdef const Interval* shutdown
        cdef int bars = job.recipe.pattern.bar_count
        cdef double leaves, end = state.horizon.end
        if not timing.batches:
            return 0
        cdef double fault = self._overrun(job.units, end, done_at(job, timing))
        for entry in (job.units - bars)[:bars + job.unit_count]:
            leaves = leaves_at(entry, timing, timing.start)
            shutdown = shutdown_in(&state.units[entry.use.unit], takes_at(entry, timing, timing.start), leaves)
            if shutdown != NULL:
                fault += self._overrun(entry, shutdown.start, leaves)
        return fault + pin_fault(state.horizon, job, timing)

    cdef inline double _overrun(self, const Entry* entry, double limit, double time) noexcept nogil:
        if time - limit <= TOLERANCE / 2:
            return 0
        cdef Weight* weights = self.weights + entry.use.unit * self.slices
        return weigh(&self.gauge, weights, limit, LEAST_OVERRUN + (time - limit) / self.gauge.duration)

    cdef double _stock_fault(self, const Stock* stock) noexcept nogil:
        cdef State* state = self.state
        cdef const Store* store = &self.stores[stock - state.stocks]
        cdef Account account
        gather(state, stock)
        state.ledger.expired.items = state.work.expired
        expire(&state.ledger)
        cdef double fault = waiting_fault(&self.gauge, store, &state.ledger)
        state.ledger.expired.count = 0
        self.effort += 2 * state.batch_count // state.stock_count + state.horizon.periods // 4
        if not fault and stock.product.purchased and stock.product.limited:  # only the orders can tell
            account = assess(&state.ledger, &state.work)
            fault = store.per_lot * (account.shortage + account.excess) + account.lateness
            fault = weigh(&self.gauge, store.weights, 0, LEAST_OVERRUN + fault) if fault else 0.0
        return fault

    cdef void _score_all(self) noexcept nogil:
        cdef Job* job
        cdef Stock* stock
        self.fault = self.state.lost_pins
        for job in self.state.jobs[:self.state.job_count]:
            job.cost = self._job_fault(job, &job.now)
            self.fault += job.cost
        for stock in self.state.stocks[:self.state.stock_count]:
            stock.balance.damage = 0.0 if stock.product.zero_wait else self._stock_fault(stock)
            self.fault += stock.balance.damage

    cdef void _reweigh(self) noexcept nogil:
        cdef Weight* weight
        self.gauge.is_noting = True
        self._score_all()
        self.gauge.is_noting = False
        for weight in self.weights[:(self.state.unit_count + self.state.stock_count) * self.slices]:
            weight.factor += weight.is_broken * (1 + GROWTH * weight.factor) - DECAY * (weight.factor - 1)
            weight[0] = Weight(min(weight.factor, MOST_WEIGHT), False)
        self._score_all()
        self.moves_left = STEP * (self.state.job_count + 2)
        self.steps += 1


cdef bint _retime(State* state) noexcept nogil:
    """Returns whether all jobs have found a start. Two that wait for each other do not."""
    cdef Job* job
    cdef Entry* entry
    cdef double start
    reorder(&state.forward, -1)
    while state.forward.size and not state.failed:
        job = <Job*> pop(&state.forward)
        job.in_forward = 0
        start = _start_of(state, job) if job.now.batches else job.now.start
        if start != job.now.start or (job.now.batches and job.touched == state.move and job.wakes_later):
            touch(state, job)
            job.now.start, job.wakes_later, job.visits = start, False, job.visits + 1
            state.failed |= job.visits > 5
            take_room(state, job, True)
            for entry in job.units[:job.unit_count]:
                queue_forward(state, entry.next.job)
    return not state.failed


cdef inline double _start_of(const State* state, Job* job) noexcept nogil:
    """It stays after the shutdowns that its key is after."""
    cdef Job* blocker
    cdef double start = earliest_on_units(state.units, job, job.now.wish, &blocker)
    cdef const Entry* entry
    cdef const Unit* unit
    cdef int past, bars = job.recipe.pattern.bar_count
    for entry in (job.units - bars)[:bars + job.unit_count]:
        unit = &state.units[entry.use.unit]
        past = shutdowns_by(unit, job.key + entry.offset + 4 * nudge(state))
        if past:
            start = max(start, earliest_to_take(entry, unit.shutdowns[past - 1].end))
    return room_in_resources(&state.resources, job, start, True, FIRST, INFINITY, &blocker)
