"""Measures a real server on loopback with TI-2a, and prints a Markdown table. It needs the test extra.

The exit status is 1 if a target is missed.
"""

import argparse
from pathlib import Path

from benchmarks.runner import exit_with
from benchmarks.service import crowd, single
from benchmarks.suite.report import HEADING, print_row
from tests.support.servers import Server

ROWS = {
    "reflection": single.reflection,
    "delays": single.delays,
    "evaluation": single.evaluation,
    "cost": single.cost,
    "crowd": crowd.crowd,
}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.service", description=__doc__, allow_abbrev=False)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} (default: all)")
    parser.add_argument("--referee", type=Path, metavar="SCRIPT", help="an outside evaluator for the row 'reflection'")
    args = parser.parse_args(argv)
    if unknown := [row for row in args.rows if row not in ROWS]:
        parser.error(f"there is no row {unknown[0]!r}; the rows are {', '.join(ROWS)}")
    print(HEADING)
    missed = []
    for row in args.rows or ROWS:
        with Server("--max-threads", 2) as server:
            missed += print_row(row, ROWS[row](server, args))
    return 1 if missed else 0


if __name__ == "__main__":
    exit_with(main)
