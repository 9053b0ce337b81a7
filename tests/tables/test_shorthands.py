"""Groups, trains, crews, lots and priority classes as a planner types them."""

from datetime import datetime
from pathlib import Path

import pytest

from apiplan import Campaign, Instance, Lot, Need, Plan, Resource, evaluate
from apiplan._formats.documents import instance_from_pages
from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.instance.instances import settings_page
from apiplan._formats.tables.storage import write_tables
from tests.model.samples import error_of
from tests.tables.support import clean, faults, folder, warned

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")

STEPS = "process,step,units,batch_time,max_batches,cycle_time\n"
ORDERS = "order,product,quantity,due,priority,latest,late_cost,lost_cost\n"
TYPED = {
    "units": "unit\nR1\nR2\nF\nD\n",
    "unit_groups": "group,unit\nReactors,R1\nReactors,R2\n",
    "processes": f"{STEPS}make,react,Reactors,20,,\nmake,filter,F,4,9,\nmake,dry,D,8,,\n"
    'other,,"Reactors, F, Reactors",5,,\n',
    "inputs": "process,step,product,quantity\nmake,,Süd,2\nmake,filter,007,1\n",
    "products": "product,initial_stock,shelf_life\nA,,9000\n007,9,\nSüd,9,\n",
    "demand": None,
    "crews": "crew,capacity\nOperators,4\n",
    "capacity_changes": "crew,from,capacity\nOperators,2027-01-05,2\n",
    "needs": "process,step,crew,amount,during\nmake,dry,Operators,2,Set-up\nother,,Operators,1,\n",
    "stock_lots": "product,lot,quantity,released,expires\nA,L1,3,2027-01-06,2027-02-01\n",
    "priorities": "priority,late_cost,late_cost_per_unit,lost_cost_per_unit,max_delay\nkey,100,2,,\nspot,,,30,48\n",
    "sales_orders": f"{ORDERS}1,A,5,2027-01-11,key,,,\n2,A,5,2027-01-11,spot,,,\n3,A,5,10,spot,20,7,0\n",
}


def typed(**tables):
    return folder(**TYPED | tables)


def test_a_train_becomes_a_chain_with_the_cycle_of_its_longest_step():
    instance = Instance.read(typed(sales_orders=None))
    steps = instance.processes[:3]
    assert [step.id for step in steps] == ["make: react", "make: filter", "make: dry"]
    assert {(step.cycle_time, step.max_batches, step.family) for step in steps} == {(20, 9, "make")}
    flows = [[flow.product for flow in step.inputs + step.outputs] for step in steps]
    wet, cake = "make: after react", "make: after filter"
    assert flows == [["Süd", wet], [wet, "007", cake], [cake, "A"]]
    campaigns = [Campaign("make: react", 0, 3, chosen_units=["R2"]), Campaign("make: filter", 20, 3)]
    evaluation = evaluate(instance, Plan([*campaigns, Campaign("make: dry", 24, 3)]))
    assert (evaluation.violations, evaluation.stock[0, 0]) == ((), 33)
    assert Instance.from_frames(instance.to_frames()) == instance


def test_a_train_may_have_its_own_cycle():
    instance = Instance.read(typed(processes=TYPED["processes"].replace("D,8,,", "D,8,,24")))
    assert [process.cycle_time for process in instance.processes] == [24, 24, 24, 0]


def test_a_group_is_a_pool_in_a_process_and_all_its_units_elsewhere():
    tables = {
        "shutdowns": 'start,end,units\n1,2,"R2, Reactors"\n',
        "changeover_times": "from,units,make\nother,Reactors,3\n",
        "unit_pools": 'process,step,units\nmake,dry,"F, Reactors"\n',
    }
    instance = Instance.read(typed(**tables))
    pools = [(process.units, [pool.units for pool in process.unit_pools]) for process in instance.processes]
    both = ("R1", "R2")
    assert pools == [((), [both]), (("F",), []), (("D",), [("F", *both)]), (("F",), [both, both])]
    assert (instance.shutdowns[0].units, instance.changeovers[0].units) == (("R2", "R1"), both)


def test_crews_and_lots_are_sheets():
    instance = Instance.read(typed())
    assert instance.resources == (Resource("Operators", 4, changes={24: 2}),)
    assert [p.needs for p in instance.processes] == [(), (), (Need("Operators", 2, "setup"),), (Need("Operators", 1),)]
    assert instance.products[0].initial_lots == (Lot("L1", 3, released=48, expires=672),)


def test_a_class_fills_the_empty_cells_of_its_orders():
    terms = [(o.due, o.latest, o.late_cost, o.lost_cost) for o in Instance.read(typed()).sales_orders]
    assert terms == [(168, None, 110, None), (168, 216, 0, 150), (10, 20, 7, 0)]


def changed(table, old, new):
    assert old in TYPED[table]
    return {table: TYPED[table].replace(old, new)}


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        (changed("unit_groups", "R2", "R3"), 'unit_groups.csv, row 3, column B: unknown unit "R3"'),
        (changed("unit_groups", "R2", "R1"), 'row 3, column B: unit "R1" is listed twice'),
        (changed("unit_groups", "R2", '","'), "row 3, column B: units is empty"),
        (changed("unit_groups", "Reactors,R2", "F,R2"), 'row 3, column A: "F" is also a unit, in units.csv, row 4'),
        (changed("unit_groups", "Reactors,R2\n", ""), "processes.csv, row 5, column C: each group here is a pool"),
        (
            changed("processes", "Reactors,20", "Reactor,20"),
            'C: unknown unit or group "Reactor"; did you mean "Reactors"',
        ),
        (changed("processes", "D,8,,", "D,8,,\nmake,,D,1,,"), "row 5, column B: step is empty, but other rows"),
        (changed("processes", "react,", "dry,"), 'row 4, column B: "make" already has the step "dry" in'),
        (changed("processes", "D,8,,", "D,8,7,"), "row 4, column E: max_batches holds for the whole train, but"),
        (changed("processes", "4,9,", "4,9.5,"), "row 3, column E: max_batches must be a whole number"),
        (changed("processes", "4,9,", "4,9,-1"), "row 3, column F: cycle_time must be 0 or more"),
        (changed("processes", "4,9,", "-4,9,"), "row 3, column D: batch_time must be positive"),
        (changed("processes", "5,,\n", "5,,\nx,2,,1,,\nx,1,,1,,\n"), "row 7, column B: step 1 stands below step 2"),
        (
            changed("products", "Süd,9,", "Süd,9,\nmake: after filter,0,"),
            "processes.csv, row 3, column B: this step makes",
        ),
        (changed("inputs", "filter", "wash"), 'row 3, column B: "make" has no step "wash"; its steps are "react", '),
        (changed("needs", "make,dry", "make,"), 'row 2, column B: "make" is a train, so the row needs a step'),
        (changed("needs", "other,", "other,dry"), 'row 3, column B: "other" has no step "dry"; it is no train'),
        (changed("needs", "Set-up", "night"), "needs.csv, row 2, column E: during must be one of"),
        (changed("needs", ",Operators,1", ",Operator,1"), 'row 3, column C: unknown resource "Operator"'),
        (changed("products", "9000", ""), "stock_lots.csv, row 2, column E: expires needs the product's shelf_life"),
        (changed("priorities", "30", "-30"), "priorities.csv, row 3, column D: lost_cost_per_unit must be 0 or more"),
        (changed("priorities", "30", "1e15"), 'row 3, column E: with the priority "spot", lost_cost must be at most'),
        (changed("priorities", "48\n", "48\nkey,,,,\n"), "row 4, column A: priority is a duplicate"),
        (changed("sales_orders", "key", "Key"), 'row 2, column E: unknown priority "Key"; did you mean "key"?'),
        (changed("sales_orders", "1,A,5", "1,A,-5"), "sales_orders.csv, row 2, column C: quantity must be positive"),
        (changed("sales_orders", "spot,20", "spot,2"), "row 4, column F: latest 2027-01-04 02:00 is before due"),
    ],
)
def test_faults_name_the_cell_that_was_typed(tables, fault):
    (found,) = faults(typed(**tables))
    assert fault in found


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        (changed("unit_groups", "R2\n", "R2\nreactors,F\n"), 'row 4, column A: "reactors" is another group than'),
        (changed("processes", "5,,\n", "5,,\nMake,mill,,1,,\n"), 'row 6, column A: "Make" is another train than'),
        (changed("processes", "dry,D", "dry,F"), 'row 4, column C: the step "filter" holds "F" until its last batch'),
        ({"units": "unit,last_family\nR1,make\nR2,Make\nF,\nD,\n"}, 'row 3, column B: "Make" is another family than'),
    ],
)
def test_a_likely_slip_gets_a_warning(tables, doubt):
    with warned() as messages:
        Instance.read(typed(**tables))
    (found,) = messages
    assert doubt in found


def test_a_step_on_another_calendar_is_named():
    found = faults(typed(calendars="calendar\nC\n", units="unit,calendar\nR1,\nR2,\nF,\nD,C\n"))
    assert [each.split(" differ")[0] for each in found] == ['processes.csv, row 4, column C: unit "D" and unit "F"']


def test_sales_orders_under_the_name_of_a_plans_table_are_not_passed_over_in_silence():
    with warned() as messages:
        Instance.read(folder(orders=TYPED["sales_orders"]))
    assert 'name it "sales_orders"' in messages[0]


def test_a_folder_with_shorthands_is_not_written_over():
    path = folder(unit_groups=TYPED["unit_groups"])
    assert "holds unit_groups.csv" in str(error_of(clean().write, path))
    assert Path(path, "unit_groups.csv").exists()


@pytest.mark.parametrize("path", ["plant.xlsx", "plant"])
def test_shorthands_can_be_written_from_cells(path):
    steps = [{"process": "make", "step": step, "units": "Any", "batch_time": 2} for step in ("react", "dry")]
    pages = [
        settings_page({"start_date": datetime(2027, 1, 1), "time_unit": "day", "periods": 2, "period_length": "month"}),
        Page.of(schema.UNITS, [{"unit": "R1"}, {"unit": "R2"}]),
        Page.of(schema.UNIT_GROUPS, [{"group": "Any", "units": "R1, R2"}]),
        Page.of(schema.PROCESSES, steps),
    ]
    write_tables(path, pages, schema.INSTANCE_TABLES)
    instance = instance_from_pages(pages)
    assert (instance.horizon.end, len(instance.processes), Instance.read(path)) == (59, 2, instance)
