"""Plan the plant under each of a file's what-if scenarios, and compare them. Run it again to go on after a stop."""

import argparse
from itertools import count
from pathlib import Path

import apiplan
from apiplan import Comparison, InputError, ScenarioResult, Study
from apiplan._cli import arguments, saving, wording
from apiplan._cli.console import Console
from apiplan._cli.inputs import notation_of, read_instance, read_plan
from apiplan._cli.signals import stop_requests
from apiplan._cli.status import Status
from apiplan._formats.report import comparison_wording
from apiplan._model.faults import quote
from apiplan._solve.options import MAX_THREADS
from apiplan._studies.scenarios.api import DEFAULT_SECONDS, DEFAULT_SEEDS, MAX_SEEDS

SUMMARY = "compare what-if scenarios"
TABLE, REPORT = "comparison.csv", "comparison.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    add, whole = parser.add_argument, arguments.whole
    add("scenarios", metavar="SCENARIOS", help="the scenarios: as JSON, or as a table")
    add("-o", "--output", metavar="FOLDER", required=True, help=f"where to save {TABLE}, {REPORT} and the plans")
    add("--plan", metavar="FILE", help="the plan that all runs start from (default: one is made for each seed)")
    add(
        "--seeds",
        type=whole(1, MAX_SEEDS),
        default=DEFAULT_SEEDS,
        metavar="N",
        help=f"how often to solve each scenario (default: {DEFAULT_SEEDS})",
    )
    arguments.add_seed(parser)
    seconds_help = f"the time for each run (default: {DEFAULT_SECONDS:g}, or none with --work-per-run)"
    add("--time-per-run", type=arguments.seconds, metavar="SECONDS", help=seconds_help)
    add(
        "--work-per-run",
        type=whole(0, 2**63 - 1),
        metavar="N",
        help="stop each run after trying this many changes, so that results repeat",
    )
    add("--threads", type=whole(1, MAX_THREADS), default=1, metavar="N", help="the threads of each run (default: 1)")
    arguments.add_cluster(parser)
    arguments.add_json(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    instance = read_instance(args.instance, args)
    study = Study.read(args.scenarios, instance=instance, **notation_of(args))
    plan = None if args.plan is None else read_plan(args.plan, instance, args)
    if plan is None and (study.now or study.frozen_until):
        raise InputError("now and frozen_until need --plan, the plan that is being followed", args.scenarios)
    if not args.output:
        raise InputError("-o takes the name of a folder")
    table, report, ended = Path(args.output, TABLE), Path(args.output, REPORT), count(1)
    saving.check_distinct(str(table), "comparison", {"scenarios file": args.scenarios, "plan": args.plan})

    def tell(result: ScenarioResult) -> None:
        place = f"{next(ended)} of {len(study.scenarios) + 1}"
        if result.error:
            console.error(f"scenario {quote(result.name)}: {result.error}")
        else:
            console.note(f"{place}  {quote(result.name)}: {comparison_wording.remark(result) or 'feasible'}")

    options = {name: getattr(args, name) for name in ("seeds", "seed", "time_per_run", "work_per_run", "threads")}
    with stop_requests() as stop:
        comparison = apiplan.solve_scenarios(
            instance, study, plan=plan, folder=args.output, cluster=args.cluster, cancel=stop, callback=tell, **options
        )
        if args.json:
            console.json(comparison.to_dict())
        else:
            console.result(_as_text(comparison))
        comparison.write(table)
        comparison.write_report(report)
    console.note(f"Saved {TABLE}, {REPORT} and the plans to {args.output}")
    if not comparison.complete:
        console.note("Interrupted. Run the same command again to do the rest.")
        return Status.INTERRUPTED
    if any(result.error for result in comparison.results):
        return Status.BAD_INPUT
    return Status.of_plan(all(result.feasible for result in comparison.results))


def _as_text(comparison: Comparison) -> list[str]:
    rows = [[column.title for column in comparison_wording.COLUMNS], *map(comparison_wording.cells, comparison.results)]
    return wording.table(rows, [column.numeric for column in comparison_wording.COLUMNS])
