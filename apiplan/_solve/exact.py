"""The exact method: a quick plan from the dissertation's heuristics, and from there the exact model."""

from apiplan._model import Plan
from apiplan._solve.dissertation import dissertation
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import Jobs
from apiplan._solve.milp.exact import campaign_limits, solve_exactly
from apiplan._solve.milp.solver import Status
from apiplan._solve.options import Options
from apiplan._solve.proofs import Proofs

#: The work for the plan to start from. Without a feasible plan by then, up to ten times as much is spent.
WARM_UP = 20_000
#: The work that a node of branch and bound counts as.
WORK_PER_NODE = 1_000


def search(worker: Worker, given: Jobs | None, options: Options, proofs: Proofs) -> None:
    incumbent, budget = worker.incumbent, worker.budget
    if worker.plant.recipe_count and (given is None or not incumbent.best.evaluation.feasible):
        dissertation.warm_up(
            worker, given, until=lambda: budget.work >= WARM_UP * (1 if incumbent.best.evaluation.feasible else 10)
        )
    start = incumbent.best.plan if incumbent.best.evaluation.feasible else None
    nodes = None if options.work_limit is None else min(max(1, (budget.limit - budget.work) // WORK_PER_NODE), 2**30)

    def found(plan: Plan) -> None:
        incumbent.offer(plan, worker.index)

    limits = campaign_limits(worker.plant, options.max_campaigns, start)
    run = solve_exactly(
        worker.plant, worker.solver, limits, start=start, nodes=nodes, found=found, bounded=proofs.raise_bound
    )
    proofs.exact = run.report
    if nodes is not None and run.status is Status.UNKNOWN:
        budget.charge(max(0, budget.limit - budget.work))
