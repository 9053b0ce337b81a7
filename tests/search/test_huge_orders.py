"""A need beyond the limit on numbers gives a plan, or a message about the instance."""

from dataclasses import replace

import pytest

import apiplan
from apiplan._model.limits import MAX_NUMBER
from tests.support.chains import hard_case


@pytest.mark.parametrize("method", ["anneal", "dissertation"])
def test_a_need_beyond_the_limit_is_ordered_in_parts(method):
    result = apiplan.solve(hard_case("huge_order"), work_limit=500, threads=1, method=method)
    assert result.evaluation.feasible
    assert [order.quantity for order in result.plan.orders] == [MAX_NUMBER, MAX_NUMBER]


def test_a_need_that_cannot_be_split_names_its_raw_material():
    instance = hard_case("huge_order")
    raw, api = instance.products
    instance = replace(instance, products=[replace(raw, purchase=replace(raw.purchase, lead_periods=4)), api])
    with pytest.raises(apiplan.InputError, match=r'"raw" would have to be ordered in quantities above the limit'):
        apiplan.solve(instance, work_limit=500, threads=1)
