"""What each kind of change makes of a plant of four units, and how files of scenarios are read."""

import json
from datetime import date
from pathlib import Path

import pytest

import apiplan
from apiplan import (
    DemandChanged,
    DemandScaled,
    InputError,
    PricesScaled,
    Process,
    ProcessAdded,
    ProcessRemoved,
    Scenario,
    Shutdown,
    ShutdownAdded,
    ShutdownRemoved,
    Study,
    TimesScaled,
    UnitAdded,
    UnitDown,
    UnitRemoved,
)
from apiplan._formats.template import template_instance, write_template
from apiplan._model import stock_values
from apiplan._studies.scenarios.cases import case_of

PLANT = apiplan.Instance.read(Path(__file__).with_name("plant.json"))


def changed(*changes):
    study = Study([Scenario("s", changes)], instance=PLANT)
    return case_of(PLANT, study.scenarios[0], study, None).instance


def by_id(records):
    return {record.id: record for record in records}


def test_demand_is_scaled_for_the_chosen_products_and_periods():
    products = by_id(
        changed(DemandScaled(2, products=["Beta API"], first_period=date(2027, 2, 28), last_period=12)).products
    )
    assert [row.quantity for row in products["Beta API"].demand] == [160, 480, 400, 280, 240, 280]
    assert products["Alpha API"] == by_id(PLANT.products)["Alpha API"]


def test_prices_reach_the_stock_values_in_any_order():
    changes = [ProcessRemoved("Beta synthesis"), PricesScaled(2, products=["Amine"])]
    values, before = stock_values(changed(*changes)), stock_values(PLANT)
    assert values["Beta crude"] - before["Beta crude"] == pytest.approx(42 * 30 / 80)
    assert changed(*changes) == changed(*reversed(changes))


def test_only_the_named_times_are_scaled():
    process = by_id(changed(TimesScaled(0.5, times=["cleaning_time"])).processes)["Alpha synthesis"]
    assert (process.setup_time, process.batch_time, process.cleaning_time) == (24, 48, 18)


def test_a_second_unit_runs_copies_with_the_same_changeovers():
    instance = changed(UnitAdded("R3", like="Reactor 1"))
    campaigns = [apiplan.Campaign("Alpha synthesis@R3", 0, 2), apiplan.Campaign("Beta synthesis@R3", 600, 2)]
    there = apiplan.evaluate(instance, apiplan.Plan(campaigns))
    here = apiplan.evaluate(PLANT, apiplan.Plan([apiplan.Campaign(c.process[:-3], c.start, 2) for c in campaigns]))
    assert there.costs == here.costs
    assert there.costs.changeover > 0
    assert there.load[-1].tolist() == here.load[0].tolist()


def test_a_removed_unit_takes_its_processes_and_shutdowns_along():
    instance = changed(UnitRemoved("Dryer"))
    assert list(by_id(instance.processes)) == ["Alpha synthesis", "Beta synthesis"]
    assert instance.shutdowns == PLANT.shutdowns[:1]


def test_a_process_may_use_a_unit_that_was_added_before_it():
    process = Process("toll", units=["T"], batch_time=5, outputs={"Beta API": 1})
    assert changed(UnitAdded("T"), ProcessAdded(process)).processes[-1] == process


def test_a_shutdown_moves_or_is_called_off_for_one_unit():
    moved = changed(ShutdownRemoved(date(2027, 3, 27)), ShutdownAdded(10, 20))
    assert moved.shutdowns == (PLANT.shutdowns[1], Shutdown(10, 20))
    assert changed(ShutdownRemoved(date(2027, 3, 27), ["Dryer"])).shutdowns[0].units == (
        "Reactor 1",
        "Reactor 2",
        "Centrifuge",
    )


def test_events_come_after_the_other_changes():
    instance = changed(DemandChanged("Beta API", 4, 7), UnitDown("new", 1, 2), DemandScaled(2), UnitAdded("new"))
    assert [row.quantity for row in by_id(instance.products)["Beta API"].demand[:2]] == [7, 480]
    assert instance.shutdowns[-1] == Shutdown(1, 2, ["new"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (DemandScaled(2, products=["Beta APJ"]), 'demand_scaled: unknown product "Beta APJ"; did you mean "Beta API"'),
        (DemandScaled(2, products=["Amine"]), "there is no demand for these products"),
        (PricesScaled(2, products=["Beta API"]), 'unknown raw material "Beta API"'),
        (TimesScaled(0), "batch_time must be positive"),
        (TimesScaled(2, times=["setup"]), 'unknown time "setup"'),
        (UnitAdded("Dryer"), 'there is a unit "Dryer" already'),
        (UnitAdded("D2", like="Drier"), 'unknown unit "Drier"'),
        (ShutdownRemoved(5), "no shutdown is under way at 2027-01-04 05:00"),
        (ShutdownAdded(5, 1), "is before start"),
        (UnitDown("Drier", 1, 2), 'changes[1] unit_down: unknown unit "Drier"'),
    ],
)
def test_a_change_that_does_not_fit_is_named(change, message):
    with pytest.raises(InputError) as caught:
        changed(PricesScaled(1), change)
    assert str(caught.value.faults[0]).startswith("changes[1]")
    assert message in str(caught.value)


def study_of(*scenarios):
    return Study.from_dict(json.loads(json.dumps({"scenarios": scenarios})), instance=PLANT)


def test_lists_in_place_of_values_are_swept_in_step():
    moves = {"shutdownAdded": {"start": ["2027-01-05", 48], "end": [30, 60], "units": ["Dryer"]}}
    study = study_of({"name": "stop", "changes": [moves]})
    assert study.scenarios == (
        Scenario("stop (start 2027-01-05)", [ShutdownAdded(24, 30, ["Dryer"])]),
        Scenario("stop (start 48)", [ShutdownAdded(48, 60, ["Dryer"])]),
    )
    assert Study.from_dict(study.to_dict()) == study


def scaled(name, factor):
    return {"name": name, "changes": [{"demand_scaled": {"factor": factor}}]}


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ([scaled("a", [1, 2]), scaled("b", -1)], "scenarios[1] changes[0] demand_scaled: factor must be 0 or more"),
        ([scaled("a", [])], "factor must have 1 to 1,000 values"),
        ([scaled("a", None)], "factor is missing"),
        ([scaled("a", 1), scaled("a", 2)], 'name "a" is that of another scenario'),
        ([scaled("base", 1)], "is that of the plant without changes"),
        ([scaled(name, list(range(600))) for name in "ab"], "more than the limit of 1,000"),
        ([{"name": "a", "changes": [{"demand_scale": {}}]}], 'did you mean "demand_scaled"'),
        ([{"name": "a", "changes": [{"shutdown_added": {"start": [1, 2], "end": [3]}}]}], "lists run in step"),
        ([7], "scenarios[0] must be an object"),
    ],
)
def test_a_file_with_a_fault_is_refused(scenarios, message):
    with pytest.raises(InputError) as caught:
        study_of(*scenarios)
    assert len(caught.value.faults) == 1
    assert message in str(caught.value)


@pytest.mark.parametrize("name", ["plant.xlsx", "plant"])
def test_the_scenarios_of_the_template_fit_its_plant(tmp_path, name):
    write_template(tmp_path / name)
    instance = template_instance()
    study = Study.read(tmp_path / name, instance=instance)
    assert [len(scenario.changes) for scenario in study.scenarios] == [1, 1, 1, 1, 1]
    assert all(case_of(instance, scenario, study, None).instance != instance for scenario in study.scenarios)


def test_a_fault_in_a_table_names_its_cell(tmp_path):
    (tmp_path / "s.csv").write_text("scenario;change;factor\na;demand scaled;120 %\nb;prices_scaled;-1,5\n")
    with pytest.raises(InputError, match=r"row 3, column C: factor must be 0 or more, not -1\.5"):
        Study.read(tmp_path / "s.csv")
