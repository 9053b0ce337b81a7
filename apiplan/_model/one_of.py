"""A field that holds one of several kinds of record. In a file it is an object whose one key names the kind."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from apiplan._model.faults import Steps
from apiplan._model.keys import Keys
from apiplan._model.records import Nested, Record
from apiplan._model.report import Report
from apiplan._model.scalars import describe


@dataclass(frozen=True, repr=False, eq=False)
class OneOf:
    #: With its article.
    noun: str
    classes: Mapping[str, type[Record]]

    def key_of(self, value: object) -> str | None:
        return next((key for key, cls in self.classes.items() if isinstance(value, cls)), None)

    def read(self, value: Any, path: Steps, report: Report) -> Record | None:
        if key := self.key_of(value):
            return Nested(self.classes[key]).read(value, (*path, key), report)
        if not isinstance(value, Mapping):
            report.add(path, f"must be {self.noun}, not {describe(value)}")
            return None
        faults = len(report.found)
        given = Keys(type(self), self.classes).match(value, path, report)
        found = [(key, fields) for key, fields in given.items() if fields is not None]
        if len(found) == 1:
            key, fields = found[0]
            return Nested(self.classes[key]).read(fields, (*path, key), report)
        if len(report.found) == faults:
            report.add(path, f"must have exactly one of the keys {', '.join(self.classes)}")
        return None
