from apiplan._check.arrays import Floats, Ints

def cheapest_campaigns(
    costs: Floats, durations: Ints, earliest: Ints, latest: Ints, least: Floats
) -> tuple[float, list[tuple[int, int]]]: ...
