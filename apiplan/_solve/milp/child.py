"""Runs HiGHS, through python-mip, in a process of its own, since nothing but a kill stops it promptly.

This is a script and imports nothing of apiplan. It reads pickled tasks from stdin and writes pickled messages to
stdout: ("plan", objective, values) and ("bound", bound) as HiGHS goes, then ("end", status) or, after an error,
("end", "CRASHED", its message). It exits as soon as stdin closes, so it cannot outlive its parent.
"""

import math
import os
import pickle
import queue
import signal
import sys
import threading
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any

Task = dict[str, Any]
Send = Callable[..., None]

_IMPROVING_SOLUTION, _INTERRUPT_CHECK = 4, 6
_HIGHS_API = """
    int Highs_setStringOptionValue(void*, const char*, const char*);
    typedef void (*Callback)(int, const char*, const void*, void*, void*);
    int Highs_setCallback(void*, Callback, void*);
    int Highs_startCallback(void*, int);
    const void* Highs_getCallbackDataOutItem(const void*, const char*);
"""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever the solver prints must not get between the messages
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(tasks,), daemon=True).start()

    def send(*message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    try:
        _prefer_highsbox()
        while True:
            task = tasks.get()
            send("end", (_export if task["export"] else _solve)(_build(task), task, send))
    except Exception as error:
        send("end", "CRASHED", f"{type(error).__name__}: {error}")
        os._exit(1)


def _receive(tasks: "queue.SimpleQueue[Task]") -> None:
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _prefer_highsbox() -> None:
    """python-mip would take the library of highspy, if installed, and fails with some of its versions."""
    import highsbox

    for pattern in ("lib/libhighs.so", "lib/libhighs.dylib", "bin/highs.dll"):
        for library in Path(highsbox.highs_dist_dir()).glob(pattern):
            os.environ.setdefault("PMIP_HIGHS_LIBRARY", str(library))


def _build(task: Task) -> Any:
    import mip

    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    model.threads = 1
    kinds = (mip.CONTINUOUS, mip.INTEGER)
    variables = [
        model.add_var(task["names"].get(index, ""), low, high, cost, kinds[integer])
        for index, (low, high, cost, integer) in enumerate(
            zip(task["low"], task["high"], task["cost"], task["integer"], strict=True)
        )
    ]
    begin = 0
    for end, sense, limit in zip(task["row_ends"], task["senses"], task["limits"], strict=True):
        columns = [variables[index] for index in task["columns"][begin:end]]
        model.add_constr(mip.LinExpr(columns, list(task["factors"][begin:end]), -limit, sense))
        begin = end
    if task["start"] is not None:
        model.start = list(zip(variables, task["start"], strict=True))
    return model


def _export(model: Any, task: Task, _: Send) -> str:
    """CBC would skip a constant in the objective, and the sections of integers under the names that HiGHS gives."""
    model.add_var("constant", 1, 1, task["constant"])
    model.write(task["export"])
    if (path := Path(task["export"])).suffix == ".lp":
        path.write_text(path.read_text().replace("\nbin\n", "\nbinaries\n").replace("\ngen\n", "\ngenerals\n"))
    return "UNKNOWN"


def _solve(model: Any, task: Task, send: Send) -> str:
    import mip

    model.max_mip_gap, model.max_mip_gap_abs = task["relative_gap"], task["absolute_gap"]
    if task["interior_point"]:
        model.lp_method = mip.LP_Method.BARRIER
    is_mip = any(task["integer"])
    _in_use = _reach_highs(model, task["options"], send if is_mip else None)
    status = model.optimize(max_nodes=task["nodes"] or mip.INT_MAX).name
    if status == "OPTIMAL" or (is_mip and status == "FEASIBLE"):
        send("plan", model.objective_value, array("d", [variable.x for variable in model.vars]))
    if is_mip and status in ("OPTIMAL", "FEASIBLE", "NO_SOLUTION_FOUND"):
        send("bound", model.objective_bound)
    elif status == "OPTIMAL":
        send("bound", model.objective_value)
    return status if status in ("OPTIMAL", "INFEASIBLE") else "UNKNOWN"


def _reach_highs(model: Any, options: dict[str, object], send: Send | None) -> object:
    """Sets HiGHS's own options, and passes on each better solution and bound, so that a kill loses nothing.

    python-mip has no way to do either. Nothing else uses its private `_model`, for which its version is pinned.
    """
    import cffi
    import mip.highs

    ffi: Any = cffi.FFI()
    ffi.cdef(_HIGHS_API)
    library, highs = ffi.dlopen(mip.highs.libfile), model.solver._model
    size, best_bound = model.num_cols, -math.inf
    for name, value in options.items():
        if library.Highs_setStringOptionValue(highs, name.encode(), str(value).encode()):
            raise ValueError(f"HiGHS refuses the option {name}")
    if send is None:
        return None

    def item(data: object, name: bytes) -> Any:
        return ffi.cast("double*", library.Highs_getCallbackDataOutItem(data, name))

    def heard(event: int, _text: object, data: object, _reply: object, _user: object) -> None:
        nonlocal best_bound
        if event == _IMPROVING_SOLUTION:
            values = array("d", ffi.unpack(item(data, b"mip_solution"), size))
            send("plan", item(data, b"objective_function_value")[0], values)
        elif (bound := item(data, b"mip_dual_bound")[0]) > best_bound:
            best_bound = bound
            send("bound", bound)

    callback = ffi.callback("Callback", heard)
    library.Highs_setCallback(highs, callback, ffi.NULL)
    for event in (_IMPROVING_SOLUTION, _INTERRUPT_CHECK):
        library.Highs_startCallback(highs, event)
    return callback, library


if __name__ == "__main__":
    main()
