from apiplan._plant.tables import Floats
from apiplan._solve.dissertation.schedule import Schedule

def steady_orders(schedule: Schedule, old: Floats, price: float) -> list[tuple[int, int, float]]: ...
