"""A plan's deficits, each with its ranked causes."""

from collections.abc import Sequence
from dataclasses import replace

from apiplan._check.evaluation import evaluate
from apiplan._model import Evaluation, Instance, Plan
from apiplan._model.deficit import Cause, CauseKind, Deficit
from apiplan._model.identity import with_ids
from apiplan._model.inspection import Shortfall
from apiplan._model.moment import Moment
from apiplan._plant.cache import plant_of
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.certainties import Certainties
from apiplan._solve.explanation.deficits import deficits_of
from apiplan._solve.explanation.keeping import Keeping
from apiplan._solve.explanation.making import makers_of
from apiplan._solve.explanation.probe import Probe

#: Causes are found for this many deficits, the gravest first.
MOST_EXPLAINED = 200


def explain(instance: Instance, plan: Plan) -> tuple[Deficit, ...]:
    """List the demand that a plan serves late and the safety stock that it lacks, each with its causes."""
    evaluation = evaluate(instance, plan)
    return explained(plant_of(instance), replace(plan, campaigns=with_ids(plan.campaigns)), evaluation, Moment(), ())


def explained(
    plant: Plant, plan: Plan, evaluation: Evaluation, moment: Moment, shortfalls: Sequence[Shortfall]
) -> tuple[Deficit, ...]:
    found = deficits_of(plant.tables, evaluation)
    if not found:
        return ()
    certainties, makers = Certainties(plant, plan, moment, shortfalls), makers_of(plant)
    probe, keeping = Probe(plant, makers, plan, evaluation, moment), Keeping(plant, makers, plan, evaluation)

    def with_causes(deficit: Deficit, worst: int) -> Deficit:
        causes, deadline = certainties.causes(deficit), worst * plant.tables.length
        if deadline > moment.now:
            causes += keeping.causes(deficit, worst)
            likely = probe.causes(plant.tables.product_index[deficit.product], deficit.quantity, deadline)
            causes += [cause for cause in likely if not (causes and cause.kind is CauseKind.COST)]
            causes.sort(key=lambda cause: cause.proven and probe.is_mostly_idle(cause.unit, deadline))
        distinct: dict[object, Cause] = {}
        for cause in causes:
            key = cause.kind, cause.unit, cause.product
            if key not in distinct or cause.proven > distinct[key].proven:
                distinct[key] = cause
        return replace(deficit, causes=tuple(distinct.values()))

    return (*(with_causes(*item) for item in found[:MOST_EXPLAINED]), *(item[0] for item in found[MOST_EXPLAINED:]))
