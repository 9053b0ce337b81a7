"""Checks the exact model on seeded tiny instances: against the evaluator, the bound, the heuristics and brute force."""

import argparse
import sys
from collections import Counter

from apiplan._solve.milp.solver import Solver, Status
from tests.milp.brute_force import cheapest, tiniest_case
from tests.milp.tiny_cases import exact, faults, heuristic, no_more, tiny_instance


def main(argv: list[str] | None = None) -> int:
    """Returns 0 where every check holds."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.exactness", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--tiny", type=int, default=50, metavar="N", help="instances with every feature (default: 50)")
    add("--tiniest", type=int, default=300, metavar="N", help="instances for brute force (default: 300)")
    add("--first-seed", type=int, default=0, metavar="N", help="default: 0")
    add("--nodes", type=int, default=200, metavar="N", help="for each tiny instance (default: 200)")
    args = parser.parse_args(argv)
    with Solver() as solver:
        count = _check_tiny(range(args.first_seed, args.first_seed + args.tiny), args.nodes, solver)
        count += _check_tiniest(range(args.first_seed, args.first_seed + args.tiniest), solver)
    return 1 if count else 0


def _check_tiny(seeds: range, nodes: int, solver: Solver) -> int:
    statuses: Counter[Status] = Counter()
    count = 0
    for seed in seeds:
        instance = tiny_instance(seed)
        result = heuristic(instance)
        run = exact(instance, solver, start=result.plan, nodes=nodes)
        statuses[run.status] += 1
        for fault in faults(instance, result, run, solver):
            count += 1
            print(f"tiny instance {seed}: {fault}")
    tally = ", ".join(f"{statuses[status]} {status.name.lower()}" for status in Status)
    print(f"Tiny instances: {tally}; {count} faults")
    return count


def _check_tiniest(seeds: range, solver: Solver) -> int:
    count = feasible = 0
    for seed in seeds:
        instance, limits = tiniest_case(seed)
        run, best = exact(instance, solver, limits), cheapest(instance, limits)
        feasible += run.plan is not None
        if not (run.solved and no_more(best, run.objective) and no_more(run.objective, best)):
            count += 1
            print(f"tiniest instance {seed}: the model has {run.objective} ({run.report}), brute force {best}")
    print(f"Brute force: {len(seeds)} instances, {feasible} feasible; {count} faults")
    return count


if __name__ == "__main__":
    sys.exit(main())
