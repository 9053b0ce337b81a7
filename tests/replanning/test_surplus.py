from dataclasses import replace
from pathlib import Path

import pytest

import apiplan
from apiplan import Campaign, DemandChanged, Disruption, Flow, Instance, Order, Plan, Product, Surplus
from tests.replanning.plant import BRIEF, replanned

FOLDER = Path(__file__).parents[1] / "support" / "faults" / "replanning"
PLANT, PLAN = Instance.read(FOLDER / "plant.json"), Plan.read(FOLDER / "plan.json")
CANCELLED = DemandChanged("api", 18, 0)


def after(now, *events, instance=PLANT, plan=PLAN, **options):
    return replanned(now, *events, instance=instance, plan=plan, **options)


def test_a_demand_that_is_pulled_forward_buys_its_material_once():
    result = apiplan.replan(PLANT, PLAN, Disruption.read(FOLDER / "pull.json"), **BRIEF)
    assert result.feasible
    assert [order.quantity for order in result.plan.orders] == [500]
    assert ([campaign.batches for campaign in result.plan.campaigns], result.surplus) == ([5], ())


@pytest.mark.parametrize("work_limit", [0, 4_000])
def test_a_cancelled_demand_is_neither_made_nor_bought(work_limit):
    result = apiplan.replan(PLANT, PLAN, Disruption.read(FOLDER / "cancel.json"), work_limit=work_limit, threads=1)
    assert (result.plan, result.cost, result.change_cost, result.surplus) == (Plan(), 0, 0, ())


def test_a_campaign_shrinks_to_what_is_still_needed():
    result = after(168, DemandChanged("api", 18, 250))
    assert [campaign.batches for campaign in result.plan.campaigns] == [3]
    assert result.plan.orders == (Order("sm", 17, 300),)
    assert result.surplus == (Surplus("api", 50, 30_000),)


def test_what_fed_the_surplus_goes_with_it():
    finish = PLANT.processes[0]
    crude = replace(finish, id="crude", outputs=[Flow("crude", 100)])
    instance = replace(
        PLANT,
        products=[*PLANT.products, Product("crude")],
        processes=[crude, replace(finish, inputs=[Flow("crude", 100)])],
    )
    plan = Plan([Campaign("crude", 2_784, 5), *PLAN.campaigns], [Order("sm", 16, 500)])
    assert after(168, CANCELLED, instance=instance, plan=plan).plan == Plan()


def test_an_order_that_is_placed_stays_and_is_reported():
    result = after(2_600, CANCELLED)
    assert (result.plan, result.surplus) == (Plan(orders=PLAN.orders), (Surplus("sm", 500, 300_000),))


@pytest.mark.parametrize(("pin_batches", "frozen_until"), [(True, 0), (False, 3_000)])
def test_surplus_that_is_pinned_or_frozen_stays_and_is_reported(pin_batches, frozen_until, tmp_path):
    plan = replace(PLAN, campaigns=[replace(PLAN.campaigns[0], pin_batches=pin_batches)])
    result = after(168, CANCELLED, plan=plan, frozen_until=frozen_until)
    assert [campaign.batches for campaign in result.plan.campaigns] == [5]
    assert result.surplus == (Surplus("api", 500, 300_000),)
    result.write_report(tmp_path / "report.html")
    assert "Surplus that must stay" in (tmp_path / "report.html").read_text(encoding="utf-8")
