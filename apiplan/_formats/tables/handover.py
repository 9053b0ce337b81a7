"""The rows of a hand-over as tables."""

import warnings
from collections.abc import Iterator

from apiplan._formats.tables.cells.cells_out import page_of
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.schema import plan_schema
from apiplan._model import InputWarning, Instance, Plan
from apiplan._studies.handover import batch_line_count, batch_lines, fixed_lines

#: Of the two tables of batches together, in a saved plan. With so many, a workbook is still small enough to be read.
MAX_BATCH_ROWS = 100_000


def handover_pages(instance: Instance, plan: Plan, clock: Clock, *, all_batches: bool) -> Iterator[Page]:
    """Without `all_batches`, the tables of batches give way where they would keep the plan from being saved."""
    if all_batches or (count := batch_line_count(instance, plan)) <= MAX_BATCH_ROWS:
        batches, materials = batch_lines(instance, plan)
        yield page_of(plan_schema.BATCHES, batches, clock)._replace(optional=not all_batches)
        yield page_of(plan_schema.BATCH_MATERIALS, materials, clock)._replace(optional=not all_batches)
    else:
        warn_of_no_batches(f"they would have {count:,} rows, and a saved plan holds {MAX_BATCH_ROWS:,}")
    if fixed := fixed_lines(instance):
        yield page_of(plan_schema.FIXED_ORDERS, fixed, clock)


def warn_of_no_batches(reason: str) -> None:
    message = f"the tables batches and batch_materials are left out, since {reason}"
    warnings.warn(f"{message}; apiplan handover writes them to a folder or to JSON", InputWarning, stacklevel=2)
