"""A replan and a roll that are begun again go on from the plan that they had reached."""

import pytest

import apiplan
from apiplan import Disruption
from apiplan._studies.replanning.api import replanning
from apiplan._studies.rolling.api import rolled
from benchmarks.replanning.disruptions import disruption_of

LONG, SHORT = {"work_limit": 30_000, "threads": 1}, {"work_limit": 50, "threads": 1}


@pytest.fixture(scope="module")
def given():
    instance = apiplan.example("ti-1")
    return instance, apiplan.solve(instance, work_limit=10_000, threads=1).plan


def test_a_replan_goes_on(given):
    arguments, free = (*given, disruption_of(*given, "busy unit down", 1)), {"change_price": 0}
    reached = apiplan.replan(*arguments, **LONG, **free)
    again = replanning(*arguments, SHORT | free, reached.plan.campaigns).finish(None)
    assert again.feasible
    assert again.cost <= reached.cost * (1 + 1e-6) < apiplan.replan(*arguments, **SHORT, **free).cost


@pytest.mark.parametrize("has_events", [False, True])
def test_a_roll_goes_on(given, has_events):
    to = 6 * given[0].horizon.period_length
    events = Disruption(to, [apiplan.UnitDown(given[0].units[0].id, to, to + 900)]) if has_events else None
    more = None if has_events else {p.id: {316: 3 * p.demand[-1].quantity} for p in given[0].products if p.demand}
    reached = apiplan.roll(*given, to, disruption=events, forecast=more, **LONG)
    again, afresh = (rolled(*given, to, events, more, None, SHORT, known) for known in (reached.plan.campaigns, ()))
    assert again.feasible
    assert again.cost <= reached.cost * (1 + 1e-5) < afresh.cost
