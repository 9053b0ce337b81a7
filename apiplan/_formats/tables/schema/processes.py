"""The tables of processes and of the changeovers between them."""

from dataclasses import replace

from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.schema.usual_columns import (
    PROCESS,
    RESOURCE,
    duration,
    number,
    own_id,
    product_column,
    quantity_column,
    sparse,
    step_column,
    time_column,
    units_column,
)
from apiplan._model.resources import PHASES

PROCESSES = Table(
    "processes",
    "The recipes. A campaign is a set-up, some batches, and a cleaning. A train has a row for each step.",
    (
        own_id("process"),
        step_column(
            "For a train: the name of this step. Each batch goes through the rows of its process in their order."
        ),
        units_column("A campaign occupies all of these, and one unit of each group. Put commas between them."),
        duration("setup_time", "Before the first batch, in time units."),
        duration("batch_time", "Of one batch, in time units.", required=True),
        duration("cleaning_time", "After the last batch, in time units."),
        *sparse(
            duration("cycle_time", "From one batch's start to the next. Empty: batch_time, or a train's longest step."),
            Column("unbroken", Kind.FLAG, "yes if no pause may fall inside a batch."),
        ),
        number("setup_cost", "Per campaign."),
        number("batch_cost", "Per batch, without its inputs."),
        number("cleaning_cost", "Per campaign."),
        number("min_batches", "Per campaign. Empty: 1."),
        number("max_batches", "Per campaign. Empty: no limit."),
        Column("family", Kind.ID, "Its group in the changeovers. Empty: the process is a family of its own."),
        time_column("valid_from", "No campaign starts before this.", required=False, from_start=True),
        time_column("valid_until", "No campaign ends after this.", required=False, from_start=True, unbounded=True),
        number("setup_penalty", "A price on each set-up that is not paid, to express a preference."),
        number("batch_penalty", "The same for each batch."),
        number("cleaning_penalty", "The same for each cleaning."),
    ),
)

UNIT_POOLS = Table(
    "unit_pools",
    "Choices of units that have no name in unit_groups. A campaign takes one unit from each row of its process.",
    (PROCESS, step_column("Needed for a train."), replace(units_column("Put commas between them."), required=True)),
    owned=True,
    sparse=True,
    aliases=("pools",),
)

_FLOW = (product_column(), quantity_column("Per batch."))
INPUTS = Table(
    "inputs",
    "What a batch takes when it starts.",
    (PROCESS, step_column("For a train. Empty: its first step."), *_FLOW),
    owned=True,
)
OUTPUTS = Table(
    "outputs",
    "What a batch gives. The first row of a process is its main product.",
    (PROCESS, step_column("For a train. Empty: its last step."), *_FLOW),
    owned=True,
)

NEEDS = Table(
    "needs",
    "What a campaign holds of a resource.",
    (
        PROCESS,
        step_column("Needed for a train."),
        RESOURCE,
        number("amount", "How much it holds.", required=True),
        Column("during", Kind.TEXT, f"One of {', '.join(PHASES)}. Empty: the whole campaign.", choices=PHASES),
    ),
    owned=True,
    sparse=True,
    aliases=("crew_needs", "resource_needs"),
)

_PAIR = (
    Column(
        "from_family",
        Kind.ID,
        "The family of the campaign before.",
        required=True,
        refers="families",
        aliases=("from", "from_to"),
    ),
    Column("to_family", Kind.ID, "That of the campaign after.", required=True, refers="families", aliases=("to",)),
    units_column("Where the row applies. Empty: on all units."),
)
_CHANGEOVER_TIME = duration("time", "Between the two campaigns, in time units.")
_CHANGEOVER_COST = number("cost", "Per changeover and unit.")
CHANGEOVERS = Table(
    "changeovers",
    "Extra time and cost where one family follows another on a unit.",
    (*_PAIR, _CHANGEOVER_TIME, _CHANGEOVER_COST),
)
MATRICES = tuple(
    Table(
        f"changeover_{column.name}s",
        f"The {column.name} of a changeover from the family of a row to that of a column.",
        (*_PAIR, replace(column, required=True)),
        across=("to_family", column.name),
    )
    for column in (_CHANGEOVER_TIME, _CHANGEOVER_COST)
)
