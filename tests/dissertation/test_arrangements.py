from apiplan._solve.dissertation.candidate import Candidate
from apiplan._solve.dissertation.improvement.arrangements import horizontal, narrowing, restarted, vertical


class Stages:
    """Two stages that each save 1, down to a multiple of 10, and note what they saw."""

    def __init__(self):
        self.calls = []
        self.both = [lambda plan: self.stage("a", plan), lambda plan: self.stage("b", plan)]

    def stage(self, name, plan):
        self.calls.append(f"{name}{plan.cost}")
        return plan._replace(cost=plan.cost - (plan.cost % 10 > 0))


def pool(*costs):
    return [Candidate(0.0, cost, ()) for cost in costs]


def test_vertical_finishes_one_plan_before_the_next():
    stages = Stages()
    assert vertical(pool(22, 12), stages.both) == pool(10, 20)
    assert stages.calls == ["a12", "b11", "a10", "b10", "a22", "b21", "a20", "b20"]


def test_horizontal_finishes_one_stage_before_the_next():
    stages = Stages()
    assert horizontal(pool(22, 12), stages.both) == pool(10, 20)
    assert stages.calls == ["a12", "a22", "b11", "b21", "a10", "a20", "b10", "b20"]


def test_narrowing_drops_the_worse_plans_after_each_stage():
    stages = Stages()
    assert narrowing(pool(*range(13, 93, 10)), stages.both) == pool(10)
    assert stages.calls[8:] == ["b12", "b22", "a11", "b10", "a10", "b10"]


def test_restarts_begin_at_the_same_plan_and_end_after_four_runs_or_two_without_a_gain():
    def best_and_runs(*costs):
        starts = []

        def stage(candidate):
            starts.append(candidate.cost)
            return Candidate(0, costs[len(starts) - 1], ())

        best = restarted(stage)(Candidate(0, 10, ()))
        assert set(starts) == {10}
        return best.cost, len(starts)

    assert best_and_runs(9, 10, 7, 8, 1) == (7, 4)
    assert best_and_runs(8, 9, 8, 1) == (8, 3)
    assert best_and_runs(10, 10, 1) == (10, 2)
