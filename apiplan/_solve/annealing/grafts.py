"""Puts a part of one plan into another. Keys are near starts, so the lots fall into place on their units."""

import math

import numpy as np
from numpy.typing import NDArray

from apiplan._solve.annealing.genes import Genes
from apiplan._solve.annealing.parts import Part


def grafted(genes: Genes, donor: Genes, part: Part) -> Genes:
    """Each chain of lots is kept or replaced as a whole, by the time at which its last lot runs."""
    own, other = part.recipes[genes["recipe"]], part.recipes[donor["recipe"]]
    replaced = own & (part.begin <= genes["anchor"]) & (genes["anchor"] < part.end)
    taken = other & (part.begin <= donor["anchor"]) & (donor["anchor"] < part.end)
    child = np.concatenate([genes[~replaced], donor[taken]], dtype=genes.dtype)
    if math.isfinite(part.begin) or math.isfinite(part.end):
        _mend_cut(child, genes[own], donor[other], part.begin)
        _mend_cut(child, donor[other], genes[own], part.end)
    return child


def with_change(genes: Genes, before: Genes, after: Genes) -> Genes:
    """Repeats the change from `before` to `after` in a plan that descends from the same one."""
    _, old, new = np.intersect1d(before["tag"], after["tag"], return_indices=True)
    same = np.ones(len(old), dtype=bool)
    for name in ("start", "batches", "share", "delay", "hurries", "stays"):
        same &= np.isclose(before[name][old], after[name][new], rtol=1e-12, atol=1e-9)
    kept = before["tag"][old[same]]
    outdated = np.setdiff1d(np.concatenate([before["tag"], after["tag"]]), kept)
    parts = [genes[~np.isin(genes["tag"], outdated)], after[~np.isin(after["tag"], kept)]]
    return np.concatenate(parts, dtype=genes.dtype)


def _mend_cut(child: Genes, before: Genes, after: Genes, time: float) -> None:
    """The two plans have covered different amounts of demand by the cut. A lot beside it makes up the difference."""
    products = 1 + max(before["covers"].max(initial=0), after["covers"].max(initial=0))
    missing = _covered(after, time, products) - _covered(before, time, products)
    for product in np.flatnonzero(np.abs(missing) > 1e-9):
        makers = np.flatnonzero(child["covers"] == product)
        if len(makers):
            anchors = child["anchor"][makers]
            later = anchors >= time
            nearest = np.where(later, anchors, np.inf).argmin() if later.any() else anchors.argmax()
            child["share"][makers[nearest]] += missing[product]


def _covered(genes: Genes, time: float, products: int) -> NDArray[np.floating]:
    lots = genes[(genes["anchor"] < time) & (genes["covers"] >= 0)]
    return np.bincount(lots["covers"], lots["share"], products).astype(float)
