from apiplan._plant.plant import Plant
from apiplan._solve.jobs import Jobs, Orders, Shipments

class Ledgers:
    sales: tuple[Shipments, Orders]
    def __init__(self, plant: Plant, jobs: Jobs, improved: bool = False) -> None: ...
    def orders(self) -> Orders: ...
