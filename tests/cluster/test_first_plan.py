import pytest

import apiplan
from apiplan._solve.rounds import first_plan_work


@pytest.mark.parametrize("name", ["starter", "ti-1", "ti-2b"])
def test_the_plan_that_stands_in_until_a_worker_answers_is_feasible(name):
    instance = apiplan.example(name)
    assert apiplan.solve(instance, work_limit=first_plan_work(instance), threads=1).feasible
