"""Bounds instances one at a time, and prints each bound beside the plain LP's and the best known cost."""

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

_ROW = "{:<12} {:>16} {:>8} {:>12} {:>14}"


def main(argv: list[str] | None = None) -> int:
    """Returns 0 where each bound lies between the plain LP's and the best known cost."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bounds", description=__doc__)
    parser.add_argument("instances", nargs="*", default=["all"], help="groups, examples, patterns or files")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="default: 5 for TI-HS, else 30")
    args = parser.parse_args(argv)
    try:
        names = catalog.select(args.instances)
    except ValueError as error:
        parser.error(str(error))
    print(_ROW.format("instance", "bound", "seconds", "above LP", "below best"))
    gaps, faults = [], []
    for name in names:
        default = SHORT_SECONDS if name.startswith("ti-hs-") else LONG_SECONDS
        instance, began = catalog.load(name), time.monotonic()
        bound = apiplan.lower_bound(instance, time_limit=default if args.time_limit is None else args.time_limit)
        seconds = time.monotonic() - began
        above, below = _gaps(name, bound)
        print(_ROW.format(name, f"{bound:,.0f}", f"{seconds:.1f}", _percent(above), _percent(below)), flush=True)
        gaps += [] if below is None else [below]
        if above is not None and above < 0:
            faults.append(f"{name}: the bound is below the plain LP's")
        if below is not None and below < -ROUNDING:
            faults.append(f"{name}: the bound is above the best known cost")
    if gaps:
        print(_ROW.format("mean", "", "", "", _percent(statistics.fmean(gaps))))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


def _gaps(name: str, bound: float) -> tuple[float | None, float | None]:
    """The shares by which the bound is above the plain LP's and below the best known cost."""
    reference = catalog.references().get(name)
    if reference is None:
        return None, None
    if reference.prototype_cost is None:
        return None, -reference.gap(bound)
    return reference.gap(bound), 1 - bound / reference.prototype_cost


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.3f} %"


if __name__ == "__main__":
    sys.exit(main())
