"""The options of a search, checked."""

import math
import os
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path

DEFAULT_TIME_LIMIT = 60.0
MAX_THREADS = 256
METHODS = ("anneal", "dissertation", "exact")
DEFAULT_METHOD = METHODS[0]


@dataclass(frozen=True)
class Options:
    time_limit: float
    work_limit: int | None
    seed: int
    threads: int
    cancel: threading.Event | None
    method: str
    bound: bool
    max_campaigns: int | Mapping[str, int] | None

    @classmethod
    def checked(
        cls,
        time_limit: float | None = None,
        work_limit: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        cancel: threading.Event | None = None,
        method: str = DEFAULT_METHOD,
        bound: bool = False,
        max_campaigns: int | Mapping[str, int] | None = None,
        **unknown: object,
    ) -> "Options":
        if unknown:
            raise TypeError(f"there is no option {next(iter(unknown))!r}")
        if time_limit is None:
            time_limit = DEFAULT_TIME_LIMIT if work_limit is None else math.inf
        if cancel is not None and not hasattr(cancel, "is_set"):
            raise ValueError(f"cancel must be a threading.Event, not {cancel!r}")
        if method not in METHODS:
            raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
        if max_campaigns is not None and method != "exact":
            raise ValueError('max_campaigns needs the method "exact"')
        if bound not in (True, False):
            raise ValueError(f"bound must be True or False, not {bound!r}")
        threads = usable_cores() if threads is None else checked_whole("threads", threads, 1, MAX_THREADS)
        return cls(
            time_limit=checked_seconds(time_limit),
            work_limit=None if work_limit is None else checked_whole("work_limit", work_limit, 0, 2**63 - 1),
            seed=checked_whole("seed", seed, -(2**63), 2**64 - 1) % 2**64,
            threads=1 if method == "exact" else threads,
            cancel=cancel,
            method=method,
            bound=bool(bound),
            max_campaigns=max_campaigns,
        )

    def work_share(self, thread: int) -> int | None:
        return None if self.work_limit is None else (self.work_limit + self.threads - 1 - thread) // self.threads


def refuse_unknown(function: str, options: Iterable[str], keywords: type) -> None:
    """`keywords` is the TypedDict of the function's options."""
    if unknown := [name for name in options if name not in keywords.__annotations__]:
        raise TypeError(f"{function} has no option {unknown[0]!r}")


def checked_seconds(time_limit: object, name: str = "time_limit") -> float:
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise ValueError(f"{name} must be a number of seconds, 0 or more, not {time_limit!r}")
    return float(time_limit)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _container_quota() or cores, MAX_THREADS)


def _container_quota() -> int | None:
    """The cores that a container's CPU limit pays for, which can be far fewer than it sees."""
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text(encoding="ascii").split()
        return math.ceil(int(quota) / int(period))
    except (OSError, ValueError):
        return None


def checked_whole(name: str, value: object, least: int, most: float = math.inf) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f", {least} or more" if most == math.inf else f" from {least} to {most}"
        raise ValueError(f"{name} must be a whole number{span}, not {value!r}")
    return int(value)
