"""The rules that no MILP here models."""

from apiplan._model.rules import real_plant_rules
from apiplan._plant.plant import Plant


def unmodelled_rules(plant: Plant) -> str:
    """Those that the instance has, in words. Empty if it has none."""
    limited = [product for product in plant.instance.products if product.id in plant.tables.histories]
    has = {
        "changeovers": plant.has_changeovers,
        "storage limits": any(product.max_stock is not None for product in limited),
        "shelf lives": any(product.shelf_life is not None for product in limited),
    }
    return " or ".join([*(rule for rule, is_there in has.items() if is_there), *real_plant_rules(plant.instance)])
