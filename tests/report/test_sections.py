from dataclasses import replace

import openpyxl

import apiplan
from apiplan import Backlog, Campaign, Horizon, Instance, Order, Outcome, Plan, Process, Product, Result
from tests.report.plant import DATED, INSTANCE, PLAN


def test_summary_stock_load_and_orders(show):
    reader = show(DATED, PLAN, lower_bound=360)
    assert reader.texts(".figures .value") == ["✓ Feasible", "450.00", "20.00 %", "75.0 %"]
    costs = {part: cost for part, cost, _ in reader.rows("costs") if cost != "0.00"}
    assert costs == {
        "Production": "300.00",
        "Set-up and cleaning": "50.00",
        "Raw material": "90.00",
        "Backlog": "10.00",
        "Total": "450.00",
    }
    [[*deficit, why]] = reader.rows("deficits")
    assert deficit == ["api", "Period 6 (2027-03-27)", "10"]
    assert why.startswith("LateLikely: ")
    assert reader.texts("#stock figcaption strong") == ["api", "salt", "crude", "ore"]
    assert reader.hover("stock", 0.6) == ["Period 6 (2027-03-27)", "Backlog at its end: 10", "Demand: 10"]
    assert reader.hover("load", 0.45) == ["reactor: 16.7 %", "Period 5 (2027-03-26)"]
    assert reader.rows("order-list") == [["ore", "2027-03-23 00:00", "2027-03-24 00:00", "2", "30", "90.00"]]
    assert reader.rows("delivery-list") == [["ore", "2027-03-31 00:00", "9", "7", "21.00"]]
    reader.page.select_option("#product", label="salt")
    assert reader.hover("stock", 0.5)[1:] == ["Stock at its end: 10", "Demand: 10", "Safety stock: 5"]


def test_expired_stock_and_the_storage_limit_are_on_the_stock_chart(visit, tmp_path):
    instance = Instance(Horizon(4, 10), products=[Product("milk", initial_stock=8, max_stock=12, shelf_life=25)])
    evaluation = replace(apiplan.evaluate(instance, Plan()), stock=[[8, 8, 0, 0]], expired=[[0, 0, 8, 0]])
    facts = {"outcome": Outcome.FEASIBLE, "stopped_by": None, "seconds": 0, "work": 0}
    Result(instance=instance, plan=Plan(), evaluation=evaluation, **facts).write_report(tmp_path / "milk.html")
    reader = visit(tmp_path / "milk.html")
    assert reader.hover("stock", 0.75)[1:] == ["Stock at its end: 0", "Expired: 8", "Storage limit: 12"]
    drawn = reader.page.locator("#stock .trace").evaluate_all(
        "(all) => all.map((node) => node.__data__[0].trace).map(({ name, y }) => [name, y])"
    )
    assert dict(drawn) == {"storage limit": [12, 12], "stock": [8, 8, 8, 0, 0], "expired": [8]}


def test_a_large_plant_unfolds_and_prints_what_is_out_of_sight(show):
    names = [f"n{number}" for number in range(14)]
    processes = [Process(name, units=[name], batch_time=5, outputs={name: 1}) for name in names]
    instance = Instance(Horizon(4, 10), units=names, products=map(Product, names), processes=processes)
    reader = show(instance, Plan([Campaign(name, 0, 2) for name in names]), height=600)
    assert len(reader.rows("campaign-list")) == 12
    assert reader.texts("#load .main-svg") == []
    reader.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert reader.lanes_of("batches") == sorted(names)
    assert len(reader.texts("#load .ytick")) == 14
    assert len(reader.texts("#stock .js-plotly-plot")) == 6
    assert max(reader.page.locator(".main-svg").evaluate_all("(all) => all.map((svg) => svg.clientWidth)")) == 975
    reader.page.evaluate("dispatchEvent(new Event('afterprint'))")
    reader.page.click("#campaigns button")
    assert len(reader.rows("campaign-list")) == 14


def test_an_order_has_the_dates_that_it_has_in_the_workbook(show, tmp_path):
    instance = replace(DATED, horizon=replace(DATED.horizon, period_length=168))
    PLAN.write(tmp_path / "plan.xlsx", instance=instance)
    names, values = openpyxl.load_workbook(tmp_path / "plan.xlsx")["orders"].values
    cells = dict(zip(names, values, strict=True))
    [[_, order_by, arrival, *_]] = show(instance, PLAN).rows("order-list")
    assert [order_by, arrival] == [f"{cells[name]:%Y-%m-%d %H:%M}" for name in ("order_by", "arrival")]


def test_an_order_that_was_cut_is_the_cause_of_the_shortage(show):
    reader = show(INSTANCE, replace(PLAN, orders=[Order("ore", 2, 10)]))
    assert reader.texts("#deficits tr:first-child :is(strong, li)") == [
        "Taken without stock",
        'Likely: the order of 10 of "ore" for period 2 is too small, and the stock runs out at time 68',
    ]


def test_each_figure_of_a_shortage_says_what_it_measures(show):
    """30 wait in period 3, of which 10 have waited for more than a period. The earlier plan made 5."""
    product = Product("A", demand={2: 10, 3: 20}, backlog=Backlog(1))
    instance = Instance(Horizon(3, 10), products=[product], processes=[Process("make", batch_time=1, outputs={"A": 5})])
    reader = show(instance, Plan(), before=Plan([Campaign("make", 0, 1)]))
    assert (reader.texts("#deficits th")[2], reader.rows("deficits")[0][2]) == ("Short by up to", "10")
    assert (
        reader.texts("#deficits li")[0] == "The backlog reaches 30. Up to 10 of it has waited longer than is allowed."
    )
    assert (reader.texts("#changed-late th")[2], reader.rows("changed-late")[0][2]) == ("Grown by up to", "5")


def test_the_list_of_campaigns_follows_the_unit_and_the_time_in_view(show):
    reader = show(INSTANCE, PLAN)
    reader.page.select_option("#unit", label="mill")
    assert [row[0] for row in reader.rows("campaign-list")] == ["g", "d"]
    assert reader.lanes_of("batches") == ["mill", "mill"]
    reader.page.click("#zoom-in")
    assert [row[0] for row in reader.rows("campaign-list")] == ["g"]
    assert reader.texts("#campaign-scope") == ["The plan has 1 campaign on mill from 0 to 120."]
    reader.page.select_option("#unit", label="All")
    assert [row[0] for row in reader.rows("campaign-list")] == ["g", "r"]
