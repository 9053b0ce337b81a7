"""One reactor makes A and B. A campaign takes 2 to set up, and 4 for each batch of 10. A period lasts 20."""

from apiplan import Horizon, Instance, Process, Product


def making(name, unit="R", **more):
    terms = {"setup_time": 2, "batch_time": 4, "setup_cost": 100, "batch_cost": 10} | more
    return Process(f"make {name}", units=[unit], outputs={name: 10}, **terms)


def plant(a=None, b=None, *, inputs=(), products=(), processes=(), **more):
    ends = [Product(name, stock_value=1, **(terms or {})) for name, terms in (("A", a), ("B", b))]
    return Instance(
        more.pop("horizon", Horizon(5, 20)),
        units=["R", "S"],
        products=[*ends, *products],
        processes=[making("A", inputs=inputs), making("B"), *processes],
        **more,
    )
