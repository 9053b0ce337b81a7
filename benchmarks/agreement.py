"""Checks `evaluate` against an outside referee: on given plans, on damaged copies of them and on random cases."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import apiplan
from benchmarks import referee
from benchmarks.plants import shift_plant
from benchmarks.runner import exit_with
from tests.support.damage import damaged_anywhere
from tests.support.random_cases import damaged, planted_plan, random_instance, random_plan
from tests.support.rules import ruled_case, with_any_rules

Case = tuple[str, apiplan.Instance, apiplan.Plan]  # with a name from which it can be made again


def main(argv: list[str] | None = None) -> int:
    """Returns 0 where the two agree on every plan."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.agreement", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--referee", type=Path, required=True, metavar="SCRIPT", help="takes an instance and a plan, prints a verdict")
    add("--plans", type=Path, metavar="FOLDER", help="plans named after examples, such as ti-1.json")
    add("--copies", type=int, default=150, metavar="N", help="damaged copies of each plan (default: 150)")
    add("--random", type=int, default=150, metavar="N", help="random instances, with several plans each (default: 150)")
    args = parser.parse_args(argv)
    files = sorted(args.plans.glob("*.json")) if args.plans else []
    if args.plans and not files:
        parser.error(f"there is no plan in {args.plans}")
    given = [(file.stem, apiplan.example(file.stem), apiplan.Plan.read(file)) for file in files]
    faults = _check("Given plans", iter(given), args.referee)
    faults += _check("Damaged copies", (copy for case in given for copy in _copies(case, args.copies)), args.referee)
    faults += _check("Random cases", _random_cases(args.random), args.referee)
    faults += _check("Random cases with all rules", _ruled_cases(args.random), args.referee)
    faults += _check("Random cases with shifts, crews and sales", _shift_cases(args.random), args.referee)
    return 1 if faults else 0


def _copies(case: Case, count: int, first_seed: int = 0) -> Iterator[Case]:
    name, instance, plan = case
    for seed in range(first_seed, first_seed + count):
        yield f"{name}, damaged with seed {seed}", instance, damaged(instance, plan, seed)


def _random_cases(count: int) -> Iterator[Case]:
    for seed in range(count):
        instance = random_instance(seed)
        yield f"random instance {seed}, random plan", instance, random_plan(instance, seed)
        if (plan := planted_plan(seed)) is not None:
            case = f"random instance {seed}, planted plan", instance, plan
            yield case
            yield from _copies(case, 3, first_seed=3 * seed)


def _ruled_cases(count: int) -> Iterator[Case]:
    for seed in range(count):
        instance = with_any_rules(random_instance(seed), seed)
        yield f"instance {seed} with any rules, random plan", instance, random_plan(instance, seed)
        if (plan := planted_plan(seed)) is not None:
            yield f"instance {seed} with any rules, planted plan", instance, plan
            ruled, planted = ruled_case(seed)
            case = f"ruled case {seed}", ruled, planted
            yield case
            yield from _copies(case, 3, first_seed=3 * seed)


def _shift_cases(count: int) -> Iterator[Case]:
    for seed in range(count):
        instance, plan = shift_plant(seed)
        yield instance.name, instance, plan
        for copy in range(6 * seed, 6 * seed + 6):
            yield f"{instance.name}, damaged with seed {copy}", instance, damaged_anywhere(instance, plan, copy)


def _check(title: str, cases: Iterator[Case], script: Path) -> int:
    plans = feasible = faults = 0
    broken: Counter[str] = Counter()
    for name, instance, plan in cases:
        evaluation = apiplan.evaluate(instance, plan)
        plans += 1
        feasible += evaluation.feasible
        broken.update({str(violation.rule) for violation in evaluation.violations})
        if found := referee.disagreements(script, instance, plan):
            faults += 1
            print(f"{name}: {'; '.join(found)}", file=sys.stderr)
    rules = ", ".join(f"{rule} {count}" for rule, count in sorted(broken.items())) or "none"
    print(f"{title}: {plans - faults} of {plans} agree. Feasible: {feasible}. Rules broken: {rules}.", flush=True)
    return faults


if __name__ == "__main__":
    exit_with(main)
