# A plan as the search holds it and as the rules read it: jobs, and the lanes in which they stand.
#
# Each unit has a lane of the jobs that hold it. Each product has one lane of makers and one of users. A lane is a
# ring of entries through a head that has no job. times.pxd says when a job does what.

from libc.stdint cimport int64_t

from apiplan._plant.records cimport Clock, Interval, Need, Product, Recipe, Runs, Use
from apiplan._rules.booking cimport Booking, Selling


cdef enum Role:
    HOLDS
    TAKES
    MAKES


# How a job chooses its start, where its units and its inputs leave it a choice.
cdef enum Mode:
    JUST_IN_TIME         # `wish` after its due time, or earlier if a later job needs that
    FIXED                # at the time `wish`, or earlier if a later job needs that
    FIRM                 # at the time `wish`, whatever later jobs need
    NOT_BEFORE           # as late as is needed, but not before `wish`, since its output would overflow or expire
    EAGER                # as early as it can


# A job's place in a lane.
cdef struct Entry:
    Entry* previous
    Entry* next
    Job* job
    double offset        # from the job's start: when it takes the unit, or first moves the product
    double delay         # the part of the offset that goes by the clock
    double size          # the quantity of a batch; for a unit, when a job without batches would leave it
    double per_size      # 1 / size
    double before        # the quantity that the lane moves before this entry, less `lost`
    Entry* partner       # first in, first out: the first user of a maker, or the first maker of a user
    Stock* stock         # NULL for a unit
    const Use* use       # NULL for a product
    Entry* twin          # for a product that the job both takes and makes: its entry in the other lane
    double lost          # for a maker: what expires of the stock before it
    # For a user of a raw material: from `ready` on, deliveries suffice for `ready_batches` after `ready_before`.
    double ready
    double ready_before
    const Clock* ready_clock
    int ready_batches
    Role role
    # The rest holds within one move. See sizing.pxd for the first three.
    double need
    double spare
    Entry* source
    Entry* next_changed


# What a job holds of a resource, and when. Each resource has a ring of them, in the order of `begin`.
cdef struct Hold:
    Hold* previous
    Hold* next           # NULL while it is in no ring
    Job* job
    double begin
    double end
    double amount
    double waited        # the time until which others were in its way
    const Need* need
    Interval trial       # at a start that is being tried
    double trial_waited
    bint may_crowd       # there, it may leave too little for jobs that it has not given way to


# A job of the earlier plan, in replanning.
cdef struct Home:
    Job* job             # the job that it has become, or NULL
    double start
    int64_t choice
    int recipe
    int batches
    bint pin_start
    bint pin_batches


# What a move can change about a job. It is copied as a whole, to take the move back.
cdef struct Timing:
    double start
    double latest        # the start that it aims at: the latest that `limit`, its mode and its units allow
    double limit         # the latest start that is in time for its users and the horizon
    double due           # the latest start that keeps the stock worth keeping at the ends of periods
    double soonest       # the first start at which demand has made room for its output
    double wish
    Job* blocker         # the job that it waits for, if it starts after `latest`
    int64_t choice       # of its units: see choices.py
    const Clock* clock   # of those, or NULL if they have no pause
    int batches          # 0 once it is removed
    Mode mode


# The campaigns of one recipe that run together.
cdef struct Job:
    Timing now
    double step          # the time from one batch to the next
    double per_step      # 1 / step
    double key           # its place in the order of jobs: its start, until a move puts it elsewhere
    Entry* units         # the three lists are one array
    Entry* inputs
    Entry* outputs
    Entry* main          # the output that decides its size, or NULL
    Hold* holds
    int unit_count       # the entries of its recipe's bars lie before `units`, and in no lane
    int input_count
    int output_count
    int hold_count
    int recipe_index
    const Recipe* recipe
    Home* home           # or NULL
    double cost
    double new_cost
    Timing old           # before this move
    # The number of the move in which it was last changed, had `limit` and `due` go out of date, or was queued.
    int64_t touched
    int64_t outdated
    int64_t in_backward
    int64_t in_forward
    int64_t keeps_units  # the move in which it stays on its units even if it is lifted
    int64_t crowded      # the move in which its resources have to be looked at again
    int visits           # in this move
    bint wakes_earlier   # its place or size has changed, and the jobs before it have not been told
    bint wakes_later
    bint lifted          # it is in no unit's lane until it is placed again
    int tag              # a random number, by which it is known in the plans that descend from this one
    int place            # in the list of all jobs
    Job* next_free


# A step of the stock that there would be without any job, if all raw materials were ordered as early as can be.
cdef struct Step:
    double time
    double total


# What a move adds to a product's stock up to each period from `first` to `last`.
cdef struct Difference:
    double* totals
    int first
    int last


# What a product's stock costs, and how far it is from its rules. Faults are counted in late batches: see demand.pxd.
cdef struct Balance:
    double cost
    double avoidable     # the cost without that of carrying orders
    double overdue       # demand that is later than it may be
    double damage        # material that batches lack, and stock above its limit
    double flow          # the total made and used


# A product in the plan.
cdef struct Stock:
    Entry makers
    Entry users
    const Product* product
    int main_source_count  # the recipes whose main product it is
    const Step* steps
    int step_count
    double outside       # the total of the last step
    double settled       # the time of the last step
    bint absent          # it belongs to other recipe chains than those that are planned alone
    bint recycled        # some recipe both takes and makes it
    double* wanted       # by point: what makers must have released for the stock worth keeping, users aside
    double* wanted_peak  # the highest of `wanted` so far
    const double* keep   # by point: that stock
    Runs exits           # as the product's, but with the sales that are planned for
    # For a product with sales. Sizes and due times follow the quantities in `planned`, but scoring does not.
    Selling* selling
    Booking* bookings    # what the plan really serves
    double* planned
    const double* all_wanted  # if all sales were planned for
    const double* all_exits
    double per_batch     # 1 / the size of a usual batch
    double lot_size      # what one job usually makes
    double largest_lot   # the most that one job can make or take without an overflow, by an estimate
    double rank          # a product's inputs have a lower one
    double weight        # of its faults
    double* net          # the stock by period, if the product is watched and made
    Balance balance
    # The rest holds within one move.
    Balance new_balance
    Difference difference
    double doubt         # by how much the cost of `new_balance` may be too high
    Entry* changed       # the entries whose jobs have moved or changed in size
    int64_t listed
    int64_t opened
    int64_t queued
    int64_t reviewed
    int rounds           # of sizing


cdef inline double quantity_of(const Entry* entry) noexcept nogil:
    return entry.job.now.batches * entry.size


cdef inline double through(const Entry* entry) noexcept nogil:
    """The quantity that the lane moves up to and with this entry."""
    return entry.before + quantity_of(entry)


cdef inline bint is_held(const Job* job) noexcept nogil:
    """Whether its start depends on the jobs before it."""
    return job.now.start > job.now.latest or job.now.mode == EAGER
