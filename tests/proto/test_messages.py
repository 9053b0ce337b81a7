"""The proto messages and the dataclasses describe the same data."""

import json
import typing
from dataclasses import fields, is_dataclass
from types import NoneType, UnionType

import numpy as np
import pytest
from google.protobuf import json_format
from google.protobuf.descriptor import FieldDescriptor

from apiplan import _model as model
from apiplan._examples import example
from apiplan.v1 import evaluation_pb2, instance_pb2, plan_pb2
from tests.model.samples import plan, plant

RECORDS = [name for name in model.__all__ if is_dataclass(getattr(model, name)) and name != "Fault"]
SCALARS = {
    float: FieldDescriptor.TYPE_DOUBLE,
    int: FieldDescriptor.TYPE_INT32,
    bool: FieldDescriptor.TYPE_BOOL,
    str: FieldDescriptor.TYPE_STRING,
    model.Rule: FieldDescriptor.TYPE_STRING,
}
ONLY_IN_MESSAGE = {
    "Instance": {"format_version"},
    "Plan": {"format_version", "evaluation"},
    "Evaluation": {"feasible", "total_cost"},
}
ONLY_IN_PYTHON = {"Evaluation": {"stock", "expired", "load", "product_ids", "unit_ids"}}


@pytest.fixture(scope="module")
def messages():
    modules = evaluation_pb2, instance_pb2, plan_pb2
    return {name: getattr(module, name) for module in modules for name in module.DESCRIPTOR.message_types_by_name}


def test_every_message_has_a_dataclass(messages):
    assert sorted(messages) == sorted([*RECORDS, "Profile", "Profiles"])  # these two are arrays in Python


@pytest.mark.parametrize("name", RECORDS)
def test_fields_agree_in_name_type_and_presence(messages, name):
    cls, declared = getattr(model, name), messages[name].DESCRIPTOR.fields_by_name
    shared = {field.name for field in fields(cls)} - ONLY_IN_PYTHON.get(name, set())
    assert set(declared) == shared | ONLY_IN_MESSAGE.get(name, set())
    hints = typing.get_type_hints(cls)
    for key in shared:
        hint, field = hints[key], declared[key]
        origin = typing.get_origin(hint)
        optional = origin in (UnionType, typing.Union) and NoneType in typing.get_args(hint)
        item = typing.get_args(hint)[0] if origin else hint
        assert field.is_repeated == (origin is tuple), key
        if item in SCALARS:
            assert field.type == SCALARS[item], key
            assert field.has_presence == (optional and key != "max_batches"), key  # there, 0 stands for None
        else:
            assert field.message_type.name == item.__name__, key


@pytest.mark.parametrize("snake_case", [True, False])
@pytest.mark.parametrize("with_defaults", [True, False])
@pytest.mark.parametrize(
    "make",
    [
        lambda: model.Instance.from_dict(plant()),
        lambda: model.Instance.from_dict(plant({"products.0.purchase": {}, "products.2.backlog": {}})),
        lambda: model.Instance.from_dict(plant({"products.0.purchase": {"max_quantity": 0}})),
        lambda: example("ti-2b"),
        lambda: model.Plan.from_dict(plan()),
        model.Plan,
    ],
)
def test_a_record_survives_the_trip_through_its_message(messages, tmp_path, make, with_defaults, snake_case):
    record, path = make(), tmp_path / "data.json"
    cls = messages[type(record).__name__]
    record.write(path)
    message = cls.FromString(json_format.Parse(path.read_bytes(), cls()).SerializeToString())
    options = {"preserving_proto_field_name": snake_case, "always_print_fields_with_no_presence": with_defaults}
    path.write_text(json_format.MessageToJson(message, **options))
    back = type(record).read(path)
    assert back == record
    assert json_format.ParseDict(back.to_dict(), cls()) == message


def test_a_plan_file_with_its_evaluation_is_a_plan_message(messages, tmp_path):
    violation = model.Violation(model.Rule.ZERO_WAIT, "unpaired", (0, 1), "R1", "slurry", 0.0, 2.5, "crew", "SO-1")
    empty = np.zeros((0, 1))
    evaluation = model.Evaluation(
        costs=model.Costs(*range(11)),
        violations=(violation,),
        **dict.fromkeys(("stock", "expired", "load"), empty),
        product_ids=(),
        unit_ids=(),
    )
    model.Plan.from_dict(plan()).write(tmp_path / "plan.json", evaluation)
    text = (tmp_path / "plan.json").read_text()
    message = json_format.Parse(text, messages["Plan"]())
    options = {"preserving_proto_field_name": True, "always_print_fields_with_no_presence": True}
    expected = {"shipments": [], "lost_demand": []} | json.loads(text)
    defaults = {"id": "", "pin_start": False, "pin_batches": False, "chosen_units": [], "earlier_batches": 0}
    expected["campaigns"] = [defaults | campaign for campaign in expected["campaigns"]]
    assert json_format.MessageToDict(message, **options) == expected
