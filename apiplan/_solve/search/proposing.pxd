from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport Move, State

cdef enum:
    MOST_KINDS = 32
    WHEEL = 1024


# What a move has done of late. Each kind has two: for the moves at any job, and for those at a critical one.
cdef struct Tally:
    double gain
    double effort


cdef struct Proposer:
    Move[MOST_KINDS] kinds
    int adding_kinds      # the first kinds need no job, and those that follow up to the second number change the order
    int ordering_kinds
    unsigned char* wheel  # the indices of tallies, each as often as its move should be tried
    Tally* tallies
    Job** focus           # if there are any, moves begin at these jobs
    int focus_count
    double job_stock_cost  # what it costs to hold the output of the last move's job for as long as that runs


# Fills in the kinds of moves, and returns their names.
cdef list offer_moves(Proposer* proposer, const State* state)

# Begins a move. Returns the index of its tally, or -1 if there is nothing to take back.
cdef int propose(Proposer* proposer, State* state) noexcept nogil
