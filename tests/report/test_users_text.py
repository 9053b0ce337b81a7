from apiplan import Campaign, Horizon, Instance, Order, Plan, Process, Product, Purchase

NAME = "</title><!-- $body"
UNIT, PROCESS, CAMPAIGN = "<script>", "<b>x</b> &amp; %{y}", '<a href="#c">c</a>'
PRODUCT, MATERIAL = "</script><i>p</i>", "<img alt='m'><br>"


def test_markup_in_ids_is_shown_as_text(show, tmp_path):
    instance = Instance(
        Horizon(2, 10),
        name=NAME,
        units=[UNIT],
        products=[Product(PRODUCT, demand={2: 99}), Product(MATERIAL, purchase=Purchase(1), initial_stock=5)],
        processes=[Process(PROCESS, units=[UNIT], batch_time=9, inputs={MATERIAL: 1}, outputs={PRODUCT: 1})],
    )
    plan = Plan([Campaign(PROCESS, 0, 2, id=CAMPAIGN)], [Order(MATERIAL, 1, 1)])
    reader = show(instance, plan, before=Plan())

    source = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert [text for text in (NAME, PROCESS, CAMPAIGN, PRODUCT, MATERIAL) if text in source] == []
    assert "<" not in reader.texts("#data")[0]
    assert len(reader.texts("script")) == 3
    assert reader.page.title() == f"Plan for {NAME}"
    assert reader.lanes_of("batches") == [UNIT]
    assert reader.texts("#schedule .textpoint") == [f"{PRODUCT} ×2"]  # noqa: RUF001
    assert {CAMPAIGN, f"Process {PROCESS} on {UNIT}", f"Takes 2 of {MATERIAL}"} <= set(reader.hover_bar("batches"))
    assert reader.hover("load", 0.25)[0] == f"{UNIT}: 100 %"
    assert reader.texts("#product option")[1:] == reader.texts("#stock strong") == [PRODUCT, MATERIAL]
    for table, text in [("deficits", PRODUCT), ("order-list", MATERIAL), ("changed-campaigns", CAMPAIGN)]:
        assert reader.rows(table)[0][0] == text
    assert PRODUCT in reader.rows("violations")[0][1]
