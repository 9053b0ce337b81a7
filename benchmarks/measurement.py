"""One solve, as a rule in a process of its own, so that its time and its peak memory owe nothing to the run before."""

import gc
import json
import logging
import math
import re
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import apiplan
from benchmarks import catalog
from benchmarks.plants.rules import without_rules

ROOT = Path(__file__).resolve().parent.parent
_START = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as child; child.serve(*sys.argv[2:])"


@dataclass(frozen=True)
class Job:
    instance: str
    #: The keyword arguments of `solve`. With `until_feasible`, the first feasible plan ends the run, and with
    #: `until_cost` the first that is no dearer. With `solves`, that many run in a row and the last one counts.
    #: With `repaired`, half of the time goes to a plan that ignores the further rules, and half to its repair.
    options: dict[str, Any]

    @property
    def key(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    def __str__(self) -> str:
        return f"{self.instance}, seed {self.options['seed']}"


@dataclass(frozen=True)
class Measurement:
    """Seconds count from the call of `solve`."""

    feasible: bool
    cost: float
    seconds: float
    work: int
    peak_megabytes: float
    #: The seconds and the cost of each better feasible plan.
    trace: list[list[float]]
    #: The gain and the seconds of each use of the shifting MILP.
    shifts: list[list[float]] = field(default_factory=list)
    #: Whether the method does not take the instance.
    refused: bool = False
    #: Empty where a referee agreed with the evaluator, None where none was asked.
    disagreements: list[str] | None = None

    @property
    def first_feasible(self) -> float:
        return self.trace[0][0] if self.trace else math.inf

    @property
    def pace(self) -> float:
        """Moves a second, by all threads together."""
        return self.work / self.seconds


class MeasurementError(RuntimeError):
    """The measuring process failed."""


def measure(job: Job, folder: Path) -> tuple[Measurement, apiplan.Plan]:
    """Run the job in a new process, which leaves its files in the folder."""
    limit = job.options.get("time_limit")
    timeout = None if limit is None else limit * job.options.get("solves", 1) + 60
    command = [sys.executable, "-c", _START, str(ROOT), job.key, str(folder)]
    try:
        status = subprocess.run(command, check=False, timeout=timeout).returncode
    except subprocess.TimeoutExpired:
        raise MeasurementError(f"{job} was still running a minute after its time limit") from None
    if status:
        raise MeasurementError(f"the run of {job.instance} ended with status {status}")
    figures = json.loads((folder / "figures.json").read_text(encoding="utf-8"))
    return Measurement(**figures), apiplan.Plan.read(folder / "plan.json")


def serve(key: str, folder: str) -> None:
    """The body of the measuring process."""
    shifts = _Shifts()
    figures, plan = measure_here(Job(**json.loads(key)))
    figures = replace(figures, peak_megabytes=_peak_megabytes(), shifts=shifts.seen)
    plan.write(Path(folder, "plan.json"))
    Path(folder, "figures.json").write_text(json.dumps(asdict(figures)), encoding="utf-8")


def measure_here(job: Job) -> tuple[Measurement, apiplan.Plan]:
    """Run the job in this process. That saves starting one, and leaves memory and shifts unmeasured."""
    instance = catalog.load(job.instance)
    options, cancel = dict(job.options), threading.Event()
    enough = options.pop("until_cost", math.inf if options.pop("until_feasible", False) else -math.inf)
    search: Callable[..., apiplan.Result] = _repaired if options.pop("repaired", False) else apiplan.solve
    trace: list[list[float]] = []

    def note(result: apiplan.Result) -> None:
        trace.append([round(time.perf_counter() - began, 4), result.cost])
        if result.cost <= enough:
            cancel.set()

    gc.collect()
    for _ in range(options.pop("solves", 1)):
        trace.clear()
        began = time.perf_counter()
        try:
            result = search(instance, callback=note, cancel=cancel, **options)
        except apiplan.InputError:
            return Measurement(False, 0.0, 0.0, 0, 0.0, [], refused=True), apiplan.Plan()
        if result.stopped_by is apiplan.StopReason.INTERRUPTED:
            sys.exit(130)  # a run that was cut short must not be recorded
    return Measurement(result.feasible, result.cost, time.perf_counter() - began, result.work, 0.0, trace), result.plan


def _repaired(instance: apiplan.Instance, time_limit: float, method: str, **options: Any) -> apiplan.Result:
    unwatched: dict[str, Any] = options | {"callback": None, "method": method}
    blind = apiplan.solve(without_rules(instance), time_limit=time_limit / 2, **unwatched)
    return apiplan.replan(instance, blind.plan, apiplan.Disruption(0), time_limit=time_limit / 2, **options)


class _Shifts(logging.Handler):
    """Reads the library's log."""

    def __init__(self) -> None:
        super().__init__()
        self.seen: list[list[float]] = []
        self.addFilter(logging.Filter("apiplan"))
        logging.getLogger().addHandler(self)
        apiplan.enable_logging()

    def emit(self, record: logging.LogRecord) -> None:
        event = json.loads(record.getMessage())
        if event["event"] == "shifted":
            self.seen.append([event["gain"], event["seconds"]])


def _peak_megabytes() -> float:
    """The peak of this process, plus that of the largest process that it started."""
    own, children = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    if sys.platform == "linux":  # where `ru_maxrss` starts at the peak of the parent
        own = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text(encoding="utf-8"))[0])
    return (own + children) * (1 if sys.platform == "darwin" else 1024) / 1e6
