import math

import pytest

from apiplan._model import Instance
from tests.model.samples import error_of, faults_of, plant

RAW = {"product": "raw", "quantity": 1}


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("horizon", None, "horizon is missing"),
        ("horizon", [], "horizon must be an object with periods"),
        ("horizon.periods", 0, "periods must be at least 1, not 0"),
        ("horizon.periods", 2.5, "must be a whole number"),
        ("horizon.period_length", None, "must be positive, but is missing"),
        ("horizon.periods_per_year", 0, "is required where interest_rate"),
        ("interest_rate", -0.1, "must be 0 or more"),
        ("interest_rate", math.nan, "finite"),
        ("interest_rate", "Infinity", "finite"),
        ("interest_rate", 10**400, "finite"),
        ("interest_rate", True, "must be a number, not true"),
        ("interest_rate", "1,5", 'must be a number, not "1,5"'),
        ("interest_rate", "1_0", "must be a number"),
        ("name", "\ud800", "not valid Unicode"),
        ("units", "R1", "units must be a list"),
        ("products", {"raw": {}}, "products must be a list, not an object"),
        ("shutdowns.0.end", 10, "is before start"),
        ("shutdowns.0.units.0", "r1", 'unknown unit "r1"; did you mean "R1"?'),
        ("products.0.purchase.max_quantity", 5, "less than min_quantity"),
        ("products.1.zero_wait", "yes", "must be true or false"),
        ("products.1.initial_stock", 1, "zero_wait"),
        ("products.1.qc_time", 1, "zero_wait"),
        ("products.1.holding_cost", 1, "zero_wait"),
        ("products.1.demand", [{"period": 1, "quantity": 1}], "zero_wait"),
        ("products.1.adjustments", [{"quantity": 1}], "zero_wait"),
        ("products.1.safety_stock", {"cover_periods": 1}, "zero_wait"),
        ("products.2.demand.0", None, "demand[0] must be an object"),
        ("products.2.demand.0.period", 0, "at least 1"),
        ("products.2.demand.0.period", 2**31, "at most 2,147,483,647"),
        ("products.2.demand.0.quantity", -1, "0 or more"),
        ("products.2.safety_stock.covers.0.product", "wast", 'did you mean "waste"?'),
        ("products.2.safety_stock.tiers.1.up_to", 0.9, "must be 1 in the last tier"),
        ("products.2.safety_stock.tiers.1.up_to", 100, "at most 1,"),
        ("products.2.safety_stock.tiers.1.penalty", 11, "must not rise"),
        ("products.3.stock_value", None, "is required"),
        ("processes.0.id", None, "id is missing"),
        ("processes.0.id", "", "must not be empty"),
        ("processes.1.id", "react", "duplicate"),
        ("processes.0.batch_time", 0, "must be positive"),
        ("processes.0.max_batches", 1, "less than min_batches"),
        ("processes.0.inputs.0.quantity", 0, "must be positive"),
        ("processes.1.batch_time", 11, 'zero-wait product "slurry" must agree'),
        ("processes.1.inputs.0.quantity", 15, 'is 15 here and 16 in process "react"'),
        ("processes.1.outputs.1.product", "raw", "no process may make"),
        ("processes.0.setup_tme", 1, 'unknown key "setup_tme"; did you mean "setup_time"?'),
        ("products.2.max_stock", -1, "max_stock must be 0 or more"),
        ("products.2.shelf_life", 0, "must be longer than qc_time"),
        ("processes.0.valid_from", -1, "valid_from must be 0 or more"),
        ("format_version", 3, "format_version 3 is newer"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_one_mistake_gives_one_fault_at_its_path(path, value, words):
    (fault,) = error_of(Instance.from_dict, plant({path: value})).faults
    assert ".".join(map(str, fault.path)) == path
    assert words in fault.message


def test_an_approval_cannot_end_before_it_begins():
    changes = {"processes.0.valid_from": 5, "processes.0.valid_until": 4}
    assert faults_of(plant(changes)) == ['processes[0] "react": valid_until 4 is before valid_from 5']


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("processes.0.units", ["R1", "R1"], 'unit "R1" is listed twice'),
        ("processes.0.inputs", [RAW, RAW], 'inputs[1]: product "raw" is already in inputs[0]'),
        ("products.2.safety_stock.levels", [{"period": 2}, {"period": 2}], "period 2 already has levels[0]"),
        ("products.2.safety_stock.tiers", [{"up_to": 1}, {"up_to": 1}], "up_to must rise"),
        ("units", [{"id": "R1"}, {"id": "R2"}, {"id": "R1"}], 'units[2] "R1": id is a duplicate: units[0]'),
        ("processes.0.batchTime", 10, "batch_time is given twice"),
    ],
)
def test_repeats_are_refused(path, value, words):
    (fault,) = faults_of(plant({path: value}))
    assert words in fault


@pytest.mark.parametrize(
    "changes",
    [
        {"processes.0.units": [], "processes.0.inputs": [], "processes.1.outputs": []},
        {"processes": []},
        {"processes.1.inputs": [{"product": "api", "quantity": 3}]},
        {"processes.0.outputs": []},
        {"products.0.demand": [{"period": 2, "quantity": 1}], "products.0.safety_stock": {"cover_periods": 1}},
        {"shutdowns": [{"start": 0, "end": 1e6}, {"start": 5, "end": 9}]},
        {"products.2.demand": [{"period": 2**31 - 1, "quantity": 1}] * 2, "processes.0.max_batches": 2**31 - 1},
        {"products.2.backlog.max_periods": 2**31 - 1, "products.0.purchase.lead_periods": 2**31 - 1},
        {"products.2.safety_stock.tiers": []},
        {"units": [{"id": "R1"}, {"id": "R2"}, {"id": "api"}]},
    ],
)
def test_odd_but_meaningful_plants_are_accepted(changes):
    instance = Instance.from_dict(plant(changes))
    assert Instance.from_dict(instance.to_dict()) == instance != Instance.from_dict(plant())


@pytest.mark.parametrize(
    "changes",
    [
        {"horizon.periods": "12", "interest_rate": "1e-1", "processes.0.min_batches": 2.0},
        {"format_version": None, "products.0.demand": None, "products.0.backlog": None, "products.0.qc_time": None},
        {"changeovers": [], "products.2.max_stock": None, "processes.0.family": None},
        {"format_version": 0, "processes.1.minBatches": 0, "processes.1.maxBatches": 0},
    ],
)
def test_other_spellings_give_the_same_instance(changes):
    assert Instance.from_dict(plant(changes)) == Instance.from_dict(plant())
