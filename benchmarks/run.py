"""Solves instances one at a time, and prints cost, gap, time to the first feasible plan and peak memory."""

import argparse
import json
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks import catalog, referee
from benchmarks.measurement import Job, Measurement, MeasurementError, measure
from benchmarks.results import Results
from benchmarks.table import Table

#: For the small TI-HS instances, and for all others.
SHORT_SECONDS, LONG_SECONDS = 5.0, 60.0


def main(argv: list[str] | None = None) -> int:
    """Returns 0 where every plan is feasible and the referee, if there is one, agrees on each."""
    parser = _parser()
    args = parser.parse_args(argv)
    if args.referee and not args.referee.is_file():
        parser.error(f"there is no file {args.referee}")
    try:
        jobs = [_job(name, seed, args) for name in catalog.select(args.instances) for seed in args.seeds]
        results = Results(args.results)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    table, faults = Table(), []
    for job in jobs:
        figures = results.get(job)
        if figures is None or (args.referee and figures.disagreements is None):
            figures = _run(job, args.referee)
            results.add(job, figures)
        table.add(job, figures)
        found = (figures.disagreements or []) + ([] if figures.feasible else ["no feasible plan"])
        faults += [f"{job.instance}, seed {job.options['seed']}: {fault}" for fault in found]
    table.close()
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


def _run(job: Job, script: Path | None) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        figures, plan = measure(job, Path(folder))
    if script is None:
        return figures
    return replace(figures, disagreements=referee.disagreements(script, catalog.load(job.instance), plan))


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
    add("--referee", type=Path, metavar="SCRIPT", help="an outside evaluator that also judges each plan")
    add("--results", type=Path, metavar="FILE", help="add each run to this file, and skip the runs that it holds")
    return parser


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (MeasurementError, referee.RefereeError) as failure:
        sys.exit(str(failure))
    except KeyboardInterrupt:
        sys.exit(130)
