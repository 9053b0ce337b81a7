"""Repeats the dissertation's table 7.5: its method on the TI-HS instances, beside the published means."""

import argparse
from statistics import fmean

from benchmarks import catalog
from benchmarks.measurement import Job
from benchmarks.runner import Runner, exit_with

_COLUMNS = ("instance", "best known", "best gap %", "mean gap %", "seconds", "published mean gap %", "published s")


def main(argv: list[str] | None = None) -> int:
    """Returns 0 where every plan is feasible and the referee, if there is one, agrees on each."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.dissertation", description=__doc__)
    parser.add_argument("--runs", type=int, default=5, metavar="N", help="for each instance (default: 5)")
    parser.add_argument("--work-limit", type=int, default=1_000_000, metavar="N", help="default: 1000000")
    Runner.add_arguments(parser)
    args = parser.parse_args(argv)
    if args.runs < 1 or args.work_limit < 0:
        parser.error("--runs must be at least 1, and --work-limit at least 0")
    try:
        run = Runner(args)
    except (ValueError, OSError) as error:
        parser.error(str(error))
    options = {"method": "dissertation", "work_limit": args.work_limit, "threads": 1}
    _print_row(*_COLUMNS)
    rows, faults = [], []
    for published in catalog.rows(catalog.DATA / "ti-hs-published.csv"):
        name, best = published["instance"], float(published["best_known"])
        runs = [run(Job(name, options | {"seed": seed}), here=True) for seed in range(args.runs)]
        if not all(figures.feasible for figures in runs):
            faults.append(f"{name}: a run found no feasible plan")
            continue
        gaps = [100 * (figures.cost / best - 1) for figures in runs]
        theirs = 100 * (float(published["thesis_mean"]) / best - 1), float(published["thesis_seconds"])
        rows.append((min(gaps), fmean(gaps), fmean(figures.seconds for figures in runs), *theirs))
        _print_row(name, f"{best:,.1f}", *(f"{value:.2f}" for value in rows[-1]))
    if rows:
        _print_row("mean", "", *(f"{fmean(column):.2f}" for column in zip(*rows, strict=True)))
    for fault in faults + run.disagreements:
        print(fault)
    return 1 if faults or run.disagreements else 0


def _print_row(*cells: str) -> None:
    print("  ".join(cell.rjust(max(10, len(title))) for cell, title in zip(cells, _COLUMNS, strict=True)), flush=True)


if __name__ == "__main__":
    exit_with(main)
