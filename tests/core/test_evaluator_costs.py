"""Every cost part, stock and load of one plan, worked out on paper."""

from dataclasses import asdict

import numpy as np
import pytest

from apiplan import (
    Backlog,
    Campaign,
    Horizon,
    Instance,
    Order,
    Plan,
    Process,
    Product,
    Purchase,
    SafetyStock,
    Tier,
    evaluate,
)
from tests.support import twin

INSTANCE = Instance(
    Horizon(4, 10, periods_per_year=4, safety_stock_check_every=2),
    interest_rate=0.4,  # 1 % for each unit of time
    units=["U", "idle"],
    products=[
        Product("R", initial_stock=1, purchase=Purchase(3, fixed_deliveries={3: 2})),
        Product(
            "A",
            qc_time=1,
            stock_value=7,
            holding_cost=2,
            demand={1: 3, 4: 5},
            backlog=Backlog(1, cost=4, penalty=6),
            safety_stock=SafetyStock(levels={1: 8}, tiers=[Tier(0.5, cost=2, penalty=1), Tier(1, cost=1)]),
        ),
    ],
    processes=[
        Process(
            "make",
            units=["U"],
            setup_time=2,
            batch_time=5,
            cleaning_time=3,
            setup_cost=100,
            setup_penalty=1,
            batch_cost=10,
            batch_penalty=2,
            cleaning_cost=50,
            cleaning_penalty=4,
            inputs={"R": 2},
            outputs={"A": 5},
        )
    ],
)
#: Batches start at 10 and 15 and are released at 16 and 21. Cleaning lasts from 20 to 23.
PLAN = Plan([Campaign("make", 8, 2)], [Order("R", 1, 4)])

STOCK = [[3, 1, 3, 3], [-3, 2, 7, 2]]
LOAD = [[0.2, 1, 0.3, 0], [0, 0, 0, 0]]
PAYMENTS = {
    "set-up": (100, 8),
    "first batch": (10, 10),
    "second batch": (10, 15),
    "cleaning": (50, 20),
    "order": (4 * 3, 10),
    "fixed delivery": (2 * 3, 30),
    "backlog": (3 * 4, 10),
    "safety stock in period 2": (2 * (2 * 2 + 4 * 1), 20),
}
COSTS = {
    "production": 2 * (10 + 2),
    "setup_cleaning": 100 + 1 + 50 + 4,
    "raw_material": 4 * 3,
    "stock_change": -2 * 7,
    "backlog": 3 * (4 + 6),
    # Periods 2 and 4 are checked and count double. A stock of 2 leaves 2 of the first tier and 4 of the second empty.
    "safety_stock": 2 * 2 * (2 * 3 + 4 * 1),
    "capital": sum(money * (40 - time) / 100 for money, time in PAYMENTS.values()),
    # 5 are held from 10, 10 from 15, and 7 from 20, when the late demand is served.
    "holding": 2 * (5 * 5 + 10 * 5 + 7 * 20) / 10,
    "changeover": 0,
    "lateness": 0,
    "lost_sales": 0,
}


def test_the_evaluator():
    evaluation = evaluate(INSTANCE, PLAN)
    assert evaluation.violations == ()
    assert asdict(evaluation.costs) == pytest.approx(COSTS)
    assert evaluation.total_cost == pytest.approx(sum(COSTS.values()))
    assert (evaluation.product_ids, evaluation.unit_ids) == (("R", "A"), ("U", "idle"))
    np.testing.assert_allclose(evaluation.stock, STOCK)
    np.testing.assert_allclose(evaluation.load, LOAD)


def test_the_twin():
    judgement = twin.judge(INSTANCE, PLAN)
    assert judgement.broken == set()
    assert judgement.costs == pytest.approx(COSTS)
    np.testing.assert_allclose(judgement.stock, STOCK)
    np.testing.assert_allclose(judgement.load, LOAD)
