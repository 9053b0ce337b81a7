"""Show which batches, deliveries and opening lots feed each shipment, demand and batch, and who suffers if one fails.

The exit status is 1 if the plan is infeasible.
"""

import argparse

import apiplan
from apiplan import InputError
from apiplan._cli import arguments, saving, tracing
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_plan
from apiplan._cli.status import Status
from apiplan._model.trace import SOURCES, USERS

SUMMARY = "show what feeds an order, and who suffers if a batch fails"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    add, ask = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("plan", metavar="PLAN", help="a plan file")
    ask("--upstream", metavar="NAME", help="what feeds this sales order, campaign, batch or demand:PRODUCT/PERIOD")
    ask(
        "--downstream",
        metavar="NAME",
        help="who suffers if this fails: a campaign, a batch (CAMPAIGN/NUMBER), a lot, order:PRODUCT/PERIOD, "
        "fixed_delivery:PRODUCT/PERIOD, receipt:PRODUCT/NUMBER or initial_stock:PRODUCT",
    )
    kinds = [kind.value for kind in dict.fromkeys(USERS + SOURCES)]
    add("--kind", choices=kinds, metavar="KIND", help=f"what NAME is, if two things have that name: {', '.join(kinds)}")
    add("--product", metavar="ID", help="ask about only this input, output or lot of NAME")
    add("-o", "--output", metavar="FILE", help="save the links, or those of the answer: as .xlsx, .csv or .json")
    arguments.add_json(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    if args.upstream is None and args.downstream is None and (args.kind, args.product) != (None, None):
        raise InputError("--kind and --product need --upstream or --downstream")
    if args.output is not None:
        saving.check_table(args.output, "trace", {"instance": args.instance, "plan": args.plan})
    instance = read_instance(args.instance, args)
    found = whole = apiplan.trace(instance, read_plan(args.plan, instance, args))
    if args.upstream is not None:
        found = whole.upstream(args.upstream, args.kind, product=args.product)
    elif args.downstream is not None:
        found = whole.downstream(args.downstream, args.kind, product=args.product)
    if args.output is not None:
        found.write(args.output, instance=instance)
    if args.json:
        console.json(found.to_dict())
    elif args.upstream is not None:
        console.result(tracing.upstream(args.upstream, found, instance.horizon))
    elif args.downstream is not None:
        console.result(tracing.downstream(args.downstream, found, whole, instance.horizon))
    else:
        console.result(tracing.overview(whole, instance.horizon, args.verbose))
    if not whole.feasible:
        console.warning("the plan is infeasible; apiplan evaluate lists the rules that it breaks")
    if args.output is not None:
        console.note(f"Saved the trace to {args.output}")
    return Status.of_plan(whole.feasible)
