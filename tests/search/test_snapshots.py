import numpy as np

from apiplan._solve.search.snapshots import SAVED, grafted, with_change


def records(**columns):
    made = np.zeros(len(next(iter(columns.values()))), SAVED)
    for name, values in columns.items():
        made[name] = values
    return made


def test_a_change_is_repeated_without_undoing_another():
    before = records(tag=[1, 2, 3], batches=[5, 5, 5])
    ours = records(tag=[1, 2, 3], batches=[9, 5, 5])
    theirs = records(tag=[1, 2, 4], batches=[5, 6, 7])
    assert sorted(with_change(ours, before, theirs)[["tag", "batches"]].tolist()) == [(1, 9), (2, 6), (4, 7)]


def test_a_graft_replaces_the_jobs_of_the_marked_recipes_and_no_others():
    own = records(recipe=[0, 0, 1], start=[10, 20, 20])
    donor = records(recipe=[0, 1], start=[5, 21])
    child = grafted(own, donor, np.array([True, False]), lifted=False)
    assert sorted(child[["recipe", "start", "moved"]].tolist()) == [(0, 5, True), (1, 20, False)]
