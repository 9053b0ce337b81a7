"""What gives way where batches that were reported break a rule: first set-ups and cleanings, and then the rule."""

from dataclasses import replace

from apiplan._model import Campaign, Product, Shutdown, Violation
from apiplan._model.faults import quote
from apiplan._model.identity import whole_id
from apiplan._model.limits import TOLERANCE
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.chains import Party
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.resources import with_capacity


class Waivers:
    def __init__(self, frozen: Frozen) -> None:
        self._frozen, self._revision, self._assumptions = frozen, frozen.revision, frozen.assumptions
        self._lacks: dict[str, tuple[float, float]] = {}

    def shorten_cleaning(self, party: Party, until: float, cause: str) -> bool:
        """Whether it had any to spare."""
        campaign = party.campaign
        times, planned = self._revision.times(campaign), self._revision.processes[campaign.process].cleaning_time
        time = max(0.0, times.work_between(times.end_of(campaign.batches), until))
        if time >= planned - TOLERANCE / 2:
            return False
        self._swap(party, self._revision.derive(campaign, cleaning_time=time))
        self._note_shorter(campaign, "cleaning", planned - time, cause)
        return True

    def shorten_setup(self, party: Party, since: float, cause: str) -> bool:
        campaign = party.campaign
        times, planned = self._revision.times(campaign), self._revision.processes[campaign.process].setup_time
        start = min(since, times.start_of(1))
        if start <= campaign.start + TOLERANCE / 2:
            return False
        time = times.work_between(start, times.start_of(1))
        self._swap(party, self._revision.derive(replace(campaign, start=start), setup_time=time))
        if time < planned and campaign.id == whole_id(campaign):
            self._note_shorter(campaign, "set-up", planned - time, cause)
        return True

    def shorten_changeover(self, party: Party, lack: float) -> None:
        derived = self._revision.derive(party.campaign)
        self._revision.start_at_once(derived)
        self._swap(party, derived)
        self._note_shorter(party.campaign, "changeover", lack, "of the times that were reported")

    def approve(self, party: Party) -> None:
        """For a campaign that has begun, although its process does not allow its size, its units or its time."""
        self._swap(party, self._revision.derive(party.campaign))
        name = whole_id(party.campaign)
        if name not in self._frozen.facts.places:
            message = f"{quote(name)} is taken to have begun as planned, although its process does not allow that"
            self._assumptions.note(Topic.LIMIT, ("campaign", name), message, campaign=party.campaign.id)

    def lift_shutdowns(self, campaign: Campaign, unit: str, since: float, until: float) -> None:
        revision, rows = self._revision, []
        for row in revision.shutdowns:
            start, end = max(row.start, since), min(row.end, until)
            units = row.units or tuple(each.id for each in revision.instance.units)
            if start >= end or unit not in units:
                rows.append(row)
                continue
            others = [other for other in units if other != unit]
            pieces = [replace(row, end=start), replace(row, start=end), *[Shutdown(start, end, others)] * bool(others)]
            rows += [piece for piece in pieces if piece.end > piece.start]
            message = (
                f"{quote(unit)} is taken to be in use from {self._assumptions.time(start)} to "
                f"{self._assumptions.time(end)}, and not shut down, because of what was reported of "
                f"{quote(whole_id(campaign))}"
            )
            self._assumptions.note(Topic.LIMIT, (unit, start), message, campaign=campaign.id)
        revision.shutdowns[:] = rows

    def raise_capacity(self, violation: Violation, until: float) -> None:
        name, time, lack = violation.resource or "", violation.time or 0.0, violation.amount or 0.0
        resources = self._revision.resources
        resources[name] = with_capacity(resources[name], time, until, lambda capacity: capacity + lack)
        first, most = self._lacks.get(name, (time, lack))
        first, most = self._lacks[name] = min(first, time), max(most, lack)
        message = (
            f"the batches that were reported need up to {amount(most)} more of {quote(name)} than there is, first at "
            f"{self._assumptions.time(first)}; that much more is taken to be there while they do"
        )
        self._assumptions.note(Topic.LIMIT, ("resource", name), message)

    def raise_storage_limit(self, product: Product, highest: float) -> None:
        if product.max_stock is not None and highest > product.max_stock + TOLERANCE:
            self._revision.change(product.id, max_stock=highest)
            message = (
                f"up to {amount(highest)} of {quote(product.id)} has been in stock, so its max_stock of "
                f"{amount(product.max_stock)} is raised to that; lower it again after rolling past that time"
            )
            self._assumptions.note(Topic.LIMIT, ("product", product.id), message, product=product.id)

    def _swap(self, party: Party, campaign: Campaign) -> None:
        chain = tuple(campaign if other == party.campaign else other for other in party.chain)
        self._frozen.keep(party.chain, [chain])

    def _note_shorter(self, campaign: Campaign, step: str, saved: float, cause: str) -> None:
        total = self._assumptions.length(self._assumptions.total(Topic.SHORTER, (campaign.id, step), saved))
        message = f"the {step} of {quote(whole_id(campaign))} is taken to be {total} shorter, because {cause}"
        self._assumptions.note(Topic.SHORTER, (campaign.id, step), message, campaign=campaign.id)
