"""The tables of events and of scenarios."""

from dataclasses import replace

from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.schema.usual_columns import (
    duration,
    number,
    period_column,
    product_column,
    time_column,
)
from apiplan._model.changes import CHANGES, TIMES
from apiplan._model.events import EVENTS

#: Rows of the events table that give a time, and no event.
MOMENTS = ("now", "frozen_until")
EVENT_LIST = Table(
    "events",
    "For apiplan replan: the time now, and what has happened since the plan was made.",
    (
        Column("event", Kind.TEXT, "What the row says. One must be now.", required=True, choices=(*MOMENTS, *EVENTS)),
        time_column(
            "start", "For now, frozen_until, batch_reported and the events that last.", required=False, from_start=True
        ),
        time_column("end", "For batch_reported and the events that last.", required=False, from_start=True),
        Column("unit", Kind.ID, "For unit_down.", refers="units"),
        replace(
            product_column("For sales_order_added, and the events of demand, deliveries and stock."), required=False
        ),
        replace(period_column("For demand_changed and the events of deliveries."), required=False, aliases=()),
        number("quantity", "The period's new demand, or what is ordered, made, shipped, delivered, lost or counted."),
        Column("new_period", Kind.PERIOD, "For delivery_changed: the period in which it now arrives.", from_start=True),
        Column("campaign", Kind.ID, "For the events of batches and campaign_delayed: its id in the plan."),
        number("batches", "For batches_rejected: how many."),
        number("first_batch", "For batches_rejected: counted from 1. Empty: the last ones that have ended."),
        duration("delay", "For campaign_delayed, in time units."),
        Column("sales_order", Kind.ID, "For the events of sales orders: its id.", refers="sales_orders"),
        Column("customer", Kind.TEXT, "For sales_order_added."),
        time_column("due", "For a sales order that is added or changed.", required=False),
        time_column("latest", "For a sales order that is added or changed.", required=False, unbounded=True),
        number("late_cost", "For a sales order that is added or changed."),
        number("lost_cost", "For a sales order that is added or changed."),
        Column("resource", Kind.ID, "For a change of its capacity.", refers="resources"),
        number("capacity", "For capacity_changed: how much there is in all."),
        Column("calendar", Kind.ID, "For a change of its working time.", refers="calendars"),
        time_column("time", "For what is shipped, received, written off or counted.", required=False, from_start=True),
        number("batch", "For batch_reported: its number in the campaign, from 1."),
        Column("rejected", Kind.FLAG, "For batch_reported: yes if all that it gave is lost."),
        Column("unplanned", Kind.FLAG, "For delivery_received: yes if it comes on top of all that was expected."),
        Column("lot", Kind.ID, "For stock_counted: an initial lot or a batch. Empty: all released stock."),
    ),
)

#: A whole process does not fit in a row.
TABLE_CHANGES = {key: cls for key, cls in CHANGES.items() if key != "process_added"}

SCENARIO_LIST = Table(
    "scenarios",
    "For apiplan scenarios: a row for each change. Rows of the same name make one scenario.",
    (
        Column("scenario", Kind.ID, "Its name. Empty for now and frozen_until.", aliases=("name",)),
        Column("change", Kind.TEXT, "What the row says.", required=True, choices=(*TABLE_CHANGES, *MOMENTS)),
        Column("factor", Kind.SHARE, "For the changes that scale: 1.2 or 120 % is a fifth more.", usually_below=10),
        Column("products", Kind.IDS, "For demand_scaled and prices_scaled. Empty: all.", refers="products"),
        Column("first_period", Kind.PERIOD, "For demand_scaled. Empty: the first.", from_start=True),
        Column("last_period", Kind.PERIOD, "For demand_scaled. Empty: the last."),
        Column("processes", Kind.IDS, "For times_scaled. Empty: all.", refers="processes"),
        Column("times", Kind.IDS, f"For times_scaled: any of {', '.join(TIMES)}. Empty: all."),
        Column("unit", Kind.ID, "For unit_added, unit_removed and unit_down.", refers="units"),
        Column("like", Kind.ID, "For unit_added: the unit whose work the new one can do.", refers="units"),
        Column("process", Kind.ID, "For process_removed.", refers="processes"),
        time_column(
            "start",
            "For now, frozen_until, a shutdown, a shift and the events that last.",
            required=False,
            from_start=True,
        ),
        time_column(
            "end", "For shutdown_added, shift_added and the events that last.", required=False, from_start=True
        ),
        time_column(
            "time", "For shutdown_removed: any time in it. Also as in events.", required=False, from_start=True
        ),
        Column("units", Kind.IDS, "For shutdown_added and shutdown_removed. Empty: all.", refers="units"),
        number("amount", "For capacity_added: how much more there is of the resource."),
        *(column for column in EVENT_LIST.columns if column.name not in ("event", "start", "end", "unit", "time")),
    ),
)
