"""The public functions that search for plans."""

import threading
from collections.abc import Callable, Generator

from apiplan._model import Instance, Plan
from apiplan._model.result import Result, StopReason
from apiplan._search.options import Options
from apiplan._search.run import Run

Callback = Callable[[Result], object]


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    callback: Callback | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Plan a plant, and return the cheapest feasible plan found or, if there is none, the nearest.

    Args:
        time_limit: Seconds. With neither limit it is 60.
        work_limit: Changes to try. Under this limit alone, the same seed and thread count give the same plan.
        seed: For the random choices.
        threads: The default is the cores that the process may use.
        callback: Called in the calling thread with each better feasible plan.
        cancel: Set this event, from anywhere, to end the search with the best plan so far. Ctrl-C does the same.
    """
    return _finish(Run(instance, None, Options.checked(time_limit, work_limit, seed, threads, cancel)), callback)


def improve(
    instance: Instance,
    plan: Plan,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    callback: Callback | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Search from a given plan, repairing it if need be. The result is never worse. The options are `solve`'s."""
    options = Options.checked(time_limit, work_limit, seed, threads, cancel)
    return _finish(Run(instance, _checked(plan), options), callback)


def solve_iter(
    instance: Instance,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    cancel: threading.Event | None = None,
) -> Generator[Result, None, None]:
    """Like `solve`, but yield each better feasible plan, and last the final result. Closing it ends the search."""
    return _stream(Run(instance, None, Options.checked(time_limit, work_limit, seed, threads, cancel)))


def improve_iter(
    instance: Instance,
    plan: Plan,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    cancel: threading.Event | None = None,
) -> Generator[Result, None, None]:
    """Like `improve`, but yield each better feasible plan, and last the final result. Closing it ends the search."""
    return _stream(Run(instance, _checked(plan), Options.checked(time_limit, work_limit, seed, threads, cancel)))


def _checked(plan: Plan) -> Plan:
    if not isinstance(plan, Plan):
        raise TypeError(f"plan must be a Plan, not {type(plan).__name__}")
    return plan


def _finish(run: Run, callback: Callback | None) -> Result:
    try:
        for result in run.improvements():
            if callback is not None:
                callback(result)
    except KeyboardInterrupt:
        run.stop(StopReason.INTERRUPTED)
    finally:
        run.stop(StopReason.CANCELLED)
    return run.final_result()


def _stream(run: Run) -> Generator[Result, None, None]:
    try:
        yield from run.improvements()
    except KeyboardInterrupt:
        run.stop(StopReason.INTERRUPTED)
    finally:
        run.stop(StopReason.CANCELLED)
    yield run.final_result()
