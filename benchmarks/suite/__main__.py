"""Measures the search against its peers, on two threads, and prints a Markdown table.

The exit status is 1 if a target is missed or the referee disagrees with the evaluator.
"""

import argparse
import importlib.util
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from benchmarks.runner import Runner, exit_with
from benchmarks.suite import beyond, rules, targets
from benchmarks.suite.plot import plot
from benchmarks.suite.report import HEADING, Line, print_row

ROWS = {
    "small": targets.small,
    "industrial": targets.industrial,
    "threads": targets.threads,
    "unseen": beyond.unseen,
    "units": beyond.units,
    "budgets": beyond.budgets,
    "shifting": beyond.shifting,
    "rules": rules.variants,
}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.suite", description=__doc__, allow_abbrev=False)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}, psp (default: all)")
    parser.add_argument("--psp", type=Path, metavar="FOLDER", help="pigment sequencing instances, for the row psp")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the industrial runs; needs matplotlib")
    Runner.add_arguments(parser)
    args = parser.parse_args(argv)
    rows: dict[str, Callable[[Runner], Iterable[Line]]] = dict(ROWS)
    if args.psp:
        if not rules.optima_of(args.psp).is_file():
            parser.error(f"there is no file {rules.optima_of(args.psp)}")
        rows["psp"] = partial(rules.pigments, args.psp)
    if unknown := [row for row in args.rows if row not in rows]:
        parser.error(f"there is no row {unknown[0]!r}; the rows are {', '.join(ROWS)} and, with --psp, psp")
    if args.plot and not importlib.util.find_spec("matplotlib"):
        parser.error("--plot needs matplotlib")
    try:
        run = Runner(args)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    print(HEADING)
    missed = [line for row in args.rows or rows for line in print_row(row, rows[row](run))]
    if args.plot:
        plot(run, args.plot)
    for fault in dict.fromkeys(run.disagreements):
        print(fault, file=sys.stderr)
    return 1 if missed or run.disagreements else 0


if __name__ == "__main__":
    exit_with(main)
