from dataclasses import replace

from apiplan import Campaign, Order, Plan, SalesOrder, Shipment
from apiplan._formats.report import trace_data
from tests.report.browsers import FAR_AWAY
from tests.report.plant import END, GRIND, INSTANCE
from tests.report.reader import Reader

FIRST, SECOND = "<b>first</b>", "second"
SOLD = replace(
    INSTANCE,
    products=[replace(product, demand={}) for product in INSTANCE.products],
    sales_orders=[
        SalesOrder(FIRST, "api", 10, 180),
        SalesOrder(SECOND, "api", 10, 190),
        SalesOrder("lost", "salt", 99, 9, lost_cost=1),
    ],
)
#: Both orders come from one campaign of two batches, and each batch has a campaign of crude to itself.
PLAN = Plan(
    [Campaign("react", 50, 1), Campaign("react", 90, 1), Campaign("dry", 130, 2), GRIND],
    [Order("ore", 2, 20)],
    [Shipment(FIRST, 180), Shipment(SECOND, 190)],
)
DRIED, EARLY, LATE = [("dryer", 136, 160), ("mill", 136, 160)], ("reactor", 56, 68), ("reactor", 96, 108)


def test_an_order_highlights_its_campaigns_by_mouse_and_keyboard_and_with_the_filter(show):
    reader = show(SOLD, PLAN)
    page, everything = reader.page, reader.bars("batches", 0, END)
    page.click("#sales-order-list button[value='0']")
    assert reader.bars("batches", 0, END) == [*DRIED, EARLY]
    assert reader.bars("others", 0, END) == [("mill", 10, 48), ("reactor", 90, 116)]
    assert reader.texts("#order-status") == [f"{FIRST} is shipped at 180, and is fed by 2 campaigns."]
    assert reader.texts("#sales-order-list [aria-pressed=true]") == [FIRST]
    assert "Shipment" in reader.texts("#schedule .legend li")

    page.select_option("#product", label="crude")
    assert reader.bars("batches", 0, END) == [EARLY]
    assert reader.texts("#order-status")[0].endswith("filter leaves out 1.")
    page.select_option("#sales-order", label=SECOND)
    assert reader.bars("batches", 0, END) == [LATE]
    assert reader.texts("#selection") == ["Selection: product crude, the campaigns that feed second in the schedule"]
    page.select_option("#product", label="All")
    page.select_option("#sales-order", label="lost")
    assert reader.texts("#order-status") == ["lost is not shipped, so no campaign feeds it."]
    page.click("#clear-order")
    assert len(reader.bars("batches", 0, END)) == len(everything) == 5
    assert reader.texts("#order-status, #sales-order-list [aria-pressed=true]") == [""]

    keyboard = page.keyboard
    page.focus("#sales-order-list button[value='0']")
    keyboard.press("Enter")
    assert reader.bars("batches", 0, END) == [*DRIED, EARLY]
    keyboard.press("ArrowDown")
    assert reader.bars("batches", 0, END) == [*DRIED, LATE]
    keyboard.press("Tab")
    keyboard.press("Space")
    assert len(reader.bars("batches", 0, END)) == 5


def test_by_touch(launched, written):
    with launched.new_page(offline=True, has_touch=True, **FAR_AWAY) as page:
        reader = Reader(page).open(written(SOLD, PLAN))
        page.tap("#sales-order-list button[value='1']")
        assert reader.bars("batches", 0, END) == [*DRIED, LATE]
        page.tap("#sales-order-list button[value='1']")
        assert len(reader.bars("batches", 0, END)) == 5
        assert reader.complaints == []


def test_a_plan_beyond_the_limit_points_to_the_command(show, monkeypatch):
    monkeypatch.setattr(trace_data, "MAX_MOVEMENTS", 5)
    reader = show(SOLD, PLAN)
    assert "apiplan trace" in reader.texts("#schedule .note")[1]
    assert reader.texts("#sales-order, #sales-order-list button") == []
    assert len(reader.bars("batches", 0, END)) == 5
