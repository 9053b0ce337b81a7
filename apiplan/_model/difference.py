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
    """One campaign in both plans. If it has neither moved nor been resized, its process has changed."""

    before: Campaign
    after: Campaign

    @property
    def moved(self) -> bool:
        return not same_time(self.before.start, self.after.start)

    @property
    def resized(self) -> bool:
        return self.before.batches != self.after.batches


@dataclass(frozen=True)
class OrderChange:
    """The quantity that is ordered for a period in both plans. 0 stands for no order."""

    product: str
    period: int
    before: float
    after: float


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

    @property
    def changes(self) -> int:
        """The number of campaigns and orders that differ."""
        return len(self.added) + len(self.removed) + len(self.changed) + len(self.orders)

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `apiplan diff --json` prints."""
        return {
            "added": plain(self.added),
            "removed": plain(self.removed),
            "changed": [
                {"before": plain(c.before), "after": plain(c.after), "moved": c.moved, "resized": c.resized}
                for c in self.changed
            ],
            "orders": [asdict(order) for order in self.orders],
            "late": [asdict(deficit) for deficit in self.late],
            "costs": asdict(self.costs),
        }
