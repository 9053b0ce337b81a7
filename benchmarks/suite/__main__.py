"""Measures the search against its targets and its peers, on two threads, and prints a Markdown table.

The exit status is 1 if a target is missed or the referee disagrees with the evaluator.
"""

import argparse
import importlib.util
import sys
from pathlib import Path

from benchmarks.runner import Runner, exit_with
from benchmarks.suite import beyond, targets
from benchmarks.suite.plot import plot
from benchmarks.suite.report import HEADING, print_row

ROWS = {
    "small": targets.small,
    "small-long": targets.small_long,
    "industrial": targets.industrial,
    "quick": targets.quick,
    "large": targets.large,
    "threads": targets.threads,
    "tight": beyond.tight,
    "unseen": beyond.unseen,
    "units": beyond.units,
    "budgets": beyond.budgets,
    "shifting": beyond.shifting,
}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.suite", description=__doc__, allow_abbrev=False)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} (default: all)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the industrial runs; needs matplotlib")
    Runner.add_arguments(parser)
    args = parser.parse_args(argv)
    if unknown := [row for row in args.rows if row not in ROWS]:
        parser.error(f"there is no row {unknown[0]!r}; the rows are {', '.join(ROWS)}")
    if args.plot and not importlib.util.find_spec("matplotlib"):
        parser.error("--plot needs matplotlib")
    try:
        run = Runner(args)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    print(HEADING)
    missed = [line for row in args.rows or ROWS for line in print_row(row, ROWS[row](run))]
    if args.plot:
        plot(run, args.plot)
    for fault in dict.fromkeys(run.disagreements):
        print(fault, file=sys.stderr)
    return 1 if missed or run.disagreements else 0


if __name__ == "__main__":
    exit_with(main)
