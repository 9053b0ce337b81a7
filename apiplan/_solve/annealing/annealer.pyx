"""The annealing loop: choose a move, let sizes and times follow, and keep it or take it back."""

cimport cython
from libc.math cimport INFINITY, fabs, log, sqrt

from apiplan._plant.memory cimport Memory
from apiplan._solve.annealing.board cimport Board, Saved
from apiplan._solve.annealing.edits cimport begin_move, keep_move, undo_move
from apiplan._solve.annealing.focus cimport Focus, add_to_focus, begin_focus, choose_lot, follow_move
from apiplan._solve.annealing.following cimport follow_expiry
from apiplan._solve.annealing.homes cimport set_stays
from apiplan._solve.annealing.moves.campaigns cimport add_lot, merge, split_supply, switch_recipe
from apiplan._solve.annealing.moves.delays cimport change_delay
from apiplan._solve.annealing.moves.grouping cimport split_off, swap_stretches
from apiplan._solve.annealing.moves.homing cimport go_home, restore
from apiplan._solve.annealing.moves.lot_sizes cimport change_share, respace, shift_share, slide
from apiplan._solve.annealing.moves.parallel cimport recast, trade_batches
from apiplan._solve.annealing.moves.reorder cimport exchange, pass_in_stock, pass_neighbours, reseat
from apiplan._solve.annealing.scoring cimport Outcome, book_move, score_all, score_move
from apiplan._solve.annealing.sizing cimport resize
from apiplan._solve.annealing.state cimport Book, Lot, State, Tie, quantity_of
from apiplan._solve.annealing.timing cimport retime
from apiplan._solve.budget cimport Budget
from apiplan._solve.rng cimport below, chance, uniform

import numpy as np

from apiplan._model.limits import MAX_BATCHES
from apiplan._solve.annealing.genes import GENE

#: How often each move is tried, relative to the others.
WEIGHTS = {
    "add_lot": 2,
    "pass_neighbours": 24,
    "exchange": 4,
    "pass_in_stock": 4,
    "reseat": 8,
    "shift_share": 18,
    "slide": 8,
    "change_share": 4,
    "respace": 10,
    "merge": 4,
    "split_supply": 6,
    "switch_recipe": 8,
    "change_delay": 14,
    "trade_batches": 160,
    "recast": 80,
}
#: The same for the moves that only replanning has.
HOMING = {"go_home": 30, "restore": 4}
#: The same for those that only plants with changeovers have.
GROUPING = {"swap_stretches": 30, "split_off": 15}
#: The same for the one bold move of a kick.
KICKS = {
    "pass_neighbours": 3,
    "exchange": 3,
    "swap_stretches": 6,
    "shift_share": 2,
    "slide": 3,
    "respace": 10,
    "merge": 3,
    "split_supply": 3,
    "switch_recipe": 6,
    "recast": 40,
}

ctypedef bint (*Move)(State* state, Lot* lot) noexcept nogil

cdef enum:
    MAX_MOVES = 20
    WHEEL = 1024


cdef struct Tally:
    long long tried
    long long kept


cdef struct Wheel:
    int[WHEEL] kinds
    int size
    int usual            # the rest are for makers that run side by side


# What a move may lose and still be kept: see `Annealer.run`.
cdef struct Terms:
    double temperature
    double weight
    double strain_weight
    double boost


cdef inline double _temperature_at(const State* state, const Lot* lot, Terms terms) noexcept nogil:
    """Lots that tie up much money lie behind high barriers, and would freeze long before the others."""
    if lot == NULL or not terms.boost:
        return terms.temperature
    cdef const Tie* own = &lot.ties[lot.purpose]
    cdef double waiting = state.books[own.lane].product.carry * quantity_of(own) * lot.batches * lot.step
    return terms.temperature * (1 + terms.boost * sqrt(max(waiting, 0.0)))


cdef void _add_to_wheel(Wheel* wheel, int kind, int weight) noexcept:
    for _ in range(min(weight, WHEEL - wheel.size)):
        wheel.kinds[wheel.size] = kind
        wheel.size += 1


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
    cdef Wheel wheel
    cdef Wheel kicks
    cdef Focus attention
    cdef int broken_move
    cdef Outcome expected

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
        self.attention.lots = <Lot**> self.board.memory.take(self.board.capacity, sizeof(Lot*))
        self._offer("add_lot", add_lot)  # the first, because it alone needs no lot
        self._offer("pass_neighbours", pass_neighbours)
        self._offer("exchange", exchange)
        self._offer("pass_in_stock", pass_in_stock)
        self._offer("reseat", reseat)
        self._offer("shift_share", shift_share)
        self._offer("slide", slide)
        self._offer("change_share", change_share)
        self._offer("respace", respace)
        self._offer("merge", merge)
        self._offer("split_supply", split_supply)
        self._offer("switch_recipe", switch_recipe)
        self._offer("change_delay", change_delay)
        if plant.has_changeovers:
            self._offer("swap_stretches", swap_stretches)
            self._offer("split_off", split_off)
        if outlook.homes:
            self._offer("go_home", go_home)
            self._offer("restore", restore)
        self.wheel.usual, self.kicks.usual = self.wheel.size, self.kicks.size
        self._offer("trade_batches", trade_batches)
        self._offer("recast", recast)

    cdef _offer(self, str name, Move move):
        self.moves[len(self.names)] = move
        _add_to_wheel(&self.wheel, len(self.names), (WEIGHTS | HOMING | GROUPING)[name])
        _add_to_wheel(&self.kicks, len(self.names), KICKS.get(name, 0))
        self.names.append(name)

    def load(self, genes, bint derive=False, absent=(), double changeover_weight=1):
        """Replaces the plan. With `derive`, the genes come from jobs and have no shares or delays yet.

        `absent` lists the products of whole families that are left out, with their demand and their cost.
        """
        self.state.changeover_weight = changeover_weight
        cdef int index
        for index in range(self.state.book_count):
            self.state.books[index].absent = False
        for index in absent:
            self.state.books[index].absent = True
        cdef Memory arguments = Memory()
        genes = genes[np.argsort(genes["key"], kind="stable")][:self.board.capacity]
        if genes.dtype != GENE or (genes["recipe"].astype(np.uintc) >= self.board.plant.recipe_count).any():
            raise ValueError("not genes of this plant")
        cdef const Saved* lots = <Saved*> arguments.hold(genes)
        cdef int count = len(genes)
        with nogil:
            begin_focus(&self.attention, False, False)
            self.board.load(lots, count, derive)
            self._note_best()

    def focus(self, products, double begin, double end, bint spreads):
        """Until the next `load`, moves begin at the lots that make these products and run in this time.

        So do they at the lots that had to move when the plan was loaded and, with `spreads`, that have to later.
        """
        cdef Lot* lot
        cdef int index
        for index in range(self.state.book_count):
            self.state.books[index].ignored = True
        for index in products:
            self.state.books[index].ignored = False
        begin_focus(&self.attention, True, spreads)
        for index in range(self.state.live_count):
            lot = self.state.live[index]
            if fabs(lot.start - lot.old_start) > 0.1 * lot.step or (
                not self.state.books[lot.ties[lot.purpose].lane].ignored
                and begin - lot.batches * lot.step <= lot.start <= end
            ):
                add_to_focus(&self.attention, lot)

    @property
    def focused(self):
        return self.attention.count

    def kick(self, double temperature, double weight, double least):
        """Keeps one bold move that changes the cost by at least `least`, and narrows the focus to what it disturbs."""
        cdef int kind = -1, _attempt
        cdef double cost = self.state.cost
        with nogil:
            for _attempt in range(100):
                begin_focus(&self.attention, False, True)
                kind = self._try_move(&self.kicks, Terms(temperature, weight, 0, 0))
                if self.budget.spent() or (kind >= 0 and (fabs(self.state.cost - cost) > least or self.state.fault)):
                    break
            begin_focus(&self.attention, True, True)
            if kind >= 0:
                follow_move(&self.attention, self.state)

    def shift_blame(self, double rise, double decay):
        """Faults of the products that have one now weigh more by the factor `rise`, those of the others less."""
        cdef Book* book
        cdef int index
        for index in range(self.state.book_count):
            book = &self.state.books[index]
            book.urgency = max(book.usual_urgency, book.urgency * (rise if book.fault > 1e-9 else decay))
            book.urgency = min(book.urgency, 1e4 * book.usual_urgency)
        score_all(self.state, True)

    @property
    def failing_products(self):
        return [index for index in range(self.state.book_count) if self.state.books[index].fault > 1e-9]

    @property
    def service_costs(self):
        """What backlog and stock levels cost, for each product. 0 for those that are bought."""
        cdef const Book* books = self.state.books
        cdef int products = self.board.plant.product_count
        return np.array([0.0 if books[index].product.purchased else books[index].cost for index in range(products)])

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

    def run(self, long long moves, double temperature, double weight, double strain_weight=0, double boost=0):
        """Tries moves at one temperature and these prices of fault and strain. Returns how many left no fault."""
        cdef long long feasible = 0
        with nogil:
            while moves > 0 and not self.budget.spent() and self.broken_move < 0:
                self._try_move(&self.wheel, Terms(temperature, weight, strain_weight, boost))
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

    cdef int _propose(self, const Wheel* wheel, Lot* lot) noexcept nogil:
        """Makes a move, with all that follows from it. Returns its kind, or -1 if there is nothing to take back."""
        cdef State* state = self.state
        cdef int kind = 0, _attempt
        cdef bint parallel = lot != NULL and state.books[lot.ties[lot.purpose].lane].parallel
        self.budget.work += 1
        for _attempt in range(20):
            if lot != NULL:
                kind = wheel.kinds[below(&state.random, wheel.size if parallel else wheel.usual)]
            begin_move(state)
            if state.home_count and chance(&state.random, 0.5):
                state.bold = True
                if lot != NULL and lot.stays:
                    set_stays(state, lot, False)
            if self.moves[kind](state, lot):
                self.tallies[kind].tried += 1
                resize(state)
                retime(state)
                follow_expiry(state)
                return kind
            undo_move(state)
        return -1

    cdef int _try_move(self, const Wheel* wheel, Terms terms) noexcept nogil:
        """Returns the kind of the move if it is kept, and else -1."""
        cdef State* state = self.state
        cdef Lot* lot = choose_lot(&self.attention, state)
        cdef double strain = state.strain, temperature = _temperature_at(state, lot, terms)
        cdef int kind = self._propose(wheel, lot)
        if kind < 0:
            return -1
        cdef Outcome outcome
        cdef double allowance = -temperature * log(1 - uniform(&state.random))
        allowance -= terms.strain_weight * (state.strain - strain)
        state.failed |= state.batch_total > self.most_batches
        if state.failed or not score_move(state, terms.weight, allowance, &outcome):
            undo_move(state)
            return -1
        self.tallies[kind].kept += 1
        book_move(state, outcome)
        keep_move(state)
        follow_move(&self.attention, state)
        if self.checking:
            self._check(kind)
        if self.budget.work >= self.next_save:
            self._note_best()
        return kind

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
