from apiplan._core.schedule import Schedule
from apiplan._core.tables import Floats

def steady_orders(schedule: Schedule, old: Floats, price: float) -> list[tuple[int, int, float]]: ...
