"""Puts a trace, and the answers to its two questions, into lines for people to read."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from math import fsum

from apiplan._cli.explaining import SHOWN_ROWS, number_text, section
from apiplan._formats.report.wording import amount_of, moment
from apiplan._model.faults import quote
from apiplan._model.horizon import Horizon, length_text
from apiplan._model.trace import Link, Trace, TraceKind

#: The kind and the name of a source or a user, where a campaign stands for its batches, and the product.
_Key = tuple[TraceKind, str, str]
_SALES = {TraceKind.SALES_ORDER: "Sales orders", TraceKind.DEMAND: "Demand"}
_FATES = {
    TraceKind.LACKING: "lacking",
    TraceKind.GIVEN_UP: "given up",
    TraceKind.NOT_DUE: "not due within the horizon",
    TraceKind.WRITE_OFF: "written off",
    TraceKind.EXPIRED: "expired",
    TraceKind.LEFT: "left",
}


def overview(trace: Trace, horizon: Horizon, verbose: bool) -> list[str]:
    lines = [f"{amount_of(len(trace.links), 'link')}. To follow one thing, add --upstream NAME or --downstream NAME."]
    for kind, title in _SALES.items():
        groups = _grouped(_taken_by(kind, trace), _user).items()
        rows = [_with_sources(key, links, horizon, verbose) for key, links in groups]
        lines += section(title, rows, verbose)
    late = _grouped((link for link in trace.links if link.lateness), _user)
    lost = [link for link in trace.unused if link.user_kind is not TraceKind.LEFT]
    return [
        *lines,
        *section("Served late", [[_late(key, links, horizon)] for key, links in late.items()], verbose),
        *section("Not covered", _uncovered(trace.uncovered, horizon), verbose),
        *section("Expired or written off", _unused(lost), verbose),
    ]


def upstream(name: str, found: Trace, horizon: Horizon) -> list[str]:
    """The latest come first, so that the list leads from the user back to the raw materials."""
    groups = sorted(_grouped(found.links, _source).items(), key=lambda group: -group[1][-1].time)
    made: list[list[str]] = []
    others: list[list[str]] = []
    for key, links in groups:
        line = f"{_given(key, links)}, {_when(links, horizon, 'taken ')}"
        (made if key[0] is TraceKind.CAMPAIGN else others).append([line])
    return [
        f"{quote(name)} is fed by {_campaigns(key for key, _ in groups)} and {amount_of(len(others), 'other source')}.",
        *section("Campaigns", made, verbose=True),
        *section("Deliveries, receipts and opening stock", others, verbose=True),
        *section("Not covered", _uncovered(found.uncovered, horizon), verbose=True),
    ]


def downstream(name: str, found: Trace, whole: Trace, horizon: Horizon) -> list[str]:
    sales = {kind: _grouped(_taken_by(kind, found), _user) for kind in _SALES}
    batches = _grouped(_taken_by(TraceKind.BATCH, found), _user)
    orders, demands = map(len, sales.values())
    counts = f"{amount_of(orders, 'sales order')}, {amount_of(demands, 'demand')} and {_campaigns(batches)}"
    lines = [f"If {quote(name)} fails, it hits {counts}."]
    for kind, title in _SALES.items():
        totals = whole.taken(kind)
        rows = [
            f"{quote(key[1])} loses {_sum(links)} of its {number_text(totals[key[1:]])} of {quote(key[2])}, "
            + _when(links, horizon, "taken ")
            for key, links in sales[kind].items()
        ]
        lines += section(title, [[row] for row in rows], verbose=True)
    hit = [
        [f"{_who(key, (link.user for link in links))} would lack {_amount(links)}, {_when(links, horizon, 'taken ')}"]
        for key, links in batches.items()
    ]
    return [
        *lines,
        *section("Batches that fail with it", hit, verbose=True),
        *section("Stock that no batch or sale takes", _unused(found.unused), verbose=True),
    ]


def _source(link: Link) -> _Key:
    campaign = link.source_campaign
    return (TraceKind.CAMPAIGN, campaign, link.product) if campaign else (link.source_kind, link.source, link.product)


def _user(link: Link) -> _Key:
    campaign = link.user_campaign
    return (TraceKind.CAMPAIGN, campaign, link.product) if campaign else (link.user_kind, link.user, link.product)


def _taken_by(kind: TraceKind, trace: Trace) -> list[Link]:
    return [link for link in trace.links if link.user_kind is kind]


def _grouped(links: Iterable[Link], key: Callable[[Link], _Key]) -> dict[_Key, list[Link]]:
    """The groups and their links are in order of time."""
    groups = defaultdict(list)
    for link in sorted(links, key=lambda link: link.time):
        groups[key(link)].append(link)
    return groups


def _with_sources(key: _Key, links: list[Link], horizon: Horizon, verbose: bool) -> list[str]:
    sources = [f"  {_sum(own)} from {_from(source, own)}" for source, own in _grouped(links, _source).items()]
    if len(sources) > SHOWN_ROWS and not verbose:
        sources[SHOWN_ROWS:] = [f"  and {len(sources) - SHOWN_ROWS:,} more"]
    return [f"{quote(key[1])} takes {_amount(links)} {_when(links, horizon)}", *sources]


def _late(key: _Key, links: list[Link], horizon: Horizon) -> str:
    most = "up to " * (links[0].lateness != links[-1].lateness) + length_text(horizon, round(links[-1].lateness, 2))
    return f"{quote(key[1])}: {_amount(links)}, late by {most}"


def _uncovered(links: Sequence[Link], horizon: Horizon) -> list[list[str]]:
    return [
        [f"{_who(key, (link.user for link in own))}: {_amount(own)} {_FATES[kind]}, {_when(own, horizon, 'needed ')}"]
        for kind in _FATES
        for key, own in _grouped((link for link in links if link.source_kind is kind), _user).items()
    ]


def _unused(links: Sequence[Link]) -> list[list[str]]:
    return [
        [f"{_given(key, own)} {_FATES[kind]}"]
        for kind in _FATES
        for key, own in _grouped((link for link in links if link.user_kind is kind), _source).items()
    ]


def _given(key: _Key, links: list[Link]) -> str:
    return f"{_from(key, links)}: {_amount(links)}"


def _from(key: _Key, links: list[Link]) -> str:
    return _who(key, (link.source for link in links))


def _who(key: _Key, names: Iterable[str]) -> str:
    """A campaign comes with the numbers of these batches, as in `"dry#1" batches 1-3, 7`."""
    kind, name, _ = key
    if kind is not TraceKind.CAMPAIGN:
        return "lot " * (kind is TraceKind.LOT) + quote(name)
    numbers = sorted({int(batch.rpartition("/")[2]) for batch in names})
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    spans = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:SHOWN_ROWS])
    rest = sum(map(len, runs[SHOWN_ROWS:]))
    return f"{quote(name)} batch{'es' * (len(numbers) > 1)} {spans}" + f" and {rest:,} more" * bool(rest)


def _campaigns(keys: Iterable[_Key]) -> str:
    return amount_of(len({name for kind, name, _ in keys if kind is TraceKind.CAMPAIGN}), "campaign")


def _when(links: list[Link], horizon: Horizon, verb: str = "") -> str:
    return f"{verb}{'at' if links[0].time == links[-1].time else 'from'} {moment(horizon, links[0].time)}"


def _amount(links: list[Link]) -> str:
    return f"{_sum(links)} of {quote(links[0].product)}"


def _sum(links: list[Link]) -> str:
    return number_text(fsum(link.quantity for link in links))
