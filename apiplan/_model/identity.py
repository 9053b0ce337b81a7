"""Which campaign of one plan is which of another, and the ids that say so."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

from apiplan._model.limits import MAX_ID_LENGTH, TOLERANCE
from apiplan._model.plan import Campaign


class Job(Protocol):
    """Its recipe stands in for a campaign's process, and its choice for the chosen units."""

    @property
    def process(self) -> Hashable: ...
    @property
    def start(self) -> float: ...
    @property
    def batches(self) -> int: ...
    @property
    def choice(self) -> int: ...
    @property
    def pin_start(self) -> bool: ...
    @property
    def pin_batches(self) -> bool: ...


#: The campaigns that a roll adds are numbered from the next multiple of this, so that no id of the past comes back.
SERIES = 1_000
#: An id as `with_ids` gives it, or that of a batch or a part of such a campaign.
_NUMBERED = re.compile(r"(.*)#([0-9]{1,9})([/~][^#]*)?", re.DOTALL)

Placed = Campaign | Job
Row = TypeVar("Row", bound=Placed)


def same_time(first: float, second: float) -> bool:
    return abs(first - second) <= TOLERANCE


def is_same(first: Placed, second: Placed) -> bool:
    return _all_but_start(first) == _all_but_start(second) and same_time(first.start, second.start)


def is_pinned(row: Placed) -> bool:
    return row.pin_start or row.pin_batches


def successors(before: Sequence[Row], after: Sequence[Row]) -> dict[int, int]:
    """For rows of `before`, the index of the row of `after` that each has become. A pin is kept or has no successor."""
    pairs: dict[int, int] = {}
    everyone = range(len(before))
    _pair(pairs, before, after, everyone, _all_but_start, TOLERANCE)
    _pair(pairs, before, after, sorted(everyone, key=lambda i: not is_pinned(before[i])), _process_and_size, TOLERANCE)
    _pair(
        pairs, before, after, [i for i in everyone if before[i].pin_start > before[i].pin_batches], _process, TOLERANCE
    )
    _pair(pairs, before, after, [i for i in everyone if before[i].pin_batches > before[i].pin_start], _process_and_size)
    _pair(pairs, before, after, [i for i in everyone if not is_pinned(before[i])], _process)
    return pairs


def counterparts(before: Sequence[Campaign], after: Sequence[Campaign]) -> dict[int, int]:
    """The same for any two plans: equal campaigns, then equal ids, then, where a plan has no ids, the nearest."""
    pairs: dict[int, int] = {}
    everyone = range(len(before))
    _pair(pairs, before, after, everyone, _all_but_start, TOLERANCE)
    _pair(pairs, before, after, everyone, _process_and_size, TOLERANCE)
    _pair(pairs, before, after, [index for index in everyone if before[index].id], lambda campaign: campaign.id)
    if not all(any(campaign.id for campaign in campaigns) for campaigns in (before, after)):
        _pair(pairs, before, after, everyone, _process)
    return pairs


def _process(row: Placed) -> Hashable:
    return row.process


def _process_and_size(row: Placed) -> Hashable:
    return row.process, row.batches


def _all_but_start(row: Placed) -> Hashable:
    return row.process, row.batches, row.chosen_units if isinstance(row, Campaign) else row.choice


def _pair(
    pairs: dict[int, int],
    before: Sequence[Row],
    after: Sequence[Row],
    seekers: Iterable[int],
    kind: Callable[[Row], Hashable],
    reach: float = float("inf"),
) -> None:
    """Each seeker that is still alone takes the nearest free row of its kind. Those with the shortest way go first."""
    taken, free = set(pairs.values()), defaultdict(list)
    alone = [index for index in seekers if index not in pairs]
    for index, row in enumerate(after if alone else ()):
        if index not in taken:
            free[kind(row)].append((row.start, index))
    for rows in free.values():
        rows.sort()

    def nearest(index: int) -> tuple[float, int]:
        rows, start = free[kind(before[index])], before[index].start
        place = bisect_left(rows, (start, -1))
        near = [(abs(rows[other][0] - start), other) for other in (place, place - 1) if 0 <= other < len(rows)]
        return min(near, default=(float("inf"), -1))

    for index in sorted(alone, key=nearest):
        distance, place = nearest(index)
        if place >= 0 and distance <= reach:
            pairs[index] = free[kind(before[index])].pop(place)[1]


def with_ids(campaigns: Sequence[Campaign], used: Iterable[str] = ()) -> list[Campaign]:
    """A campaign without an id, or with one that came before, gets its process's id and the next free number."""
    highest = _highest_numbers([*used, *(campaign.id for campaign in campaigns)])
    series = _latest_series(highest)
    named, seen = list(campaigns), {""}
    for index, campaign in enumerate(campaigns):
        if campaign.id in seen:
            stem = campaign.process[: MAX_ID_LENGTH - 12]
            highest[stem] = max(highest[stem], series) + 1
            named[index] = replace(campaign, id=f"{stem}#{highest[stem]}")
        seen.add(campaign.id)
    return named


def in_next_series(campaigns: Sequence[Campaign], known: Collection[str], used: Iterable[str]) -> list[Campaign]:
    """Numbered ids that are not `known` are given anew, in a series that neither those nor the `used` ids reach."""
    series = _latest_series(_highest_numbers([*known, *used])) + SERIES
    new = {c.id for c in campaigns if c.id not in known and c.id.rpartition("#")[2].isdigit()}
    return with_ids([replace(c, id="") if c.id in new else c for c in campaigns], [f"#{series}"])


def _highest_numbers(names: Iterable[str]) -> dict[str, int]:
    """By what comes before the number."""
    highest: dict[str, int] = defaultdict(int)
    for name in names:
        if found := _NUMBERED.fullmatch(name):
            highest[found[1]] = max(highest[found[1]], int(found[2]))
    return highest


def _latest_series(highest: dict[str, int]) -> int:
    """Numbers so long that the next series might not be read as one are the planner's own."""
    return max((number for number in highest.values() if number < 10**8), default=0) // SERIES * SERIES


def part_id(campaign: Campaign, skipped: int) -> str:
    """Of the part that goes on after so many of its batches, such as "synthesis#1~5" for the fifth and later ones."""
    return f"{whole_id(campaign)[: MAX_ID_LENGTH - 12]}~{campaign.earlier_batches + skipped + 1}"


def whole_id(campaign: Campaign) -> str:
    """Its id or, if it is a later part of a campaign that a replan has split, that one's."""
    stem, _, number = campaign.id.rpartition("~")
    is_part = stem and number.isascii() and number.isdigit() and 1 < int(number) <= campaign.earlier_batches + 1
    return stem if is_part else campaign.id


def batch_id(campaign: Campaign, index: int) -> str:
    """Of the campaign's batch of this index, from 0. It stays the same when earlier batches are rolled away."""
    return f"{whole_id(campaign)}/{campaign.earlier_batches + index + 1}"


def inherit(before: Sequence[Campaign], after: Sequence[Campaign], rounds: bool = False) -> list[Campaign]:
    """`after` with the ids and pins of `before`. With `rounds`, a start within the tolerance is the old one again."""
    heirs = list(after)
    for old, new in successors(before, after).items():
        was, now = before[old], after[new]
        start = was.start if rounds and same_time(was.start, now.start) else now.start
        units = was.chosen_units if was.pin_start else now.chosen_units
        is_unchanged = (start, now.batches, units) == (was.start, was.batches, was.chosen_units)
        heirs[new] = was if is_unchanged else replace(was, start=start, batches=now.batches, chosen_units=units)
    return heirs
