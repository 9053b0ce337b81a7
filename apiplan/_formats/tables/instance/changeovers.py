"""Changeovers that are given as matrices, and the families that they are between."""

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.sheets import Row
from apiplan._formats.tables.instance.assembly import Assembly, Data


def define_families(assembly: Assembly) -> None:
    processes, units = assembly.placed[schema.PROCESSES], assembly.placed[schema.UNITS]
    families = [record.get("family") or record.get("id", "") for _, _, record in processes]
    assembly.define("families", families + [record.get("last_family", "") for _, _, record in units])
    given = ((column, each) for column, placed in (("family", processes), ("last_family", units)) for each in placed)
    assembly.reader.findings.doubt_alike(
        "family", ((record.get(key), row[key]) for key, (_, row, record) in given if key in row)
    )


def add_matrices(assembly: Assembly) -> None:
    """A time and a cost for the same families and units are one changeover."""
    merged: dict[object, tuple[Row, Data]] = {}
    for table in schema.MATRICES:
        name = table.columns[-1].name
        for row, record in assembly.read(table):
            key = record.get("from_family"), record.get("to_family"), frozenset(record.get("units", ()))
            cells, values = merged.setdefault(key, ({}, {}))
            if name in cells and None not in key:
                assembly.fault(row[name], f"this {name} is also given in {cells[name].place}")
            cells.update(row)
            values.update(record)
    for cells, values in merged.values():
        if values.get("time") or values.get("cost"):
            assembly.attach(schema.CHANGEOVERS, cells, values)
