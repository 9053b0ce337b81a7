"""Measures the search against its targets, on two threads, and prints a Markdown table.

By default, work limits stand in for the targets' time limits, on fewer seeds and plants. That takes a few minutes, and
costs repeat, though times do not. The exit status is 1 if a target is missed or the referee disagrees.
"""

import argparse
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from benchmarks.runner import Runner, exit_with
from benchmarks.search import growth, industrial, quality, real_plant
from benchmarks.search.effort import Effort
from benchmarks.suite.report import HEADING, Line, print_row

ROWS: dict[str, Callable[[Effort], Iterable[Line]]] = {
    "loaded": quality.loaded,
    "planted": quality.planted,
    "tight": quality.tight,
    "industrial": industrial.industrial,
    "ti-hs": quality.ti_hs,
    "scaling": growth.scaling,
    "memory": growth.memory,
    "cases": real_plant.cases,
    "shifts": real_plant.shifts,
    "cmo": real_plant.cmo,
    "restated": real_plant.restated,
}
#: The rows that need a folder of instances.
OUTSIDE_ROWS = {"outside": quality.outside, "projects": real_plant.projects}


def main(argv: list[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    rows = dict(ROWS)
    if args.outside:
        if not (args.outside / "best.csv").is_file():
            parser.error(f"there is no file {args.outside / 'best.csv'}")
        rows |= {name: partial(row, args.outside) for name, row in OUTSIDE_ROWS.items()}
    if unknown := [row for row in args.rows if row not in rows]:
        known = f"{', '.join(ROWS)} and, with --outside, {' and '.join(OUTSIDE_ROWS)}"
        parser.error(f"there is no row {unknown[0]!r}; the rows are {known}")
    try:
        effort = Effort(Runner(args), args.timed, args.seeds, args.plants, args.method)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    print(HEADING)
    missed = [line for row in args.rows or rows for line in print_row(row, rows[row](effort))]
    for fault in dict.fromkeys(effort.runner.disagreements):
        print(fault, file=sys.stderr)
    return 1 if missed or effort.runner.disagreements else 0


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, not {text!r}")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"{', '.join([*ROWS, *OUTSIDE_ROWS])} (default: all)")
    add("--timed", action="store_true", help="use the targets' own time limits and counts, which takes an hour")
    add("--seeds", type=_count, metavar="N", help="runs of each plant (default: up to 2, or up to 8 with --timed)")
    add("--plants", type=_count, metavar="N", help="plants of the rows planted, tight, shifts and cmo")
    add(
        "--outside", type=Path, metavar="FOLDER", help="instances and their best.csv, for the rows outside and projects"
    )
    add("--method", metavar="NAME", help="a method of solve other than its default")
    Runner.add_arguments(parser)
    return parser


if __name__ == "__main__":
    exit_with(main)
