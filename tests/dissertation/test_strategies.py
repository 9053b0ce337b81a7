from itertools import islice

import numpy as np
import pytest

from apiplan import Backlog, Product, SafetyStock, Tier
from apiplan._solve.dissertation.candidate import Candidate
from apiplan._solve.dissertation.construction.strategies import Strategies
from tests.support.bench import Bench, maker, paper_plant


class Picky:
    """Stands in for the Scheduler: it fails at B while B's level is above `most`, and notes the levels."""

    def __init__(self, most):
        terms = {
            "demand": {9: 1},
            "backlog": Backlog(max_periods=1),
            "safety_stock": SafetyStock(levels={1: 1}, tiers=[Tier(up_to=1, penalty=9)]),
        }
        self.bench = Bench(paper_plant([Product("A", **terms), Product("B", **terms)], [maker("A"), maker("B")]))
        self.schedule, self.most, self.levels = self.bench.schedule, most, []

    def complete(self, levels, haste, thrift):
        self.levels.append(tuple(levels))
        return 1 if levels[1] > self.most else self.bench.scheduler.complete(levels, haste, thrift)

    def strategies(self):
        return Strategies(self, self.bench.workload, np.random.default_rng(0))


def feasible(attempts):
    return [not candidate.lateness for candidate in attempts]


def test_curtain_lowers_all_levels_together_until_plans_succeed():
    picky = Picky(most=0)
    assert feasible(picky.strategies().curtain()) == [False] * 4 + [True] * 4
    assert picky.levels == [(1, 1)] * 2 + [(0.5, 0.5)] * 2 + [(0, 0)] * 4


def test_dribble_lowers_the_product_that_fails():
    picky = Picky(most=0)
    assert feasible(picky.strategies().dribble(1.0))[-1]
    assert picky.levels[-1] == (1, 0)


def test_rise_raises_one_level_after_each_success_and_ends_at_the_top():
    picky = Picky(most=1)
    assert feasible(picky.strategies().rise(np.array([0.0, 0.0]))) == [True] * 5
    assert [sum(levels) for levels in picky.levels] == [0, 0.5, 1, 1.5, 2]


def test_attempts_go_on_when_every_level_fails():
    picky = Picky(most=-2)
    assert feasible(islice(picky.strategies().attempts(lambda: 0.0), 100)) == [False] * 100
    assert (-1, -1) in picky.levels


@pytest.mark.parametrize(("bound", "rises"), [(0.0, True), (90.0, False)])
def test_rise_follows_a_dribble_only_if_its_plan_is_near_the_best_as_seen_from_the_bound(bound, rises, monkeypatch):
    """Curtain's plans cost 100, and all later ones 110."""
    picky, calls = Picky(most=1), []
    strategies = picky.strategies()
    monkeypatch.setattr(Candidate, "of", lambda _: Candidate(0, 100 if len(picky.levels) <= 4 else 110, ()))
    monkeypatch.setattr(strategies, "rise", lambda _: calls.append(len(picky.levels)) or ())
    list(islice(strategies.attempts(lambda: bound), 9))
    assert calls == ([4, 8] if rises else [4])
