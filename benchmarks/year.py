"""Runs a plant month by month, with seeded mishaps, and prints a Markdown table.

Each month has three steps: a replan with the actuals, a roll, and a replan with new orders and demand. Each step reads
the files that the one before has saved. Where a mishap makes a firm order miss its latest date, the customer agrees to
an extension, which is one more event. The exit status is 1 if a plan is infeasible, the referee disagrees with the
evaluator, or the roll of a feasible plan changes any stock.
"""

import argparse
import json
import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import apiplan
from apiplan import (
    BatchReported,
    DeliveryChanged,
    DemandChanged,
    Disruption,
    Evaluation,
    Instance,
    Plan,
    ReplanResult,
    Result,
    Rule,
    SalesOrderAdded,
    SalesOrderChanged,
)
from apiplan._check.arrays import Floats
from apiplan._model.events import Event
from apiplan._model.horizon import periods_of
from benchmarks import catalog, referee
from benchmarks.runner import exit_with

#: The chances that a batch fails and that its yield is low. Each month has at least one of each.
FAILURE, LOW_YIELD = 0.03, 0.2
NEW_ORDERS = 3
#: The frozen zone, as a share of a period.
FROZEN = 0.25


class Month(NamedTuple):
    events: list[Event]
    #: After the actuals, the roll and the new orders.
    steps: tuple[ReplanResult, ReplanResult, ReplanResult]

    @property
    def stock_error(self) -> float:
        """The most by which the roll has changed a product's stock, with what has expired, at the end of a period.

        What the campaigns and orders that the roll has changed bear on is left out.
        """
        reported, rolled = self.steps[:2]
        changes, processes = rolled.difference, {process.id: process for process in rolled.instance.processes}
        campaigns = [*changes.added, *changes.removed, *(row.after for row in changes.changed)]
        touched = {f.product for c in campaigns for f in processes[c.process].inputs + processes[c.process].outputs}
        touched |= {row.product for row in changes.orders + changes.lost_demand}
        old, new = _kept(reported.evaluation, slice(1, None)), _kept(rolled.evaluation, slice(-1))
        return max(float(np.abs(old[name] - new[name]).max()) for name in old.keys() - touched)


def _kept(evaluation: Evaluation, periods: slice) -> dict[str, Floats]:
    kept = evaluation.stock[:, periods] + evaluation.expired[:, periods].cumsum(axis=1)
    return dict(zip(evaluation.product_ids, kept, strict=True))


def simulate(first: Instance, months: int, seed: int, **limits: Any) -> Iterator[Month]:
    rng, options = random.Random(seed), {"seed": seed, **limits}
    instance, plan = _saved(apiplan.solve(first, **options))
    for month in range(months):
        end, frozen = periods_of(instance.horizon).end_of(1), FROZEN * instance.horizon.period_length
        events = list(_actuals(instance, plan, end, rng))
        reported = apiplan.replan(instance, plan, Disruption(end, events, frozen_until=end + frozen), **options)
        if any(violation.rule is Rule.STORAGE for violation in reported.evaluation.violations):
            # What a cut campaign has not used can leave a frozen one no room, and only its planner may unfreeze it.
            reported = apiplan.replan(instance, plan, Disruption(end, events), **options)
        if extensions := list(_extensions(reported)):
            reported = apiplan.replan(
                *_saved(reported), Disruption(end, extensions, frozen_until=end + frozen), **options
            )
        rolled = apiplan.roll(*_saved(reported), end, **options)
        instance, plan = _saved(rolled)
        news = list(_news(first, instance, month, rng))
        replanned = apiplan.replan(instance, plan, Disruption(0, news, frozen_until=frozen), **options)
        yield Month(events + extensions + news, (reported, rolled, replanned))
        instance, plan = _saved(replanned)


def _saved(result: Result) -> tuple[Instance, Plan]:
    instance, plan = (json.loads(json.dumps(each.to_dict())) for each in (result.instance, result.plan))
    return Instance.from_dict(instance), Plan.from_dict(plan)


def _actuals(instance: Instance, plan: Plan, now: float, rng: random.Random) -> Iterator[Event]:
    rows = apiplan.handover(instance, plan)
    ended = [row for row in rows.batches if row.end <= now and row.quantity]
    for place, row in enumerate(rng.sample(ended, len(ended))):
        campaign, _, number = row.batch.rpartition("/")
        if place == 0 or (place > 1 and rng.random() < FAILURE):
            yield BatchReported(campaign, int(number), rejected=True)
        elif place == 1 or rng.random() < LOW_YIELD:
            yield BatchReported(campaign, int(number), quantity=round((row.quantity or 0) * rng.uniform(0.8, 0.98), 1))
    if placed := [row for row in rows.orders + rows.fixed_orders if (row.order_by or 0) <= now and row.period <= 2]:
        late = rng.choice(placed)
        yield DeliveryChanged(late.product, late.period, new_period=late.period + 1)


def _extensions(result: Result) -> Iterator[Event]:
    for violation in result.evaluation.violations:
        if violation.rule is Rule.SHIPMENT and violation.sales_order:
            latest = (violation.time or 0) + result.instance.horizon.period_length
            yield SalesOrderChanged(violation.sales_order, latest=latest)


def _news(first: Instance, instance: Instance, month: int, rng: random.Random) -> Iterator[Event]:
    """Orders like those of the first year, and the demand of its last period."""
    horizon = instance.horizon
    for number, like in enumerate(rng.sample(first.sales_orders, NEW_ORDERS)):
        due = round(rng.uniform(0.5, 1) * horizon.end)
        yield SalesOrderAdded(
            f"new-{month + 1}-{number + 1}",
            like.product,
            like.quantity,
            due,
            latest=None if like.latest is None else due + like.latest - like.due,
            late_cost=like.late_cost,
            lost_cost=like.lost_cost,
        )
    for product in first.products:
        if usual := [row.quantity for row in product.demand if row.period == horizon.periods - 1]:
            yield DemandChanged(product.id, horizon.periods, round(sum(usual) * rng.uniform(0.8, 1.2)))


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.year", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("instance", nargs="?", default="cmo-small", help="a plant with sales orders (default: cmo-small)")
    add("--months", type=int, default=12)
    add("--seed", type=int, default=1)
    add("--work-limit", type=int, default=100_000, metavar="MOVES", help="of each step (default: 100,000)")
    add("--referee", type=Path, metavar="SCRIPT", help="an outside evaluator that also judges each plan")
    args = parser.parse_args(argv)
    print(
        "| month | events | extensions | assumptions | changes | campaigns | cost | instance, kB | seconds |\n"
        + "| --- " * 9
        + "|"
    )
    faults, began = [], time.monotonic()
    months = simulate(catalog.load(args.instance), args.months, args.seed, work_limit=args.work_limit, threads=1)
    for number, month in enumerate(months, 1):
        last, seconds = month.steps[-1], time.monotonic() - began
        assumptions = sum(len(step.assumptions) for step in month.steps)
        changes = sum(step.difference.changes - len(step.difference.orders) for step in month.steps)
        extensions = sum(isinstance(event, SalesOrderChanged) for event in month.events)
        cells = number, len(month.events), extensions, assumptions, changes, len(last.plan.campaigns), last.cost
        size = len(json.dumps(last.instance.to_dict())) / 1000
        print("|", " | ".join(f"{cell:,.0f}" for cell in (*cells, size, seconds)), "|", flush=True)
        found = [f"a roll has changed a stock by {month.stock_error:g}"] * (
            month.steps[0].feasible and month.stock_error > 1e-6
        )
        for step in month.steps:
            found += [violation.message for violation in step.evaluation.violations]
            found += referee.disagreements(args.referee, step.instance, step.plan) if args.referee else ()
        faults += [f"month {number}: {fault}" for fault in found]
        began = time.monotonic()
    print(*faults, sep="\n", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    exit_with(main)
