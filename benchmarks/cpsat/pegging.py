"""The rule by which made products reach their users: first in, first out, in the order in which a plan lists them.

A maker that a user draws on must lead it: its first release comes a batch of the user before the first draw, and its
last release a batch of its own before the last draw. The two may overlap, and the maker's share of work done is never
below the user's, so no batch lacks material. The rule is exact on one unit where set-ups outlast batches. Elsewhere it
gives up a batch time or two, and users that end before their maker does.
"""

from benchmarks.cpsat.plant import Campaign, Flow, Movements, Plant, Product


def earliest_start(maker: Campaign, made: Flow, user: Campaign, taken: Flow) -> int:
    """The first start at which the user may draw on the maker."""
    first_draw = maker.start + made.offset + user.recipe.batch_time + max(0, maker.run_time - user.run_time)
    return first_draw - taken.offset


def due_before(plant: Plant, product: Product, time: int) -> int:
    return product.due[max(0, min(plant.periods, (time - 1) // plant.period_length))]


def holds(plant: Plant, product: Product, makers: Movements, users: Movements) -> bool:
    used = 0
    for user, taken in users:
        used += user.batches * taken.quantity
        last_draw = user.start + taken.offset + user.run_time - user.recipe.batch_time
        missing = used + due_before(plant, product, last_draw) - product.initial
        for maker, made in makers:
            if missing <= 0 or user.start < earliest_start(maker, made, user, taken):
                break
            missing -= maker.batches * made.quantity
        if missing > 0:
            return False
    return not product.due[-1] or _serves_demand_too(plant, product, makers, users)


def _serves_demand_too(plant: Plant, product: Product, makers: Movements, users: Movements) -> bool:
    """Demand has no place in the order of users, so a product that has both is checked at each draw."""

    def moved(movements: Movements, time: int) -> int:
        return sum(flow.quantity * campaign.count_by(flow, time) for campaign, flow in movements)

    draws = (c.start + flow.offset + j * c.recipe.batch_time for c, flow in users for j in range(c.batches))
    return all(product.initial + moved(makers, t) - moved(users, t) >= due_before(plant, product, t) for t in draws)
