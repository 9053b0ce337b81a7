"""The sizes and magnitudes beyond which input is refused. docs/model.md lists them for users."""

FORMAT_VERSION = 2
"""The newest file format. A file is written in the oldest format that holds it."""

MAX_FILE_BYTES = 64 * 2**20
MAX_NESTING = 64
MAX_FAULTS = 1_000
"""A file is read no further once it has shown this many faults."""

MAX_PERIODS = 10_000
MAX_PRODUCTS = 20_000
MAX_PROCESSES = 20_000
MAX_UNITS = 2_000
MAX_SHUTDOWNS = 5_000
MAX_CALENDARS = 60
MAX_PAUSES = 1_000_000
"""Inside the horizon, summed over the sets of calendars that the units of one campaign can have."""
MAX_PLAN_PAUSES = 2 * MAX_PAUSES
"""Likewise for the campaigns of a plan, which may choose units outside their pools."""
MAX_CALENDAR_SETS = 1_000
MAX_RESOURCES = 2_000
MAX_SALES_ORDERS = 100_000
MAX_CELLS = 10_000_000
"""For each of products x periods, units x periods, safety-stock tiers x periods and covers x periods."""

MAX_FLOWS = 100
"""Inputs and outputs of one process, together."""
MAX_PROCESS_UNITS = 100
"""Of one process, and of one pool."""
MAX_POOLS = 9
MAX_NEEDS = 100
MAX_TIERS = 100
MAX_ROWS = 1_000_000
"""For any list that has no limit of its own."""
MAX_ID_LENGTH = 1_000
MAX_COSTING_WORK = 200_000
"""Total size of the linear programs that may be solved to derive missing stock values."""

MAX_CHAIN_STAGES = 2_000_000
"""For planning: the stages in the longest zero-wait chain of each process that ends one, summed."""

MAX_EVENTS = 10_000
MAX_SCENARIOS = 1_000
MAX_CAMPAIGNS = 100_000
MAX_BATCHES = 2_000_000
"""For `min_batches`, for one campaign and for a whole plan."""
MAX_TRACED = 2_000_000
"""For a trace: the inputs and outputs of all batches together."""

MAX_INT32 = 2**31 - 1
MAX_NUMBER = 1e15
TOLERANCE = 1e-6
"""Times this close are the same time."""
MIN_DURATION = 1e-5
"""`batch_time`, `cycle_time`, periods and open spans are at least this, to stay clear of the tolerance on times."""
MIN_QUANTITY = 1e-9
