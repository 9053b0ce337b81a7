"""Priority classes, which give their terms to the sales orders that name them."""

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.sheets import Row
from apiplan._formats.tables.instance.assembly import Assembly, Data, Placed
from apiplan._model.faults import quote
from apiplan._model.report import Report
from apiplan._model.scalars import Number


class Priorities:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._classes: dict[str, tuple[Row, Data]] = {}

    def define(self) -> None:
        for row, terms in self._assembly.read(schema.PRIORITIES):
            name, report = terms.pop("id", None), Report()
            for key, value in terms.items():
                Number().read(value, (key,), report)
            for path, message in report.found:
                self._assembly.fault(row[str(path[0])], message)
            if name and (first := self._classes.setdefault(name, (row, terms))[0]) is not row:
                self._assembly.fault(row["priority"], f"priority is a duplicate: {first['priority'].place} has it too")
        self._assembly.define("priorities", self._classes)

    def expand(self) -> None:
        for order in self._assembly.placed[schema.SALES_ORDERS]:
            name = order.record.pop("priority", None)
            if name and self._assembly.knows("priorities", name, order.row["priority"], "priority"):
                for key, value in self._terms(order, self._classes[name][1]).items():
                    if key not in order.record:
                        order.record[key] = value
                        preface = f"with the priority {quote(name)}, "
                        self._assembly.reader.origins.note_cell((*order.path, key), order.row["priority"], preface)

    def _terms(self, order: Placed, terms: Data) -> Data:
        quantity = max(order.record.get("quantity", 0), 0)
        values = {
            key: terms.get(key, 0) + terms.get(f"{key}_per_unit", 0) * quantity
            for key in ("late_cost", "lost_cost")
            if key in terms or f"{key}_per_unit" in terms
        }
        due = self._assembly.reader.values.clock.time_of(order.record.get("due"))
        if "max_delay" in terms and due is not None:
            values["latest"] = due + terms["max_delay"]
        return values
