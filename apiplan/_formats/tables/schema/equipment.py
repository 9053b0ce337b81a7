"""The tables of units and resources, and of the times in which they work."""

from dataclasses import replace

from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.schema.usual_columns import (
    RESOURCE,
    also,
    duration,
    number,
    own_id,
    reference,
    shown,
    sparse,
    time_column,
    units_column,
)

_CALENDAR = reference("calendar", "calendars")

CALENDARS = Table(
    "calendars",
    "The hours in which units work. A campaign pauses outside them.",
    (
        own_id("calendar"),
        Column(
            "week",
            Kind.TEXT,
            "Such as Mon 06:00 to Fri 22:00, or Mon-Fri 06:00-22:00, Sat 06:00-14:00. Empty: around the clock.",
            aliases=("open", "hours", "working_hours", "shifts"),
            shorthand=True,
        ),
        *sparse(
            duration("cycle", "In place of a week: the time after which the rows of open_spans repeat.", unbounded=True)
        ),
    ),
    sparse=True,
)

OPEN_SPANS = Table(
    "open_spans",
    "The working time of a calendar that has a cycle in place of a week.",
    (
        _CALENDAR,
        time_column("start", "When work begins in the first cycle.", unbounded=True),
        time_column("end", "When it stops, by the end of that cycle.", unbounded=True),
    ),
    field="open",
    owned=True,
    sparse=True,
)

HOLIDAYS = Table(
    "holidays",
    "Whole days on which work pauses.",
    (
        Column("first_day", Kind.DATE, "A day without work.", required=True, aliases=("date", "day", "from", "start")),
        Column(
            "last_day",
            Kind.DATE,
            "The last day without work. Empty: the first.",
            aliases=("to", "until", "end"),
            is_end=True,
        ),
        Column(
            "calendars", Kind.IDS, "Put commas between them. Empty: all.", refers="calendars", aliases=("calendar",)
        ),
        *sparse(also(shown("name", Kind.TEXT, "For your own notes."), "holiday")),
    ),
    sparse=True,
)

CLOSURES = Table(
    "closures",
    "Other times in which work pauses.",
    (_CALENDAR, time_column("start", "When work stops."), time_column("end", "When it goes on.")),
    field="closed",
    owned=True,
    sparse=True,
)

UNITS = Table(
    "units",
    "The equipment. A unit runs one campaign at a time.",
    (
        own_id("unit"),
        *sparse(
            Column("calendar", Kind.ID, "As in the table calendars. Empty: it never pauses.", refers="calendars"),
            Column("last_family", Kind.ID, "The family that ran on it last, for the first changeover."),
        ),
    ),
)

UNIT_GROUPS = Table(
    "unit_groups",
    "Names for sets of units. A process that names a group takes one of its units.",
    (
        own_id("group", "unit_group"),
        replace(units_column("Put commas between them, or give each a row."), required=True),
    ),
    aliases=("groups",),
)

RESOURCES = Table(
    "resources",
    "Crews, and whatever else campaigns share.",
    (own_id("resource", "crew"), number("capacity", "How much of it there is at a time.", required=True)),
    sparse=True,
    aliases=("crews",),
)

CAPACITY_CHANGES = Table(
    "capacity_changes",
    "Times from which there is more or less of a resource.",
    (
        RESOURCE,
        also(time_column("time", "When the capacity changes."), "from", "date"),
        number("capacity", "How much there is from then on.", required=True),
    ),
    field="changes",
    owned=True,
    sparse=True,
)

SHUTDOWNS = Table(
    "shutdowns",
    "Times in which units cannot be used.",
    (
        time_column("start", "When they stop.", from_start=True),
        time_column("end", "When they can be used again.", from_start=True),
        units_column("Put commas between them. Empty: the whole plant."),
    ),
)
