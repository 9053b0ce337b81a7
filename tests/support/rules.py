"""Adds changeovers, validity, storage limits and shelf lives to an instance."""

import itertools
import random
from dataclasses import replace

from apiplan import Changeover
from tests.support import twin
from tests.support.random_cases import planted_plan, random_instance

FAMILIES = "abc"


def with_any_rules(instance, seed):
    """Most plans break some of them."""
    for change in _changes(instance, random.Random(f"rules {seed}")):
        instance = change(instance)
    return instance


def ruled_case(seed):
    """An instance with as many rules as its planted plan can keep, and that plan. The seed does not end in 9."""
    instance, plan = random_instance(seed), planted_plan(seed)
    for change in _changes(instance, random.Random(f"rules {seed}")):
        stricter = change(instance)
        instance = stricter if twin.judge(stricter, plan).feasible else instance
    return instance, plan


def _changes(instance, rng):
    length, end = instance.horizon.period_length, instance.horizon.end
    for index in range(len(instance.processes)):
        yield _changing("processes", index, family=rng.choice(["", *FAMILIES]))
        if rng.random() < 0.2:
            opens = rng.choice([0, round(rng.uniform(0, end / 2))])
            yield _changing("processes", index, valid_from=opens, valid_until=round(rng.uniform(0.6, 1.1) * end))
    units = [unit.id for unit in instance.units]
    for pair in itertools.product([*FAMILIES, instance.processes[0].id], repeat=2):
        for where in [()] if rng.random() < 0.6 else [(unit,) for unit in units if rng.random() < 0.5]:
            row = Changeover(*pair, units=where, time=rng.choice([0, 1, 2, 7]), cost=rng.choice([0, 3, 40]))
            yield lambda old, row=row: replace(old, changeovers=[*old.changeovers, row])
    for index, product in enumerate(instance.products):
        if rng.random() < 0.5:
            life = rng.choice([length, 2 * length, rng.randint(1, 30), rng.uniform(0.3, 5) * length])
            yield _changing("products", index, shelf_life=product.qc_time + life)
        if rng.random() < 0.4:
            yield _changing("products", index, max_stock=rng.choice([0, 5, 10, 20, 30, 50, 80]))


def _changing(key, index, **fields):
    def change(instance):
        rows = list(getattr(instance, key))
        rows[index] = replace(rows[index], **fields)
        return replace(instance, **{key: rows})

    return change
