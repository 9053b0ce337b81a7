"""A search's memory goes when it ends, and does not wait for the cycle collector."""

import gc

import pytest

import apiplan

CALLS = {
    "solve": lambda instance, plan, **options: apiplan.solve(instance, **options),
    "dissertation": lambda instance, plan, **options: apiplan.solve(instance, method="dissertation", **options),
    "improve": apiplan.improve,
    "replan": lambda instance, plan, **options: apiplan.replan(instance, plan, apiplan.Disruption(now=1), **options),
}


@pytest.mark.parametrize("call", CALLS)
def test_a_search_leaves_no_reference_cycle(call):
    instance = apiplan.example("ti-hs-1112")
    plan = apiplan.solve(instance, work_limit=1_000, threads=1).plan
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        CALLS[call](instance, plan, work_limit=5_000, threads=2)
        gc.collect()
        left = {type(each) for each in gc.garbage if type(each).__module__.startswith("apiplan._solve")}
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    assert not left
