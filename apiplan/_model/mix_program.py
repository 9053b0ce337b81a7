"""The linear program for the cheapest mix of processes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def cheapest_mix(product: str, costs: Sequence[float], gains: Sequence[Mapping[str, float]]) -> list[float] | None:
    """The batches of each process that give one unit of `product` and use up nothing else in `gains`, at least cost.

    None if there is no such mix.
    """
    # HiGHS keeps the number of its workers for each calling thread, and refuses any other after that.
    with ThreadPoolExecutor(1) as apart_from_the_host:
        return apart_from_the_host.submit(_solved, product, costs, gains).result()


def _solved(product: str, costs: Sequence[float], gains: Sequence[Mapping[str, float]]) -> list[float] | None:
    import mip

    # The solver's tolerances are absolute, so rows, columns and costs are each scaled to a largest entry of 1.
    row_scales: dict[str, float] = defaultdict(float)
    for column in gains:
        for name, gain in column.items():
            row_scales[name] = max(row_scales[name], abs(gain))
    column_scales = [max(abs(gain) / row_scales[name] for name, gain in column.items()) for column in gains]
    scaled_costs = [cost / scale for cost, scale in zip(costs, column_scales, strict=True)]
    cost_scale = max(scaled_costs) or 1.0

    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    model.threads = 1
    counts = [model.add_var(obj=cost / cost_scale) for cost in scaled_costs]
    rows: dict[str, list[Any]] = defaultdict(list)
    for count, column, scale in zip(counts, gains, column_scales, strict=True):
        for name, gain in column.items():
            rows[name].append(gain / row_scales[name] / scale * count)
    for name, terms in rows.items():
        model.add_constr(mip.xsum(terms) == 1 if name == product else mip.xsum(terms) >= 0)
    if model.optimize() != mip.OptimizationStatus.OPTIMAL:
        return None
    return [count.x / scale / row_scales[product] for count, scale in zip(counts, column_scales, strict=True)]
