"""Show an instance's size, its bottlenecks and its manufacturing costs, and what proves that demand cannot be met.

The exit status is 1 if there is such a proof.
"""

import argparse
import time
from dataclasses import asdict

import apiplan
from apiplan import Inspection, UnitLoad
from apiplan._cli import analysing, wording
from apiplan._cli.console import Console
from apiplan._cli.searching import FINISHING_SECONDS
from apiplan._cli.status import Status
from apiplan._formats.report.wording import amount_of, money

SUMMARY = "show bottlenecks, manufacturing costs and shortfalls"

_SHOWN_POOLS = 8
_NOUNS = {"units": "unit", "products": "product", "processes": "process", "periods": "period"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    analysing.add_arguments(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    found = analysing.run_analysis(apiplan.inspect, args)
    if args.json:
        console.json(asdict(found))
    else:
        console.result([*_size(found), *_loads(found, args.verbose), *_costs(found), *_shortfalls(found)])
    if found.unfinished:
        names = ", ".join(name.replace("_", " ") for name in found.unfinished)
        is_late = time.monotonic() - args.started + FINISHING_SECONDS >= args.time_limit
        console.warning(f"not finished: {names}" + ". A longer --time-limit may help" * is_late)
    return Status.INFEASIBLE if found.shortfalls else Status.DONE


def _size(found: Inspection) -> list[str]:
    lines = [", ".join(amount_of(found.size[plural], noun, plural) for plural, noun in _NOUNS.items()) + "."]
    if found.virtual_units:
        lines.append(f"{amount_of(len(found.virtual_units), 'virtual unit')} would keep the same processes apart.")
    return lines


def _loads(found: Inspection, verbose: bool) -> list[str]:
    """Pools that overlap can be many more than the units."""
    lines, pools = [], found.pool_loads if verbose else found.pool_loads[:_SHOWN_POOLS]
    for kind, loads in {"Unit": found.loads, "Resource": found.resource_loads, "Pool": pools}.items():
        if loads:
            lines += ["", *_table([[kind, "Available", "Least", "Full service", "Most"], *map(_load_row, loads)])]
    lines += wording.left_out(len(found.pool_loads) - len(pools))
    heading = "Loads in % of the available time, in long campaigns (and in short ones), the bottleneck first:"
    return ["", heading, *lines[1:]] if lines else []


def _load_row(load: UnitLoad) -> list[str]:
    pairs = [
        (load.least, load.least_in_short_campaigns),
        (load.full_service, load.full_service_in_short_campaigns),
        (load.most, load.most_in_short_campaigns),
    ]
    shares = [
        f"{100 * long / load.available:,.0f} ({100 * short / load.available:,.0f})" if load.available else "-"
        for long, short in pairs
    ]
    return [load.unit, f"{load.available:,.10g}", *shares]


def _costs(found: Inspection) -> list[str]:
    rows = [[name, "open" if cost is None else money(cost)] for name, cost in found.manufacturing_costs.items()]
    return ["", "Minimal manufacturing costs:", *_table([["Product", "Per unit"], *rows])] if rows else []


def _shortfalls(found: Inspection) -> list[str]:
    if found.shortfalls:
        return ["", "No feasible plan exists:", *(f"  {shortfall.message}" for shortfall in found.shortfalls)]
    return [] if "shortfalls" in found.unfinished else ["", "Nothing was found that rules out a feasible plan."]


def _table(rows: list[list[str]]) -> list[str]:
    return [f"  {line}" for line in wording.table(rows)]
