"""What has changed from one plan to another."""

from dataclasses import asdict, dataclass
from typing import Any

from apiplan._model.deficit import Deficit
from apiplan._model.evaluation import Costs
from apiplan._model.identity import same_time
from apiplan._model.plan import Campaign
from apiplan._model.records import plain


@dataclass(frozen=True)
class CampaignChange:
    """One campaign in both plans. If it is not moved, resized or reassigned, its process has changed."""

    before: Campaign
    after: Campaign

    @property
    def moved(self) -> bool:
        return not same_time(self.before.start, self.after.start)

    @property
    def resized(self) -> bool:
        return self.before.batches != self.after.batches

    @property
    def reassigned(self) -> bool:
        """Whether it takes other units from its pools."""
        return self.before.chosen_units != self.after.chosen_units


@dataclass(frozen=True)
class OrderChange:
    """The quantity that is ordered for a period in both plans, or that is given up of its demand. 0 stands for none."""

    product: str
    period: int
    before: float
    after: float


@dataclass(frozen=True)
class ShipmentChange:
    """When a sales order is shipped in both plans. None stands for not at all."""

    sales_order: str
    before: float | None
    after: float | None


@dataclass(frozen=True, kw_only=True)
class Difference:
    """What the second of two plans does differently."""

    added: tuple[Campaign, ...]
    removed: tuple[Campaign, ...]
    changed: tuple[CampaignChange, ...]
    orders: tuple[OrderChange, ...]
    late: tuple[Deficit, ...]
    """The backlog that has come on top of the first plan's."""
    costs: Costs
    """The rise of each part."""
    shipments: tuple[ShipmentChange, ...] = ()
    lost_demand: tuple[OrderChange, ...] = ()

    @property
    def changes(self) -> int:
        """The number of campaigns and orders that differ. Shipments and lost demand follow from them."""
        return len(self.added) + len(self.removed) + len(self.changed) + len(self.orders)

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `apiplan diff --json` prints."""
        return {
            "added": plain(self.added),
            "removed": plain(self.removed),
            "changed": [
                {"before": plain(c.before), "after": plain(c.after)}
                | {"moved": c.moved, "resized": c.resized, "reassigned": c.reassigned}
                for c in self.changed
            ],
            "orders": [asdict(order) for order in self.orders],
            "late": [asdict(deficit) for deficit in self.late],
            "costs": asdict(self.costs),
            "shipments": [asdict(shipment) for shipment in self.shipments],
            "lost_demand": [asdict(row) for row in self.lost_demand],
        }
