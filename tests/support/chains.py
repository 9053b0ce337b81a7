"""Plants with long chains and with many ways to run one, and the files of plants that are easy to get wrong."""

from pathlib import Path

from apiplan import Campaign, Horizon, Instance, Plan, Process, Product, Purchase, Shutdown

FAULTS = Path(__file__).parent / "faults"


def hard_case(name):
    return Instance.read(FAULTS / f"{name}.json")


def hard_plan(name):
    return Plan.read(FAULTS / f"{name}.plan.json")


def chain(stages, zero_wait, ways=1, units=True, **more):
    """Stage n turns pn into the next product in one hour, by any of the processes "mn.0", "mn.1" and so on."""
    between = [Product(f"p{n}", zero_wait=zero_wait, stock_value=1) for n in range(1, stages)]
    processes = [
        Process(
            f"m{n}.{way}",
            units=[f"u{n}.{way}"] if units else [],
            batch_time=1,
            setup_cost=1,
            inputs={f"p{n}": 1},
            outputs={f"p{n + 1}": 1},
        )
        for n in range(stages)
        for way in range(ways)
    ]
    return Instance(
        Horizon(10, stages),
        units=[unit for process in processes for unit in process.units],
        products=[
            Product("p0", initial_stock=10, purchase=Purchase(1)),
            *between,
            Product(f"p{stages}", stock_value=1, demand={10: 2}),
        ],
        processes=processes,
        **more,
    )


def hidden_way():
    """Eight stages combine in 256 ways. All that are listed need a unit that is always down, but the plan does not."""
    instance = chain(8, zero_wait=True, ways=2, shutdowns=[Shutdown(0, 80, ["u6.0"])])
    return instance, Plan([Campaign(f"m{n}.1", 30 + n, 2) for n in range(8)])
