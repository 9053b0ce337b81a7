"""How often each kind of move is tried: more often, or less, by what it has gained of late for its effort."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from apiplan._solve.budget import Budget
from apiplan._solve.search.annealer import Annealer

#: How often each kind is tried at first: at any job, and at a critical one.
SHARES = {
    "cover_shortfall": (2.8, 1.2),
    "add_any": (0.35, 0.15),
    "pass_neighbours": (16.8, 7.2),
    "pass_blocker": (7, 12),
    "pass_in_stock": (2.8, 1.2),
    "exchange": (2.8, 1.2),
    "swap_stretches": (2.1, 0.9),
    "reinsert": (5.6, 2.4),
    "shift_need": (12.6, 5.4),
    "slide_need": (4.2, 1.8),
    "change_need": (2.8, 1.2),
    "merge": (2.8, 1.2),
    "split": (4.2, 1.8),
    "respace": (7, 3),
    "trade_batches": (21, 9),
    "switch_recipe": (5.6, 2.4),
    "rebuild": (4.2, 1.8),
    "cover_lack": (0, 3),
    "change_wish": (9.8, 4.2),
    "shift_in_time": (3.5, 1.5),
    "pass_in_resource": (5, 6),
    "take_any_unit": (12, 6),
    "swap_units": (5, 2),
    "serve_sales": (36, 4),
    "give_up_sales": (5, 3),
    "trade_sales": (10, 3),
    "go_home": (21, 9),
    "restore": (2.8, 1.2),
}
#: These take small steps to and fro, which look like gains. They are never tried more often than at first.
SMALL_STEPS = ("change_wish", "trade_batches", "shift_in_time", "pass_in_resource")
#: These leave the sizes as they are.
ORDERING = ("pass_neighbours", "pass_blocker", "reinsert", "exchange", "switch_recipe", "take_any_unit")
#: The moves between two adaptations.
INTERVAL = 1_000


class Mix:
    def __init__(self, annealer: Annealer, budget: Budget) -> None:
        self._annealer, self._budget = annealer, budget
        names = np.repeat(annealer.names, 2)
        self._shares = np.ravel([SHARES[name] for name in annealer.names])
        self._is_small, self._is_ordering = np.isin(names, SMALL_STEPS), np.isin(names, ORDERING)
        self._adapt_at: float = 0
        annealer.set_shares(self._shares)

    def adapt(self) -> None:
        if self._budget.work < self._adapt_at:
            return
        gains, efforts = self._annealer.tallies.T
        usual = (gains[~self._is_small].sum() + 1) / (efforts[~self._is_small].sum() + 1)
        merits = ((gains + 3) / (usual * efforts + 3)) ** 1.3
        self._annealer.set_shares(self._shares * np.clip(merits, 0.03, np.where(self._is_small, 0.7, 8)))
        self._annealer.tallies[:] *= 0.95
        self._adapt_at = self._budget.work + INTERVAL

    @contextmanager
    def only_ordering(self) -> Iterator[None]:
        """Mostly at critical jobs."""
        self._annealer.set_shares(self._shares * self._is_ordering * np.resize([0.3, 2], len(self._shares)))
        self._adapt_at = np.inf
        yield
        self._adapt_at = 0
        self.adapt()
