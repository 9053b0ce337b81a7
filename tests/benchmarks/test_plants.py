from collections import Counter
from dataclasses import asdict, replace
from functools import cache

import pytest

from apiplan import Horizon, Instance, Plan, Product, evaluate, example
from benchmarks.plants import copies, planted_plant, realistic_plant, rescaled, rescaled_plan, tight_plant, varied
from benchmarks.plants.__main__ import main
from benchmarks.plants.pauses import with_pauses

tight, realistic = cache(tight_plant), cache(realistic_plant)
SEEDS = range(6)


def working_loads(instance, plan):
    """For each unit, the share of the time outside shutdowns in which it is busy."""
    end = instance.horizon.end
    working = end - sum(stop.end - stop.start for stop in instance.shutdowns)
    return evaluate(instance, plan).load.mean(axis=1) * end / working


def features(instance):
    made, used = Counter(), Counter()
    for process in instance.processes:
        made.update(flow.product for flow in process.outputs)
        used.update(flow.product for flow in process.inputs)
    main_products = {process.outputs[0].product for process in instance.processes}
    steps = {(i.product, o.product) for p in instance.processes for i in p.inputs for o in p.outputs}
    found = {
        "loop": any((after, before) in steps for before, after in steps),
        "two units": any(len(process.units) > 1 for process in instance.processes),
        "interest": instance.interest_rate > 0,
    }
    names = {name for name, occurs in found.items() if occurs}
    for product in instance.products:
        makers, users, terms = made[product.id], used[product.id], product.purchase
        feeds_back = any((after, product.id) in steps for before, after in steps if before == product.id)
        found = {
            "alternatives": makers > 1,
            "parallel units": makers > 2 and product.demand,
            "qc": product.qc_time,
            "holding": product.holding_cost,
            "backlog": product.backlog,
            "zero wait": product.zero_wait,
            "several makers without waiting": product.zero_wait and makers > 1,
            "several users without waiting": product.zero_wait and users > 1,
            "only a by-product": makers and users and product.id not in main_products and not feeds_back,
            "for stock alone": makers and not users and not product.demand and product.safety_stock,
            "intermediate": makers and users,
            "sold intermediate": makers and users and product.demand,
            "intermediate with safety stock": makers and users and product.safety_stock,
            "covers": product.safety_stock and product.safety_stock.covers,
            "receipt": any(row.quantity > 0 for row in product.adjustments),
            "write-off": any(row.quantity < 0 for row in product.adjustments),
            "order limits": terms and terms.lead_periods and terms.min_quantity and terms.max_quantity,
            "fixed deliveries": terms and terms.fixed_deliveries,
        }
        names |= {name for name, occurs in found.items() if occurs}
    return names


@pytest.mark.parametrize(("seed", "campaigns"), [*((seed, 50) for seed in SEEDS), (0, 25), (1, 150)])
def test_a_tight_plan_is_feasible_with_no_idle_hour_and_nothing_left_over(seed, campaigns):
    instance, plan = tight(seed, campaigns)
    evaluation = evaluate(instance, plan)
    assert evaluation.violations == ()
    assert len(plan.campaigns) == pytest.approx(campaigns, rel=0.1)
    assert working_loads(instance, plan)[: 1 if seed % 3 == 2 else None] == pytest.approx(1)
    used = {flow.product for process in instance.processes for flow in process.inputs}
    for product, stock in zip(instance.products, evaluation.stock, strict=True):
        if not product.purchase and not product.zero_wait:
            assert stock[-1 if product.id in used else 0 :] == pytest.approx(0)
    assert features(instance) >= {"alternatives", "intermediate", "order limits", "qc", "two units", "zero wait"}
    assert "backlog" not in features(instance)


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_a_tight_plan_can_spare_no_batch(seed):
    instance, plan = tight(seed, 50)
    for index, campaign in enumerate(plan.campaigns):
        campaigns = list(plan.campaigns)
        campaigns[index] = replace(campaign, batches=campaign.batches - 1)
        broken = {violation.rule for violation in evaluate(instance, Plan(campaigns, plan.orders)).violations}
        assert broken - {"batches"}


@pytest.mark.parametrize("arguments", [*((seed,) for seed in SEEDS), (0, 1, 12), (1, 3, 30), (2, 25, 24)])
def test_a_realistic_witness_is_feasible_and_loads_the_bottleneck(arguments):
    instance, plan = realistic(*arguments)
    assert evaluate(instance, plan).violations == ()
    assert 0.6 <= working_loads(instance, plan).max() <= 0.9


def test_realistic_plants_have_every_feature():
    assert set().union(*(features(realistic(seed)[0]) for seed in SEEDS)) == {
        *("loop", "two units", "interest", "alternatives", "parallel units", "qc", "holding", "backlog"),
        *("zero wait", "several makers without waiting", "several users without waiting"),
        *("only a by-product", "for stock alone", "intermediate", "sold intermediate"),
        *("intermediate with safety stock", "covers", "receipt", "write-off", "order limits", "fixed deliveries"),
    }


def test_a_seed_repeats_and_another_differs():
    assert tight_plant(3) == tight(3, 50)
    assert tight(3, 50)[1] != tight(4, 50)[1]
    assert realistic_plant(0) == realistic(0)
    assert realistic(0)[1] != realistic(1)[1]


def test_copies_of_a_plan_cost_as_many_times_as_much():
    instance, plan = realistic(1, 3, 30)
    tripled = Plan(
        [replace(row, process=f"{row.process}#{n}") for n in (1, 2, 3) for row in plan.campaigns],
        [replace(row, product=f"{row.product}#{n}") for n in (1, 2, 3) for row in plan.orders],
    )
    evaluation = evaluate(copies(instance, 3, "U1"), tripled)
    assert evaluation.feasible
    assert evaluation.total_cost == pytest.approx(3 * evaluate(instance, plan).total_cost)


def test_work_on_the_shared_unit_may_move_to_the_next_copy():
    instance = example("ti-2a")
    shared = sum(process.units == ("U4",) for process in instance.processes)
    processes = {process.id: process for process in copies(instance, 3, "U4").processes}
    assert len(processes) == 3 * (len(instance.processes) + shared)
    assert processes["1001.1#1>2"] == replace(processes["1001.1#1"], id="1001.1#1>2", units=["U4#2"])
    assert processes["1001.1#3>1"].units == ("U4#1",)
    assert len(copies(instance, 1, "U4").processes) == len(instance.processes)


def test_copies_keep_the_calendars_of_their_units():
    assert [unit.calendar for unit in copies(with_pauses(example("ti-hs-1111")), 2, "U1").units] == ["week"] * 2


@pytest.mark.parametrize(("money", "time", "quantity"), [(100, 1, 1), (1, 1 / 24, 1), (0.01, 60, 1000)])
def test_rescaling_scales_each_cost_by_the_money_factor(money, time, quantity):
    for instance, plan in [tight(0, 50), realistic(0), realistic(1)]:
        scaled = evaluate(rescaled(instance, money, time, quantity), rescaled_plan(plan, time, quantity))
        assert scaled.feasible
        expected = {part: money * cost for part, cost in asdict(evaluate(instance, plan).costs).items()}
        assert asdict(scaled.costs) == pytest.approx(expected, rel=1e-9, abs=1e-6)


def test_rescaling_moves_the_ends_of_periods_that_are_spelled_out():
    instance = Instance(Horizon(2, 10, period_ends=[10, 20]), products=[Product("A")])
    assert rescaled(instance, time=3).horizon.end == 60


def test_a_variation_changes_demand_outages_and_interest_mildly():
    instance = example("ti-2a")
    other = varied(instance, 1)
    assert other == varied(instance, 1)
    assert other.interest_rate not in (instance.interest_rate, varied(instance, 2).interest_rate)
    assert other.processes == instance.processes
    assert len(other.shutdowns) == len(instance.shutdowns) + 4
    pairs = zip(other.products, instance.products, strict=True)
    factors = {new.demand[-1].quantity / old.demand[-1].quantity for new, old in pairs if old.demand}
    assert len(factors) > 5
    assert 0.85 <= min(factors) < 1 < max(factors) <= 1.1


def test_a_variation_asks_no_more_of_a_product_that_only_stock_can_supply():
    # TI-2b's products 99011 to 99036 use up raw materials whose lead time is the whole horizon.
    products = varied(example("ti-2b"), 0).products
    due = [row.quantity for product in products if product.id.startswith("990") for row in product.demand]
    assert len(due) == 18
    assert max(due) <= 44


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("planted --seed 1", lambda: planted_plant(1)[0]),
        ("tight --seed 1", lambda: tight(1, 50)[0]),
        ("realistic --seed 1 --families 3 --periods 30", lambda: realistic(1, 3, 30)[0]),
        ("copies ti-hs-1111 --count 2 --shared-unit U1", lambda: copies(example("ti-hs-1111"), 2, "U1")),
        ("rescaled starter --money 100 --time 2", lambda: rescaled(example("starter"), 100, 2)),
        ("varied starter --seed 2", lambda: varied(example("starter"), 2)),
    ],
)
def test_the_command_writes_the_instance(tmp_path, words, expected):
    main([*words.split(), "-o", str(tmp_path / "plant.json")])
    assert Instance.read(tmp_path / "plant.json") == expected()


def test_the_command_writes_the_witness(tmp_path):
    main(["tight", "-o", str(tmp_path / "plant.json"), "--plan", str(tmp_path / "plan.json")])
    assert Plan.read(tmp_path / "plan.json") == tight(0, 50)[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tight --campaigns 3", "at least 25 campaigns"),
        ("realistic --families 0", "at least 1 family"),
        ("realistic --periods 5", "at least 12 periods"),
        ("copies ti-hs-1111 --shared-unit U9", "no unit 'U9'"),
        ("copies ti-hs-1111 --shared-unit U1 --count 0", "count must be at least 1"),
        ("rescaled starter --time 0", "must be positive"),
        ("rescaled ti-hs-1111+firm-orders --money 100", "with sales orders cannot be rescaled"),
        ("copies ti-hs-1111+firm-orders --shared-unit U1", "cannot be copied"),
    ],
)
def test_the_command_refuses_bad_arguments(tmp_path, capsys, words, message):
    with pytest.raises(SystemExit, match="2"):
        main([*words.split(), "-o", str(tmp_path / "plant.json")])
    assert message in capsys.readouterr().err
