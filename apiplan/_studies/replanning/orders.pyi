from apiplan._plant.tables import Floats
from apiplan._solve.purchases import Purchases

def steady_orders(purchases: Purchases, old: Floats, price: float) -> list[tuple[int, int, float]]: ...
