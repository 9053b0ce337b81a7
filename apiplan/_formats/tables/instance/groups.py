"""Named groups of units. In a process a group is a pool, and anywhere else it stands for all its units."""

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.sheets import Cell
from apiplan._formats.tables.instance.assembly import Assembly, Placed
from apiplan._model.faults import quote


class UnitGroups:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._members: dict[str, dict[str, None]] = {}
        self._cells: dict[str, Cell] = {}

    def define(self) -> None:
        """From here on, the name of a group is known wherever that of a unit is."""
        assembly = self._assembly
        units = {record["id"]: row["unit"] for _, row, record in assembly.placed[schema.UNITS] if "id" in record}
        rows = assembly.read(schema.UNIT_GROUPS)
        assembly.reader.findings.doubt_alike("group", ((record.get("id"), row["group"]) for row, record in rows))
        for row, record in rows:
            if record.get("units") == []:
                assembly.fault(row["units"], "units is empty")
            if (name := record.get("id", "")) in units:
                assembly.fault(row["group"], f"{quote(name)} is also a unit, in {units[name].place}")
            elif name:
                self._cells.setdefault(name, row["units"])
                members = self._members.setdefault(name, {})
                for unit in record.get("units", ()):
                    if assembly.knows("units", unit, row["units"], "unit") and unit in members:
                        assembly.fault(row["units"], f"unit {quote(unit)} is listed twice")
                    members[unit] = None
        assembly.define("units", [*units, *self._members])

    def expand(self) -> None:
        for table in (schema.UNIT_POOLS, schema.SHUTDOWNS, schema.CHANGEOVERS, schema.PROCESSES):
            for placed in self._assembly.placed[table] if self._members else ():
                names = placed.record.get("units", ())
                for name in names:
                    self._assembly.knows("units", name, placed.row["units"], "unit or group")
                if table is schema.PROCESSES:
                    self._make_pools(placed)
                elif any(name in self._members for name in names):
                    units = (unit for name in names for unit in self._members.get(name, [name]))
                    placed.record["units"] = list(dict.fromkeys(units))

    def _make_pools(self, process: Placed) -> None:
        path, row, record = process
        origins, names = self._assembly.reader.origins, record.get("units", ())
        record["units"] = [name for name in names if name not in self._members]
        for name in filter(self._members.__contains__, names):
            pools = record.setdefault("unit_pools", [])
            origins.note_cell((*path, "unit_pools"), row["units"], "each group here is a pool, and ")
            origins.note_cell((*path, "unit_pools", len(pools)), self._cells[name], "as a pool, ")
            pools.append({"units": list(self._members[name])})
