"""In a file, a list in place of a change's single value stands for one scenario for each entry."""

from collections.abc import Mapping
from typing import Any

from apiplan._model.changes import CHANGES
from apiplan._model.faults import Steps
from apiplan._model.keys import spellings
from apiplan._model.limits import MAX_SCENARIOS
from apiplan._model.records import kinds
from apiplan._model.report import Report
from apiplan._model.scalars import Number, Words, describe

#: The index of a change, its key, and the key of the list in it.
_Place = tuple[int, str, str]
_KINDS = spellings(CHANGES)


def swept(scenario: Any, path: Steps, report: Report) -> list[tuple[Any, str]]:
    """The scenario's data once for each step of its lists, with what is to follow its name."""
    lists = _lists_in(scenario)
    if not lists:
        return [(scenario, "")]
    ((index, kind, key), first), *others = lists.items()
    if not 0 < len(first) <= MAX_SCENARIOS:
        report.add((*path, "changes", index, kind, key), f"must have 1 to {MAX_SCENARIOS:,} values")
        return []
    for place, values in others:
        if len(values) != len(first):
            complaint = f"has {len(values)} values and {key} has {len(first)}, but a scenario's lists run in step"
            report.add((*path, "changes", *place), complaint)
            return []
    return [
        (_at_step(scenario, lists, step), f" ({key} {value if isinstance(value, str) else describe(value)})")
        for step, value in enumerate(first)
    ]


def _lists_in(scenario: Any) -> dict[_Place, list[Any]]:
    changes = scenario.get("changes") if isinstance(scenario, Mapping) else None
    lists: dict[_Place, list[Any]] = {}
    for index, change in enumerate(changes if isinstance(changes, list) else ()):
        for kind, values in change.items() if isinstance(change, Mapping) else ():
            if kind in _KINDS and isinstance(values, Mapping):
                fields = kinds(CHANGES[_KINDS[kind]])
                single = spellings(name for name, field in fields.items() if isinstance(field, Number | Words))
                lists |= {(index, kind, key): v for key, v in values.items() if key in single and isinstance(v, list)}
    return lists


def _at_step(scenario: Mapping[str, Any], lists: dict[_Place, list[Any]], step: int) -> dict[str, Any]:
    changes = list(scenario["changes"])
    for (index, kind, key), values in lists.items():
        changes[index] = {**changes[index], kind: {**changes[index][kind], key: values[step]}}
    return {**scenario, "changes": changes}
