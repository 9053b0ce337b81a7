"""Replans each kind of disruption on TI-1, TI-2a and TI-2b, on two threads, and prints a Markdown table.

The exit status is 1 if a target is missed or the referee disagrees with the evaluator.
"""

import argparse
import math
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

import apiplan
from apiplan import Difference, Disruption, Instance, Plan
from benchmarks import referee
from benchmarks.replanning.disruptions import KINDS, disruption_of
from benchmarks.replanning.pushing import pushed_later
from benchmarks.runner import exit_with

INSTANCES = ("ti-1", "ti-2a", "ti-2b")
THREADS, SECONDS, BASE_SECONDS = 2, 5, 30
#: The most seconds to a feasible plan, and the most per cent of open campaigns changed and of cost above a free replan.
TARGETS = {"first": 0.1, "changed": 15.0, "above": 0.5}


class Row(NamedTuple):
    """Percentages are of the old plan's open campaigns, and of the free replan's cost."""

    first: float
    changed: float
    above: float
    orders: int
    free_changed: float
    pushed_changed: float
    #: Infinite where pushing gives no feasible plan.
    pushed_above: float


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.replanning", description=__doc__, allow_abbrev=False)
    parser.add_argument("--seed", type=int, default=103, help="of the disruptions; nothing was tuned on 103")
    parser.add_argument("--plans", type=Path, metavar="FOLDER", help="keep the good plans here, and use those it has")
    parser.add_argument(
        "--referee", type=Path, metavar="SCRIPT", help="an outside evaluator that also judges each plan"
    )
    args = parser.parse_args(argv)
    print("| instance | disruption | " + " | ".join(name.replace("_", " ") for name in Row._fields) + " |")
    print("| --- " * (2 + len(Row._fields)) + "|")
    rows, faults = [], []
    for number, name in enumerate(INSTANCES):
        instance = apiplan.example(name)
        plan = _good_plan(instance, args.plans and args.plans / f"{name}.json")
        now = round(instance.horizon.end / 5)
        cases = {kind: disruption_of(instance, plan, kind, 10 * args.seed + number) for kind in KINDS}
        for kind, disruption in {"none": Disruption(now, frozen_until=now + 336), **cases}.items():
            row, result = _measure(instance, plan, disruption)
            if args.referee:
                faults += referee.disagreements(args.referee, result.instance, result.plan)
            cells = f"cannot be absorbed: {result.outcome}" if row is None else " | ".join(f"{v:.3g}" for v in row)
            print(f"| {name} | {kind} | {cells} |", flush=True)
            rows += [row] if row and disruption.events else []
    print(f"\nAbsorbed: {len(rows)} of {len(INSTANCES) * len(KINDS)}.")
    for field, values in zip(Row._fields, zip(*rows, strict=True), strict=bool(rows)):
        finite = [value for value in values if value < math.inf] or [math.inf]
        print(f"{field}: median {median(finite):.3g}, worst {max(finite):.3g}, infeasible in {values.count(math.inf)}")
        if misses := sum(value > TARGETS.get(field, math.inf) for value in values):
            faults.append(f"{field} is above {TARGETS[field]} in {misses} cases")
    print(*faults, sep="\n", file=sys.stderr)
    return 1 if faults else 0


def _good_plan(instance: Instance, path: Path | None) -> Plan:
    if path and path.exists():
        return Plan.read(path)
    plan = apiplan.solve(instance, time_limit=BASE_SECONDS, threads=THREADS).plan
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        plan.write(path)
    return plan


def _measure(instance: Instance, plan: Plan, disruption: Disruption) -> tuple[Row | None, apiplan.ReplanResult]:
    """No row where neither the default price nor a free replan gives a feasible plan."""
    steps = list(apiplan.replan_iter(instance, plan, disruption, time_limit=SECONDS, threads=THREADS))
    result, free = (
        steps[-1],
        apiplan.replan(instance, plan, disruption, change_price=0, time_limit=SECONDS, threads=THREADS),
    )
    if not (result.feasible or free.feasible):
        return None, result
    pushed = pushed_later(instance, plan, disruption)
    pushing = apiplan.evaluate(result.instance, pushed)
    open_campaigns = sum(campaign.start >= disruption.frozen_until for campaign in plan.campaigns)

    def changed(difference: Difference) -> float:
        return 100 * (difference.changes - len(difference.orders)) / open_campaigns

    def above(evaluation: apiplan.Evaluation) -> float:
        return (
            100 * (evaluation.total_cost / (free if free.feasible else result).cost - 1)
            if evaluation.feasible
            else math.inf
        )

    row = Row(
        first=steps[0].seconds if result.feasible else math.inf,
        changed=changed(result.difference),
        above=above(result.evaluation),
        orders=len(result.difference.orders),
        free_changed=changed(free.difference),
        pushed_changed=changed(apiplan.diff(instance, plan, pushed, after_instance=result.instance)),
        pushed_above=above(pushing),
    )
    return row, result


if __name__ == "__main__":
    exit_with(main)
