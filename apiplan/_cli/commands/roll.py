"""Move time 0 to the end of a period, and add as many periods at the far end.

Without --events and --forecast the plan stays as it is, and the time limit for any added demand is 5 seconds.
"""

import argparse
from functools import partial

import apiplan
from apiplan._cli import arguments, saving
from apiplan._cli.console import Console
from apiplan._cli.inputs import naming_files, read_events, read_forecast, read_instance, read_plan
from apiplan._cli.searching import run_search
from apiplan._cli.status import Status
from apiplan._model.horizon import time_text
from apiplan._studies.rolling.api import TIME_LIMIT_WITHOUT_NEWS
from apiplan._studies.rolling.origin import Origin

SUMMARY = "move the plan on to the next period, with actuals and a new forecast"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    arguments.add_instance(parser)
    add("plan", metavar="PLAN", help="the plan file that was being followed")
    add("--to", required=True, metavar="TIME", help="the end of a period, as a number or a date such as 2027-02-01")
    add("--events", metavar="FILE", help="the events and actuals: as JSON, or as a table")
    add("--forecast", metavar="FILE", help="new demand by product and period: as JSON, or as a table")
    arguments.add_search_options(parser)
    arguments.add_replan_options(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    saving.check_paired_outputs(args)
    instance = read_instance(args.instance, args)
    origin, plan = Origin(instance.horizon, args.to), read_plan(args.plan, instance, args)
    disruption = None if args.events is None else read_events(args.events, instance, args)
    forecast = None if args.forecast is None else read_forecast(args.forecast, instance, args)
    if all(given is None for given in (args.time_limit, args.work_limit, disruption, forecast)):
        args.time_limit = TIME_LIMIT_WITHOUT_NEWS
    longer = origin.longer_horizon()
    console.note(f"The new horizon runs from {time_text(longer, origin.time)} to {time_text(longer, longer.end)}.")
    search = partial(apiplan.roll, instance, plan, origin.time, disruption=disruption, forecast=forecast)
    with naming_files(args, instance):
        return run_search(partial(search, change_price=args.change_price), instance, args, console)
