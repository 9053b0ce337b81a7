"""Asks seeded questions of the `cmo` plants, with the default limit and with a long one, and prints a Markdown table.

The exit status is 1 if an answer takes too long or the referee disagrees with the evaluator.
"""

import argparse
import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple

import apiplan
from apiplan import Instance, Plan, Promise
from benchmarks import catalog, referee
from benchmarks.runner import exit_with

INSTANCES = ("cmo-small", "cmo-overloaded")
#: The most seconds for an answer, and the work for a solved plan.
TARGET, SOLVING = 2.0, 200_000
#: In hours.
FROZEN_ZONE, DAY = 336, 24


class Figures(NamedTuple):
    #: Until the horizon's end, where there is no date.
    days_late: float
    per_cent_by_due: float
    changed_campaigns: int


class Row(NamedTuple):
    seconds: float
    cpu_seconds: float
    short: Figures
    long: Figures


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.promising", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("instances", nargs="*", default=INSTANCES, help=f"plants that have a witness (default: {' '.join(INSTANCES)})")
    add("--questions", type=int, default=10, metavar="N", help="for each plant and plan (default: 10)")
    add("--long", type=float, default=10, metavar="SECONDS", help="the limit of the long run (default: 10)")
    add("--seed", type=int, default=100, help="of the questions; nothing was tuned on 100")
    add("--referee", type=Path, metavar="SCRIPT", help="an outside evaluator that also judges each plan")
    args = parser.parse_args(argv)
    names = [f"{name.replace('_', ' ')}, default / long" for name in Figures._fields]
    print(f"| instance | plan | question | seconds | CPU seconds | {' | '.join(names)} |\n" + "| --- " * 8 + "|")
    rows, faults = [], []
    for name in args.instances:
        instance = catalog.load(name)
        solved = apiplan.solve(instance, work_limit=SOLVING, threads=1).plan
        for kind, plan in (("witness", catalog.witness(name)), ("solved", solved)):
            for question in _questions(instance, random.Random(f"{args.seed} {name} {kind}"), args.questions):
                row, answers = _measure(instance, plan, question, args.long)
                rows.append(row)
                asked = "{quantity:g} of {product} at {due}, now {now}".format(**question)
                cells = " | ".join(f"{one:.0f} / {other:.0f}" for one, other in zip(row.short, row.long, strict=True))
                print(
                    f"| {name} | {kind} | {asked} | {row.seconds:.2f} | {row.cpu_seconds:.2f} | {cells} |", flush=True
                )
                for answer in answers if args.referee else ():
                    faults += referee.disagreements(args.referee, answer.instance, answer.plan)
    print(f"\nSeconds: median {median(row.seconds for row in rows):.2f}, worst {max(row.seconds for row in rows):.2f}.")
    print("Default:", _summary([row.short for row in rows]))
    print("Long:", _summary([row.long for row in rows]))
    if slow := sum(row.seconds >= TARGET for row in rows):
        faults.append(f"{slow} answers took {TARGET:g} s or more")
    print(*faults, sep="\n", file=sys.stderr)
    return 1 if faults else 0


def _questions(instance: Instance, rng: random.Random, count: int) -> Iterator[dict[str, Any]]:
    """For half as much as an order of the plant up to twice as much, due in two to six months."""
    for _ in range(count):
        like, now = (
            rng.choice(instance.sales_orders),
            rng.choice([0, round(rng.uniform(0, 0.3) * instance.horizon.end)]),
        )
        quantity, due = like.quantity * rng.choice([0.5, 1, 2]), now + DAY * rng.randint(60, 180)
        yield {"product": like.product, "quantity": quantity, "due": due, "now": now, "frozen_until": now + FROZEN_ZONE}


def _measure(instance: Instance, plan: Plan, question: dict[str, Any], long: float) -> tuple[Row, list[Promise]]:
    began, used = time.monotonic(), time.process_time()
    answers = [apiplan.promise(instance, plan, **question)]
    seconds, cpu_seconds = time.monotonic() - began, time.process_time() - used
    answers.append(apiplan.promise(instance, plan, **question, time_limit=long))
    row = Row(seconds, cpu_seconds, *map(_figures, answers))
    return row, answers + [answer.partial for answer in answers if answer.partial]


def _figures(answer: Promise) -> Figures:
    order, time = answer.sales_order, answer.instance.horizon.end if answer.earliest is None else answer.earliest
    changes = answer.difference.changes - len(answer.difference.orders)
    return Figures((time - order.due) / DAY, 100 * answer.quantity_by_due / order.quantity, changes)


def _summary(rows: list[Figures]) -> str:
    late, share, changes = zip(*rows, strict=True)
    return (
        f"{late.count(0)} of {len(rows)} on time, {fmean(late):.0f} days late and {fmean(share):.0f} % by the due date "
        f"on average, and a median of {median(changes):.0f} changed campaigns."
    )


if __name__ == "__main__":
    exit_with(main)
