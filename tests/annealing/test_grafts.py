import numpy as np

from apiplan._solve.annealing.genes import GENE
from apiplan._solve.annealing.grafts import grafted, with_change
from apiplan._solve.annealing.parts import Part


def genes(**columns):
    made = np.zeros(len(next(iter(columns.values()))), GENE)
    for name, values in columns.items():
        made[name] = values
    return made


def test_a_change_is_repeated_without_undoing_another():
    before = genes(tag=[1, 2, 3], batches=[5, 5, 5])
    ours = genes(tag=[1, 2, 3], batches=[9, 5, 5])
    theirs = genes(tag=[1, 2, 4], batches=[5, 6, 7])
    assert sorted(with_change(ours, before, theirs)[["tag", "batches"]].tolist()) == [(1, 9), (2, 6), (4, 7)]


def test_a_graft_of_a_span_covers_the_same_demand():
    own = genes(recipe=[0, 0, 0, 1], anchor=[10, 20, 30, 20], share=[4, 4, 4, 7], covers=[0, 0, 0, 1])
    donor = genes(recipe=[0, 0, 0, 1], anchor=[5, 22, 35, 21], share=[2, 9, 1, 7], covers=[0, 0, 0, 1])
    child = grafted(own, donor, Part(products=[0], recipes=np.array([True, False]), begin=15, end=25))
    assert sorted(child[["recipe", "anchor"]].tolist()) == [(0, 10), (0, 22), (0, 30), (1, 20)]
    assert np.bincount(child["covers"], child["share"]).tolist() == [12, 7]
