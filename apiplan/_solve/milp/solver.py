"""Solves programs in a child process, which a stop kills at once."""

import contextlib
import math
import pickle
import queue
import subprocess
import sys
import threading
import warnings
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, Self

from apiplan._children import child_environment
from apiplan._solve.milp.program import Linear, Program

_COMMAND = (sys.executable, "-P", str(Path(__file__).with_name("child.py")))
_POLL = 0.01
_FIELDS = ("low", "high", "cost", "integer", "names", "constant", "row_ends", "columns", "factors", "limits", "senses")


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    #: A limit or a stop came first. There may be values and a bound all the same.
    UNKNOWN = auto()
    #: The solver's process died or could not be started. What it had sent before is kept.
    CRASHED = auto()


@dataclass(frozen=True)
class Solution:
    status: Status = Status.UNKNOWN
    values: Sequence[float] | None = None
    objective: float = math.inf
    #: No solution is cheaper. It holds whatever the status.
    bound: float = -math.inf

    def __getitem__(self, expression: Linear) -> float:
        if self.values is None:
            raise ValueError("the solver found no solution")
        return expression.value(self.values)


class Solver:
    """Keeps one process for a series of programs, and starts another when needed. For one thread, in a `with`."""

    def __init__(self, stopped: Callable[[], bool] = bool) -> None:
        self.stopped = stopped
        #: Why the solver has last crashed, if it has.
        self.failure = ""
        self._child: subprocess.Popen[bytes] | None = None
        self._courier: threading.Thread | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.kill()
            child.wait()
            if self._courier is not None:
                self._courier.join()
            for pipe in filter(None, (child.stdin, child.stdout)):
                with contextlib.suppress(OSError):
                    pipe.close()

    def warn_of_failure(self, outcome: str) -> None:
        if self.failure:
            warnings.warn(f"the solver HiGHS has failed, so {outcome} ({self.failure})", RuntimeWarning, stacklevel=3)

    def solve(
        self,
        program: Program,
        *,
        nodes: int | None = None,
        relative_gap: float = 0.0,
        absolute_gap: float = 1e-6,
        relaxed: bool = False,
        interior_point: bool = False,
        fixed: Iterable[tuple[Linear, float]] = (),
        start: Sequence[float] | None = None,
        options: Mapping[str, bool | int | float | str] | None = None,
        listener: Callable[[Solution], None] | None = None,
    ) -> Solution:
        """Minimises the program. Unless a stop ends it, the same call gives the same solution.

        `fixed` holds single variables at a value. `start` has a value for every variable, such as those of an
        earlier solution. `options` are HiGHS's own. `listener` hears of each better solution and bound.
        """
        if program.contradictory:
            return Solution(Status.INFEASIBLE, bound=math.inf)
        if not program.cost:
            return Solution(Status.OPTIMAL, (), program.constant, program.constant)
        task = {field: getattr(program, field) for field in _FIELDS}
        task.update(low=array("d", program.low), high=array("d", program.high), names={}, export=None, start=start)
        task.update(nodes=nodes, relative_gap=relative_gap, absolute_gap=absolute_gap, interior_point=interior_point)
        task["options"] = dict(options or {})
        if relaxed:
            task["integer"] = bytes(len(program.integer))
        for variable, value in fixed:
            for index in variable.terms:
                task["low"][index] = task["high"][index] = value
        return self._run(task, listener)

    def solve_rounded(self, program: Program, solution: Solution) -> Solution:
        """With the solution's integers rounded and fixed, so that no tolerance is multiplied by a big M."""
        integers = [Linear({index: 1.0}) for index, integer in enumerate(program.integer) if integer]
        return self.solve(program, relaxed=True, fixed=[(each, round(solution[each])) for each in integers])

    def export(self, program: Program, path: Path) -> bool:
        """Writes the program as MPS or LP, by the path's suffix. False if that failed."""
        task = {field: getattr(program, field) for field in _FIELDS} | {"export": str(path), "start": None}
        return self._run(task, None).status is not Status.CRASHED and path.exists()

    def _run(self, task: dict[str, Any], listener: Callable[[Solution], None] | None) -> Solution:
        solution, ended = Solution(), False
        messages: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        if self.stopped():
            return solution
        try:
            child = self._child = self._child or _spawn()
        except OSError as error:
            self.failure = f"its process cannot be started: {error}"
            return Solution(Status.CRASHED)
        self._courier = threading.Thread(target=_exchange, args=(child, task, messages), daemon=True)
        self._courier.start()
        try:
            while not self.stopped():
                try:
                    kind, *content = messages.get(timeout=_POLL)
                except queue.Empty:
                    continue
                if kind == "end":
                    status = Status[content[0]]
                    ended = status is not Status.CRASHED
                    self.failure = self.failure if ended else content[1]
                    return replace(
                        solution, status=status, bound=math.inf if status is Status.INFEASIBLE else solution.bound
                    )
                if kind == "plan":
                    solution = replace(solution, objective=content[0] + task["constant"], values=content[1])
                elif math.isfinite(content[0]):
                    solution = replace(solution, bound=max(solution.bound, content[0] + task["constant"]))
                if listener is not None:
                    listener(solution)
            return solution
        finally:
            if not ended:
                self.close()


def _spawn() -> "subprocess.Popen[bytes]":
    """A new process, never a fork: gRPC does not survive one."""
    return subprocess.Popen(
        _COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=child_environment()
    )


def _exchange(
    child: "subprocess.Popen[bytes]", task: dict[str, Any], messages: "queue.SimpleQueue[tuple[Any, ...]]"
) -> None:
    """Does the blocking reads and writes, so that the caller stays free to stop."""
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        pickle.dump(task, child.stdin)
        child.stdin.flush()
        while (message := pickle.load(child.stdout))[0] != "end":
            messages.put(message)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        message = ("end", Status.CRASHED.name, "its process has died")
    messages.put(message)
