"""The default search, for a plan that should stay near an earlier one."""

from statistics import fmean

from apiplan._solve.annealing.annealing import HOT, QUICK_MOVES, AnnealingSearch
from apiplan._solve.annealing.furnace import COLD, Draft
from apiplan._solve.annealing.outlook import Outlook
from apiplan._solve.dissertation.construction.repair import load_repaired
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import Jobs
from apiplan._solve.options import Options
from apiplan._solve.team import Team

#: Prices of a change, as multiples of the scale: below the first it hardly counts, and from the second it rules.
CHEAP, DEAR = 0.05, 0.5
#: The share of the budget in which a fresh plan is annealed, and the time to polish it, as a share of that.
CHALLENGE_SHARE, RETURNING = 0.25, 0.8


class SteadySearch(AnnealingSearch):
    def __init__(self, worker: Worker, outlook: Outlook, team: Team, options: Options, price: float) -> None:
        super().__init__(worker, outlook, team, options)
        self._price = price
        self._starts: list[Draft] = []

    def _start_from(self, given: Jobs) -> Draft:
        """One start keeps the order of the campaigns and pushes them later. The other is the Scheduler's repair.

        If neither leads to a feasible plan at once, a fresh one may. Polishing then takes most of it back.
        """
        self._starts = [self._publish(self._builder.derive(given))]
        if self._price:
            self._polisher.offer_return(self._starts[0])
        if self._starts[0].fault:
            self._starts.append(self._publish(self._builder.derive(self._worker.adopt(given).jobs)))
        first = min(self._starts, key=lambda draft: draft.score)
        self._furnace.calibrate(first)
        first = self._anneal_quickly(first, COLD, QUICK_MOVES // 5)
        if first.fault and not self._is_awaited():
            fresh = self._start_afresh()
            first = fresh if not fresh.fault else first
        return first

    def _polish_given(self, best: Draft) -> Draft:
        """Annealing the given plan as a whole scatters lots that do not find home again, so it waits for a stall."""
        best = super()._polish_given(best)
        if best.fault or self._price < DEAR * self._outlook.scale(best.jobs, best.cost):
            return best
        best = self._challenge(best)
        return self._polish(best, self._cycle_length(best), until=self._end)

    def _challenge(self, best: Draft) -> Draft:
        """Each thread anneals a fresh plan and polishes it back towards the old one. If it loses, it is a donor."""
        length = min(self._cycle_length(best), CHALLENGE_SHARE * self._end)
        own = self._anneal(self._builder.construct(), fmean(HOT), until=self._met_at + length)
        self._polisher.donors.append(own)
        while self._now() < self._met_at + (1 + RETURNING) * length and not self._worker.budget.exhausted:
            draft = self._polisher.attempt(own)
            own = draft if draft.is_better_than(own) else own
        return self._meet(own, [], donate=True)

    def _construct(self) -> Draft:
        """A fresh plan differs everywhere, so it can win only where changes are cheap or nothing else is feasible."""
        if self._price < CHEAP * self._furnace.scale or self._best is None or self._best.fault:
            return super()._construct()
        return self._starts[self._worker.random.integers(len(self._starts))]

    def _offer(self, draft: Draft) -> None:
        worker = self._worker
        if not worker.incumbent.may_accept(*draft.score):
            return
        if draft.fault:
            load_repaired(worker.scheduler, draft.jobs)
        else:
            worker.schedule.load(draft.jobs)
        worker.incumbent.take(worker.schedule.snapshot(), worker.index)
