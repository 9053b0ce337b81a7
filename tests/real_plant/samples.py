"""A small plant and a plan in which every key of format 2 has a value, and the files of the worked cases."""

from pathlib import Path

from tests.model.samples import changed

CASES = sorted(path for path in Path(__file__).with_name("cases").glob("*.json") if ".plan" not in path.name)
_PLANT = {
    "format_version": 2,
    "horizon": {
        "periods": 3,
        "period_length": 720,
        "start_date": "2027-01-01",
        "time_unit": "hour",
        "period_ends": [744, 1416, 2160],
    },
    "units": [
        {"id": "R1", "calendar": "days", "last_family": "dry"},
        {"id": "R2", "calendar": "days"},
        {"id": "D", "calendar": "days"},
        {"id": "M"},
    ],
    "products": [
        {"id": "raw", "purchase": {"price": 3, "multiple": 25}},
        {"id": "wet", "zero_wait": True},
        {
            "id": "api",
            "stock_value": 9,
            "demand": [{"period": 2, "quantity": 4}],
            "backlog": {"lost_cost": 0},
            "shelf_life": 3000,
            "initial_lots": [{"id": "L1", "quantity": 5, "released": 24, "expires": 2400}, {"id": "L2", "quantity": 1}],
        },
    ],
    "processes": [
        {
            "id": "react",
            "batch_time": 10,
            "inputs": [{"product": "raw", "quantity": 20}],
            "outputs": [{"product": "wet", "quantity": 16}],
            "unit_pools": [{"units": ["R1", "R2"]}],
            "needs": [{"resource": "crew", "amount": 2, "during": "batches"}],
        },
        {
            "id": "dry",
            "units": ["D"],
            "batch_time": 4,
            "inputs": [{"product": "wet", "quantity": 16}],
            "outputs": [{"product": "api", "quantity": 10}],
            "cycle_time": 10,
        },
        {"id": "mill", "units": ["M"], "batch_time": 2, "unbroken": True},
    ],
    "changeovers": [{"from_family": "dry", "to_family": "react", "time": 3}],
    "calendars": [
        {
            "id": "days",
            "cycle": 24,
            "open": [{"start": 6, "end": 12}, {"start": 13, "end": 22}],
            "closed": [{"start": 48, "end": 96}],
        }
    ],
    "resources": [{"id": "crew", "capacity": 3, "changes": [{"time": 0, "capacity": 2}, {"time": 240, "capacity": 4}]}],
    "sales_orders": [
        {
            "id": "SO",
            "product": "api",
            "quantity": 10,
            "due": 960,
            "customer": "Nord",
            "latest": 1200,
            "late_cost": 5,
            "lost_cost": 0,
        }
    ],
}


def plant(changes=None):
    """Its JSON data, with values replaced at dotted paths such as "calendars.0.cycle"."""
    return changed(_PLANT, changes)


def plan():
    return {
        "format_version": 2,
        "campaigns": [
            {"process": "react", "start": 750, "batches": 1, "chosen_units": ["R2"]},
            {"process": "dry", "start": 761, "batches": 1},
        ],
        "orders": [{"product": "raw", "period": 1, "quantity": 25}],
        "shipments": [{"sales_order": "SO", "time": 984}],
        "lost_demand": [{"product": "api", "period": 2, "quantity": 1}],
    }
