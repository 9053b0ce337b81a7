"""A plan in the annealer's terms, as plain data that threads can pass to each other."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from apiplan._plant.plant import Plant
from apiplan._solve.jobs import Jobs

_MAX_PASSES = 30

#: The record Saved of board.pxd.
GENE = np.dtype(
    [
        *((name, np.float64) for name in ("start", "key", "share", "delay", "anchor")),
        ("tag", np.intc),
        *((name, np.intc) for name in ("recipe", "batches", "output", "hurries", "covers", "home", "stays")),
    ],
    align=True,
)
Genes = NDArray[np.void]


def genes_of(plant: Plant, jobs: Jobs, pivot: float = 0.0) -> Genes:
    """Orders jobs by their start, except that each comes after all makers that it draws from.

    With a `pivot`, they are ordered by the time at which that share of their batches is done.
    """
    jobs = tuple(sorted(jobs, key=lambda job: job[1]))
    step = 1e-8 * plant.tables.end
    arcs = sorted(_arcs(plant, jobs))
    keys = [
        start + pivot * batches * plant.recipe_list[recipe].pattern.batch_time + step * index / len(jobs)
        for index, (recipe, start, batches) in enumerate(jobs)
    ]
    for _ in range(_MAX_PASSES):
        wrong = [(first, second) for first, second in arcs if keys[first] >= keys[second]]
        for first, second in reversed(arcs if wrong else []):
            keys[first] = min(keys[first], keys[second] - step * (1 + first / len(jobs)))
        if not wrong:
            break
    genes = np.zeros(len(jobs), GENE)
    genes["key"] = keys
    for place, name in enumerate(("recipe", "start", "batches")):
        genes[name] = [job[place] for job in jobs]
    return genes


def _arcs(plant: Plant, jobs: Jobs) -> set[tuple[int, int]]:
    arcs: set[tuple[int, int]] = set()
    last_on_unit: dict[int, int] = {}
    made: dict[int, list[tuple[float, int, float]]] = defaultdict(list)
    used: dict[int, list[tuple[float, int, float]]] = defaultdict(list)
    for index, (recipe, start, batches) in enumerate(jobs):
        pattern = plant.recipe_list[recipe].pattern
        for flows, runs in ((pattern.inputs, used), (pattern.outputs, made)):
            for flow in flows:
                runs[flow.product].append((start + flow.offset, index, batches * flow.quantity))
    uses = [
        (job[1] + use.opens, use.unit, i)
        for i, job in enumerate(jobs)
        for use in plant.recipe_list[job[0]].pattern.uses
    ]
    for _, unit, index in sorted(uses):
        if unit in last_on_unit:
            arcs.add((last_on_unit[unit], index))
        last_on_unit[unit] = index
    for product, draws in used.items():
        makers = iter(sorted(made[product]))
        stock = plant.instance.products[product].initial_stock
        stock += sum(quantity for _, quantity in plant.tables.movements[product] if quantity > 0)
        maker = None
        for _, user, quantity in sorted(draws):
            stock -= quantity
            suppliers = [] if maker is None else [maker]
            while stock < -1e-6 and (following := next(makers, None)):
                _, maker, supplied = following
                stock += supplied
                suppliers.append(maker)
            arcs.update((supplier, user) for supplier in suppliers if supplier != user)
    return arcs
