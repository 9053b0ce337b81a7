"""The ways to find causes in one plan, which deficits and sales orders share."""

from collections.abc import Sequence

from apiplan._check.timing import Timetable
from apiplan._model import Evaluation, Plan, Rule
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.faults import quote
from apiplan._model.inspection import Shortfall
from apiplan._model.moment import Moment
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.certainties import Certainties
from apiplan._solve.explanation.fitting import Fitter
from apiplan._solve.explanation.keeping import Keeping
from apiplan._solve.explanation.levels import Levels
from apiplan._solve.explanation.making import makers_of
from apiplan._solve.explanation.occupancy import Occupancy
from apiplan._solve.explanation.probe import Probe
from apiplan._solve.explanation.supplies import Supplies

#: More production is tried for this many deficits, and as many sales orders, the gravest first.
MOST_EXPLAINED = 200

IN_STOCK = Cause(
    kind=CauseKind.COST,
    proven=False,
    message="there is enough in stock, but no plan was found in which serving it then pays",
)


class Inquiry:
    def __init__(
        self, plant: Plant, plan: Plan, evaluation: Evaluation, moment: Moment, shortfalls: Sequence[Shortfall]
    ) -> None:
        self.plant, self.moment = plant, moment
        timetable, makers = Timetable(plant.instance, plan), makers_of(plant)
        self.levels = Levels(timetable)
        self.certainties = Certainties(plant, timetable, self.levels, moment, shortfalls)
        #: By sales order: what its shipment lacks.
        self.shortages = {v.sales_order: v.amount or 0.0 for v in evaluation.violations if v.rule is Rule.MATERIAL}
        self.supplies = Supplies(plant.tables, plan, evaluation, moment)
        self._occupancy = Occupancy(plant, timetable)
        fitter = Fitter(plant, self._occupancy, moment)
        self.keeping = Keeping(plant, makers, fitter, self.levels, evaluation)
        self._probe = Probe(plant, makers, self._occupancy, fitter, plan, evaluation, moment)

    def too_cheap(self, product: int, quantity: float, lost_cost: float) -> list[Cause]:
        value, name = self.plant.tables.value[product] * quantity, quote(self.plant.instance.products[product].id)
        if lost_cost >= value:
            return []
        message = f"serving it would not pay: {quantity:,.8g} of {name} is worth {value:,.2f}"
        return [Cause(kind=CauseKind.COST, proven=False, message=f"{message}, and giving it up costs {lost_cost:,.2f}")]

    def likely(self, product: int, quantity: float, deadline: float, *, has_causes: bool, whole: bool) -> list[Cause]:
        """`whole` is as in `Probe.causes`. It is for a sale, which stock that was lost long before hardly explains."""
        kept = self.keeping.causes(product, quantity, deadline)
        probed = self._probe.causes(product, quantity, deadline, whole=whole)
        obstacles = [cause for cause in probed if cause.kind is not CauseKind.COST]
        room = [] if has_causes else probed[len(obstacles) :]
        return obstacles + kept + room if whole else kept + obstacles + ([] if kept else room)

    def ranked(self, causes: list[Cause], deadline: float) -> tuple[Cause, ...]:
        """One for each kind and subject."""
        distinct: dict[object, Cause] = {}
        for cause in sorted(causes, key=lambda cause: cause.proven and self._is_mostly_idle(cause.unit, deadline)):
            key = cause.kind, cause.unit, cause.product, cause.resource, cause.calendar
            if key not in distinct or cause.proven > distinct[key].proven:
                distinct[key] = cause
        return tuple(distinct.values())

    def _is_mostly_idle(self, unit: str | None, deadline: float) -> bool:
        """If such a unit lacks time, it is because its inputs come late."""
        if unit is None or deadline <= self.moment.opening:
            return False
        return self._occupancy.share_taken(self.plant.tables.unit_index[unit], self.moment.opening, deadline) < 0.5
