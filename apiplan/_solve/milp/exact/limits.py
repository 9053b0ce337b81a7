"""How many campaigns of each process the model allows."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import TypeAlias

from apiplan._model import InputError, Plan
from apiplan._model.faults import quote
from apiplan._model.nearest import Names
from apiplan._plant.plant import Plant
from apiplan._solve.milp.exact.size import check_size, network_of
from apiplan._solve.milp.rules import unmodelled_rules
from apiplan._solve.options import checked_whole

MaxCampaigns: TypeAlias = int | Mapping[str, int] | None


def campaign_limits(plant: Plant, max_campaigns: MaxCampaigns, plan: Plan | None) -> dict[str, int]:
    """A limit for each process, never above what fits the horizon.

    A process that `max_campaigns` leaves open gets one campaign more than it has in the plan or, where the model
    would then be too large, as many. Without a plan, each counts as having one.
    """
    given = _given(plant, max_campaigns)
    network = network_of(plant)
    fitting = {process.id: reach.campaigns for process, reach in zip(network.processes, network.reaches, strict=True)}
    counts = Counter(fitting.keys() if plan is None else (campaign.process for campaign in plan.campaigns))

    def with_margin(margin: int) -> dict[str, int]:
        return {name: min(most, given.get(name, max(1, counts[name] + margin))) for name, most in fitting.items()}

    with suppress(InputError):
        check_size(plant, limits := with_margin(1))
        return limits
    return with_margin(0)


def check_instance(plant: Plant, max_campaigns: MaxCampaigns = None) -> None:
    """Raises what can be told without a plan: a ValueError for bad limits, an InputError for the instance."""
    if rules := unmodelled_rules(plant):
        raise InputError(f"the exact model cannot plan with {rules}; use the default method")
    check_size(plant, campaign_limits(plant, max_campaigns, Plan()))


def _given(plant: Plant, max_campaigns: MaxCampaigns) -> dict[str, int]:
    ids = plant.tables.process_index
    if max_campaigns is None:
        return {}
    if not isinstance(max_campaigns, Mapping):
        return dict.fromkeys(ids, checked_whole("max_campaigns", max_campaigns, 1))
    for name in max_campaigns:
        if not isinstance(name, str):
            raise ValueError(f"the keys of max_campaigns must be process ids, not {name!r}")
        if name not in ids:
            raise ValueError(f"max_campaigns names the unknown process {quote(name)}; {Names(ids).hint(name)}")
    return {name: checked_whole(f"max_campaigns[{quote(name)}]", limit, 0) for name, limit in max_campaigns.items()}
