import pytest

from apiplan._model import Instance, Plan, limits
from tests.model.samples import error_of, faults_of, plant


@pytest.mark.parametrize(
    ("path", "most"),
    [
        ("products", limits.MAX_PRODUCTS),
        ("processes", limits.MAX_PROCESSES),
        ("units", limits.MAX_UNITS),
        ("shutdowns", limits.MAX_SHUTDOWNS),
        ("processes.0.units", limits.MAX_PROCESS_UNITS),
        ("processes.0.inputs", limits.MAX_FLOWS),
        ("products.2.safety_stock.tiers", limits.MAX_TIERS),
        ("products.2.demand", limits.MAX_ROWS),
    ],
)
def test_a_list_past_its_limit_is_refused_unread(path, most):
    (fault,) = faults_of(plant({path: [None] * (most + 1)}))
    assert f"limit of {most:,}" in fault


@pytest.mark.parametrize(
    ("path", "edge", "beyond"),
    [
        ("horizon.periods", 10_000, 10_001),
        ("horizon.period_length", 1e-5, 9e-6),
        ("horizon.period_length", 8e13, 9e13),
        ("horizon.periods_per_year", 1e-9, 1e-10),
        ("products.2.initial_stock", 1e15, 1.1e15),
        ("products.2.adjustments.0.quantity", -1e15, -1.1e15),
        ("processes.0.inputs.0.quantity", 1e-9, 9e-10),
        ("processes.1.min_batches", 2_000_000, 2_000_001),
        ("processes.1.id", "x" * 1000, "x" * 1001),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_value_may_reach_its_limit_but_not_pass_it(path, edge, beyond):
    Instance.from_dict(plant({path: edge}))
    (fault,) = error_of(Instance.from_dict, plant({path: beyond})).faults
    assert ".".join(map(str, fault.path)) == path


def test_tables_by_period_are_bounded():
    rule = {"covers": [{"product": "0", "factor": 1}], "tiers": [{"up_to": 1}]}
    data = {
        "horizon": {"periods": 10_000, "period_length": 1},
        "units": [{"id": number} for number in range(1001)],
        "products": [{"id": number, "safety_stock": rule} for number in range(1001)],
    }
    assert faults_of(data) == [
        f"horizon: 1,001 {what} x 10,000 periods is more than the limit of 10,000,000"
        for what in ("products", "units", "safety-stock tiers", "safety-stock covers")
    ]


def test_inputs_and_outputs_share_a_limit():
    flows = [{"product": number, "quantity": 1} for number in range(51)]
    data = plant({"products": [{"id": number} for number in range(51)]})
    data["processes"] = [{"id": "p", "batch_time": 1, "inputs": flows, "outputs": flows}]
    assert faults_of(data) == ['processes[0] "p": inputs and outputs together are more than the limit of 100']


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([0] * 100_001, "limit of 100,000"),
        ([-2_000_001], "at least -2,000,000"),
        ([2_000_000, -1], "2,000,001 batches"),
    ],
)
def test_a_plan_is_bounded(counts, words):
    data = {"campaigns": [{"process": "p", "batches": count} for count in counts]}
    assert words in str(error_of(Plan.from_dict, data))
