# One thread's plan, with the queues of the move that is under way and the log by which it is taken back.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport Horizon, Process, Recipe
from apiplan._rules.accounts cimport Workspace
from apiplan._rules.lanes cimport Entry, Home, Job, Stock
from apiplan._rules.ledger cimport Ledger
from apiplan._rules.resources cimport Resources
from apiplan._solve.rng cimport Random, uniform


# Changes the plan around a job, and returns whether it has. Sizes, places and times follow afterwards.
ctypedef bint (*Move)(State* state, Job* job) noexcept nogil


cdef struct Score:
    double cost
    double overdue       # the fault of demand that is later than it may be
    double damage        # all other faults: with any, the plan cannot be run
    double overrun       # the part of `damage` that is due to jobs which end after the horizon


cdef struct Logged:
    void* address
    int64_t value


cdef struct Item:
    double priority
    void* subject


cdef struct Heap:
    Item* items
    int size


cdef struct State:
    # The plant. See profile.py for what Plant does not hold.
    const Horizon* horizon
    const Process* processes
    const Recipe* recipes
    const Unit* units
    int recipe_count
    int unit_count
    int stock_count
    Stock** watched      # the products that are made and that count at the ends of periods
    int watched_count
    const double* earliest
    const double* shares
    double duration
    double fixed_cost
    bint has_changeovers
    double dearest_changeover  # the most that a job can save by its place
    bint has_pools
    bint has_sales
    bint is_local        # a move leaves most jobs where they are, and each job aims at its start: see Profile
    bint has_limits      # on the storage or the shelf life of any product
    Home* homes
    int home_count
    const int* first_home
    const double* change_prices
    double lost_pins     # the fault of a plan without any job

    # The plan.
    Stock* stocks
    Entry* lanes         # the head of each unit's lane
    Resources resources
    Job** jobs
    int job_count
    int64_t batch_count
    Score score
    double overrun_weight
    bint is_building     # sales stay planned for, although the plan does not serve them yet
    double time_price    # what it usually costs to be early by one unit of time
    Random random

    # The move.
    int64_t move
    bint failed          # it cannot be completed
    bint lenient         # it goes on where it would fail, since it is the loading of a plan
    bint yielding        # a job that must move past its neighbour on a unit changes places with it, not pushing it
    bint thorough        # it also renews the aims of jobs that are far too late for them
    bint shrinking       # it adds nothing for what is missing
    bint modest          # no job grows beyond what the stores are likely to hold
    bint bold            # firm jobs give way where they are needed earlier
    bint forwards        # lifted jobs are placed from the raw materials on, and not from the end product back
    bint keeps_order     # users take their places after their makers, or makers before their users
    bint releasing       # makers that were held back for their users are timed afresh
    bint eager           # new jobs start as early as they can
    bint polite          # a job looks for room in its resources, and makes no other job give way
    bint with_users      # the late users of a lifted job are lifted too
    double with_makers   # the chance that the makers which are there for a lifted job are lifted too
    double spacing       # by how much of its length a new maker's key is before its user's
    double own_makers    # the chance that a new job gets a maker of its own for an input
    double margin        # eager jobs look for a place so long before they are due
    double any_recipe    # added to each recipe's share, when one is chosen
    double time_of_need  # in building: the time for which recipes are chosen
    double pushing       # how much worse it is to push another job aside than to wait
    double tolerated     # a job that starts so much later than it aims to dooms the move
    int later_aims       # how many more of the jobs that it has not changed itself may get a later aim,
    int earlier_aims     # an earlier aim,
    int earlier_starts   # or an earlier start under the same aim
    int places           # that a lifted job tries on each side
    Job** deferred       # late jobs whose aims are renewed only if the move is kept
    int deferred_count
    int most_lifted      # the most jobs that it may add or lift
    int reach            # the most jobs that it may visit
    int64_t visits       # by all moves
    Job** touched
    int touched_count
    Job** lifted
    int lifted_count
    Stock** changed
    int changed_count
    Heap stale           # stocks whose lanes have changed
    Heap backward        # jobs whose `latest` may have changed
    Heap forward         # jobs whose start may have changed
    Logged* log
    int log_size

    # Memory. Each list of jobs has room for `room` of them, which is more than all jobs have entries.
    Job** free_jobs      # by recipe
    int entry_count
    int room
    int log_room
    int run_room         # of each list of the ledger
    int step_count       # the most that a resource has
    Ledger ledger
    Workspace work


# Doubles the room of the log.
cdef void grow_log(State* state) noexcept nogil

# Gives each list of the ledger room for so many runs, unless memory has run out.
cdef bint grow_ledger(State* state, int runs) noexcept nogil

# A job of this recipe that is in no lane, or NULL if memory has run out.
cdef Job* take_job(State* state, int recipe) noexcept nogil

# Frees the memory that the functions above have taken.
cdef void free_state(State* state) noexcept nogil


cdef inline void give_back(State* state, Job* job) noexcept nogil:
    job.next_free, state.free_jobs[job.recipe_index] = state.free_jobs[job.recipe_index], job


cdef inline void remember(State* state, void* address) noexcept nogil:
    """Logs the 8 bytes at an address."""
    if state.log_size == state.log_room:
        grow_log(state)
    state.log[state.log_size].address = address
    memcpy(&state.log[state.log_size].value, address, 8)
    state.log_size += 1


cdef inline void set_number(State* state, double* field, double value) noexcept nogil:
    remember(state, field)
    field[0] = value


cdef inline void set_entry(State* state, Entry** field, Entry* value) noexcept nogil:
    remember(state, field)
    field[0] = value


cdef inline void touch(State* state, Job* job) noexcept nogil:
    """Call this before anything in a job's `now` or its key changes."""
    if job.touched != state.move:
        job.touched, job.old, job.visits = state.move, job.now, 0
        job.wakes_earlier = job.wakes_later = False
        state.touched[state.touched_count] = job
        state.touched_count += 1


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
        child += heap.items[child + 1].priority > heap.items[child].priority
        if heap.items[child].priority <= last.priority:
            break
        heap.items[index] = heap.items[child]
        index, child = child, 2 * child + 1
    heap.items[index] = last
    return top


cdef inline void reorder(Heap* heap, double sign) noexcept nogil:
    """Keys may have changed since their jobs were queued."""
    cdef int index, size = heap.size
    heap.size = 0
    for index in range(size):
        push(heap, sign * (<Job*> heap.items[index].subject).key, heap.items[index].subject)


cdef inline void queue_backward(State* state, Job* job) noexcept nogil:
    if job != NULL and job.in_backward != state.move:
        job.in_backward = state.move
        push(&state.backward, job.key, job)


cdef inline void queue_forward(State* state, Job* job) noexcept nogil:
    if job != NULL and job.in_forward != state.move:
        job.in_forward = state.move
        push(&state.forward, -job.key, job)


cdef inline void outdate(State* state, Job* job) noexcept nogil:
    """Has its `limit` and its due time found again."""
    if job != NULL:
        job.outdated = state.move
        queue_backward(state, job)


cdef inline void retime_around(State* state, Job* job) noexcept nogil:
    """For a touched job whose place or size has changed."""
    job.wakes_earlier = job.wakes_later = True
    outdate(state, job)
    queue_forward(state, job)


cdef inline void queue_stock(State* state, Stock* stock) noexcept nogil:
    if stock.queued != state.move:
        stock.queued = state.move
        push(&state.stale, stock.rank, stock)


cdef inline double nudge(const State* state) noexcept nogil:
    """A step between keys that is too small to pass a job."""
    return 1e-10 * state.horizon.end


cdef inline double beside(State* state, double key, bint later) noexcept nogil:
    """A key just after or before another. It is random, so that no two are equal."""
    return key + nudge(state) * (0.5 + uniform(&state.random)) * (1 if later else -1)


cdef inline double fault_of(const Score* score) noexcept nogil:
    return score.overdue + score.damage


cdef inline bint harms_stocks(const Score* score, const Score* before) noexcept nogil:
    """Whether more material is lacking or overflows."""
    return score.damage - score.overrun > before.damage - before.overrun + 1e-9
