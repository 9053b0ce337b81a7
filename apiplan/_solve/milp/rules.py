"""What each MILP does about the optional rules. It refuses an instance with a rule that it does not list."""

from typing import NamedTuple

from apiplan._model.rules import real_plant_rules
from apiplan._plant.plant import Plant


class Coverage(NamedTuple):
    modelled: tuple[str, ...] = ()
    #: Left out on purpose by some or all, since that only admits more plans.
    relaxed: tuple[str, ...] = ()


#: The exact model and campaign shifting make plans, and so can relax nothing.
PLANS = Coverage()
#: The bound, the loads and the shortfalls, which share one view of the plant.
PROOFS = Coverage(
    modelled=(
        "unequal periods",
        "calendars",
        "cycle times",
        "unit pools",
        "resources",
        "sales orders",
        "lost demand",
        "initial lots",
    ),
    relaxed=("changeovers", "last families", "storage limits", "shelf lives", "pack sizes"),
)


def unmodelled_rules(plant: Plant, coverage: Coverage = PLANS) -> str:
    """Those that the instance has and the coverage lacks, in words. Empty if there are none."""
    limited = [product for product in plant.instance.products if product.id in plant.tables.histories]
    has = {
        "changeovers": plant.has_changeovers,
        "storage limits": any(product.max_stock is not None for product in limited),
        "shelf lives": any(product.shelf_life is not None for product in limited),
    }
    used = [*(rule for rule, is_there in has.items() if is_there), *real_plant_rules(plant.instance)]
    return " or ".join(rule for rule in used if rule not in coverage.modelled + coverage.relaxed)
