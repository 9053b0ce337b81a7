"""Search for the cheapest feasible plan. Ctrl-C ends the search early and keeps the best plan so far."""

import argparse
from functools import partial

import apiplan
from apiplan._cli import arguments
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance
from apiplan._cli.searching import check_arguments, run_search
from apiplan._cli.status import Status
from apiplan._solve.options import DEFAULT_METHOD

SUMMARY = "make a plan"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    arguments.add_search_options(parser)
    arguments.add_method_options(parser)
    arguments.add_cluster(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    check_arguments(args)
    if args.cluster and args.method != DEFAULT_METHOD:
        raise apiplan.InputError(f"--cluster needs --method {DEFAULT_METHOD}")
    instance = read_instance(args.instance, args)
    return run_search(partial(apiplan.solve, instance, cluster=args.cluster), instance, args, console)
