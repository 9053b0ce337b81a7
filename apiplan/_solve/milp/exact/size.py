"""The size past which the exact model is refused."""

from collections.abc import Mapping
from itertools import combinations

from apiplan._model import InputError
from apiplan._plant.plant import Plant
from apiplan._solve.milp.exact.network import Link, Network

MAX_PROCESSES = 40
MAX_CAMPAIGNS = 150
MAX_VARIABLES = 100_000


def network_of(plant: Plant) -> Network:
    """Refuses first what would take long even to measure."""
    tables = plant.tables
    if plant.process_count > MAX_PROCESSES:
        raise _too_large(f"{plant.process_count:,} processes", MAX_PROCESSES)
    if (cells := plant.product_count * tables.periods) > MAX_VARIABLES:
        raise _too_large(f"{cells:,} products x periods", MAX_VARIABLES)
    return Network(plant)


def check_size(plant: Plant, limits: Mapping[str, int]) -> None:
    """Raises an InputError if the model with these limits is too large. Nothing is built."""
    network = network_of(plant)
    advice = "lower max_campaigns or use the default method"
    if (campaigns := sum(_slot_counts(network, limits))) > MAX_CAMPAIGNS:
        raise _too_large(f"{campaigns:,} possible campaigns", MAX_CAMPAIGNS, advice)
    if (variables := most_variables(network, limits)) > MAX_VARIABLES:
        raise _too_large(f"up to {variables:,} variables", MAX_VARIABLES, f"set max_batches, {advice}")


def most_variables(network: Network, limits: Mapping[str, int]) -> int:
    """The model has no more than this."""
    slots = _slot_counts(network, limits)
    count = sum(
        n * (4 + 3 * reach.largest + len(reach.windows)) for n, reach in zip(slots, network.reaches, strict=True)
    )
    count += sum(3 * slots[i] * slots[j] for i, j in combinations(range(len(slots)), 2) if network.exclusive(i, j))
    return count + sum(_for_product(network, slots, product) for product in range(len(network.products)))


def _for_product(network: Network, slots: list[int], product: int) -> int:
    def slots_of(links: list[Link]) -> int:
        return sum(slots[link.process] for link in links)

    row, makers, users = network.products[product], network.makers[product], network.users[product]
    if row.zero_wait:
        return slots_of(makers) * slots_of(users)
    periods, orders = len(network.checked_periods(product)), len(network.order_periods(product))
    steps, tiers = len(network.steps(product)), len(row.safety_stock.tiers) if row.safety_stock else 0
    count = 3 * orders + periods * (1 + 2 * tiers + 3 * slots_of(makers) + 2 * slots_of(users))
    if not makers:
        return count + (periods + orders + steps) * (1 + 5 * slots_of(users))
    for user in users:
        batches = 1 if network.only_falls(product, user.process) else network.reaches[user.process].largest
        alongside = [m for m in makers if not network.all_or_nothing(product, m.process, user.process)]
        alongside += [other for other in users if not network.exclusive(other.process, user.process)]
        count += slots[user.process] * batches * (steps + 2 * slots_of(alongside))
    return count


def _slot_counts(network: Network, limits: Mapping[str, int]) -> list[int]:
    return [min(limits[p.id], reach.campaigns) for p, reach in zip(network.processes, network.reaches, strict=True)]


def _too_large(size: str, limit: int, advice: str = "use the default method") -> InputError:
    return InputError(f"too large for the exact model: {size}, and the limit is {limit:,}; {advice}")
