"""Plan again after a disruption. The past and the pins are kept, and as much else as is worth keeping."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import apiplan
from apiplan import InputError, Instance
from apiplan._cli import arguments, saving
from apiplan._cli.console import Console
from apiplan._cli.inputs import notation_of, read_events, read_instance, read_plan
from apiplan._cli.searching import run_search
from apiplan._cli.status import Status
from apiplan._formats.documents import locate_in_events, locate_in_plan
from apiplan._model.notation import Notation
from apiplan._studies.replanning.situation import input_at_fault

SUMMARY = "plan again after a disruption, changing little"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="the plan file that was being followed")
    parser.add_argument("events", metavar="EVENTS", help="the time now and what has happened: as JSON, or as a table")
    arguments.add_search_options(parser)
    parser.add_argument(
        "--instance-out", metavar="FILE", help="save the updated instance, which the new plan belongs to"
    )
    parser.add_argument(
        "--change-price",
        type=arguments.price,
        metavar="MONEY",
        help="for each campaign that changes; 0 plans freely (default: a fifth of an average campaign's cost)",
    )


def run(args: argparse.Namespace, console: Console) -> Status:
    saving.check_replan_outputs(args)
    instance = read_instance(args.instance, args)
    plan, disruption = read_plan(args.plan, instance, args), read_events(args.events, instance, args)
    with _naming_files(args, instance):
        return run_search(
            partial(apiplan.replan, instance, plan, disruption, change_price=args.change_price), instance, args, console
        )


@contextmanager
def _naming_files(args: argparse.Namespace, instance: Instance) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.source is not None:
            raise
        in_plan = input_at_fault(error.faults[0]) == "plan"
        locate, path = (locate_in_plan, args.plan) if in_plan else (locate_in_events, args.events)
        raise locate(error, path, instance, Notation(**notation_of(args))) from None
