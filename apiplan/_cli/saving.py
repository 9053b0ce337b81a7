"""Sees to it that what a search has made reaches a file."""

import argparse
import json
import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from apiplan import InputError, Instance, Plan, Result
from apiplan._cli.console import Console
from apiplan._formats.documents import check_target
from apiplan._formats.io.files import check_writable
from apiplan._formats.io.formats import Format, format_of, output_format
from apiplan._formats.report.api import write_result_report
from apiplan._formats.tables.handover import MAX_BATCH_ROWS
from apiplan._formats.tables.schema.all_tables import table_called
from apiplan._studies.handover import expected_line_count

_STDOUT = 1
#: Seconds to write an output: a fixed part, and a part for each cell of products x periods.
_WRITING = {Format.JSON: (0.0, 0.0), Format.FOLDER: (0.02, 3e-6), Format.WORKBOOK: (0.2, 3e-5)}
_REPORTING = (0.1, 5e-6)
#: Seconds to write a row of a plan's batches or of their materials.
_PER_BATCH_ROW = {Format.JSON: 0.0, Format.FOLDER: 3e-5, Format.WORKBOOK: 9e-5}
#: Seconds to explain the sales orders: for each, and at most.
_PER_SALES_ORDER, _EXPLAINING = 5e-4, 0.15
#: What a product's campaigns, orders and recipes add to its periods.
_CELLS_PER_PRODUCT = 50


def check_output(path: str, instance_path: str, *, prints_json: bool) -> None:
    """Refuse, before any time is spent, a path that cannot or must not take the plan."""
    if path == "-":
        raise InputError("-o takes the name of a file; --json prints the plan on stdout")
    check_target(path, "a plan")
    if Path(path).is_file() and _is_same(path, instance_path):
        raise InputError("is the instance file, which the plan would replace", path)
    if prints_json and _is_stdout(path):
        raise InputError("is also stdout, where --json prints the plan already", path)


def check_replan_outputs(args: argparse.Namespace) -> None:
    """The new plan may replace the old one, and the updated instance the old instance."""
    inputs = {kind: path for kind in ("instance", "plan", "events", "forecast") if (path := getattr(args, kind, None))}
    if args.output is not None:
        check_output(args.output, args.instance, prints_json=args.json)
    if args.instance_out is not None:
        if args.instance_out == "-" or (args.json and _is_stdout(args.instance_out)):
            raise InputError("--instance-out takes the name of a file")
        check_target(args.instance_out, "an instance")
        if args.output not in (None, os.devnull) and Path(args.output).resolve() == Path(args.instance_out).resolve():
            raise InputError("is given for both the plan and the instance", args.instance_out)
    for path, own in ((args.output, "plan"), (args.instance_out, "instance")):
        for kind, other in inputs.items():
            if path is not None and kind != own and Path(path).is_file() and _is_same(path, other):
                raise InputError(f"is the {kind} file, which the {own} would replace", path)
    check_search_report(args)


def check_paired_outputs(args: argparse.Namespace) -> None:
    """A roll or a promise replaces neither its plan nor its instance alone, since the other would no longer fit."""
    check_replan_outputs(args)
    if args.output is not None and args.instance_out is None and _is_same(args.output, args.plan):
        raise InputError("would be replaced by a plan that fits only the new instance; add --instance-out", args.plan)
    if args.instance_out is not None and args.output is None and _is_same(args.instance_out, args.instance):
        raise InputError("would be replaced by an instance that fits only the new plan; add -o", args.instance)


def files_of(args: argparse.Namespace) -> dict[str, str | None]:
    """The instances, plans and events that a search reads and writes, by what they hold."""
    names = {"instance": "instance", "plan": "plan", "events": "events", "output": "new plan"}
    names |= {"instance_out": "updated instance", "forecast": "forecast"}
    return {what: getattr(args, name, None) for name, what in names.items()}


def check_search_report(args: argparse.Namespace) -> None:
    if args.report is not None:
        check_report(args.report, files_of(args))
        if args.json and _is_stdout(args.report):
            raise InputError("is also stdout, where --json prints the plan already", args.report)


def check_report(path: str, others: Mapping[str, str | None]) -> None:
    check_writable(path)
    check_distinct(path, "report", others)
    if Path(path).suffix.lower() in (".json", ".xlsx", ".csv", ".pdf"):
        raise InputError("a report is an HTML file; give it a name such as report.html", path)


def check_distinct(path: str, what: str, others: Mapping[str, str | None]) -> None:
    """Refuse an output that would replace another file of the command. `others` are named for what they hold."""
    if path == "-":
        raise InputError(f"the {what} needs the name of a file, not -")
    for kind, other in others.items():
        if other is None or path == os.devnull:
            continue
        if _is_same(path, other) or os.path.realpath(path) == os.path.realpath(other):
            raise InputError(f"is also the {kind}, which the {what} would replace", path)


def check_table(path: str, what: str, others: Mapping[str, str | None]) -> None:
    """Of an output that is one table. Another file may be a folder of CSV files, or one that brings along the rest."""
    if output_format(path) is not Format.FOLDER:
        check_writable(path)
    check_distinct(path, what, others)
    if table_called(Path(path).stem):
        for kind, given in others.items():
            if given is not None:
                folder = Path(given).parent if format_of(given) is Format.CSV else Path(given)
                check_distinct(path, what, {f"name of a table of the {kind}": str(folder / Path(path).name)})


def _is_stdout(path: str) -> bool:
    return path != os.devnull and _is_same(path, _STDOUT)


def _is_same(path: str, other: str | int) -> bool:
    try:
        return os.path.samefile(path, other)  # noqa: PTH121 - Path takes no file descriptor
    except (OSError, ValueError):
        return False


def seconds_needed(instance: Instance, args: argparse.Namespace) -> float:
    """About how much longer the explanations and outputs take than a plain plan in JSON."""
    paths = [path for path in (args.output, getattr(args, "instance_out", None)) if path is not None]
    formats = [format_of(path) for path in paths]
    cells = len(instance.products) * (instance.horizon.periods + _CELLS_PER_PRODUCT)
    costs = [_WRITING[found] for found in formats] + [_REPORTING] * (args.report is not None)
    explaining = min(_EXPLAINING, _PER_SALES_ORDER * len(instance.sales_orders))
    per_row = 0.0 if args.output is None else _PER_BATCH_ROW[format_of(args.output)]
    batches = per_row and per_row * min(MAX_BATCH_ROWS, expected_line_count(instance))
    return explaining + batches + sum(fixed + per_cell * cells for fixed, per_cell in costs)


def save(result: Result | Instance, path: str, console: Console) -> bool:
    """Write the plan or the instance to `path`. Failing that, leave it somewhere else, say where, and return False."""
    try:
        result.write(path)
    except InputError as error:
        console.error(f"{error}\n{_rescue(result)}")
        return False
    return True


def save_report(result: Result, path: str, before: Plan | None, console: Console) -> bool:
    try:
        write_result_report(result, path, before=before)
    except InputError as error:
        console.error(str(error))
        return False
    console.note(f"Saved the report to {path}")
    return True


def _rescue(result: Result | Instance) -> str:
    kind, data = ("instance", result.to_dict()) if isinstance(result, Instance) else ("plan", result.plan.to_dict())
    for folder in (os.curdir, None):
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(prefix=f"apiplan-{kind}-", suffix=".json", dir=folder)
            os.close(descriptor)
            try:
                result.write(name)
            except InputError:
                Path(name).unlink()
            else:
                return f"The {kind} was saved to {name} instead."
    return f"No other file could be written either. The next line is the {kind}.\n{json.dumps(data)}"
