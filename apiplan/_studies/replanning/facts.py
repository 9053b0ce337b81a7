"""Which batches and shipments have been reported, and so are not changed to fit the plan.

The updated instance remembers them in the reasons of its adjustments, some of which have the quantity 0.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from apiplan._model import Adjustment, Campaign, Flow, Process
from apiplan._model.faults import Steps
from apiplan._model.identity import batch_id, whole_id
from apiplan._model.limits import TOLERANCE
from apiplan._studies.replanning.chains import Chain, start_of
from apiplan._studies.replanning.revision import Revision

#: Matches what `exact_text` writes.
NUMBER = r"\d{1,16}(?:\.\d+)?(?:e-\d{1,3})?"
_BATCH = re.compile(rf"batch (.+)/(\d{{1,10}}) (started|ended|rejected|gave ({NUMBER}))", re.DOTALL)
_SHIPMENT = "shipment "


class Facts:
    def __init__(self) -> None:
        #: By whole campaign: the highest number of a batch that is known to have begun, and to have ended.
        self._begun: dict[str, int] = defaultdict(int)
        self._ended: dict[str, int] = defaultdict(int)
        #: By batch id and product.
        self.yields: dict[tuple[str, str], float] = {}
        self.rejected: set[str] = set()
        self.shipped: set[str] = set()
        #: The campaigns for which this replan has been given a time.
        self.timed: set[str] = set()
        #: By whole campaign: the place of one of its reports among the events.
        self.places: dict[str, Steps] = {}

    def recall(self, revision: Revision, chains: list[Chain], now: float) -> None:
        """Takes the adjustments of batches out of the instance. They are booked again where the batches then lie."""
        parts = defaultdict(list)
        for campaign in (c for chain in chains if start_of(chain) <= now + TOLERANCE for c in chain):
            parts[whole_id(campaign)].append(campaign)
        for product in list(revision.products.values()):
            others = []
            for row in product.adjustments:
                if row.reason.startswith(_SHIPMENT):
                    self.shipped.add(row.reason.removeprefix(_SHIPMENT))
                found = _BATCH.fullmatch(row.reason)
                if not (found and any(0 < int(found[2]) - c.earlier_batches <= c.batches for c in parts[found[1]])):
                    others.append(row)
                    continue
                self.has_run(found[1], int(found[2]), has_ended=found[3] != "started")
                if found[3] == "rejected":
                    self.rejected.add(f"{found[1]}/{found[2]}")
                elif found[4]:
                    self.yields[f"{found[1]}/{found[2]}", product.id] = float(found[4])
            if len(others) < len(product.adjustments):
                revision.change(product.id, adjustments=others)

    def has_run(self, campaign: str, number: int, *, has_ended: bool) -> None:
        self._begun[campaign] = max(self._begun[campaign], number)
        self._ended[campaign] = max(self._ended[campaign], number if has_ended else number - 1)

    def begun_in(self, chain: Chain) -> int:
        """So many of its batches are known to have begun, in one stage at least."""
        return _count(self._begun, chain)

    def ended_in(self, chain: Chain) -> int:
        return _count(self._ended, chain)

    def has_drawn(self, chain: Chain, campaign: Campaign, index: int, *, is_due: bool) -> bool:
        """Whether a batch is known to have taken its inputs. If it `is_due`, a report of any stage tells that."""
        return index < self.begun_in(chain if is_due else (campaign,))

    def output_of(self, batch: str, flow: Flow) -> float:
        return 0.0 if batch in self.rejected else self.yields.get((batch, flow.product), flow.quantity)

    def bookings(self, chain: Chain, campaign: Campaign, process: Process) -> Iterator[tuple[int, Flow, str]]:
        """The index of each batch that needs an adjustment, the output, and the reason."""
        begun = self.begun_in((campaign,))
        for index in range(self.begun_in(chain)):
            name = batch_id(campaign, index)
            for flow in process.outputs:
                if name in self.rejected:
                    yield index, flow, f"batch {name} rejected"
                elif (name, flow.product) in self.yields:
                    yield index, flow, f"batch {name} gave {exact_text(self.yields[name, flow.product])}"
                elif index == begun - 1 and flow is process.outputs[0]:
                    yield index, flow, f"batch {name} {'ended' if self.ended_in((campaign,)) == begun else 'started'}"

    def ship(self, revision: Revision, sales_order: str, time: float) -> None:
        product, reason = revision.products[revision.sales_orders[sales_order].product], _SHIPMENT + sales_order
        rows = [row for row in product.adjustments if row.reason != reason]
        revision.change(product.id, adjustments=[*rows, Adjustment(time, 0, reason=reason)])
        self.shipped.add(sales_order)


def batch_in(reason: str) -> str | None:
    """The id of the batch whose report an adjustment books, if it does."""
    found = _BATCH.fullmatch(reason)
    return found and f"{found[1]}/{found[2]}"


def exact_text(quantity: float) -> str:
    """It is read back as the very same number."""
    return repr(float(quantity)).removesuffix(".0")


def _count(highest: dict[str, int], chain: Chain) -> int:
    return min(chain[0].batches, max(0, *(highest.get(whole_id(c), 0) - c.earlier_batches for c in chain)))
