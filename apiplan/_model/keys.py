"""Matching the keys of a JSON object to the fields of a record."""

from collections.abc import Iterable, Mapping
from typing import Any

from apiplan._model.faults import Steps, quote
from apiplan._model.nearest import Names, likeness
from apiplan._model.report import Report


class ObjectWithRepeats(dict[str, Any]):
    """A JSON object in which some keys came more than once."""

    repeated: tuple[str, ...] = ()


def spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name under its own spelling and under protobuf's camelCase one."""
    found = {}
    for name in names:
        first, *rest = name.split("_")
        found[name] = found[first + "".join(word.title() for word in rest)] = name
    return found


def _resembles(key: str, name: str) -> bool:
    """The name "id" is a part of too many words, and the key "pinned" is meant as a pin."""
    stem, folded = name.split("_")[0], key.casefold()
    is_part = len(name) > 2 and (name in folded or (stem != name and folded.startswith(stem)))
    return is_part or likeness(key, name) >= 0.75


class Keys:
    """The keys of one type of record."""

    def __init__(self, owner: type, names: Iterable[str]) -> None:
        self._owner = owner
        self._names = tuple(names)
        self._fields = spellings(self._names)

    def match(self, data: Mapping[Any, Any], path: Steps, report: Report) -> dict[str, Any]:
        """The values by field name."""
        values: dict[str, Any] = {}
        strangers = []
        for key, value in data.items():
            name = self._fields.get(key)
            if name is None:
                strangers.append(str(key))
            elif name in values:
                report.add((*path, name), "is given twice, in two spellings")
            else:
                values[name] = value
        for key in data.repeated if isinstance(data, ObjectWithRepeats) else ():
            if key in self._fields:
                report.add((*path, self._fields[key]), "is given twice")
        for key in strangers:
            if report.ignore_unknown:
                self._doubt(key, values, report)
            elif not report.full:
                report.say((*path, key), f"unknown key {quote(key)}; {Names(self._names).hint(key)}")
        return values

    def _doubt(self, key: str, values: Mapping[str, Any], report: Report) -> None:
        """Note an ignored key if it resembles a field that the object lacks."""
        absent = [name for name in self._names if name not in values]
        if not absent or (self._owner, key) in report.doubts or len(report.doubts) >= 1000:
            return
        meant = next((name for name in absent if _resembles(key, name)), None)
        report.doubts[self._owner, key] = meant and f"the key {quote(key)} is ignored; did you mean {quote(meant)}?"
