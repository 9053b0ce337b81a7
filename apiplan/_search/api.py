"""The public functions that plan from nothing."""

import threading
from collections.abc import Callable, Generator, Mapping
from typing import TypedDict, Unpack

from apiplan._model import Instance
from apiplan._model.result import Result
from apiplan._search.options import DEFAULT_METHOD, Options
from apiplan._search.solving import Solving

Callback = Callable[[Result], object]


class Keywords(TypedDict, total=False):
    """The options of `solve`."""

    time_limit: float | None
    work_limit: int | None
    seed: int
    threads: int | None
    cancel: threading.Event | None
    method: str
    bound: bool
    max_campaigns: int | Mapping[str, int] | None


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    cancel: threading.Event | None = None,
    method: str = DEFAULT_METHOD,
    bound: bool = False,
    max_campaigns: int | Mapping[str, int] | None = None,
    callback: Callback | None = None,
) -> Result:
    """Plan a plant, and return the cheapest feasible plan found or, if there is none, the nearest.

    Args:
        time_limit: Seconds. With neither limit it is 60.
        work_limit: Changes to try. Under this limit, the same seed and thread count give the same plan.
        seed: For the random choices.
        threads: The default is the cores that the process may use.
        cancel: Set this event, from anywhere, to end the search with the best plan so far. Ctrl-C does the same.
        method: "anneal"; "dissertation", the slower pipeline of Weber (2009); or "exact", for small instances.
        bound: Also compute `Result.lower_bound`, in one more process.
        max_campaigns: For the exact method: the most campaigns of each process, or of those named by id.
        callback: Called in the calling thread with each better feasible plan.
    """
    options = Options.checked(time_limit, work_limit, seed, threads, cancel, method, bound, max_campaigns)
    return Solving(instance, None, options).finish(callback)


def solve_iter(instance: Instance, **options: Unpack[Keywords]) -> Generator[Result, None, None]:
    """Like `solve`, but yield each better feasible plan, and last the final result. Closing it ends the search."""
    return Solving(instance, None, Options.checked(**options)).stream()
