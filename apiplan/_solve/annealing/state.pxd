# The annealer's plan. Moves choose the order of lots and a few numbers for each. Batch counts, start times and
# orders follow from these, and are brought up to date only where a move reaches.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport Changeover, Horizon, Process, Product, Recipe, Use
from apiplan._rules.accounts cimport Workspace
from apiplan._rules.changeover cimport changeover_of
from apiplan._rules.ledger cimport Ledger
from apiplan._solve.rng cimport Random, uniform


cdef enum Role:
    HOLDS
    TAKES
    MAKES


# A lot's place in the lane of a unit or a product. A lane is a ring, sorted by key, through a head without a lot.
cdef struct Tie:
    Tie* previous
    Tie* next
    Lot* lot
    int lane             # the unit or the product
    Role role
    double offset        # from the lot's start: when it takes the unit, or first moves the product
    double size          # per batch: the quantity; for a unit, when a lot without batches would leave it
    double per_unit      # 1 / size, for a product
    double before        # the quantity that lots of the same role move earlier in the lane
    int64_t squeezed     # TAKES: its lot starts earlier than pegging allows
    double ready         # TAKES: from this start on, outside supply suffices even if all earlier lots have drawn


# A job of the earlier plan, in replanning. homes.py has the same record for numpy.
cdef struct Home:
    Lot* lot             # the lot that it has become, or NULL; logged
    double start
    int recipe
    int batches
    bint pin_start
    bint pin_batches


# One job. Every change to a field above `old_start` goes through the log, so each of those is 8 bytes wide.
cdef struct Lot:
    # What moves choose.
    double key           # makers come before their users, and each unit runs its lots in this order; near `start`
    double share         # what it makes beyond the needs of its users: see `Book.cumulative`
    double delay         # how much later than is needed it likes to start
    int64_t hurries      # it starts as early as it can, and not as late
    int64_t stays        # it starts at its home's start or, if it cannot, later
    # What follows.
    int64_t batches      # 0 once it is removed
    double due           # the latest start that keeps the stock at period ends
    double limit         # the latest start that its users, `due` and `delay` allow
    double latest        # the same, and its successors on its units
    double start         # `latest`, or later if it cannot start by then
    double strain        # for a strict product: by how many `Outlook.duration` it starts after `due`
    double changeover    # what it costs, with interest, to change over to it on its units

    double old_start     # before this move
    int old_batches
    int purpose          # the index of the tie whose product decides its size
    int place            # in `State.live`
    int tag              # a random number, by which it is known in plans that descend from this one
    int recipe_index
    const Recipe* recipe
    Home* home           # or NULL
    double step          # batch time
    double rate          # 1 / step
    Tie* ties            # units, then inputs, then outputs
    int first_input
    int first_output
    int tie_count
    int64_t focused      # see `Focus.number`
    # Each of these holds the number of the move in which it was last true.
    int64_t touched
    int64_t outdated     # `limit` must be computed again
    int64_t repegged     # it may serve other users than before
    int64_t lifted       # it is about to be seated, and in nobody's way
    int64_t in_backward
    int64_t in_forward


# A step of the most that can have come from outside: initial stock, receipts and the largest orders.
cdef struct Step:
    double time
    double total


# A lot whose start or size this move changed, as one of its products sees it.
cdef struct Change:
    const Tie* tie
    Change* next         # in the product's list
    int first
    int done


# What a move adds to a product's stock up to each period from `first` to `last`. Other places hold 0 or old values.
cdef struct Difference:
    double* totals
    int first
    int last


# What the annealer knows about a product.
cdef struct Book:
    Tie head
    const Product* product
    bint scored          # its stock can cost something or break a rule even if every user is covered
    bint cumulative      # the shares of its makers add up, to cover demand and safety stock; else each stands alone
    bint is_strict       # it has no safety stock and may not be late, so a maker that misses its due time is at fault
    double usual_urgency  # see Outlook
    double urgency       # higher while the search for a feasible plan keeps failing at this product
    double rank          # users' products come first
    bint parallel        # its makers often run side by side: each makes its own share, and starts at its `delay`
    bint whole           # draws meet demand, adjustments or limits, so a change is scored on the whole ledger
    bint has_own_maker   # it is some recipe's main product
    bint ignored         # moves do not begin at its makers for now
    bint absent          # it belongs to another family than those that are annealed alone, and is not scored
    bint supplying       # makers for it are being inserted
    double* wanted       # by period: what makers must have released for the stock worth keeping, users aside
    double* wanted_peak  # the highest of `wanted` so far
    Step* steps
    int step_count
    # The accepted state. Only a book that is `scored` has arrays by period, here and under "this move".
    double* net          # by period, without orders
    double* need         # by period, for a raw material: see `need_for_draws`
    double cost
    double fault
    double flow          # the total made and used
    double avoidable     # for a limited product: `cost` without that of carrying its orders
    # This move.
    double new_cost
    double new_fault
    double new_flow
    Difference stock     # of `net`
    Difference draws     # of `need`, a period later and negated
    bint pending         # its `new_cost` is still an estimate
    double doubt         # by how much that may be too high
    Change* changes
    int64_t listed
    int64_t queued
    int64_t reviewed
    int64_t squeezed     # how many of its users are; logged
    int64_t users        # how many lots take it; logged


cdef struct Entry:
    void* address
    int64_t value


cdef struct Item:
    double priority
    void* subject


cdef struct Heap:
    Item* items
    int size


cdef struct State:
    const Horizon* horizon
    const Process* processes
    const Recipe* recipes
    const Unit* units
    Book* books
    int book_count
    Tie* unit_heads
    int unit_count
    Random random
    double nudge         # a step between keys that is too small to pass a third

    double fixed_cost
    double per_duration
    const double* earliest  # by recipe: see Outlook for this and the next three
    const int* gainful
    int gainful_count
    bint some_hurry
    bint has_changeovers
    double changeover_weight  # the share of their cost that counts
    bint has_perishables

    Home* homes          # see Homes for this and the next three
    int home_count
    const int* first_home
    const double* change_prices
    double fixed_fault

    Lot* lots
    Tie* ties            # `stride` for each lot
    size_t stride
    Lot** live
    int live_count
    Lot** spare
    int spare_count
    int64_t spare_taken  # in this move; logged
    int64_t batch_total  # logged

    double strain        # the sum over the lots
    double changeover    # the sum over the lots; logged
    double booked_changeover  # the same, as `cost` has it
    double cost
    double fault         # how far from feasible: lateness, shortage and time past the horizon

    int64_t move
    int64_t review       # counts the rounds of following.pyx
    bint failed          # the move cannot be completed
    bint bold            # lots that stay give that up where they are needed earlier
    bint lenient         # a lot that finds no supply is dropped, where otherwise the move would fail
    Entry* log
    int log_size
    int log_room
    Lot** touched
    int touched_count
    Heap resize          # of books
    Heap backward        # of lots
    Heap forward
    Book** changed_books
    int changed_count
    Change* changes
    int change_count
    Tie** makers         # scratch, for the makers of one product
    double* amounts
    Ledger ledger
    Workspace work


cdef inline void remember(State* state, void* address) noexcept nogil:
    """Logs the 8 bytes at an address. The log has some room beyond `log_room`, and each loop looks at `failed`."""
    if state.log_size >= state.log_room:
        state.failed = True
    state.log[state.log_size].address = address
    memcpy(&state.log[state.log_size].value, address, 8)
    state.log_size += 1


cdef inline void assign(State* state, double* field, double value) noexcept nogil:
    if field[0] != value:
        remember(state, field)
        field[0] = value


cdef inline void assign_count(State* state, int64_t* field, int64_t value) noexcept nogil:
    remember(state, field)
    field[0] = value


cdef inline void push(Heap* heap, double priority, void* subject) noexcept nogil:
    """The highest priority comes out first."""
    cdef int index = heap.size
    heap.size += 1
    while index and heap.items[(index - 1) >> 1].priority < priority:
        heap.items[index] = heap.items[(index - 1) >> 1]
        index = (index - 1) >> 1
    heap.items[index] = Item(priority, subject)


cdef inline void* pop(Heap* heap) noexcept nogil:
    cdef void* top = heap.items[0].subject
    cdef int index = 0, child = 1
    heap.size -= 1
    cdef Item last = heap.items[heap.size]
    while child < heap.size:
        child += child + 1 < heap.size and heap.items[child + 1].priority > heap.items[child].priority
        if heap.items[child].priority <= last.priority:
            break
        heap.items[index] = heap.items[child]
        index, child = child, 2 * child + 1
    heap.items[index] = last
    return top


cdef inline void touch(State* state, Lot* lot) noexcept nogil:
    """Call this before a lot's start or size changes."""
    if lot.touched != state.move:
        lot.touched, lot.old_start, lot.old_batches = state.move, lot.start, <int> lot.batches
        state.touched[state.touched_count] = lot
        state.touched_count += 1


cdef inline void queue_backward(State* state, Lot* lot) noexcept nogil:
    if lot != NULL and lot.in_backward != state.move:
        lot.in_backward = state.move
        state.backward.items[state.backward.size].subject = lot  # keys may still change: `retime` builds the heap
        state.backward.size += 1


cdef inline void queue_forward(State* state, Lot* lot) noexcept nogil:
    if lot != NULL and lot.in_forward != state.move:
        lot.in_forward = state.move
        state.forward.items[state.forward.size].subject = lot
        state.forward.size += 1


cdef inline void outdate(State* state, Lot* lot) noexcept nogil:
    lot.outdated = state.move
    queue_backward(state, lot)


cdef inline void queue_resize(State* state, int product) noexcept nogil:
    cdef Book* book = &state.books[product]
    if book.queued != state.move:
        book.queued = state.move
        push(&state.resize, book.rank, book)


cdef inline double quantity_of(const Tie* tie) noexcept nogil:
    return tie.lot.batches * tie.size


cdef inline double leaves_at(const Tie* tie, double start) noexcept nogil:
    """When the lot, if it starts then, leaves the tie's unit."""
    return start + tie.size + tie.lot.batches * tie.lot.step


cdef inline const Use* use_of(const Tie* tie) noexcept nogil:
    return &tie.lot.recipe.pattern.uses[tie - tie.lot.ties]


cdef inline const Changeover* changeover_after(const State* state, const Tie* tie) noexcept nogil:
    """Between the tie's lot and the next one on its unit."""
    return changeover_of(state.units, use_of(tie), use_of(tie.next))


cdef inline double frees_at(const State* state, const Tie* tie, double start) noexcept nogil:
    """When the lot, if it starts then, has left the tie's unit ready for the next lot."""
    return leaves_at(tie, start) + changeover_after(state, tie).time if state.has_changeovers else leaves_at(tie, start)


cdef inline bint decides_size(const Tie* tie) noexcept nogil:
    return tie == &tie.lot.ties[tie.lot.purpose]


cdef inline Tie* neighbour_maker(Tie* tie, bint later) noexcept nogil:
    """The nearest tie in a product's lane whose lot is there to make the product, or NULL."""
    tie = tie.next if later else tie.previous
    while tie.lot != NULL and not decides_size(tie):
        tie = tie.next if later else tie.previous
    return tie if tie.lot != NULL else NULL


cdef inline Lot* end_of_chain(const State* state, Lot* lot) noexcept nogil:
    """Follows the first users downstream, to a lot whose share serves demand or safety stock, or that has no user."""
    cdef const Tie* tie
    cdef int _stage
    for _stage in range(100):
        tie = &lot.ties[lot.purpose]
        if state.books[tie.lane].cumulative:
            break
        while tie.lot != NULL and tie.role != TAKES:
            tie = tie.next
        if tie.lot == NULL:
            break
        lot = tie.lot
    return lot


cdef inline double covered_by(const Book* book, Tie* maker) noexcept nogil:
    """The shares of the makers up to this one, on the scale of `Book.wanted`."""
    cdef double covered = -book.product.initial
    while maker != NULL:
        covered += maker.lot.share
        maker = neighbour_maker(maker, False)
    return covered


cdef inline double near(State* state, double key, bint later) noexcept nogil:
    """A key just beside another. It is random, so that no two are equal."""
    return key + state.nudge * (0.5 + uniform(&state.random)) * (1 if later else -1)


cdef inline void set_squeezed(State* state, Tie* user, bint squeezed) noexcept nogil:
    if user.squeezed != squeezed:
        assign_count(state, &user.squeezed, squeezed)
        assign_count(state, &state.books[user.lane].squeezed, state.books[user.lane].squeezed + 2 * squeezed - 1)
