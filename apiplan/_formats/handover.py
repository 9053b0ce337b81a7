"""A hand-over in the format that a path stands for."""

import os

from apiplan._formats.io.files import FilePath
from apiplan._formats.io.formats import Format, output_format
from apiplan._formats.io.json_files import write_json
from apiplan._formats.tables.handover import MAX_BATCH_ROWS
from apiplan._formats.tables.plans import plan_pages
from apiplan._formats.tables.schema.plan_schema import PLAN_TABLES
from apiplan._formats.tables.storage import write_tables
from apiplan._model import Evaluation, InputError, Instance, Plan
from apiplan._studies.handover import batch_line_count, handover


def write_handover(path: FilePath, instance: Instance, plan: Plan, evaluation: Evaluation) -> None:
    """A workbook or a folder gets all the tables of the plan, and never lacks those of its batches."""
    found = output_format(path, "a hand-over")
    if found is Format.JSON:
        write_json(path, handover(instance, plan).to_dict())
        return
    if found is Format.WORKBOOK and (count := batch_line_count(instance, plan)) > MAX_BATCH_ROWS:
        reason = f"the batches and their materials have {count:,} rows, and a workbook holds {MAX_BATCH_ROWS:,} of them"
        raise InputError(f"cannot be written: {reason}; write JSON or a folder instead", os.fspath(path))
    write_tables(path, plan_pages(plan, evaluation, instance, all_batches=True), PLAN_TABLES)
