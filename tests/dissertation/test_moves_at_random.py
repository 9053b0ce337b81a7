import pytest

from apiplan._solve.dissertation.dissertation import MOVES
from apiplan._solve.dissertation.improvement.add_production import add_production
from tests.support.bench import Bench
from tests.support.random_cases import planted_plan, random_instance
from tests.support.twin import judge


def feasible_benches():
    for seed in range(150):
        if (plan := planted_plan(seed)) is not None:
            yield Bench(random_instance(seed), plan, seed)
        bench = Bench(random_instance(seed), seed=seed)
        if bench.complete(level=(-1, 0, 1)[seed % 3]) is None and bench.evaluation.feasible:
            yield bench


@pytest.mark.parametrize("move", [*MOVES, add_production], ids=lambda move: move.__name__)
def test_a_move_keeps_a_plan_feasible_and_knows_what_it_saves(move):
    gains = 0
    for bench in feasible_benches():
        before = bench.cost
        improved = move(bench.scheduler if move is add_production else bench.schedule)
        verdict = judge(bench.instance, bench.plan)
        assert not verdict.broken, bench.instance.name
        assert bench.schedule.score() == (0, pytest.approx(sum(verdict.costs.values()), abs=1e-5))
        assert bench.cost <= before if improved else bench.cost == before
        gains += bench.cost < before
    assert gains >= 10
