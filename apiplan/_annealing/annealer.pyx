"""The annealing loop: choose a move, let sizes and times follow, and keep it or take it back."""

cimport cython
from libc.math cimport INFINITY, fabs, log

from apiplan._annealing.board cimport Board, Saved
from apiplan._annealing.edits cimport begin_move, keep_move, undo_move
from apiplan._annealing.moves.campaigns cimport add_lot, merge, split_supply, switch_recipe
from apiplan._annealing.moves.delays cimport change_delay
from apiplan._annealing.moves.lot_sizes cimport change_share, respace, shift_share
from apiplan._annealing.moves.parallel cimport recast, trade_batches
from apiplan._annealing.moves.reorder cimport exchange, pass_in_stock, pass_neighbours, reseat
from apiplan._annealing.scoring cimport Outcome, book_move, score_all, score_move
from apiplan._annealing.sizing cimport resize
from apiplan._annealing.state cimport Book, Lot, State
from apiplan._annealing.timing cimport retime
from apiplan._core.budget cimport Budget
from apiplan._core.memory cimport Memory
from apiplan._core.rng cimport below, uniform

import numpy as np

from apiplan._annealing.genes import GENE
from apiplan._model.limits import MAX_BATCHES

#: How often each move is tried, relative to the others.
WEIGHTS = {
    "add_lot": 2,
    "pass_neighbours": 24,
    "exchange": 4,
    "pass_in_stock": 4,
    "reseat": 8,
    "shift_share": 18,
    "change_share": 4,
    "respace": 10,
    "merge": 4,
    "split_supply": 6,
    "switch_recipe": 8,
    "change_delay": 14,
    "trade_batches": 160,
    "recast": 80,
}

ctypedef bint (*Move)(State* state, Lot* lot) noexcept nogil

cdef enum:
    MAX_MOVES = 16
    WHEEL = 1024


cdef struct Tally:
    long long tried
    long long kept
    long long improving
    double gain


@cython.final
cdef class Annealer:
    """With `checking`, each move that is kept is compared with a full evaluation, and a difference raises."""

    cdef Board board
    cdef State* state
    cdef Budget budget
    cdef bint checking
    cdef long long most_batches
    cdef list names
    cdef Move[MAX_MOVES] moves
    cdef Tally[MAX_MOVES] tallies
    cdef int[WHEEL] wheel
    cdef int wheel_size
    cdef int usual_moves
    cdef int broken_move
    cdef Outcome expected
    cdef double focus_from
    cdef double focus_until

    cdef object best_array
    cdef Saved* best
    cdef int best_count
    cdef Outcome best_outcome
    cdef long long next_save
    cdef long long next_refresh

    def __init__(self, plant, outlook, Budget budget, seed, bint checking=False):
        self.board = Board(plant, outlook, seed)
        self.state, self.budget, self.checking = &self.board.state, budget, checking
        self.most_batches, self.broken_move, self.names = MAX_BATCHES, -1, []
        self.best_array = np.zeros(self.board.capacity, GENE)
        self.best = <Saved*> self.board.memory.hold(self.best_array)
        self.forget_best()
        self.focus()
        self._offer("add_lot", add_lot)  # the first, because it alone needs no lot
        self._offer("pass_neighbours", pass_neighbours)
        self._offer("exchange", exchange)
        self._offer("pass_in_stock", pass_in_stock)
        self._offer("reseat", reseat)
        self._offer("shift_share", shift_share)
        self._offer("change_share", change_share)
        self._offer("respace", respace)
        self._offer("merge", merge)
        self._offer("split_supply", split_supply)
        self._offer("switch_recipe", switch_recipe)
        self._offer("change_delay", change_delay)
        self.usual_moves = self.wheel_size  # the rest are for makers that run side by side
        self._offer("trade_batches", trade_batches)
        self._offer("recast", recast)

    cdef _offer(self, str name, Move move):
        self.moves[len(self.names)] = move
        for _ in range(min(WEIGHTS[name], WHEEL - self.wheel_size)):
            self.wheel[self.wheel_size] = len(self.names)
            self.wheel_size += 1
        self.names.append(name)

    def load(self, genes, bint derive=False):
        """Replaces the plan. With `derive`, the genes come from jobs and have no shares or delays yet."""
        cdef Memory arguments = Memory()
        genes = genes[np.argsort(genes["key"], kind="stable")][:self.board.capacity]
        if genes.dtype != GENE or (genes["recipe"].astype(np.uintc) >= self.board.plant.recipe_count).any():
            raise ValueError("not genes of this plant")
        cdef const Saved* lots = <Saved*> arguments.hold(genes)
        cdef int count = len(genes)
        with nogil:
            self.board.load(lots, count, derive)
            self._note_best()

    def focus(self, products=None, double begin=-INFINITY, double end=INFINITY):
        """From now on moves begin at lots that make these products and run in this time. Returns how many there are."""
        cdef int index
        for index in range(self.state.book_count):
            self.state.books[index].ignored = products is not None
        for index in products or ():
            self.state.books[index].ignored = False
        self.focus_from, self.focus_until = begin, end
        return sum([self._in_focus(self.state.live[index]) for index in range(self.state.live_count)])

    def shift_blame(self, double rise, double decay):
        """Faults of the products that have one now weigh more by the factor `rise`, those of the others less."""
        cdef Book* book
        cdef int index
        for index in range(self.state.book_count):
            book = &self.state.books[index]
            book.urgency = max(book.usual_urgency, book.urgency * (rise if book.fault > 1e-9 else decay))
            book.urgency = min(book.urgency, 1e4 * book.usual_urgency)
        score_all(self.state, True)

    def best_genes(self):
        return self.best_array[:self.best_count].copy()

    def forget_best(self):
        self.best_outcome = Outcome(INFINITY, INFINITY)

    @property
    def score(self):
        """(fault, cost)"""
        return self.state.fault, self.state.cost

    @property
    def best_score(self):
        return self.best_outcome.fault, self.best_outcome.cost

    @property
    def tallies_by_move(self):
        return {name: self.tallies[index] for index, name in enumerate(self.names)}

    def run(self, long long moves, double temperature, double weight, double strain_weight=0):
        """Tries moves at one temperature and these prices of fault and strain. Returns how many left no fault."""
        cdef long long feasible = 0
        with nogil:
            while moves > 0 and not self.budget.spent() and self.broken_move < 0:
                self._try_move(temperature, weight, strain_weight)
                feasible += self.state.fault == 0
                moves -= 1
            if self.budget.work >= self.next_refresh and self.broken_move < 0:  # clears what rounding has left
                self.next_refresh = self.budget.work + 20_000
                score_all(self.state, True)
            self._note_best()
        if self.broken_move >= 0:
            raise AssertionError(
                f"{self.names[self.broken_move]} predicted {self.score}, "
                f"but the plan has {self.expected.fault, self.expected.cost}"
            )
        return feasible

    cdef inline bint _in_focus(self, const Lot* lot) noexcept nogil:
        return (
            not self.state.books[lot.ties[lot.purpose].lane].ignored
            and self.focus_from - lot.batches * lot.step <= lot.start <= self.focus_until
        )

    cdef inline Lot* _choose_lot(self) noexcept nogil:
        cdef Lot* lot = NULL
        cdef int _attempt
        for _attempt in range(5 * self.state.live_count):
            lot = self.state.live[below(&self.state.random, self.state.live_count)]
            # Makers that run side by side have more ways to change, and get three times the turns.
            if self._in_focus(lot) and (
                self.state.books[lot.ties[lot.purpose].lane].parallel or not below(&self.state.random, 3)
            ):
                break
        return lot

    cdef void _try_move(self, double temperature, double weight, double strain_weight) noexcept nogil:
        cdef State* state = self.state
        cdef int kind = 0, _attempt
        cdef bint parallel
        cdef Lot* lot = self._choose_lot()
        self.budget.work += 1
        cdef double strain = state.strain
        for _attempt in range(20):
            if lot != NULL:
                parallel = state.books[lot.ties[lot.purpose].lane].parallel
                kind = self.wheel[below(&state.random, self.wheel_size if parallel else self.usual_moves)]
            begin_move(state)
            if self.moves[kind](state, lot):
                break
            undo_move(state)
        else:
            return
        self.tallies[kind].tried += 1
        resize(state)
        retime(state)
        cdef Outcome outcome
        cdef double allowance = -temperature * log(1 - uniform(&state.random)) - strain_weight * (state.strain - strain)
        if state.failed or state.batch_total > self.most_batches or not score_move(state, weight, allowance, &outcome):
            undo_move(state)
            return
        cdef double gain = state.cost - outcome.cost + weight * (state.fault - outcome.fault)
        self.tallies[kind].kept += 1
        self.tallies[kind].improving += gain > 1e-3 * temperature
        self.tallies[kind].gain += max(gain, 0.0)
        book_move(state, outcome)
        keep_move(state)
        if self.checking:
            self._check(kind)
        if self.budget.work >= self.next_save:
            self._note_best()

    cdef void _note_best(self) noexcept nogil:
        if self.state.fault < self.best_outcome.fault or (
            self.state.fault == self.best_outcome.fault
            and self.state.cost < self.best_outcome.cost - 1e-12 * fabs(self.state.cost)
        ):
            self.best_outcome = Outcome(self.state.cost, self.state.fault)
            self.best_count = self.board.save(self.best)
            self.next_save = self.budget.work + self.best_count // 32  # so that saving costs a move little

    cdef void _check(self, int kind) noexcept nogil:
        self.expected = score_all(self.state, False)
        if (
            fabs(self.expected.cost - self.state.cost) > 1e-5 + 1e-9 * fabs(self.state.cost)
            or fabs(self.expected.fault - self.state.fault) > 1e-6 * (1 + self.state.fault)
            or not self.board.units_are_in_order()
        ):
            self.broken_move = kind
