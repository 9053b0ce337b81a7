"""What a report is about."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from apiplan._check.timing import Timetable
from apiplan._formats.report.outages import shutdowns_and_outages
from apiplan._model import Campaign, Evaluation, Instance, Plan, Process, Shutdown
from apiplan._model.assumption import Assumption
from apiplan._model.difference import Difference
from apiplan._model.explanation import Explanation
from apiplan._model.identity import with_ids
from apiplan._model.surplus import Surplus
from apiplan._plant.cache import plant_of
from apiplan._plant.tables import Tables
from apiplan._studies.service import Service, service_of


@dataclass(frozen=True, kw_only=True)
class Subject:
    instance: Instance
    plan: Plan
    evaluation: Evaluation
    explanation: Explanation
    lower_bound: float | None
    frozen_until: float
    difference: Difference | None
    earlier_instance: Instance
    """That of the plan from which `difference` leads here."""
    assumed_now: float = 0.0
    """The time up to which the causes take the plan as past, where nobody has said what time it is."""
    assumptions: tuple[Assumption, ...] = ()
    surplus: tuple[Surplus, ...] = ()

    @cached_property
    def tables(self) -> Tables:
        return plant_of(self.instance).tables

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self.instance, self.plan)

    @cached_property
    def service(self) -> Service:
        return service_of(self.tables, self.evaluation, self.plan)

    @cached_property
    def standstills(self) -> tuple[list[Shutdown], list[Shutdown]]:
        """The shutdowns that the earlier instance had too, and the outages."""
        return shutdowns_and_outages(self.instance, self.earlier_instance)

    @cached_property
    def names(self) -> list[str]:
        """The campaigns' ids, with those that `explain` gives them where they have none."""
        return [campaign.id for campaign in with_ids(self.plan.campaigns)]

    @cached_property
    def processes(self) -> Mapping[str, Process]:
        return {process.id: process for process in self.instance.processes}

    @cached_property
    def earlier_processes(self) -> Mapping[str, Process]:
        return {process.id: process for process in self.earlier_instance.processes}

    @cached_property
    def predecessors(self) -> Mapping[int, Campaign | None]:
        """By index, what each changed campaign was before, and None for each added one."""
        if self.difference is None:
            return {}
        places: dict[Campaign, list[int]] = {}
        for index, campaign in enumerate(self.plan.campaigns):
            places.setdefault(campaign, []).append(index)
        added = {places[campaign].pop(): None for campaign in self.difference.added}
        return added | {places[change.after].pop(): change.before for change in self.difference.changed}

    def product_keys(self, *products: str | None) -> list[int]:
        index = self.tables.product_index
        return [index[product] for product in products if product is not None and product in index]

    def process_keys(self, process: Process) -> list[int]:
        """The products under which the filter shows a process: what it makes, and the raw materials that it takes."""
        inputs = self.product_keys(*(flow.product for flow in process.inputs))
        bought = [index for index in inputs if self.instance.products[index].purchase]
        return self.product_keys(*(flow.product for flow in process.outputs)) + bought
