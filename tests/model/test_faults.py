import math
import pickle
import random

import pytest

from apiplan._model import InputError, Instance, Plan, limits
from apiplan._model.faults import quote
from apiplan._model.nearest import Names
from tests.model.samples import error_of, faults_of, plan, plant


def test_faults_of_structure_and_of_meaning_come_together():
    changes = {
        "products.2.colour": "white",
        "products.2.safety_stock.tiers.0.cost": "much",
        "products.3.stock_value": None,
        "processes.0.units": ["R3"],
        "processes.1.batch_time": -1,
    }
    faults = faults_of(plant(changes))
    assert [fault.split(": ")[0] for fault in faults] == [
        'products[2] "api"',
        'products[2] "api" safety_stock tiers[0]',
        'products[3] "waste"',
        'processes[0] "react"',
        'processes[1] "dry"',
    ]
    assert faults[-1] == 'processes[1] "dry": batch_time must be positive, not -1'


def test_an_error_pickles_with_its_faults():
    error = error_of(Instance.from_dict, plant({"processes.0.inputs.0.quantity": 0}))
    copy = pickle.loads(pickle.dumps(InputError(error.faults, "plant.json")))
    assert copy.faults == error.faults
    assert copy.faults[0].field_path == "processes[0].inputs[0].quantity"
    assert str(copy) == f"plant.json: {error}"


def test_users_text_cannot_steer_a_terminal():
    text = "é\x1b[31m\n\x7f\x9b\u202e"
    changes = {"processes.0.id": text, "processes.0.units": [text], f"processes.0.{text}": 1, "interest_rate": text}
    faults = faults_of(plant(changes))
    assert len(faults) == 3
    assert all(fault.isprintable() and "é\\u001b" in fault for fault in faults)


def test_a_flood_of_faults_is_cut_off():
    faults = faults_of(plant({"products.2.demand": [{"period": 0}] * 5000}))
    assert len(faults) == limits.MAX_FAULTS + 1
    assert faults[-1] == "stopped looking after 1,000 faults"


def test_the_nearest_of_many_names_is_found_whichever_end_has_the_typo():
    names = Names(f"product-{number:05}-x{number * 7919 % 10007}" for number in range(10_000))
    assert names.nearest("product-00001-x791") == "product-00001-x7919"
    assert names.nearest("roduct-00001-x7919") == "product-00001-x7919"


def test_ids_that_only_look_alike_are_explained():
    assert "accents are encoded differently" in Names(["caf\u00e9"]).hint("cafe\u0301")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ('Dryer "T-1"', '"Dryer "T-1""'),
        ("in\\out", '"in\\out"'),
        ("two\nlines", '"two\\nlines"'),
        ("x" * 99 + " B", f'"{"x" * 47}...{"x" * 28} B"'),
    ],
)
def test_a_name_is_shown_as_it_was_written(name, shown):
    assert quote(name) == shown


def slots(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from slots(value)


@pytest.mark.filterwarnings("ignore::apiplan._model.InputWarning")
@pytest.mark.parametrize(("cls", "sample"), [(Instance, plant), (Plan, plan)])
def test_damaged_data_is_either_refused_or_survives_a_round_trip(cls, sample):
    rng = random.Random(1)
    junk = [None, True, -1, 0, 1e-300, 0.5, 1e15, 1e300, math.nan, "", "api", "raw", "3", [], [None], [[]], {}, [{}]]
    accepted = 0
    for _ in range(1000):
        data = sample()
        for node, key in rng.sample(list(slots(data)), rng.randint(1, 3)):
            node[key] = rng.choice(junk)
        try:
            record = cls.from_dict(data)
        except InputError:
            continue
        accepted += 1
        assert cls.from_dict(record.to_dict()) == record
    assert 20 < accepted < 500
