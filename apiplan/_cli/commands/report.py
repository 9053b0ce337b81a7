"""Write a plan's report: one HTML file that works offline. The exit status is 1 if the plan is infeasible."""

import argparse
import math

import apiplan
from apiplan import InputError, Instance
from apiplan._cli import arguments, saving
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance, read_other_plan, read_plan
from apiplan._cli.signals import stop_requests
from apiplan._cli.status import Status
from apiplan._model.events import check_frozen_zone
from apiplan._model.horizon import dates_of
from apiplan._model.report import Report
from apiplan._model.scalars import Number
from apiplan._solve.explanation.explanation import explain_evaluated

SUMMARY = "show a plan as charts, in one HTML file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    add = parser.add_argument
    add("plan", metavar="PLAN", help="a plan file")
    add("-o", "--output", required=True, metavar="FILE", help="the HTML file to write")
    add("--before", metavar="PLAN", help="an earlier plan, to show what has changed")
    add("--before-instance", metavar="FILE", help="the earlier plan's instance, if a replan has updated it since")
    add("--frozen-until", default="0", metavar="TIME", help="mark the time up to this number or ISO date as frozen")
    add("--now", metavar="TIME", help="the causes take the time before this as past (default: that of --frozen-until)")
    add(
        "--bound", type=arguments.seconds, metavar="SECONDS", help="search this long for a lower bound, to show the gap"
    )


def run(args: argparse.Namespace, console: Console) -> Status:
    if args.before_instance is not None and args.before is None:
        raise InputError("--before-instance needs --before")
    earlier_files = {"earlier plan": args.before, "earlier instance": args.before_instance}
    saving.check_report(args.output, {"instance": args.instance, "plan": args.plan} | earlier_files)
    instance = read_instance(args.instance, args)
    plan = read_plan(args.plan, instance, args)
    earlier = None if args.before_instance is None else read_instance(args.before_instance, args)
    frozen_until, now = _times(args, instance)
    evaluation = apiplan.evaluate(instance, plan)
    apiplan.write_report(
        instance,
        plan,
        args.output,
        before=None
        if args.before is None
        else read_other_plan(args.before, instance, earlier, "--before-instance", args),
        before_instance=earlier,
        frozen_until=frozen_until,
        lower_bound=None if args.bound is None else _bound(instance, args.bound, console),
        deficits=None if now is None else explain_evaluated(instance, plan, evaluation, frozen_until, now),
    )
    feasible = evaluation.feasible
    console.note(f"Saved the report {'' if feasible else 'of an infeasible plan '}to {args.output}")
    return Status.of_plan(feasible)


def _times(args: argparse.Namespace, instance: Instance) -> tuple[float, float | None]:
    """The end of the frozen zone, and now. They are checked here, so that no time is spent on a bound first."""
    report = Report(dates=dates_of(instance.horizon))
    frozen_until = Number(dated="time").read(args.frozen_until, ("--frozen-until",), report) or 0.0
    now = Number(dated="time", optional=True).read(args.now, ("--now",), report)
    report.raise_faults(None)
    check_frozen_zone(now or 0.0, frozen_until, report)
    report.raise_faults(None)
    return max(frozen_until, now or 0.0), now


def _bound(instance: Instance, seconds: float, console: Console) -> float | None:
    with stop_requests() as stop:
        bound = apiplan.lower_bound(instance, time_limit=seconds, cancel=stop)
    if bound == math.inf:
        console.note("No feasible plan exists. To see what is lacking, run: apiplan inspect")
    return bound if math.isfinite(bound) else None
