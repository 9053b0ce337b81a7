import math

import pytest

from apiplan._model import Campaign, InputWarning, Instance, Order, Plan, check_plan
from tests.model.samples import error_of, plan, plant

pytestmark = pytest.mark.filterwarnings("error::apiplan._model.InputWarning")


def test_breaking_a_rule_is_not_bad_input():
    broken = Plan([Campaign("dry", -5, 0), Campaign("dry", 0, -1)], [Order("api", -3, -1), Order("raw", 99, 1)])
    check_plan(Instance.from_dict(plant()), broken)
    assert Plan.from_dict(broken.to_dict()) == broken


def test_malformed_values_are_reported_together():
    error = error_of(Plan, [Campaign("a", math.nan, 1.5)], [Order("", 1, 1)])
    assert [fault.field_path for fault in error.faults] == [
        "campaigns[0].start",
        "campaigns[0].batches",
        "orders[0].product",
    ]


def test_unknown_ids_get_the_nearest_known_one():
    error = error_of(check_plan, Instance.from_dict(plant()), Plan([Campaign("dyr", 0, 1)], [Order("Raw", 1, 1)]))
    assert [str(fault) for fault in error.faults] == [
        'campaigns[0]: unknown process "dyr"; did you mean "dry"?',
        'orders[0]: unknown product "Raw"; did you mean "raw"?',
    ]


def test_extra_keys_are_ignored_in_silence():
    data = plan() | {"total_cost": 5, "evaluation": "anything", "products": []}
    data["campaigns"][0] |= {"end": 300, "start_date": "2031-01-08"}
    assert Plan.from_dict(data) == Plan.from_dict(plan())
    assert Plan.from_dict({}) == Plan.from_dict({"formatVersion": 1, "evaluation": {}}) == Plan()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"campains": [], "orders": []}, 'did you mean "campaigns"'),
        ({"campaigns": [{"process": "p", "batchs": 2}] * 3}, 'did you mean "batches"'),
        ({"campaigns": [{"process": "p", "Start_Time": 2}]}, 'did you mean "start"'),
        ({"plan": plan()}, "the plan is empty"),
    ],
)
def test_a_key_that_seems_lost_gets_one_warning(data, words):
    with pytest.warns(InputWarning, match=words) as caught:
        Plan.from_dict(data)
    assert len(caught) == 1


def test_one_kind_of_file_is_not_taken_for_the_other():
    assert str(error_of(Plan.from_dict, plant())) == "this is an instance, not a plan"
    assert str(error_of(Instance.from_dict, plan())) == "this is a plan, not an instance"
    assert str(error_of(Plan.from_dict, [])) == "a plan must be a JSON object, not a list"


def test_a_newer_format_is_refused():
    assert "format_version 7 is newer" in str(error_of(Plan.from_dict, {"formatVersion": 7}))
