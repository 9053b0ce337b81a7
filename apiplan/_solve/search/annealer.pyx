"""The annealing loop: choose a move, let sizes and times follow, and keep it or take it back."""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, log, sqrt

from apiplan._plant.memory cimport Memory
from apiplan._plant.records cimport Sale
from apiplan._rules.booking cimport is_overdue_order
from apiplan._rules.lanes cimport Job, Stock
from apiplan._rules.times cimport length_of
from apiplan._solve.budget cimport Budget
from apiplan._solve.rng cimport mostly, uniform
from apiplan._solve.search.board cimport Board, Loading, Saved
from apiplan._solve.search.building cimport Outline, build
from apiplan._solve.search.edits cimport keep_move, undo_move
from apiplan._solve.search.pegging cimport begin_sorting
from apiplan._solve.search.placing cimport complete_move
from apiplan._solve.search.proposing cimport WHEEL, Proposer, Tally, offer_moves, propose
from apiplan._solve.search.releasing cimport release_where_free
from apiplan._solve.search.scoring cimport book_move, score_all, score_move
from apiplan._solve.search.state cimport Score, State, fault_of, harms_stocks
from apiplan._solve.search.timing cimport aim_in_place
from apiplan._solve.search.trimming cimport trim

import numpy as np

from apiplan._solve.search.snapshots import SAVED

# Moves after which the whole plan is scored again, which clears what rounding has left.
cdef int REFRESH = 20_000
# The jobs that a local move may always reach, besides those that it sizes and places.
cdef int LOCAL_REACH = 3


# The class Terms of annealing.py, which explains them.
cdef struct Terms:
    double temperature
    double stock_temperature
    double fault_price
    double job_price
    double busy_price
    double time_price
    double lateness_price
    double job_cost
    bint guards_stocks
    bint guards_all


@cython.final
cdef class Annealer:
    """With `checking`, each move that is kept is compared with a full evaluation, and a difference raises."""

    cdef Board board
    cdef State* state
    cdef Budget budget
    cdef Terms terms
    cdef Proposer proposer
    cdef readonly list names       # of the kinds of moves
    cdef readonly object tallies   # (gain, effort): see proposing.pxd
    cdef object wheel
    cdef object focus
    cdef double penalties          # what shortfalls and faults cost now, and so the most that a move can save of them
    cdef double usual_reach        # the jobs that a move which gains usually touches
    cdef long long next_refresh
    cdef Score best_score
    cdef bint best_is_saved        # if not, the present plan is the best
    cdef object best_array
    cdef Saved* best
    cdef int best_count
    cdef int best_room
    cdef bint checking
    cdef int broken_kind
    cdef Score expected

    def __init__(self, profile, Budget budget, seed, bint checking=False):
        self.board = Board(profile, seed)
        self.state, self.budget, self.checking = &self.board.state, budget, checking
        self.broken_kind, self.usual_reach = -1, 200
        self.names = offer_moves(&self.proposer, self.state)
        self.tallies, self.wheel = np.zeros((2 * len(self.names), 2)), np.zeros(WHEEL, np.uint8)
        self.proposer.tallies = <Tally*> self.board.memory.hold(self.tallies)
        self.proposer.wheel = <unsigned char*> self.board.memory.hold(self.wheel)
        self._forget_best()

    cdef _make_room(self):
        """For the best plan and the focus. A plan that outgrows it within one call of `run` is not noted."""
        if self.best_room <= 2 * self.state.job_count:
            self.best_room = 4 * self.state.job_count + 64
            array = np.zeros(self.best_room, SAVED)
            array[:self.best_count] = self.best_array[:self.best_count] if self.best_count else 0
            self.best_array, self.focus = array, np.zeros(self.best_room, np.uintp)
            self.best = <Saved*> <size_t> array.ctypes.data
            self.proposer.focus = <Job**> <size_t> self.focus.ctypes.data

    def set_shares(self, shares):
        """How often each kind of move is tried: first those at any job, then those at a critical one."""
        totals = np.cumsum(shares)
        self.wheel[:] = np.searchsorted(totals, (np.arange(WHEEL) + 0.5) * (totals[-1] / WHEEL))

    def load(self, jobs, Loading loading, bytes absent=None):
        """Replaces the plan, and forgets the best."""
        if jobs.dtype != SAVED or (jobs["recipe"].astype(np.uintc) >= self.state.recipe_count).any():
            raise ValueError("not jobs of this plant")
        cdef Memory arguments = Memory()
        cdef const Saved* saved = <Saved*> arguments.hold(jobs[np.argsort(jobs["start"], kind="stable")])
        cdef int count = len(jobs)
        cdef bint has_room
        self.board.leave_out(NULL if absent is None else <char*> absent)
        with nogil:
            has_room = self.board.load(saved, count, loading)
        self._forget_best()
        if not has_room:
            self.load(self.best_plan()[2], Loading.IN_TURN, absent)

    def build(self, sizes, leads, least_losses, double patience, double any_recipe):
        """The arguments are those of Outline in building.pxd."""
        cdef Memory arguments = Memory()
        cdef const double* rows = <double*> arguments.hold(np.array([sizes, leads, least_losses], np.float64))
        cdef int count = self.state.stock_count
        cdef Outline outline = Outline(rows, rows + count, rows + 2 * count, patience, any_recipe)
        self.state.reach = INT_MAX
        with nogil:
            build(self.state, self.budget, &outline)
        self._forget_best()

    def release(self):
        self.state.reach = 100
        with nogil:
            release_where_free(self.state)
        self._forget_best()

    def trim(self):
        with nogil:
            trim(self.state)
        self._forget_best()

    cdef _forget_best(self):
        self.best_score, self.best_is_saved = self.state.score, False
        self._make_room()

    def best_plan(self):
        """(fault, cost, jobs)"""
        self._save_best()
        return fault_of(&self.best_score), self.best_score.cost, self.best_array[:self.best_count].copy()

    @property
    def best_fault_and_cost(self):
        return fault_of(&self.best_score), self.best_score.cost

    @property
    def job_count(self):
        return self.state.job_count

    @property
    def shortfall_cost(self):
        cdef Stock* stock
        cdef double cost = 0
        for stock in self.state.watched[:self.state.watched_count]:
            cost += max(stock.balance.cost, 0)  # expiry may pay, by ending the cost of holding
        return cost

    @property
    def shortfall_costs(self):
        """By product."""
        cdef Stock* stock
        return np.array([
            stock.balance.avoidable if stock.net == NULL else stock.balance.cost
            for stock in self.state.stocks[:self.state.stock_count]
        ])

    @property
    def overdue(self):
        """By product."""
        cdef Stock* stock
        return np.array([stock.balance.overdue for stock in self.state.stocks[:self.state.stock_count]])

    @property
    def last_overdue(self):
        """The last time at which some demand or sales order becomes overdue, or stays so."""
        cdef Stock* stock
        cdef const Sale* sale
        cdef double last = 0
        cdef int period
        for stock in self.state.watched[:self.state.watched_count]:
            for period in range(1, self.state.horizon.periods + 1 if stock.balance.overdue else 0):
                if stock.net[period] + stock.product.late_limit[period] < 0:
                    last = max(last, self.state.horizon.ends[period])
            for sale in stock.product.sales[:stock.product.sale_count]:
                if is_overdue_order(stock.product, sale, &stock.bookings[sale - stock.product.sales]):
                    last = max(last, stock.product.times[sale.last_point])
                    last = max(last, stock.bookings[sale - stock.product.sales].time)
        return last

    def reweigh(self, double rise, double fall, double most):
        """The faults that the plan has now weigh more by the factor `rise`, and the others less by `fall`."""
        cdef State* state = self.state
        cdef Stock* stock
        for stock in state.stocks[:state.stock_count]:
            stock.weight *= rise if stock.balance.overdue + stock.balance.damage > 0 else fall
            stock.weight = min(max(stock.weight, 1.0), most)
        state.overrun_weight = min(max(state.overrun_weight * (rise if state.score.overrun else fall), 1.0), most)

    def run(self, long long moves, terms, bytes recipes=None, double begin=-INFINITY, double end=INFINITY):
        """Tries so many moves. They begin at the jobs of the marked recipes that run between the two times."""
        cdef char* marks = NULL if recipes is None else <char*> recipes
        cdef Job* job
        self._make_room()
        self.terms, self.state.time_price = terms._asdict(), terms.time_price
        with nogil:
            self.proposer.focus_count = 0
            self._add_penalties()
            for job in self.state.jobs[:self.state.job_count if marks != NULL else 0]:
                if marks[job.recipe_index] and begin - length_of(job, job.now.batches) <= job.now.start <= end:
                    self.proposer.focus[self.proposer.focus_count] = job
                    self.proposer.focus_count += 1
            while moves > 0 and not self.budget.spent() and self.broken_kind < 0:
                self._try_move()
                moves -= 1
            if self.budget.work >= self.next_refresh and self.broken_kind < 0:
                self.next_refresh = self.budget.work + REFRESH
                score_all(self.state, True)
        if self.broken_kind >= 0:
            raise AssertionError(
                f"{self.names[self.broken_kind]} predicted {self.state.score}, but the plan has {self.expected}"
            )

    cdef void _try_move(self) noexcept nogil:
        cdef State* state = self.state
        cdef const Terms* terms = &self.terms
        cdef long long visits = state.visits
        cdef double gain = state.score.cost + terms.fault_price * fault_of(&state.score)
        state.reach = INT_MAX
        cdef int slot = propose(&self.proposer, state)
        self.budget.work += 1
        if slot < 0:
            return
        cdef Tally* tally = &self.proposer.tallies[slot]
        # A move that spreads far seldom pays, so only a few may.
        if state.is_local:
            state.reach = state.touched_count + mostly(&state.random, LOCAL_REACH, 0.5)
        else:
            state.reach = state.touched_count + mostly(&state.random, 20 + self.usual_reach / 2, 0.7)
        cdef double allowance = terms.temperature + terms.stock_temperature * sqrt(max(self.proposer.job_stock_cost, 0))
        allowance *= -log(1 - uniform(&state.random))
        if terms.lateness_price:
            state.tolerated = (allowance + 2 * terms.job_cost + self.penalties) / terms.lateness_price
        if self._settle(slot >> 1, allowance):
            gain -= state.score.cost + terms.fault_price * fault_of(&state.score)
            if gain > 0.1 * terms.temperature:
                self.usual_reach += 0.02 * (state.touched_count - self.usual_reach)
            tally.gain += sqrt(min(max(gain, -0.7 * gain) / terms.temperature, 1000))  # a step uphill counts too
            if begin_sorting(state):
                state.reach = INT_MAX
                if state.is_local:
                    state.later_aims = state.earlier_aims = state.earlier_starts = 0
                self._settle(slot >> 1, terms.temperature)
            self._add_penalties()
        tally.effort += 8 + state.visits - visits

    cdef void _add_penalties(self) noexcept nogil:
        cdef Stock* stock
        self.penalties = self.terms.fault_price * self.state.overrun_weight * self.state.score.damage
        for stock in self.state.watched[:self.state.watched_count]:
            self.penalties += max(stock.balance.cost, 0) + self.terms.fault_price * stock.weight * stock.balance.overdue

    cdef bint _settle(self, int kind, double allowance) noexcept nogil:
        """Completes the move, and keeps it or takes it back."""
        cdef State* state = self.state
        cdef Score score = state.score
        cdef Job* job
        cdef int added = 0
        cdef double busy = 0
        complete_move(state)
        for job in state.touched[:state.touched_count]:
            added += (job.now.batches > 0) - (job.old.batches > 0)
            busy += _busy_time(job, job.now.batches) - _busy_time(job, job.old.batches)
        allowance -= self.terms.job_price * min(max(added, -1), 2) + self.terms.busy_price * busy
        if state.failed or not score_move(state, self.terms.fault_price, allowance, &score) or (
            score.damage > state.score.damage if self.terms.guards_all
            else self.terms.guards_stocks and harms_stocks(&score, &state.score)
        ):
            undo_move(state)
            return False
        cdef bint fits = state.job_count + state.touched_count < self.best_room
        cdef bint is_best = fits and _is_better(&score, &self.best_score)
        if not is_best and not self.best_is_saved:
            self._save_before_move()
        book_move(state, score)
        if state.is_local:
            aim_in_place(state)
        keep_move(state)
        if is_best:
            self.best_score, self.best_is_saved = score, False
        if self.checking:
            self._check(kind)
        return True

    cdef void _save_before_move(self) noexcept nogil:
        """The list of jobs is still that of the plan before the move."""
        cdef Job* job
        for job in self.state.touched[:self.state.touched_count]:
            job.now, job.old = job.old, job.now
        self._save_best()
        for job in self.state.touched[:self.state.touched_count]:
            job.now, job.old = job.old, job.now

    cdef void _save_best(self) noexcept nogil:
        if not self.best_is_saved:
            self.board.save(self.best)
            self.best_count, self.best_is_saved = self.state.job_count, True

    cdef void _check(self, int kind) noexcept nogil:
        cdef const Score* score = &self.state.score
        self.expected = score_all(self.state, False)
        if (
            fabs(self.expected.cost - score.cost) > 1e-5 + 1e-9 * fabs(score.cost)
            or fabs(fault_of(&self.expected) - fault_of(score)) > 1e-6 * (1 + fault_of(score))
        ):
            self.broken_kind = kind


cdef inline double _busy_time(const Job* job, int batches) noexcept nogil:
    return job.units.size + batches * job.step if batches else 0.0


cdef inline bint _is_better(const Score* score, const Score* best) noexcept nogil:
    if fabs(fault_of(score) - fault_of(best)) > 1e-9 * fault_of(best):
        return fault_of(score) < fault_of(best)
    return score.cost < best.cost - 1e-12 * fabs(best.cost)
