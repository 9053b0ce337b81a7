"""Goes through the products of a plan, and links each in the way that fits it."""

from collections.abc import Container, Iterator
from decimal import ROUND_HALF_EVEN, Context, localcontext

from apiplan._check.arrays import ints
from apiplan._check.flows import inputs_and_outputs
from apiplan._check.ledger import Ledger
from apiplan._check.purchases import Orders
from apiplan._check.sales import Sales
from apiplan._check.shelf_life import write_offs
from apiplan._check.stock import Stock
from apiplan._check.timing import Timetable
from apiplan._model.trace import Link, TraceKind
from apiplan._studies.replanning.chains import partners_in
from apiplan._studies.tracing.allocation import User, allocate, decimal, without_source
from apiplan._studies.tracing.entries import Batches, Entries

#: In place of the caller's own. It has the digits to add the smallest quantity to the largest.
_DECIMALS = Context(prec=60, rounding=ROUND_HALF_EVEN, traps=[])


def movement_count(timetable: Timetable, products: Container[str]) -> int:
    """How often a batch takes or gives one of these products."""
    processes = timetable.instance.processes
    flows = ints([sum(flow.product in products for flow in row.inputs + row.outputs) for row in processes])
    return int(flows[timetable.process] @ timetable.count)


def links_of(timetable: Timetable, products: Container[str]) -> list[Link]:
    """All links of these products, with those that have no source or no user."""
    orders, sales = Orders(timetable), Sales(timetable)
    ledger, end = Ledger(timetable, orders, sales), timetable.periods.horizon_end
    slack, links = Stock(ledger, write_offs(ledger)).slack.tolist(), []
    with localcontext(_DECIMALS):
        entries, handovers = Entries(ledger, orders), _Handovers(timetable)
        for number, product in enumerate(timetable.instance.products):
            if product.id not in products:
                continue
            if product.zero_wait:
                links += handovers.links(number)
            else:
                links += allocate(product.id, [*entries.sources(number)], [*entries.users(number)], slack[number], end)
                links += (without_source(product.id, user, TraceKind.GIVEN_UP) for user in entries.given_up(number))
    return links + [link for link in _not_shipped(sales) if link.product in products]


def _not_shipped(sales: Sales) -> Iterator[Link]:
    for index, order in enumerate(sales.timetable.instance.sales_orders):
        if not sales.shipments[index]:
            lost = TraceKind.LACKING if order.lost_cost is None else TraceKind.GIVEN_UP
            user = User(TraceKind.SALES_ORDER, order.id, decimal(order.quantity), order.due)
            yield without_source(order.product, user, lost if sales.is_lost[index] else TraceKind.NOT_DUE)


class _Handovers:
    """A zero-wait product goes from each batch to the batch of the same number in the partner campaign."""

    def __init__(self, timetable: Timetable) -> None:
        self._products = timetable.instance.products
        inputs, outputs = inputs_and_outputs(timetable.instance, zero_wait=True)
        self._batches = Batches(timetable, *(side.of_campaigns(timetable.process) for side in (inputs, outputs)))
        self._makers = {(product, user): maker for product, user, maker in partners_in(timetable)}

    def links(self, number: int) -> list[Link]:
        product, made, links = self._products[number].id, dict(self._batches.sources(number)), []
        batch = TraceKind.BATCH
        for campaign, users in self._batches.users(number):
            if (maker := self._makers.get((product, campaign))) is None:
                links += [without_source(product, user) for user in users]
            else:
                for source, user in zip(made.pop(maker), users, strict=True):
                    links.append(Link(product, float(user.quantity), source.name, user.name, batch, batch, user.time))
        for source in (source for sources in made.values() for source in sources):
            links.append(Link(product, float(source.quantity), source.name, "", batch, TraceKind.LEFT, source.made))
        return sorted(links, key=lambda link: link.time)
