import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from apiplan._model import (
    Adjustment,
    Flow,
    Horizon,
    Instance,
    PeriodQuantity,
    Plan,
    Process,
    Product,
    Purchase,
    Unit,
    stock_values,
)
from tests.model.samples import error_of, faults_of, plan, plant


def test_short_forms_become_tuples_of_records():
    product = Product("b", demand={3: 100}, adjustments=[(5, -1)])
    process = Process("p", units="R1", batch_time=2, inputs={"a": 2}, outputs=(flow for flow in [Flow("b", 1)]))
    instance = Instance(Horizon(4, 10), units={"R2", "R1"}, products=[Product("a"), product], processes=[process])
    assert product.demand == (PeriodQuantity(3, 100.0),)
    assert product.adjustments == (Adjustment(5.0, -1.0),)
    assert (process.units, process.inputs, process.outputs) == (("R1",), (Flow("a", 2.0),), (Flow("b", 1.0),))
    assert instance.units == (Unit("R1"), Unit("R2"))


def test_numpy_values_become_plain_ones():
    process = Process(np.int64(7), units=np.array(["R1"]), batch_time=np.float32(2), max_batches=np.float64(3))
    values = (process.id, *process.units, process.batch_time, process.max_batches)
    assert values == ("7", "R1", 2.0, 3)
    assert [type(value) for value in values] == [str, str, float, int]
    assert Product("a", zero_wait=np.True_).zero_wait is True


def test_zero_means_the_default_only_where_the_format_says_so():
    process = Process("p", batch_time=1, min_batches=0, max_batches=0)
    assert (process.min_batches, process.max_batches) == (1, None)
    assert Horizon(1, 1, safety_stock_check_every=0).safety_stock_check_every == 1
    assert (Purchase().max_quantity, Purchase(max_quantity=0).max_quantity) == (None, 0)
    assert (Product("a").stock_value, Product("a", stock_value=0).stock_value) == (None, 0)


@pytest.mark.parametrize(("cls", "data"), [(Instance, plant()), (Plan, plan())])
def test_records_are_frozen_hashable_and_picklable(cls, data):
    record = cls.from_dict(data)
    assert record.to_dict() == data
    assert len({record, pickle.loads(pickle.dumps(record)), replace(record)}) == 1
    with pytest.raises(FrozenInstanceError):
        record.name = "other"


def test_an_instance_keeps_no_link_to_the_lists_it_was_built_from():
    products = [Product("a")]
    instance = Instance(Horizon(1, 1), products=products)
    products.append(Product("a"))
    assert instance.products == (Product("a"),)


def test_a_changed_copy_derives_its_own_stock_values():
    instance = Instance.from_dict(plant({"products.2.stock_value": None}))
    dearer = replace(instance, products=[Product("raw", purchase=Purchase(5)), *instance.products[1:]])
    assert stock_values(pickle.loads(pickle.dumps(instance)))["api"] == pytest.approx(8)
    assert stock_values(dearer)["api"] == pytest.approx(12)


def test_hand_built_data_gets_the_faults_of_a_file():
    instance = Instance.from_dict(plant())
    react, dry = instance.processes
    error = error_of(replace, instance, processes=[replace(react, setup_time=-1, inputs={"rwa": 0}), dry])
    changes = {"processes.0.setup_time": -1, "processes.0.inputs": [{"product": "rwa", "quantity": 0}]}
    assert [str(fault) for fault in error.faults] == faults_of(plant(changes))
    assert len(error.faults) == 3


def test_a_record_of_the_wrong_type_is_named():
    error = error_of(Instance, Horizon(1, 1), products=[Unit("a")])
    assert str(error) == "products[0] must be of type Product, not a value of type Unit"


def test_a_plain_instance_needs_no_heavy_library():
    script = (
        "import sys, apiplan, apiplan._examples as e; e.example('starter');"
        "print([m for m in ('mip', 'highsbox', 'grpc', 'google.protobuf', 'openpyxl') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
