"""Sample data for the tests of the model, its files and its proto messages."""

import copy

import pytest

from apiplan._model import InputError, Instance

_PLANT = {
    "format_version": 1,
    "name": "Werk Süd",
    "description": "Every field has a value somewhere.",
    "horizon": {"periods": 12, "period_length": 168, "periods_per_year": 52.18, "safety_stock_check_every": 2},
    "interest_rate": 0.1,
    "units": [{"id": "R1"}, {"id": "R2"}],
    "shutdowns": [{"start": 500, "end": 600.5, "units": ["R1"]}],
    "products": [
        {
            "id": "raw",
            "purchase": {
                "price": 3,
                "lead_periods": 1,
                "min_quantity": 10,
                "max_quantity": 500,
                "fixed_deliveries": [{"period": 1, "quantity": 50}],
            },
        },
        {"id": "slurry", "zero_wait": True},
        {
            "id": "api",
            "initial_stock": 5,
            "qc_time": 24,
            "stock_value": 9.5,
            "holding_cost": 0.25,
            "demand": [{"period": 6, "quantity": 40}, {"period": 20, "quantity": 30}],
            "adjustments": [{"time": 100, "quantity": -2}],
            "backlog": {"max_periods": 2, "cost": 1, "penalty": 20},
            "safety_stock": {
                "levels": [{"period": 1, "quantity": 5}],
                "cover_periods": 3,
                "covers": [{"product": "waste", "factor": 0.5}],
                "tiers": [{"up_to": 0.5, "cost": 2, "penalty": 8}, {"up_to": 1, "penalty": 1}],
            },
        },
        {"id": "waste", "stock_value": 0},
    ],
    "processes": [
        {
            "id": "react",
            "units": ["R1"],
            "setup_time": 4,
            "batch_time": 10,
            "cleaning_time": 6,
            "setup_cost": 100,
            "batch_cost": 19,
            "cleaning_cost": 80,
            "setup_penalty": 7,
            "batch_penalty": 1,
            "cleaning_penalty": 3,
            "min_batches": 2,
            "max_batches": 9,
            "inputs": [{"product": "raw", "quantity": 20}],
            "outputs": [{"product": "slurry", "quantity": 16}],
        },
        {
            "id": "dry",
            "units": ["R2"],
            "batch_time": 10,
            "inputs": [{"product": "slurry", "quantity": 16}],
            "outputs": [{"product": "api", "quantity": 10}, {"product": "waste", "quantity": 6}],
        },
    ],
}


def plant(changes=None):
    """A valid instance's JSON data, with values replaced at dotted paths such as "processes.0.batch_time"."""
    return changed(_PLANT, changes)


def changed(data, changes):
    data = copy.deepcopy(data)
    for path, value in (changes or {}).items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        node = data
        for step in steps:
            node = node[step]
        node[last] = value
    return data


def plan():
    return {
        "format_version": 1,
        "campaigns": [{"process": "react", "start": 170.5, "batches": 4}, {"process": "dry", "start": 0, "batches": 4}],
        "orders": [{"product": "raw", "period": 2, "quantity": 30.25}],
    }


def error_of(function, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        function(*args, **kwargs)
    return caught.value


def faults_of(data):
    return [str(fault) for fault in error_of(Instance.from_dict, data).faults]
