"""What the commands that search have in common: limits, progress, stopping, saving and the final report."""

import argparse
import math
import time
from collections.abc import Callable
from dataclasses import asdict, replace

from apiplan import (
    DeficitKind,
    Evaluation,
    InputError,
    Instance,
    Outcome,
    Plan,
    ReplanResult,
    Result,
    StopReason,
    evaluate,
)
from apiplan._cli import explaining, saving, wording
from apiplan._cli.console import Console
from apiplan._cli.progress import Progress
from apiplan._cli.signals import stop_requests
from apiplan._cli.status import Status
from apiplan._formats.report.wording import amount_of, money
from apiplan._solve.log import collected_messages
from apiplan._solve.options import DEFAULT_TIME_LIMIT

#: Kept back from the time limit, for the search to wind down, the plan to be written and Python to exit.
FINISHING_SECONDS = 0.15
#: The same for leaving a cluster and unloading Dask.
LEAVING_SECONDS = 0.35

_HEADLINES = {
    Outcome.OPTIMAL: "Optimal plan",
    Outcome.FEASIBLE: "Feasible plan",
    Outcome.INFEASIBLE: "No feasible plan exists. The least late plan",
    Outcome.UNKNOWN: "No feasible plan was found. The least late plan",
}
_ENDINGS = {
    StopReason.TIME_LIMIT: "Stopped at the time limit",
    StopReason.WORK_LIMIT: "Stopped at the work limit",
    StopReason.INTERRUPTED: "Interrupted",
}


def check_arguments(args: argparse.Namespace) -> None:
    if args.max_campaigns is not None and args.method != "exact":
        raise InputError("--max-campaigns needs --method exact")
    if args.output is not None:
        saving.check_output(args.output, args.instance, prints_json=args.json)
    saving.check_search_report(args)


def run_search(
    search: Callable[..., Result],
    instance: Instance,
    args: argparse.Namespace,
    console: Console,
    start: Plan | None = None,
) -> Status:
    """Call `search` with the library's options, then save and describe its result. `start` is the plan to improve."""
    given = None if start is None else evaluate(instance, start)
    limit = DEFAULT_TIME_LIMIT if args.time_limit is None and args.work_limit is None else args.time_limit
    with stop_requests() as stop:
        with Progress(console, args.started, limit) as progress, collected_messages() as messages:
            result = search(
                time_limit=None if limit is None else search_seconds(limit, instance, args),
                work_limit=args.work_limit,
                seed=args.seed,
                threads=args.threads,
                **{name: getattr(args, name) for name in ("method", "bound", "max_campaigns") if name in args},
                callback=progress,
                cancel=stop,
            )
        for message in messages:
            console.warning(message)
        if result.stopped_by is StopReason.CANCELLED:  # only a signal cancels here
            result = replace(result, stopped_by=StopReason.INTERRUPTED)
        failed = args.output is not None and not saving.save(result, args.output, console)
        lost_instance = isinstance(result, ReplanResult) and not save_instance(result, args.instance_out, console)
        if args.json:
            console.json(_as_json(result, _elapsed(args)))
        else:
            console.result(_as_text(result, given, _elapsed(args), console.verbose))
        if args.output is None:
            console.note("The plan was not saved to a file. To save it, add: -o plan.json")
        elif not failed:
            console.note(f"Saved the {'' if result.feasible else 'infeasible '}plan to {args.output}")
        lost_report = args.report is not None and not saving.save_report(result, args.report, start, console)
    return Status.BAD_INPUT if failed or lost_instance or lost_report else Status.of_plan(result.feasible)


def search_seconds(limit: float, instance: Instance, args: argparse.Namespace) -> float:
    """Slow outputs get at most half of what is left: they are of no use without a plan."""
    needed = saving.seconds_needed(instance, args)
    left = max(0.0, limit - _elapsed(args) - FINISHING_SECONDS - LEAVING_SECONDS * bool(getattr(args, "cluster", "")))
    return max(left - needed, left / 2)


def save_instance(result: ReplanResult, path: str | None, console: Console) -> bool:
    if path is None:
        console.note("The new plan belongs to the updated instance. To save that, add: --instance-out updated.json")
    elif saving.save(result.instance, path, console):
        console.note(f"Saved the updated instance to {path}")
    else:
        return False
    return True


def _elapsed(args: argparse.Namespace) -> float:
    started: float = args.started
    return time.monotonic() - started


def _as_json(result: Result, seconds: float) -> dict[str, object]:
    run: dict[str, object] = {"outcome": result.outcome, "stopped_by": result.stopped_by}
    run |= {"seconds": seconds, "work": result.work}
    proofs: dict[str, object] = {}
    if result.lower_bound is not None:
        proofs |= {"lower_bound": _finite(result.lower_bound), "gap": result.gap}
    if result.shortfalls:
        proofs["shortfalls"] = [asdict(shortfall) for shortfall in result.shortfalls]
    if result.exact is not None:
        proofs["exact"] = asdict(result.exact) | {"bound": _finite(result.exact.bound)}
    if result.deficits:
        proofs["deficits"] = [asdict(deficit) for deficit in result.deficits]
    if result.fulfilments:
        proofs["fulfilments"] = [asdict(row) for row in result.fulfilments]
    if isinstance(result, ReplanResult):
        price = {"change_price": result.change_price, "change_cost": result.change_cost}
        run |= price | {"difference": result.difference.to_dict(), "free_changes": result.free_changes}
        run |= {"assumptions": list(map(asdict, result.assumptions)), "surplus": list(map(asdict, result.surplus))}
    return result.evaluation.to_dict() | run | proofs | result.plan.to_dict()


def _finite(number: float) -> float | None:
    """JSON has no infinity."""
    return number if math.isfinite(number) else None


def _as_text(result: Result, given: Evaluation | None, seconds: float, verbose: bool) -> list[str]:
    ending = _ENDINGS.get(result.stopped_by or StopReason.FINISHED, "Finished")
    return [
        f"{_HEADLINES[result.outcome]}: {wording.contents(result.plan)}.",
        *([] if given is None else [_comparison(given, result)]),
        f"{ending} after {seconds:.1f} s and {result.work:,} units of work.",
        *wording.details(result.evaluation, all_violations=verbose),
        *_proofs(result),
        *_changes(result, verbose),
        *explaining.deficits(
            [d for d in result.deficits if verbose or d.kind is not DeficitKind.SAFETY_STOCK],
            result.instance,
            verbose,
        ),
        *explaining.fulfilments(result.fulfilments, result.instance, verbose),
    ]


def _changes(result: Result, verbose: bool) -> list[str]:
    if not isinstance(result, ReplanResult):
        return []
    earlier = result.earlier_instance or result.instance
    summary, *details = explaining.difference(result.difference, earlier, result.instance, verbose)
    price, total = money(result.change_price), money(result.change_cost)
    weighing = f"At {price} for a campaign, the changes were weighed as {total}, which is no part of the cost."
    return [
        "",
        summary,
        *([weighing] if result.change_price else []),
        *explaining.assumptions(result.assumptions, verbose),
        *details,
        *explaining.surplus(result.surplus, verbose),
    ]


def _proofs(result: Result) -> list[str]:
    lines = []
    if result.lower_bound is not None and result.gap is not None:
        lines.append(f"No plan costs less than {money(result.lower_bound)}: the gap is {100 * result.gap:.3f} %.")
    if result.exact is not None:
        lines.append(f"Exact model: {result.exact.message}.")
    if result.shortfalls:
        lines += ["Demand cannot be met:", *(f"  {shortfall.message}" for shortfall in result.shortfalls)]
    return ["", *lines] if lines else []


def _comparison(given: Evaluation, result: Result) -> str:
    before, saved = money(given.total_cost), given.total_cost - result.cost
    if not given.feasible:
        return f"The given plan had {amount_of(len(given.violations), 'violation')} and cost {before}."
    if saved < 0.005:
        return "No plan was found that costs less than the given one."
    return f"It costs {money(saved)} less than the given plan, which cost {before}."
