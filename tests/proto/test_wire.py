import math
import random

import apiplan
from apiplan import InputError, Plan
from apiplan._formats.wire.records import data_of, instance_message, plan_message, read_instance, read_plan
from benchmarks.plants import shift_plant
from tests.model.samples import plant
from tests.support.random_cases import random_instance, random_plan

ODD_VALUES = {
    float: [math.nan, math.inf, -0.0, 1e16, -1.5],
    int: [0, -1, 2, 2**31 - 1],
    bool: [True],
    str: ["", "x" * 5000, "ä"],
}


def test_instances_survive_the_wire():
    empty_records = plant({"products.0.purchase": {}, "products.2.backlog": {}})
    for instance in [
        apiplan.Instance.from_dict(empty_records),
        apiplan.example("ti-2b"),
        *map(random_instance, range(30)),
    ]:
        assert read_instance(instance_message(instance)) == instance


def outcome(read, given):
    try:
        return repr(read(given).to_dict())
    except InputError as error:
        return error.faults


def test_a_plan_message_is_read_like_a_plan_file():
    rng, outcomes = random.Random(0), set()
    shift_plans = [shift_plant(seed)[1] for seed in range(10)]
    for seed in range(600):
        plan = random_plan(random_instance(seed % 10), seed) if seed % 2 else shift_plans[seed // 2 % 10]
        message = plan_message(plan)
        assert read_plan(message) == plan
        row = rng.choice([message, *message.campaigns, *message.orders, *message.shipments, *message.lost_demand])
        name = "format_version" if row is message else rng.choice(row.DESCRIPTOR.fields).name
        if name == "chosen_units":
            row.chosen_units.append(rng.choice(ODD_VALUES[str]))
        else:
            setattr(row, name, rng.choice(ODD_VALUES[type(getattr(row, name))]))
        expected = outcome(Plan.from_dict, data_of(message))
        assert outcome(read_plan, message) == expected
        outcomes.add(type(expected))
    assert outcomes == {str, tuple}
