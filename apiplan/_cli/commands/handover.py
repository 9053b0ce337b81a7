"""List a plan's batches, purchases and sales orders for an ERP or MES. The exit status is 1 if it is infeasible."""

import argparse

import apiplan
from apiplan import Evaluation, Instance, Plan
from apiplan._cli import arguments, saving, wording
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_plan
from apiplan._cli.status import Status
from apiplan._formats.explanation_wording import tally
from apiplan._formats.handover import write_handover
from apiplan._formats.io.formats import Format, output_format
from apiplan._formats.report.wording import amount_of
from apiplan._model.identity import with_ids
from apiplan._solve.explanation.fulfilments import statuses

SUMMARY = "list a plan's batches, purchases and sales orders for an ERP or MES"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    add = parser.add_argument
    add("plan", metavar="PLAN", help="a plan file")
    add("-o", "--output", metavar="FILE", help="save the rows: as .xlsx, as CSV files in a folder, or as .json")
    arguments.add_json(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    if args.output is not None:
        _check_output(args)
    instance = read_instance(args.instance, args)
    plan = read_plan(args.plan, instance, args)
    evaluation = apiplan.evaluate(instance, plan)
    if args.output is not None:
        write_handover(args.output, instance, plan, evaluation)
    if args.json:
        console.json(apiplan.handover(instance, plan).to_dict())
    else:
        console.result(_as_text(instance, plan, evaluation, args.verbose))
    if unnamed := sum(given != named for given, named in zip(plan.campaigns, with_ids(plan.campaigns), strict=True)):
        console.note(
            f"The plan has {amount_of(unnamed, 'campaign')} without a unique id. Their batches are named by the "
            "order of the campaigns, so give each an id if these names are to last."
        )
    if not evaluation.feasible:
        console.warning("the plan is infeasible, so it cannot be carried out as it stands")
    if args.output is not None:
        console.note(f"Saved the hand-over to {args.output}")
    elif not args.json:
        console.note("The rows were not saved to a file. To save them, add: -o handover.xlsx")
    return Status.of_plan(evaluation.feasible)


def _check_output(args: argparse.Namespace) -> None:
    """Tables hold the plan too, so they may replace it. JSON does not."""
    if output_format(args.output, "a hand-over") is Format.JSON:
        saving.check_distinct(args.output, "hand-over", {"instance": args.instance, "plan": args.plan})
    saving.check_output(args.output, args.instance, prints_json=args.json)


def _as_text(instance: Instance, plan: Plan, evaluation: Evaluation, verbose: bool) -> list[str]:
    lines = [wording.headline(plan, evaluation)]
    if instance.sales_orders:
        lines.append(f"Sales orders: {tally(statuses(instance, plan, evaluation))}.")
    return lines if evaluation.feasible else lines + wording.details(evaluation, all_violations=verbose)
