"""Plans one instance with CP-SAT. Prints {"seconds", "cost"} for each better plan, and writes the last.

The exit status is 0 with a feasible plan, 1 without, and 2 for input that cannot be read or is not modelled.
"""

import argparse
import json
import math
import sys
import time
from pathlib import Path

from benchmarks.cpsat import cmo, reading
from benchmarks.cpsat.features import UnsupportedError
from benchmarks.cpsat.plan import Plan
from benchmarks.cpsat.search import Search


def main(argv: list[str] | None = None) -> int:
    """The clock starts after the imports, and before the instance is read."""
    began, parser = time.monotonic(), _parser()
    args = parser.parse_args(argv)
    if not 0 < args.time_limit < math.inf or args.threads < 1:
        parser.error("the time limit and the number of threads must be positive and finite")
    if not args.output.parent.is_dir():
        parser.error(f"there is no folder {args.output.parent}")

    def report(plan: Plan | cmo.Plan) -> None:
        print(json.dumps({"seconds": round(time.monotonic() - began, 4), "cost": plan.cost}), flush=True)

    try:
        instance, deadline = json.loads(args.instance.read_text(encoding="utf-8")), began + args.time_limit
        search = (
            cmo.Search(cmo.Plant(instance), deadline, report)
            if cmo.applies(instance)
            else Search(reading.read(instance), deadline, report)
        )
    except UnsupportedError as error:
        parser.error(f"{args.instance} needs what this peer does not model: {error}")
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        parser.error(f"cannot read {args.instance} as an instance: {type(error).__name__}: {error}")
    best = search.run(args.threads, args.seed)
    if best is None:
        print("no feasible plan found", file=sys.stderr)
        return 1
    args.output.write_text(json.dumps(best.as_json(), indent=1) + "\n", encoding="utf-8")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cpsat", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("instance", type=Path, help="a valid instance, as JSON")
    add("-o", "--output", type=Path, required=True, metavar="PLAN.json")
    add("--time-limit", type=float, default=60.0, metavar="SECONDS", help="covers building the models (default: 60)")
    add("--threads", type=int, default=2, metavar="N", help="default: 2")
    add("--seed", type=int, default=0, metavar="N", help="runs differ even so, as they follow the clock (default: 0)")
    return parser


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
