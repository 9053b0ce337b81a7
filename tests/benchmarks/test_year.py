import apiplan
from apiplan import BatchReported, DeliveryChanged, SalesOrderAdded
from benchmarks.year import simulate
from tests.support.twin import judge


def test_months_of_mishaps_leave_feasible_plans_and_lose_no_material():
    for month in simulate(apiplan.example("cmo-small"), 4, seed=1, work_limit=10_000, threads=1):
        reports = [event for event in month.events if isinstance(event, BatchReported)]
        assert {event.rejected for event in reports} == {True, False}
        assert {DeliveryChanged, SalesOrderAdded} <= set(map(type, month.events))
        assert [judge(step.instance, step.plan).broken for step in month.steps] == [set()] * 3
        assert month.stock_error < 1e-6
        lots = {lot.id for product in month.steps[1].instance.products for lot in product.initial_lots}
        assert lots.isdisjoint(f"{event.campaign}/{event.batch}" for event in reports if event.rejected)
    assert month.steps[2].instance.horizon.date_of(0).isoformat().startswith("2027-05-01")
