"""Writes the exact model to a file that other solvers read."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from apiplan._formats.io.files import check_writable, write_bytes
from apiplan._model import InputError, Instance, Plan
from apiplan._model.result import StopReason
from apiplan._plant.cache import plant_of
from apiplan._solve.api import solve
from apiplan._solve.milp.exact import ExactModel, campaign_limits, check_instance, check_size, network_of
from apiplan._solve.milp.solver import Solver

#: For the search whose plan suggests the campaign limits.
_WORK_LIMIT = 20_000


def export_model(
    instance: Instance, path: str | os.PathLike[str], *, max_campaigns: int | Mapping[str, int] | None = None
) -> None:
    """Write the exact model as MPS or LP, by the suffix of `path`. Any file there is replaced in one step.

    Args:
        max_campaigns: The most campaigns of each process, or of those named by id. For the others, a short search
            makes a plan, and the model allows one campaign more than that has.

    Raises:
        InputError: The model is too large, or the file cannot be written.
    """
    plant, suffix = plant_of(instance), Path(path).suffix.lower()
    if suffix not in (".mps", ".lp"):
        raise InputError("the name of a model file must end in .mps or .lp", os.fspath(path))
    check_instance(plant, max_campaigns)
    check_writable(path)
    is_open = max_campaigns is None or (isinstance(max_campaigns, Mapping) and len(max_campaigns) < plant.process_count)
    limits = campaign_limits(plant, max_campaigns, _quick_plan(instance) if is_open else None)
    check_size(plant, limits)
    program = ExactModel(network_of(plant), limits).program
    if program.contradictory or not program.senses:
        # A file has no place for a row without variables, and readers refuse one without any rows.
        program.require(program.variable(0, 1, name="feasible") >= (2 if program.contradictory else 1))
    with tempfile.TemporaryDirectory(prefix="apiplan-") as folder, Solver() as solver:
        draft = Path(folder, f"model{suffix}")
        if not solver.export(program, draft):
            raise InputError(f"cannot be written: the solver failed ({solver.failure})", os.fspath(path))
        write_bytes(path, draft.read_bytes())


def _quick_plan(instance: Instance) -> Plan:
    result = solve(instance, work_limit=_WORK_LIMIT, threads=1)
    if result.stopped_by is StopReason.INTERRUPTED:
        raise KeyboardInterrupt
    return result.plan
