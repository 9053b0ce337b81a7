"""Solves instances one at a time, and prints cost, gap, time to the first feasible plan and peak memory."""

import argparse
import json
import sys
from typing import Any

from benchmarks import catalog
from benchmarks.measurement import Job
from benchmarks.runner import Runner, exit_with
from benchmarks.table import Table

#: For the small TI-HS instances, and for all others.
SHORT_SECONDS, LONG_SECONDS = 5.0, 60.0


def main(argv: list[str] | None = None) -> int:
    """Returns 0 where every plan is feasible and the referee, if there is one, agrees on each."""
    parser = _parser()
    args = parser.parse_args(argv)
    try:
        jobs = [_job(name, seed, args) for name in catalog.select(args.instances) for seed in args.seeds]
        run = Runner(args)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    table, faults = Table(), []
    for job in jobs:
        figures = run(job)
        table.add(job, figures)
        faults += [] if figures.feasible else [f"{job}: no feasible plan"]
    table.close()
    faults += run.disagreements
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


def _job(name: str, seed: int, args: argparse.Namespace) -> Job:
    seconds = args.time_limit
    if seconds is None and args.work_limit is None:
        seconds = SHORT_SECONDS if name.startswith("ti-hs-") else LONG_SECONDS
    options = {"time_limit": seconds, "work_limit": args.work_limit, "threads": args.threads, "seed": seed}
    return Job(name, options | dict(args.option))


def _keyword(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    try:
        return name, json.loads(value)
    except json.JSONDecodeError:
        return name, value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.run", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    groups = ", ".join(catalog.GROUPS)
    add("instances", nargs="*", default=["all"], help=f"groups ({groups}), examples, patterns or files (default: all)")
    limits = f"{SHORT_SECONDS:g} for TI-HS, {LONG_SECONDS:g} for the others"
    add("--time-limit", type=float, metavar="SECONDS", help=f"for each run (default: {limits})")
    add("--work-limit", type=int, metavar="N", help="for each run; its costs then repeat")
    add("--threads", type=int, default=2, metavar="N", help="default: 2")
    add("--seeds", type=int, nargs="+", default=[0], metavar="N", help="one run for each (default: 0)")
    add("--option", type=_keyword, action="append", default=[], metavar="NAME=VALUE", help="a further keyword of solve")
    Runner.add_arguments(parser)
    return parser


if __name__ == "__main__":
    exit_with(main)
