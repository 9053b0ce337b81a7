import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from apiplan._model import Costs, Evaluation, Rule, Violation


def evaluation():
    return Evaluation(
        costs=Costs(1, 2, 3, -4, 5, 6, 7, np.float32(8)),
        violations=[Violation(Rule.OVERLAP, "two at once", (np.int64(0), 1), unit="R1", time=np.float32(0))],
        stock=np.array([[1.0, -2.0]]),
        expired=np.zeros((1, 2)),
        load=np.array([[0.5, 0.0]]),
        product_ids=["api"],
        unit_ids=["R1"],
    )


def test_to_dict_is_plain_json():
    data = json.loads(json.dumps(evaluation().to_dict()))
    assert (data["feasible"], data["total_cost"], data["costs"]["stock_change"]) == (False, 28, -4)
    assert data["violations"] == [
        {"rule": "overlap", "message": "two at once", "campaigns": [0, 1], "unit": "R1", "time": 0}
    ]


def test_feasible_means_no_violations():
    assert replace(evaluation(), violations=()).feasible


def test_equality_covers_the_arrays():
    assert len({evaluation(), evaluation()}) == 1
    assert evaluation() != replace(evaluation(), stock=np.zeros((1, 2)))
    assert evaluation() != replace(evaluation(), load=np.zeros((1, 2)))


def test_arrays_stay_read_only_through_a_pickle():
    copy = pickle.loads(pickle.dumps(evaluation()))
    assert copy == evaluation()
    for array in (evaluation().stock, copy.stock, copy.load):
        with pytest.raises(ValueError, match="read-only"):
            array[0, 0] = 9
