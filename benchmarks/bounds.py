"""Bounds instances one at a time, and prints each bound beside the best known cost."""

import argparse
import statistics
import sys
import time

import apiplan
from benchmarks import catalog

#: For the small TI-HS instances, and for all others.
SHORT_SECONDS, LONG_SECONDS = 5.0, 30.0
#: The published TI-HS costs rest on data that were printed rounded.
ROUNDING = 0.0005

_ROW = "{:<12} {:>16} {:>8} {:>14}"


def main(argv: list[str] | None = None) -> int:
    """Returns 0 where no bound is above the best known cost."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bounds", description=__doc__)
    parser.add_argument("instances", nargs="*", default=["all"], help="groups, examples, patterns or files")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="default: 5 for TI-HS, else 30")
    args = parser.parse_args(argv)
    try:
        names = catalog.select(args.instances)
    except ValueError as error:
        parser.error(str(error))
    print(_ROW.format("instance", "bound", "seconds", "below best"))
    gaps, faults = [], []
    for name in names:
        default = SHORT_SECONDS if name.startswith("ti-hs-") else LONG_SECONDS
        instance, began = catalog.load(name), time.monotonic()
        bound = apiplan.lower_bound(instance, time_limit=default if args.time_limit is None else args.time_limit)
        seconds = time.monotonic() - began
        below = -catalog.gap(name, bound) / 100 if name in catalog.best_costs() else None
        print(_ROW.format(name, f"{bound:,.0f}", f"{seconds:.1f}", _percent(below)), flush=True)
        gaps += [] if below is None else [below]
        if below is not None and below < -ROUNDING:
            faults.append(f"{name}: the bound is above the best known cost")
    if gaps:
        print(_ROW.format("mean", "", "", _percent(statistics.fmean(gaps))))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.3f} %"


if __name__ == "__main__":
    sys.exit(main())
