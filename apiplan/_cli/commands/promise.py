"""Answer whether an order can be shipped by a date: and if not, how much by then, and when all of it.

No other sales order or demand becomes later or is given up, and the past, the frozen zone and the pins stay.
"""

import argparse

import apiplan
from apiplan import Disruption, Instance, Outcome, Promise, ReplanResult
from apiplan._cli import arguments, explaining, saving
from apiplan._cli.console import Console
from apiplan._cli.inputs import naming_files, read_instance, read_plan
from apiplan._cli.searching import save_instance, search_seconds
from apiplan._cli.signals import stop_requests
from apiplan._cli.status import Status
from apiplan._formats.report.wording import amount_of, money
from apiplan._model.faults import quote
from apiplan._model.horizon import length_text, time_text
from apiplan._studies.promising.api import DEFAULT_TIME_LIMIT

SUMMARY = "answer whether one more order can be shipped by a date"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    arguments.add_instance(parser)
    add("plan", metavar="PLAN", help="the plan file that is being followed")
    add("--product", required=True, metavar="ID", help="the product that the customer asks for")
    add("--quantity", required=True, metavar="Q", help="the quantity that the customer asks for")
    add("--due", required=True, metavar="TIME", help="when it is wanted: a number, or a date such as 2027-06-01")
    add("--now", default=0, metavar="TIME", help="the present time; the plan before it stays (default: 0)")
    add("--frozen-until", default=0, metavar="TIME", help="nothing changes or starts before this (default: now)")
    add("--sales-order", metavar="ID", help="the id of the new order (default: promise-1, or the next free number)")
    add("--customer", default="", metavar="TEXT", help="the customer of the new order")
    add("--partial", action="store_true", help="if not all can be on time, save the plan for the part that can")
    add("--instance-out", metavar="FILE", help="save the instance with the new order, which the new plan belongs to")
    add("--answer", metavar="FILE", help="save the answer: as .xlsx, .csv or .json")
    arguments.add_search_options(parser, DEFAULT_TIME_LIMIT)
    parser.set_defaults(events=None)


def run(args: argparse.Namespace, console: Console) -> Status:
    saving.check_paired_outputs(args)
    if args.answer is not None:
        saving.check_table(args.answer, "answer", saving.files_of(args) | {"report": args.report})
    instance = read_instance(args.instance, args)
    plan = read_plan(args.plan, instance, args)
    times = Disruption(args.now, frozen_until=args.frozen_until, instance=instance)
    with stop_requests() as stop:
        limit = DEFAULT_TIME_LIMIT if args.time_limit is None and args.work_limit is None else args.time_limit
        names = ("product", "quantity", "due", "now", "frozen_until", "sales_order", "customer")
        given = {name: getattr(args, name) for name in (*names, "work_limit", "seed", "threads")}
        seconds = None if limit is None else search_seconds(limit, instance, args)
        with naming_files(args, instance):
            answer = apiplan.promise(instance, plan, **given, time_limit=seconds, cancel=stop)
        chosen = answer.partial if args.partial and not answer.on_time else answer
        chosen = None if chosen is None or chosen.earliest is None else chosen
        is_saved = chosen is None or _save(_result_of(chosen, instance, times), args, console)
        if args.json:
            console.json(answer.to_dict())
        else:
            console.result(_as_text(answer, chosen, instance, console.verbose))
        if args.answer is not None:
            answer.write(args.answer)
            console.note(f"Saved the answer to {args.answer}")
    if not answer.feasible:
        console.warning(f"the given plan is infeasible; to see why, run: apiplan evaluate {args.instance} {args.plan}")
    if chosen is None and (args.output or args.instance_out or args.report):
        console.note("None of the plans that were found ships it, so no plan was saved.")
    return Status.of_plan(chosen is not None and chosen.feasible) if is_saved else Status.BAD_INPUT


def _result_of(answer: Promise, earlier: Instance, times: Disruption) -> ReplanResult:
    """For its files."""
    return ReplanResult(
        instance=answer.instance,
        plan=answer.plan,
        evaluation=answer.evaluation,
        outcome=Outcome.FEASIBLE if answer.feasible else Outcome.UNKNOWN,
        stopped_by=None,
        seconds=0,
        work=0,
        frozen_until=max(times.now, times.frozen_until),
        difference=answer.difference,
        change_price=0,
        earlier_instance=earlier,
    )


def _save(result: ReplanResult, args: argparse.Namespace, console: Console) -> bool:
    saved = [args.output is None or saving.save(result, args.output, console)]
    if args.output is None:
        console.note("To book the order, add: -o new.json --instance-out updated.json")
    elif saved[0]:
        console.note(f"Saved the {'' if result.feasible else 'infeasible '}plan to {args.output}")
    if args.output or args.instance_out:
        saved.append(save_instance(result, args.instance_out, console))
    return all([*saved, args.report is None or saving.save_report(result, args.report, None, console)])


def _as_text(answer: Promise, chosen: Promise | None, earlier: Instance, verbose: bool) -> list[str]:
    order, horizon = answer.sales_order, earlier.horizon
    asked = f"{order.quantity:,.8g} of {quote(order.product)}"
    due = time_text(horizon, order.due, "time ")
    if answer.on_time:
        lines = [f"Yes: {asked} can be shipped at {due}, {_price_of(answer)}."]
    else:
        whole = f"no plan was found that ships it by the horizon's end, {time_text(horizon, horizon.end, 'time ')}"
        if answer.earliest is not None:
            late = length_text(horizon, round(answer.earliest - order.due, 2))
            whole = f"at {time_text(horizon, answer.earliest, 'time ')}, late by {late}, {_price_of(answer)}"
        part = "nothing" if answer.partial is None else f"{answer.quantity_by_due:,.8g}, {_price_of(answer.partial)}"
        lines = [f"No: {asked} cannot be promised for {due}.", f"  All of it: {whole}.", f"  When it is due: {part}."]
        lines += ["", "What stands in the way:", *explaining.causes(answer.causes, verbose)]
    if chosen is not None:
        lines += ["", f"The plan that ships {chosen.sales_order.quantity:,.8g}:"]
        lines += explaining.difference(chosen.difference, earlier, chosen.instance, verbose)
    return lines


def _price_of(answer: Promise) -> str:
    changes = amount_of(answer.difference.changes - len(answer.difference.orders), "campaign")
    return f"for an extra cost of {money(answer.extra_cost or 0)}, with {changes} added or changed"
