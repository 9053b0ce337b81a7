"""Plan again after a disruption. The past and the pins are kept, and as much else as is worth keeping."""

import argparse
from functools import partial

import apiplan
from apiplan._cli import arguments, saving
from apiplan._cli.console import Console
from apiplan._cli.inputs import naming_files, read_events, read_instance, read_plan
from apiplan._cli.searching import run_search
from apiplan._cli.status import Status

SUMMARY = "plan again after a disruption, changing little"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="the plan file that was being followed")
    parser.add_argument("events", metavar="EVENTS", help="the time now and what has happened: as JSON, or as a table")
    arguments.add_search_options(parser)
    arguments.add_replan_options(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    saving.check_replan_outputs(args)
    instance = read_instance(args.instance, args)
    plan, disruption = read_plan(args.plan, instance, args), read_events(args.events, instance, args)
    with naming_files(args, instance):
        return run_search(
            partial(apiplan.replan, instance, plan, disruption, change_price=args.change_price), instance, args, console
        )
