"""List what a plan serves late or never, the safety stock that it lacks and its sales orders, with the causes."""

import argparse
from dataclasses import asdict

import apiplan
from apiplan._cli import arguments, explaining
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_plan
from apiplan._cli.status import Status

SUMMARY = "show what a plan leaves short, and why"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan file")
    arguments.add_json(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    instance = read_instance(args.instance, args)
    explanation = apiplan.explain(instance, read_plan(args.plan, instance, args))
    if args.json:
        console.json({"deficits": [*map(asdict, explanation)], "fulfilments": [*map(asdict, explanation.fulfilments)]})
    else:
        deficits = explaining.deficits(explanation, instance, args.verbose)[1:]
        orders = explaining.fulfilments(explanation.fulfilments, instance, args.verbose)
        console.result([*(deficits or ["No demand is late, and no safety stock is missing."]), *orders])
    return Status.DONE
