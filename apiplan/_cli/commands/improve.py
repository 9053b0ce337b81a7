"""Search on from a given plan, repairing it if it is infeasible. The result is never worse than that plan."""

import argparse
from functools import partial

import apiplan
from apiplan._cli import arguments
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_plan
from apiplan._cli.searching import check_arguments, run_search
from apiplan._cli.status import Status

SUMMARY = "make a plan cheaper, or repair it"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="the plan file to start from")
    arguments.add_search_options(parser)
    arguments.add_method_options(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    check_arguments(args)
    instance = read_instance(args.instance, args)
    plan = read_plan(args.plan, instance, args)
    return run_search(partial(apiplan.improve, instance, plan), instance, args, console, start=plan)
