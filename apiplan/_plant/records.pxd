# The instance as plain C records. Per-period arrays have the indexes 0 (time 0) to K (the end of the horizon).

cdef extern from *:
    """
    #define APIPLAN_TOLERANCE 1e-6
    """
    # Times this close are the same time.
    const double TOLERANCE "APIPLAN_TOLERANCE"


cdef struct Horizon:
    int periods
    int check_every
    double length        # of one period
    double per_time      # 1 / length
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
    double price
    double min_order
    double max_order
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
    Runs lots            # the initial stock, and the receipts that no plan changes
    Runs exits           # demand, and the draws and write-offs that no plan changes


# An input or output. Batch j, from 0, moves `quantity` at start + offset + j * batch_time.
cdef struct Flow:
    int product
    double offset
    double quantity


# A campaign of n batches holds `unit` from start + opens to start + closes + n * batch_time.
cdef struct Use:
    int unit
    double opens
    double closes
    int enters           # the family with which it begins there: see changeovers.py
    int leaves


cdef struct Changeover:
    double time
    double cost


# When a campaign or a job holds its units and moves its material.
cdef struct Pattern:
    double batch_time
    double tail          # all is cleaned and released at start + tail + n * batch_time
    int min_batches
    int max_batches
    Use* uses
    int use_count
    Flow* inputs
    int input_count
    Flow* outputs
    int output_count


cdef struct Rates:
    double setup_time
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
