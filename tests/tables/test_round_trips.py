import csv
import random
import subprocess
import sys
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import openpyxl
import pytest

import apiplan
from apiplan import Campaign, Instance, Order, Plan, evaluate
from apiplan._formats.tables import schema
from apiplan._formats.tables.schema import all_tables, event_schema, plan_schema
from apiplan._formats.template import template_instance
from apiplan._model.changeovers import unknown_families
from apiplan._model.records import Nested, Rows, kinds
from benchmarks import catalog
from benchmarks.plants import shift_plant
from tests.model.samples import error_of, plant
from tests.tables.support import warned

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")

CASES = Path(__file__).parents[1] / "real_plant" / "cases"
FORMS = ["tables.xlsx", "tables", "frames"]
AWKWARD = [
    *["007", "7", "4001.10", "4001.1", "1,234", "1e3", "2027-01-04", "TRUE", "Total", "product", "unit", "-", "#N/A"],
    *["=SUM(A1)", "+1", "-x", "@a", "'=b", "''=c", "'", " lead", "trail ", " ", "a b", "a, b", "a;b", "a", "b"],
    *['"q"', '"', 'a"b', "a\nb", "a\r\nb", "\t", "\x00", "\ufeffx", "_x000D_", "_x005F_", "x005F_", "```", "sep=;"],
    *["Süd", "\u00a0", "\u2028", "\U0001f9ea", "<script>", "\\", "t=1"],
]


def again(instance, form):
    if form == "frames":
        return Instance.from_frames(instance.to_frames())
    instance.write(form)
    return Instance.read(form)


def plan_again(plan, instance, form):
    evaluation = evaluate(instance, plan)
    if form == "frames":
        return Plan.from_frames(plan.to_frames(evaluation, instance=instance), instance=instance)
    plan.write(f"plan-{form}", evaluation, instance=instance)
    return Plan.read(f"plan-{form}", instance=instance)


def dated(instance, start_date="2027-01-04T06:00", time_unit="hour"):
    return replace(instance, horizon=replace(instance.horizon, start_date=start_date, time_unit=time_unit))


@pytest.mark.parametrize("name", ["ti-1", "ti-2a", "ti-2b"])
def test_industrial_plants_and_their_plans_evaluate_the_same(name):
    original = apiplan.example(name)
    result = apiplan.solve(original, work_limit=300, threads=1)
    assert result.plan.campaigns
    for instance in [original] + [dated(original)] * (name == "ti-2a"):
        for form in FORMS:
            copy, plan = again(instance, form), plan_again(result.plan, instance, form)
            assert (copy, plan) == (instance, result.plan)
            assert evaluate(copy, plan) == evaluate(instance, result.plan)


@pytest.mark.parametrize("name", ["cmo-small", "cmo-overloaded", "cmo-large"])
def test_whole_real_plants_and_their_plans_survive(name):
    original, plan = catalog.load(name), catalog.witness(name)
    for instance in [original] + [dated(original, "", "")] * (name == "cmo-small"):
        for form in FORMS:
            assert (again(instance, form), plan_again(plan, instance, form)) == (instance, plan)


@pytest.mark.parametrize("case", sorted(CASES.glob("*.plan.json")), ids=lambda path: path.name)
def test_each_worked_case_survives(case):
    original, plan = Instance.read(CASES / case.name.replace(".plan", "")), Plan.read(case)
    for instance in (original, dated(original, "2027-01-01")):
        for form in FORMS[1:]:
            assert (again(instance, form), plan_again(plan, instance, form)) == (instance, plan)


@pytest.mark.parametrize("seed", range(12))
def test_random_plants_with_every_rule_survive(seed):
    (original, plan), form = shift_plant(seed), FORMS[seed % 3]
    for instance in (original, dated(original, "2027-01-06", ["hour", "day", "minute", "week"][seed % 4])):
        with warned() as messages:
            assert (again(instance, form), plan_again(plan, instance, form)) == (instance, plan)
        assert messages == unknown_families(instance)


def test_a_folder_loses_the_tables_that_are_no_longer_used():
    instance, plan = catalog.load("cmo-small"), catalog.witness("cmo-small")
    instance.write("plant")
    plan.write("plant", instance=instance)
    assert {"holidays", "needs", "shipments", "lost_demand"} <= {path.stem for path in Path("plant").iterdir()}
    plain = Instance.from_dict(plant())
    for path in ("plant", "fresh"):
        plain.write(path)
        Plan().write(path, instance=plain)
    names = {path.stem for path in Path("plant").iterdir()}
    assert names == {path.stem for path in Path("fresh").iterdir()}
    assert not names & {table.name for table in all_tables.ALL_TABLES if table.sparse}
    assert Path("plant/units.csv").read_text().splitlines()[0] == "unit"


def test_the_schema_has_a_column_for_every_field():
    def leaves(cls, path):
        for name, kind in kinds(cls).items():
            inner = kind.item if isinstance(kind, Rows) else kind
            yield from leaves(inner.cls, (*path, name)) if isinstance(inner, Nested) else [(*path, name)]

    columns = {column.steps for column in schema.SETTINGS.columns} - {("format_version",)}
    columns.add(("horizon", schema.PERIOD_ENDS.name))
    for table in (*schema.INSTANCE_LISTS, *plan_schema.PLAN_TABLES):
        base = (table.columns[0].refers,) * table.owned + table.steps
        columns |= {base + c.steps for c in table.columns[table.owned :] if not (c.derived or c.shorthand)}
    exact = {("campaigns", "exact_start"), ("shipments", "exact_time")}
    assert columns - exact == {*leaves(Instance, ()), *leaves(Plan, ())}
    events = [cls for cls in apiplan._model.events.EVENTS.values() if is_dataclass(cls)]
    assert {field.name for cls in events for field in fields(cls)} | {"event"} == set(event_schema.EVENT_LIST.by_name)


@pytest.mark.parametrize("form", FORMS)
def test_missing_zero_and_empty_stay_apart(form):
    products = [
        {"id": "bare"},
        {"id": "empty", "backlog": {}, "safety_stock": {}, "purchase": {}},
        {"id": "zero", "stock_value": 0, "max_stock": 0, "purchase": {"max_quantity": 0}},
        {"id": "free", "backlog": {"lost_cost": 0}},
        {"id": "rows", "demand": [{"period": p, "quantity": q} for p, q in [(9, 1.234), (2, 0), (9, 1.234)]]},
    ]
    processes = [{"id": "never", "batch_time": 1, "valid_until": 0}]
    changeovers = [{"from_family": "never", "to_family": "never"}]
    sparse = plant({"products": products, "processes": processes, "changeovers": changeovers})
    for instance in (Instance.from_dict(sparse), Instance.from_dict(plant()), template_instance()):
        assert again(instance, form) == instance


@pytest.mark.parametrize("form", FORMS)
def test_awkward_text_survives(form):
    instance = Instance(
        apiplan.Horizon(4, 10),
        name="=cmd|' /C calc'!A0",
        description=" two\r\nlines ",
        units=AWKWARD,
        products=[apiplan.Product(name, demand={1: 1}) for name in AWKWARD],
        processes=[
            apiplan.Process(name, family=name.replace("\u00a0", ""), units=units, batch_time=1, outputs={name: 1})
            for at, name in enumerate(AWKWARD)
            for units in [AWKWARD[at : at + 1 + at % 3]]
        ],
        shutdowns=[apiplan.Shutdown(0, 1, units) for units in (["a", "b"], ["a, b"], AWKWARD)],
        calendars=[apiplan.Calendar(name, closed=[(0, 1)]) for name in AWKWARD],
        resources=dict.fromkeys(AWKWARD, 1),
        sales_orders=[apiplan.SalesOrder(name, name, 1, 1, customer=name) for name in AWKWARD],
    )
    assert again(instance, form) == instance
    plan = Plan([Campaign(name, 0, 1, id=name) for name in AWKWARD], [Order(name, 1, 1) for name in AWKWARD])
    plan = replace(plan, shipments=[apiplan.Shipment(name, 1) for name in AWKWARD])
    assert plan_again(plan, instance, form) == plan
    for path in Path().glob("*.xlsx"):
        assert {cell.data_type for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row} <= {*"sn"}
    for path in Path().glob("*/*.csv"):
        cells = [cell for row in csv.reader(path.read_text("utf-8-sig").splitlines(keepends=True)) for cell in row]
        assert not [
            cell for cell in cells if cell.startswith(tuple("=+-@")) and not cell[1:].replace(".", "").isdigit()
        ]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("start_date", "time_unit", "length"),
    [
        ("", "", 168),
        ("2027-01-04", "hour", 168),
        ("2027-03-27T06:30:15.5+01:00", "minute", 0.7),
        ("1899-12-25", "day", 30.4375),
        ("2027-01-04T22:00", "second", 3600),
        ("2027-01-04", "week", 1 / 7),
    ],
)
def test_any_time_and_period_survives(form, start_date, time_unit, length):
    rng = random.Random(1)
    times = [rng.choice([rng.uniform(0, 50), rng.randrange(9999) / 8, rng.uniform(46_000, 47_000)]) for _ in range(40)]
    times += [0.1 + 0.2, 1e-7, 1e15, 46_400]
    periods = [*range(1, 20), 46_400, 2**31 - 1]
    product = apiplan.Product(
        "A", adjustments=[(time, -time) for time in times], demand=[(period, rng.random()) for period in periods]
    )
    process = apiplan.Process("make", batch_time=1 / 3, outputs={"A": 1})
    horizon = apiplan.Horizon(12, length, start_date=start_date, time_unit=time_unit)
    instance = Instance(horizon, products=[product], processes=[process])
    campaigns = [Campaign("make", time - 1, 1, pin_start=time > 40) for time in times]
    plan = Plan(campaigns, [Order("A", period - 2, 1.234) for period in periods])
    with warned() as messages:
        assert again(instance, form) == instance
        assert plan_again(plan, instance, form) == plan
    assert messages
    assert all("lies far after the horizon" in message for message in messages)


def test_text_too_long_for_a_cell_is_not_cut_off():
    instance = Instance.from_dict(plant({"description": "x" * 200_000}))
    assert "longer than the 32,767" in str(error_of(instance.write, "plant.xlsx"))
    assert not list(Path().iterdir())
    assert again(instance, "tables") == instance


def test_spreadsheet_libraries_load_only_when_needed():
    script = "import sys, apiplan._cli.main as m; m.main(['init', 'plant']); m.main(['convert', 'plant', 'a.json'])"
    script += "; print({'openpyxl', 'pandas'} & set(sys.modules))"
    root = Path(apiplan.__file__).parents[1]
    ran = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(root)!r}); {script}"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert ran.stdout == "set()\n"
    assert Instance.read("a.json") == template_instance()


@pytest.mark.parametrize("path", ["plant.json", "plant"])
def test_a_subclass_reads_as_itself(path):
    class Mine(Instance):
        pass

    template_instance().write(path)
    assert type(Mine.read(path)) is Mine
