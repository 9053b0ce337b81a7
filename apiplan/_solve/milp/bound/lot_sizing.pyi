from apiplan._plant.tables import Floats

def least_cost(
    costs: Floats, may_end: Floats, slowest: Floats, fastest: Floats, smallest: float, setups: Floats, cleanings: Floats
) -> float: ...
