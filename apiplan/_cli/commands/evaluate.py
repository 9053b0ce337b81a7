"""Check a plan against every rule, and add up its costs. The exit status is 1 if it is infeasible."""

import argparse

import apiplan
from apiplan._cli import arguments, wording
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_plan
from apiplan._cli.status import Status

SUMMARY = "check a plan and show its costs"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan file")
    arguments.add_json(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    instance = read_instance(args.instance, args)
    plan = read_plan(args.plan, instance, args)
    evaluation = apiplan.evaluate(instance, plan)
    if args.json:
        console.json(evaluation.to_dict())
    else:
        console.result([wording.headline(plan, evaluation), *wording.details(evaluation, all_violations=args.verbose)])
    return Status.of_plan(evaluation.feasible)
