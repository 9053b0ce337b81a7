"""Show what has changed from one plan to another: campaigns, orders, shipments, lost and late demand, and costs."""

import argparse

import apiplan
from apiplan._cli import arguments, explaining
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_other_plan, read_plan
from apiplan._cli.status import Status

SUMMARY = "compare two plans"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument("before", metavar="BEFORE", help="a plan file")
    parser.add_argument("after", metavar="AFTER", help="another plan file")
    parser.add_argument("--after-instance", metavar="FILE", help="the instance of AFTER, if a replan has updated it")
    arguments.add_json(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    instance = read_instance(args.instance, args)
    updated = None if args.after_instance is None else read_instance(args.after_instance, args)
    before = read_plan(args.before, instance, args)
    after = read_other_plan(args.after, instance, updated, "--after-instance", args)
    difference = apiplan.diff(instance, before, after, after_instance=updated)
    if args.json:
        console.json(difference.to_dict())
    else:
        console.result(explaining.difference(difference, instance, updated or instance, args.verbose))
    return Status.DONE
