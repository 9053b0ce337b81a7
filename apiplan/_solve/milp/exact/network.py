"""How processes and products bear on each other, which decides what constraints a model needs."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from apiplan._model.limits import TOLERANCE
from apiplan._plant.plant import Plant
from apiplan._solve.milp.exact.reach import reaches


class Link(NamedTuple):
    """A process makes or uses a product: `quantity` per batch, first at `offset` after the campaign's start."""

    process: int
    offset: float
    quantity: float


class Step(NamedTuple):
    """A change of the stock that batches see, which no plan alters. Sorting puts demand after the rest of its time."""

    time: float
    #: Demand falls only on batches that start later. Any other change falls on a batch at that very time too.
    is_demand: bool
    quantity: float


class Network:
    """Processes and products go by their index. A process that can never run is no maker and no user."""

    def __init__(self, plant: Plant) -> None:
        self.tables, self.patterns = plant.tables, plant.patterns
        self.processes, self.products = plant.instance.processes, plant.instance.products
        self.reaches = reaches(plant)
        self.process_labels = _labels(process.id for process in self.processes)
        self.product_labels = _labels(product.id for product in self.products)
        self.stored = [index for index, product in enumerate(self.products) if not product.zero_wait]
        self.makers: list[list[Link]] = [[] for _ in self.products]
        self.users: list[list[Link]] = [[] for _ in self.products]
        for index, pattern in enumerate(self.patterns):
            for links, flows in ((self.makers, pattern.outputs), (self.users, pattern.inputs)):
                for flow in flows if self.reaches[index].campaigns else ():
                    links[flow.product].append(Link(index, flow.offset, flow.quantity))
        #: What stands for "strictly later". It must outweigh both the evaluator's tolerance and the solver's.
        self.margin = max(10 * TOLERANCE, 1e-6 * self.tables.end)

    def exclusive(self, one: int, other: int) -> bool:
        """Whether campaigns of two processes cannot run at the same time."""
        return one == other or not set(self.processes[one].units).isdisjoint(self.processes[other].units)

    def all_or_nothing(self, product: int, maker: int, user: int) -> bool:
        """Whether a campaign of the user finds either all that a campaign of the maker gives, or none of it."""
        wait = self.processes[maker].cleaning_time + self.processes[user].setup_time
        return self.exclusive(maker, user) and self.products[product].qc_time <= wait

    def only_falls(self, product: int, user: int) -> bool:
        """Whether stock cannot rise during a campaign of the user, so that its last batch finds the least."""
        return all(quantity <= 0 for _, quantity in self.tables.movements[product]) and all(
            maker.process != user and self.all_or_nothing(product, maker.process, user)
            for maker in self.makers[product]
        )

    def order_periods(self, product: int) -> range:
        terms = self.products[product].purchase
        return range(terms.lead_periods + 1, self.tables.periods + 1) if terms else range(0)

    def period_of(self, time: float) -> int:
        """The first period end at or after a time."""
        return max(1, math.ceil((time - TOLERANCE) / self.tables.length))

    def steps(self, product: int) -> list[Step]:
        """In order of time. One that is all but at a period's end is put right on it."""
        tables, demand = self.tables, np.diff(self.tables.due[product])
        steps = [Step(int(k + 1) * tables.length, True, -float(demand[k])) for k in np.flatnonzero(demand)]
        for time, quantity in tables.movements[product]:
            end = round(time / tables.length) * tables.length
            steps.append(Step(end if abs(time - end) <= TOLERANCE else time, False, quantity))
        return sorted(steps)

    def checked_periods(self, product: int) -> list[int]:
        """The period ends that need a row. At the others, stock is free of charge and no batch has overdrawn it."""
        tables = self.tables
        late = tables.late_limit[product] > 0
        checked = late | (tables.target[product] > 0)
        checked[1:] |= late[:-1] | (np.diff(tables.due[product]) > 0)
        checked[-1] = True
        for time, quantity in tables.movements[product]:
            checked[min(self.period_of(time), tables.periods)] |= quantity < 0
        return [int(period) for period in np.flatnonzero(checked)]


def _labels(ids: Iterable[str]) -> list[str]:
    """Short, distinct stand-ins for ids, of characters that every MPS and LP reader takes."""
    labels: dict[str, None] = {}
    for number, text in enumerate(ids, start=1):
        label = re.sub(r"[^A-Za-z0-9]+", "_", text)[:32]
        while label in labels:
            label += f"_{number}"
        labels[label] = None
    return list(labels)
