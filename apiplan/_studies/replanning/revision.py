"""An instance while events are written into it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from apiplan._model import Calendar, Campaign, Instance, PeriodQuantity, Process, Product, Shutdown, stock_values
from apiplan._model.process import family_of
from apiplan._studies.replanning.names import derived_name, is_derived_name
from apiplan._studies.replanning.times import Times


def is_derived(process: Process) -> bool:
    """Whether it was made for one campaign by `Revision.derive`."""
    is_single = process.min_batches == process.max_batches and process.valid_until is not None
    return is_single and is_derived_name(process.id)


class Revision:
    def __init__(self, instance: Instance) -> None:
        self._original = self._built = self._site = instance
        self._times: dict[Campaign, Times] = {}
        self.horizon = instance.horizon
        self.products = {product.id: product for product in instance.products}
        self._products = dict(self.products)
        self.processes = {process.id: process for process in instance.processes}
        self.resources = {resource.id: resource for resource in instance.resources}
        self.sales_orders = {order.id: order for order in instance.sales_orders}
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
            "resources": tuple(self.resources.values()),
            "sales_orders": tuple(self.sales_orders.values()),
            "shutdowns": tuple(self.shutdowns),
            "changeovers": tuple(self.changeovers),
            "calendars": self._site.calendars,
        }
        if any(rows != getattr(self._built, key) for key, rows in parts.items()):
            self._built = replace(self._original, **parts)
        return self._built

    def change(self, product: str, **fields: Any) -> None:
        self.products[product] = replace(self.products[product], **fields)

    def original(self, product: str) -> Product:
        return self._products[product]

    def deliver(self, product: str, delivery: PeriodQuantity) -> None:
        """One more fixed delivery of a raw material."""
        terms = self.products[product].purchase
        if terms and delivery.quantity:
            rows = sorted([*terms.fixed_deliveries, delivery], key=lambda row: row.period)
            self.change(product, purchase=replace(terms, fixed_deliveries=rows))

    def change_calendar(self, calendar: Calendar) -> None:
        calendars = [calendar if other.id == calendar.id else other for other in self._site.calendars]
        self._site, self._times = Instance(self.horizon, units=self._site.units, calendars=calendars), {}

    def times(self, campaign: Campaign, delay: float = 0.0) -> Times:
        """With a `delay`, as if it started that much working time later."""
        if delay:
            campaign = replace(campaign, start=self.times(campaign).clock.after(campaign.start, delay))
        if campaign not in self._times:
            self._times[campaign] = Times(self._site, self.processes[campaign.process], campaign)
        return self._times[campaign]

    def derive(self, campaign: Campaign, **fields: Any) -> Campaign:
        """The campaign with a process of its own, which is approved for just its time, size and units."""
        process = replace(self.processes[campaign.process], **fields)
        name = derived_name(process.id, {*self.processes, *(row.to_family for row in self.changeovers)})
        self.processes[name] = replace(
            process,
            id=name,
            family=family_of(process) if self.changeovers else process.family,
            min_batches=campaign.batches,
            max_batches=campaign.batches,
            unit_pools=[[unit] for unit in campaign.chosen_units],
        )
        derived = replace(campaign, process=name)
        self.approve(derived)
        return derived

    def approve(self, derived: Campaign) -> None:
        """For the time that it takes now."""
        span: dict[str, Any] = {"valid_from": max(0.0, derived.start), "valid_until": self.times(derived).end}
        self.processes[derived.process] = replace(self.processes[derived.process], **span)

    def run_on(self, campaign: Campaign) -> None:
        """The rest of this derived campaign follows it without a changeover, even where its family needs one."""
        process = self.processes[campaign.process]
        rows = [row for row in self.changeovers if row.to_family == process.family]
        if any(row.from_family == process.family for row in rows):
            self.changeovers += [replace(row, to_family=process.id) for row in rows]
            self.processes[process.id] = replace(process, family="")

    def start_at_once(self, campaign: Campaign) -> None:
        """The changeover to this derived campaign takes no time. It costs what it did."""
        process, rows = self.processes[campaign.process], list(self.changeovers)
        self.changeovers += [replace(r, to_family=process.id, time=0) for r in rows if r.to_family == process.family]
        self.changeovers += [replace(r, from_family=process.id) for r in rows if r.from_family == process.family]
        self.processes[process.id] = replace(process, family="")

    def drop_unused(self, campaigns: Iterable[Campaign]) -> None:
        """The processes that were derived here and that none of these runs, with the changeovers of their families."""
        needed = {*(campaign.process for campaign in campaigns), *(process.id for process in self._original.processes)}
        unused = self.processes.keys() - needed
        self.processes = {name: process for name, process in self.processes.items() if name in needed}
        unused -= set(map(family_of, self.processes.values()))
        self.changeovers = [row for row in self.changeovers if unused.isdisjoint((row.from_family, row.to_family))]
