# The instance as plain C records. Per-period arrays have the indexes 0 (time 0) to K (the end of the horizon).

from libc.stdint cimport uint64_t

cdef extern from *:
    """
    #define APIPLAN_TOLERANCE 1e-6
    """
    # Times this close are the same time.
    const double TOLERANCE "APIPLAN_TOLERANCE"


cdef struct Horizon:
    int periods
    int check_every
    double length        # of a usual period, to which prices refer
    double per_time      # 1 / length
    bint is_even         # all periods have that length
    const double* ends   # of the periods 0 to K + 1
    double end
    double rate          # interest per unit of money and time


cdef struct Costs:
    double production
    double setup_cleaning
    double raw_material
    double stock_change
    double backlog
    double safety_stock
    double capital
    double holding
    double changeover


cdef struct Interval:
    double start
    double end


# Equal movements of stock at equal distances: what one campaign takes or releases of one product.
cdef struct Run:
    double first
    double step
    double quantity      # of each movement, without a sign
    int count
    int owner            # the campaign or job
    double through       # total quantity of this run and those before it
    double reach         # time of the last movement of this run and those before it


# Runs in the order of their first movement.
cdef struct Runs:
    Run* items
    int count


cdef struct Tier:
    double up_to
    double cost          # paid, so it bears interest
    double price         # cost and penalty


# A recipe that makes a product, and which of its outputs that is.
cdef struct Source:
    int recipe
    int output


# A sales order, or one period's demand for a product that has sales orders or may lose demand. See sales.py.
cdef struct Sale:
    double quantity
    double due
    double loss          # what it costs to give up one unit, less what that saves
    double late_rate     # what it costs to serve one unit later by one unit of time
    int point            # the first and the last of the product's points at which it is served
    int last_point
    int period           # 0 for a sales order
    int order            # the index of the sales order
    int is_firm          # it may not be given up
    int by_value         # these two list the indices of all sales of the product in two orders
    int by_urgency
    int exit             # its place among the exits of a plan that serves all sales when they are due


cdef struct Product:
    bint purchased
    bint zero_wait
    bint watched         # period ends can cost something or break a rule
    bint irregular       # has demand or adjustments, so stock moves even between deliveries and batches
    double initial
    double holding_cost
    double carry         # what one unit costs for each unit of time that it is there early
    double fixed_flow    # initial stock, demand and the sizes of all movements that no plan changes
    double backlog_cost
    double backlog_price
    double lateness_unit  # the quantity that counts as 1 when overdue demand of several products is added up
    double min_order
    double max_order
    double pack          # 0 if any quantity can be ordered
    int lead
    double* due          # demand up to each period
    double* base         # net stock under the empty plan
    double* late_limit   # the largest backlog allowed
    double* target       # safety stock; 0 where it is not checked
    double* keep         # the net stock that is worth its carrying cost; negative where backlog is cheaper
    Runs received        # fixed deliveries and positive adjustments
    Runs written_off
    Tier* tiers
    int tier_count
    Source* sources      # the recipes that make more of it than they take
    int source_count
    bint perishable
    bint limited         # has a shelf life or a storage limit; only then are `lots` and `exits` filled
    double shelf_life    # this and the next are infinite if there is none
    double max_stock
    double value         # of a unit that expires
    double lasting       # the share of the safety stock that is worth keeping even if it expires unused
    double qc_time       # of what is made
    Runs lots            # the stock at time 0, and the receipts that no plan changes
    int opening_lots     # how many of them are there at time 0
    Runs exits           # demand, and the draws and write-offs that no plan changes
    Sale* sales          # in the order of their points
    int sale_count
    const double* times  # of its points, from 0 on: the ends of periods and, with sales, their due times and deadlines
    const int* period_points  # with sales: the point of each period's end
    int point_count


# An input or output. Batch j, from 0, moves `quantity` at start + offset + j * cycle_time.
# Here and below, offsets are in working time. Only the `delay` of QC, which is part of the offset, goes by the clock.
cdef struct Flow:
    int product
    double offset
    double delay
    double quantity


cdef enum Anchor:
    BEFORE_BATCHES
    FIRST_BATCH
    LAST_BATCH


# Where a pause comes between, a step that `BEGINS` does so after it, and one that `ENDS` before it.
cdef enum Edge:
    BEGINS
    ENDS
    STARTS               # a campaign begins, or the job itself does, which may be in a pause


# A time in a campaign: start + offset, and for the last of n batches also (n - 1) * cycle_time.
cdef struct Moment:
    double offset
    Anchor anchor
    Edge edge


# A campaign of n batches holds `unit` from start + opens to start + closes + n * cycle_time.
cdef struct Use:
    int unit
    double opens
    double closes
    int enters           # the family with which it begins there: see changeovers.py
    int leaves
    const Use* pool      # the uses of which a job takes one in place of this, or NULL
    int pool_size


# A campaign holds `amount` of a resource between two moments.
cdef struct Need:
    int resource
    double amount
    Moment begin
    Moment end


cdef struct Changeover:
    double time
    double cost


# When a campaign or a job holds its units and moves its material.
cdef struct Pattern:
    double cycle_time
    double tail          # without pauses, all is cleaned and released at start + tail + n * cycle_time
    double unbroken      # the length of a batch that no pause may fall into, or 0
    double first_batch   # when the first of those is due
    int min_batches
    int max_batches
    Use* uses
    int use_count
    int bar_count        # so many more uses lie before `uses`. Their shutdowns count, but no job holds their units
    bint has_pools
    Need* needs
    int need_count
    Flow* inputs
    int input_count
    Flow* outputs
    int output_count


cdef struct Rates:
    double setup_time
    double batch_time
    double cleaning_time
    double setup_cost
    double batch_cost
    double cleaning_cost
    double per_campaign  # set-up and cleaning, with their penalties
    double per_batch     # batch cost and penalty
    double material      # price of the raw materials of a batch
    double value_lost    # stock value of the other inputs of a batch, less that of its outputs
    double holding       # what a batch adds to the holding cost per unit of time; may be negative


cdef struct Process:
    Pattern pattern
    Rates rates


cdef struct Stage:
    int process
    double offset


# A process with all its zero-wait partners. The heuristics place recipes, and so never break a zero-wait link.
cdef struct Recipe:
    Pattern pattern
    Stage* stages
    int stage_count
    int main_product     # -1 if it has no output
    double inner_cost    # of the changeovers between its own stages
    double inner_time    # when, on average, they are paid


# Working time, which passes while a set of calendars is open. See clocks.pxd.
cdef struct Clock:
    uint64_t calendars   # one bit for each
    const double* pauses  # the start of each, and then infinity
    const double* worked  # the working time at each, and then infinity
    const double* lost   # the length of all pauses before each, and then of all
    const int* by_time   # for equal slots of the horizon: how many pauses start before it, by the clock and in work
    const int* by_work
    int last_slot
    double slots_per_time


# The campaigns of one recipe that run together. A job without batches does not exist.
cdef struct Job:
    int recipe
    int batches
    double start


cdef inline double total_cost(const Costs* costs) noexcept nogil:
    return (
        costs.production + costs.setup_cleaning + costs.raw_material + costs.stock_change
        + costs.backlog + costs.safety_stock + costs.capital + costs.holding + costs.changeover
    )
