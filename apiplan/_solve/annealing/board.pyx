"""The storage behind the annealer's state."""

cimport cython

from apiplan._plant.records cimport TOLERANCE, Product, Run, Source
from apiplan._rules.accounts cimport open_workspace
from apiplan._rules.shutdowns cimport shutdown_in
from apiplan._solve.annealing.edits cimport begin_move, insert_lot, keep_move, undo_move
from apiplan._solve.annealing.expiry cimport usable_before
from apiplan._solve.annealing.following cimport follow_expiry
from apiplan._solve.annealing.homes cimport LOST_PIN, set_tenant
from apiplan._solve.annealing.scoring cimport score_all
from apiplan._solve.annealing.sizing cimport resize
from apiplan._solve.annealing.state cimport (
    MAKES, TAKES, Change, Entry, Home, Item, Lot, Step, Tie, decides_size, end_of_chain, frees_at, leaves_at,
    quantity_of
)
from apiplan._solve.annealing.timing cimport gains_by_hurrying, retime, retime_in_place
from apiplan._solve.rng cimport random_bits

import numpy as np

from apiplan._model.limits import MAX_CAMPAIGNS


@cython.final
cdef class Board:
    def __init__(self, Plant plant, outlook, seed):
        cdef State* state = &self.state
        cdef int index
        self.plant, self.memory = plant, Memory()
        state.horizon, state.processes, state.recipes = &plant.horizon, plant.processes, plant.recipes
        state.units, state.unit_count = plant.units, plant.unit_count
        state.book_count = plant.product_count + 1  # recipes without an output count their batches in the last
        state.fixed_cost, state.nudge = plant.fixed_cost, 1e-9 * plant.horizon.end
        state.random.state = seed % 2**64
        state.random.state = random_bits(&state.random)
        state.earliest = <double*> self.memory.hold(outlook.earliest)
        state.gainful = <int*> self.memory.hold(np.array(outlook.gainful, dtype=np.intc))
        state.per_duration = 1 / outlook.duration
        state.gainful_count, state.some_hurry = len(outlook.gainful), outlook.some_hurry
        state.has_changeovers = plant.has_changeovers
        self._allocate()
        if outlook.homes:
            self._build_homes(outlook.homes)
        for index in range(state.book_count):
            self._open_book(index, outlook)
        for rank, index in enumerate(outlook.workload.upstream_first):
            state.books[index].rank = rank
        self.load(NULL, 0, False)

    cdef _allocate(self):
        cdef State* state = &self.state
        cdef Memory memory = self.memory
        recipes = self.plant.recipe_list
        cdef size_t stride = 1 + max([len(p.uses + p.inputs + p.outputs) for _, p in recipes], default=0)
        cdef size_t stages = max([len(recipe.stages) for recipe in recipes], default=1)
        cdef size_t index, capacity = min(MAX_CAMPAIGNS // stages, 1_000_000 // stride, 30_000)
        self.capacity = capacity
        state.lots = <Lot*> memory.take(capacity, sizeof(Lot))
        state.ties, state.stride = <Tie*> memory.take(capacity * stride, sizeof(Tie)), stride
        state.live = <Lot**> memory.take(capacity, sizeof(Lot*))
        state.spare = <Lot**> memory.take(capacity, sizeof(Lot*))
        state.touched = <Lot**> memory.take(capacity, sizeof(Lot*))
        for index in range(capacity):
            state.spare[index] = &state.lots[capacity - 1 - index]
        state.spare_count = capacity
        state.log_room = capacity * (12 + 10 * stride)
        state.log = <Entry*> memory.take(state.log_room + 100 * stride + 4 * capacity, sizeof(Entry))
        state.backward.items = <Item*> memory.take(capacity, sizeof(Item))
        state.forward.items = <Item*> memory.take(capacity, sizeof(Item))
        state.resize.items = <Item*> memory.take(state.book_count, sizeof(Item))
        state.changes = <Change*> memory.take(capacity * stride, sizeof(Change))
        state.changed_books = <Book**> memory.take(state.book_count, sizeof(Book*))
        state.makers = <Tie**> memory.take(capacity, sizeof(Tie*))
        state.amounts = <double*> memory.take(capacity, sizeof(double))
        state.books = <Book*> memory.take(state.book_count, sizeof(Book))
        state.unit_heads = <Tie*> memory.take(state.unit_count, sizeof(Tie))
        open_workspace(&state.work, self.plant, memory)
        state.ledger.horizon = state.horizon
        state.ledger.made.items = <Run*> memory.take(capacity * stages, sizeof(Run))
        state.ledger.used.items = <Run*> memory.take(capacity * stages, sizeof(Run))

    cdef _build_homes(self, homes):
        cdef State* state = &self.state
        records = homes.records.copy()
        state.homes, state.home_count = <Home*> self.memory.hold(records), len(records)
        state.first_home = <int*> self.memory.hold(homes.first)
        state.change_prices = <double*> self.memory.hold(homes.prices)
        state.fixed_cost += homes.prices[records["recipe"]].sum()
        state.fixed_fault = LOST_PIN * np.count_nonzero(records["pin_start"] | records["pin_batches"])

    cdef _open_book(self, int index, outlook):
        cdef Book* book = &self.state.books[index]
        cdef size_t periods = self.plant.horizon.periods + 2
        if index == self.plant.product_count:
            book.product = <Product*> self.memory.take(1, sizeof(Product))
            book.wanted = book.wanted_peak = <double*> self.memory.take(periods, sizeof(double))
            book.steps, book.step_count = <Step*> self.memory.take(1, sizeof(Step)), 1
            book.cumulative, book.rank = True, index
            return
        book.product = &self.plant.products[index]
        book.usual_urgency = outlook.urgency[index]
        book.is_strict = not (self.plant.tables.target[index].any() or self.plant.tables.late_limit[index].any())
        book.wanted = <double*> self.memory.hold(outlook.wanted[index])
        book.wanted_peak = <double*> self.memory.hold(outlook.wanted_peak[index])
        book.steps, book.step_count = <Step*> self.memory.hold(outlook.steps[index]), len(outlook.steps[index])
        book.cumulative = not book.product.purchased and (book.product.watched or book.product.irregular)
        book.whole = book.product.irregular if book.product.purchased else book.cumulative and index in outlook.taken
        book.whole |= book.product.limited
        self.state.has_perishables |= book.product.perishable and not book.product.purchased
        book.scored = book.product.purchased or book.product.watched or book.whole
        book.parallel = book.cumulative and outlook.runs_in_parallel(index)
        book.has_own_maker = any([book.product.sources[i].output == 0 for i in range(book.product.source_count)])
        if book.scored:
            book.net = <double*> self.memory.take(periods, sizeof(double))
            book.need = <double*> self.memory.take(periods, sizeof(double))
            book.stock.totals = <double*> self.memory.take(periods, sizeof(double))
            book.draws.totals = <double*> self.memory.take(periods, sizeof(double))

    cdef void _clear(self) noexcept nogil:
        cdef State* state = &self.state
        cdef Tie* head
        cdef int index
        while state.live_count:
            state.live_count -= 1
            state.spare[state.spare_count] = state.live[state.live_count]
            state.spare_count += 1
        for index in range(state.book_count + state.unit_count):
            head = &state.books[index].head if index < state.book_count else &state.unit_heads[index - state.book_count]
            head.next = head.previous = head
        for index in range(state.book_count):
            state.books[index].users = state.books[index].squeezed = 0
            state.books[index].ignored = False
            state.books[index].urgency = state.books[index].usual_urgency
        for index in range(state.home_count):
            state.homes[index].lot = NULL
        state.batch_total = 0
        state.strain = state.changeover = 0

    cdef void load(self, const Saved* lots, int count, bint derive) noexcept nogil:
        cdef State* state = &self.state
        cdef int index
        self._clear()
        begin_move(state)
        state.lenient = True
        self._insert(lots, count, derive)
        for index in range(state.book_count if derive else 0):
            self._derive_shares(&state.books[index])
        resize(state)
        if derive:
            retime_in_place(state)
        else:
            retime(state)
            follow_expiry(state)
        if state.failed:
            undo_move(state)
        else:
            keep_move(state)
        state.lenient = False
        score_all(state, True)

    cdef void _insert(self, const Saved* lots, int count, bint derive) noexcept nogil:
        cdef const Saved* saved
        cdef Lot* lot
        cdef int index
        for index in range(count):
            saved = &lots[index]
            lot = insert_lot(&self.state, Source(saved.recipe, saved.output), saved.key, saved.start, saved.batches)
            if lot == NULL:
                continue
            lot.share, lot.delay = saved.share, 0.0 if derive else saved.delay
            if 0 < saved.home <= self.state.home_count and self.state.homes[saved.home - 1].lot == NULL:
                lot.home, lot.stays = &self.state.homes[saved.home - 1], saved.stays
                set_tenant(&self.state, lot.home, lot)
            if saved.tag:
                lot.tag, lot.hurries = saved.tag, saved.hurries
            else:
                lot.hurries = self.state.some_hurry and gains_by_hurrying(&self.state, lot)

    cdef void _derive_shares(self, Book* book) noexcept nogil:
        """Gives each maker the share for which `resize` keeps its batches, and no share where none is needed."""
        cdef Tie* tie = book.head.next
        cdef Tie* maker = NULL
        cdef bint is_smallest
        cdef double spare, lost, made = 0, left = book.product.initial, least = 0, shares = 0
        while True:
            if tie.lot == NULL or decides_size(tie):
                if maker != NULL and book.parallel:
                    maker.lot.share = quantity_of(maker)
                elif maker != NULL and book.cumulative:
                    maker.lot.share = least - shares
                    shares = least
                elif maker != NULL:
                    is_smallest = maker.lot.batches == maker.lot.recipe.pattern.min_batches
                    spare = quantity_of(maker) if is_smallest else maker.size
                    maker.lot.share = least if least >= spare - 1e-7 else 0.0
                if tie.lot == NULL:
                    return
                if book.product.perishable:
                    lost = max(0.0, made - usable_before(&self.state, book, tie))
                    made, left = made - lost, left - lost
                maker, least = tie, left + quantity_of(tie)
            made += quantity_of(tie) if tie.role == MAKES else 0.0
            left += quantity_of(tie) if tie.role == MAKES else -quantity_of(tie)
            least = min(least, left) if tie.role == TAKES else least
            tie = tie.next

    cdef int save(self, Saved* lots) noexcept nogil:
        cdef Lot* lot
        cdef const Lot* last
        cdef int index, product
        for index in range(self.state.live_count):
            lot = self.state.live[index]
            last, product = end_of_chain(&self.state, lot), lot.ties[lot.purpose].lane
            lots[index] = Saved(
                lot.start, lot.key, lot.share, lot.delay, last.start + 0.5 * last.batches * last.step,
                lot.tag, lot.recipe_index, <int> lot.batches, lot.purpose - lot.first_output, lot.hurries != 0,
                product if self.state.books[product].cumulative else -1,
                0 if lot.home == NULL else <int> (lot.home - self.state.homes) + 1, lot.stays != 0,
            )
        return self.state.live_count

    cdef bint units_are_in_order(self) noexcept nogil:
        cdef const Tie* tie
        cdef double free_at, start
        cdef int unit
        for unit in range(self.state.unit_count):
            tie, free_at = self.state.unit_heads[unit].next, 0
            while tie.lot != NULL:
                start = tie.lot.start + tie.offset
                if (
                    start < free_at - TOLERANCE
                    or shutdown_in(&self.state.units[unit], start, leaves_at(tie, tie.lot.start)) != NULL
                    or not tie.lot.recipe.pattern.min_batches <= tie.lot.batches <= tie.lot.recipe.pattern.max_batches
                ):
                    return False
                tie, free_at = tie.next, frees_at(&self.state, tie, tie.lot.start) if tie.next.lot != NULL else 0.0
        return True
