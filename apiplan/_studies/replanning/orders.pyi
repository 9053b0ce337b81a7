from apiplan._plant.tables import Floats
from apiplan._solve.ledgers import Ledgers

def steady_orders(ledgers: Ledgers, old: Floats, price: float) -> list[tuple[int, int, float]]: ...
