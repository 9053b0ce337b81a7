"""An instance while events are written into it."""

import math
from dataclasses import replace
from itertools import count
from typing import Any

from apiplan._model import Campaign, Instance, Shutdown, stock_values
from apiplan._model.limits import MAX_ID_LENGTH, TOLERANCE
from apiplan._model.process import duration, family_of


class Revision:
    def __init__(self, instance: Instance) -> None:
        self._original = self._built = instance
        self.horizon = instance.horizon
        self.products = {product.id: product for product in instance.products}
        self.processes = {process.id: process for process in instance.processes}
        self.changeovers = list(instance.changeovers)
        self.shutdowns: list[Shutdown] = list(instance.shutdowns)

    @property
    def instance(self) -> Instance:
        """Stock values are spelled out once a process is derived, which could otherwise change them."""
        if len(self.processes) > len(self._original.processes):
            for name, value in stock_values(self._original).items():
                if self.products[name].stock_value is None and not self.products[name].purchase:
                    self.change(name, stock_value=value)
        parts: dict[str, Any] = {
            "products": tuple(self.products.values()),
            "processes": tuple(self.processes.values()),
            "shutdowns": tuple(self.shutdowns),
            "changeovers": tuple(self.changeovers),
        }
        if any(rows != getattr(self._built, key) for key, rows in parts.items()):
            self._built = replace(self._original, **parts)
        return self._built

    def change(self, product: str, **fields: Any) -> None:
        self.products[product] = replace(self.products[product], **fields)

    def derive(self, campaign: Campaign, **fields: Any) -> Campaign:
        """The campaign with a process of its own, which is approved for just its time and size."""
        process = replace(self.processes[campaign.process], **fields)
        stem, _, number = process.id.rpartition("~")
        stem = (stem if stem and number.isdigit() else process.id)[: MAX_ID_LENGTH - 12]
        name = next(name for number in count(1) if (name := f"{stem}~{number}") not in self.processes)
        self.processes[name] = replace(
            process,
            id=name,
            family=family_of(process) if self.changeovers else process.family,
            min_batches=campaign.batches,
            max_batches=campaign.batches,
            valid_from=max(0.0, campaign.start),
            valid_until=campaign.start + duration(process, campaign.batches),
        )
        return replace(campaign, process=name)

    def run_on(self, campaign: Campaign) -> None:
        """The rest of this derived campaign follows it without a changeover, even where its family needs one."""
        process = self.processes[campaign.process]
        rows = [row for row in self.changeovers if row.to_family == process.family]
        if any(row.from_family == process.family for row in rows):
            self.changeovers += [replace(row, to_family=process.id) for row in rows]
            self.processes[process.id] = replace(process, family="")

    def end_of(self, campaign: Campaign) -> float:
        return campaign.start + duration(self.processes[campaign.process], campaign.batches)

    def end_of_batch(self, campaign: Campaign, batch: int) -> float:
        """Batches count from 1. The batch 0 is the set-up."""
        process = self.processes[campaign.process]
        return campaign.start + process.setup_time + batch * process.batch_time

    def batches_by(self, campaign: Campaign, time: float) -> int:
        """Those that have ended by then."""
        ended = (time + TOLERANCE - self.end_of_batch(campaign, 0)) / self.processes[campaign.process].batch_time
        return max(0, math.floor(min(ended, campaign.batches)))
