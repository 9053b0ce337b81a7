"""The lots that customers ask for, at a pace that gives the plant its load."""

from collections import defaultdict
from random import Random
from typing import NamedTuple

from benchmarks.plants.contract.recipes import Family
from benchmarks.plants.contract.site import MONTH, Group, Site


class Request(NamedTuple):
    """A lot that may be begun at `release`. It is wanted at `due`, and of no use after `latest`."""

    family: Family
    batches: int
    release: int
    due: int
    latest: int
    #: The hours until the family's next lot, on average.
    interval: float


def requests(rng: Random, site: Site, families: list[Family], load: float) -> list[Request]:
    """In order of release."""
    hours: defaultdict[Group, float] = defaultdict(float)
    for family in families:
        for group, work in family.work.items():
            hours[group] += family.pace * work / len(group.units) / group.open_share
    end, wanted = round(site.horizon.end), []
    for family in families:
        interval = max(hours.values()) / load / family.pace
        lead = min(round(family.lead_time * rng.uniform(1.1, 1.5)) + MONTH // 2, end - MONTH)
        release = rng.uniform(0, min(interval, end - lead))
        while release + lead <= end:
            due = min(end, 24 * round((release + lead) / 24))
            batches = round(family.batches * rng.uniform(0.6, 1.4))
            wanted.append(Request(family, batches, round(release), due, min(end, due + 2 * MONTH), interval))
            release += interval * rng.uniform(0.6, 1.4)
    return sorted(wanted, key=lambda request: request.release)
