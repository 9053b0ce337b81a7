"""Trains: the rows of one process, each with a step, become a chain of processes that hand over without a wait."""

from collections import defaultdict
from itertools import pairwise

from apiplan._formats.tables import schema
from apiplan._formats.tables.instance.assembly import Assembly, Placed
from apiplan._model.faults import quote

#: These hold for the whole train, in whichever of its rows they are given.
_COMMON = ("cycle_time", "min_batches", "max_batches", "family", "valid_from", "valid_until")


def expand_trains(assembly: Assembly) -> None:
    recipes = defaultdict(list)
    for placed in assembly.placed[schema.PROCESSES]:
        recipes[placed.record.get("id")].append(placed)
    for name, rows in recipes.items():
        if name and any("step" in placed.record for placed in rows):
            steps = assembly.trains[name] = _steps(assembly, name, rows)
            _share(assembly, name, list(steps.values()))
            for step, (path, row, record) in steps.items():
                record["id"] = f"{name}: {step}"
                assembly.reader.origins.note_cell((*path, "id"), row["step"], f"as {quote(record['id'])}, this step's ")
            for (step, maker), (_, user) in pairwise(steps.items()):
                _link(assembly, f"{name}: after {step}", maker, user)
    assembly.reader.findings.doubt_alike("train", ((name, recipes[name][0].row["process"]) for name in assembly.trains))
    _doubt_shared_units(assembly)
    assembly.index(schema.PROCESSES)


def _steps(assembly: Assembly, name: str, rows: list[Placed]) -> dict[str, Placed]:
    steps: dict[str, Placed] = {}
    for placed in rows:
        step, cell = placed.record.pop("step", None), placed.row["step"]
        if step is None:
            assembly.fault(cell, f"step is empty, but other rows make {quote(name)} a train")
        elif (first := steps.setdefault(step, placed)) is not placed:
            assembly.fault(cell, f"{quote(name)} already has the step {quote(step)} in {first.row['step'].place}")
        if placed.record.get("unbroken") and len(rows) > 1:
            assembly.fault(placed.row["unbroken"], "unbroken is not allowed in a train, whose steps pause together")
    for before, step in pairwise(steps if all(step.isdecimal() and len(step) < 10 for step in steps) else ()):
        if int(step) < int(before):
            assembly.fault(steps[step].row["step"], f"step {step} stands below step {before}; put the rows in order")
    return steps


def _share(assembly: Assembly, name: str, steps: list[Placed]) -> None:
    for key in _COMMON:
        givers = [step for step in steps if key in step.record]
        for step in steps if givers else ():
            value, cell = givers[0].record[key], givers[0].row[key]
            if step.record.setdefault(key, value) != value:
                assembly.fault(step.row[key], f"{key} holds for the whole train, but {cell.place} gives another")
            assembly.reader.origins.note_cell((*step.path, key), cell)
    longest = max(0, *(step.record.get("batch_time", 0) for step in steps))
    for step in steps:
        step.record["cycle_time"] = step.record.get("cycle_time") or longest
        step.record.setdefault("family", name)


def _doubt_shared_units(assembly: Assembly) -> None:
    """Two steps may name the same group, of which each then takes another unit."""
    units = {record.get("id") for _, _, record in assembly.placed[schema.UNITS]}
    for steps in assembly.trains.values():
        holders: dict[str, str] = {}
        for step, (_, row, record) in steps.items():
            for unit in filter(units.__contains__, record.get("units", ())):
                if (first := holders.setdefault(unit, step)) != step:
                    message = f"the step {quote(first)} holds {quote(unit)} until its last batch is done"
                    assembly.reader.findings.doubt(row["units"].place, f"{message}; make the two one step")


def _link(assembly: Assembly, product: str, maker: Placed, user: Placed) -> None:
    """The batch on its way from one step to the next is one unit of a product that cannot be stored."""
    flow = {"product": product, "quantity": 1}
    for table, record, owner in (
        (schema.PRODUCTS, {"id": product, "zero_wait": True}, None),
        (schema.OUTPUTS, flow, maker),
        (schema.INPUTS, flow, user),
    ):
        path = assembly.attach(table, maker.row, record, owner).path
        preface = f"this step makes the product {quote(product)}, whose "
        assembly.reader.origins.note_cell(path, maker.row["step"], preface)
