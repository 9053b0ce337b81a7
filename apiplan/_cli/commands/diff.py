"""Show what has changed from one plan to another: campaigns, orders, shipments, lost and late demand, and costs."""

import argparse

import apiplan
from apiplan._cli import arguments, explaining
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_plan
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
    after_instance = instance if args.after_instance is None else read_instance(args.after_instance, args)
    before, after = read_plan(args.before, instance, args), read_plan(args.after, after_instance, args)
    difference = apiplan.diff(instance, before, after, after_instance=after_instance)
    if args.json:
        console.json(difference.to_dict())
    else:
        console.result(explaining.difference(difference, instance, after_instance, args.verbose))
    return Status.DONE
