"""One large instance from copies of a small one."""

from dataclasses import replace

from apiplan import Instance, Process, Product


def copies(instance: Instance, count: int, shared_unit: str) -> Instance:
    """`count` copies side by side, with ids that end in `#1`, `#2` and so on.

    A process that needs only `shared_unit` may also run on that unit of the next copy, and the last copy's next is the
    first. This alternative is a process of its own, such as `P#1>2`. A single copy has none.
    """
    if count < 1:
        raise ValueError(f"count must be at least 1, not {count}")
    if all(unit.id != shared_unit for unit in instance.units):
        raise ValueError(f"the instance has no unit {shared_unit!r}")
    if instance.changeovers or instance.sales_orders or any(p.unit_pools or p.needs for p in instance.processes):
        raise ValueError("an instance with changeovers, sales orders, unit pools or resources cannot be copied")
    numbers = range(1, count + 1)
    processes = []
    for number in numbers:
        following = number % count + 1
        for process in instance.processes:
            own = _process(process, number)
            processes.append(own)
            if process.units == (shared_unit,) and following != number:
                processes.append(replace(own, id=f"{own.id}>{following}", units=[_id(shared_unit, following)]))
    # A shutdown of the whole plant is the same for every copy, and is listed once.
    shutdowns = [
        replace(shutdown, units=[_id(unit, number) for number in numbers for unit in shutdown.units])
        for shutdown in instance.shutdowns
    ]
    return replace(
        instance,
        name=f"{instance.name}x{count}",
        units=[replace(unit, id=_id(unit.id, number)) for number in numbers for unit in instance.units],
        shutdowns=shutdowns,
        products=[_product(product, number) for number in numbers for product in instance.products],
        processes=processes,
    )


def _id(name: str, number: int) -> str:
    return f"{name}#{number}"


def _product(product: Product, number: int) -> Product:
    safety = product.safety_stock
    if safety:
        safety = replace(safety, covers=[(_id(cover.product, number), cover.factor) for cover in safety.covers])
    return replace(product, id=_id(product.id, number), safety_stock=safety)


def _process(process: Process, number: int) -> Process:
    return replace(
        process,
        id=_id(process.id, number),
        units=[_id(unit, number) for unit in process.units],
        inputs=[(_id(flow.product, number), flow.quantity) for flow in process.inputs],
        outputs=[(_id(flow.product, number), flow.quantity) for flow in process.outputs],
    )
