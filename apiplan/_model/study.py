"""A set of what-if questions about one plant."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, InitVar, replace
from os import PathLike
from typing import Annotated, Any, Self

from apiplan._model import limits
from apiplan._model.changes import ANY_CHANGE, Change
from apiplan._model.document import document_values, with_version
from apiplan._model.events import check_frozen_zone
from apiplan._model.faults import Steps, quote
from apiplan._model.gateway import formats
from apiplan._model.instance import Instance, dates_for
from apiplan._model.notation import DateOrder, DecimalMark, Notation
from apiplan._model.records import EMPTY, Many, Nested, Record, Rows, build, plain, record
from apiplan._model.report import Report
from apiplan._model.scalars import TIME_ZERO, Id, Time
from apiplan._model.sweeps import swept

#: The name of the plant as it is, with which each scenario is compared.
BASE = "base"


@record
class Scenario(Record):
    """The plant with some changes: those that scale, add and remove, and then the events of replanning."""

    name: Id
    changes: Annotated[Many[Change], Rows(ANY_CHANGE, limits.MAX_EVENTS)] = EMPTY


class _AsGiven:
    def read(self, value: Any, path: Steps, report: Report) -> Any:
        return value


class _Scenarios:
    """Sweeps are spread out, and faults keep the index that the scenario has in the file."""

    def read(self, value: Any, path: Steps, report: Report) -> tuple[Scenario, ...]:
        found: dict[str, Scenario] = {}
        for index, item in enumerate(Rows(_AsGiven(), limits.MAX_SCENARIOS).read(value, path, report)):
            for data, suffix in swept(item, (*path, index), report):
                scenario = Nested(Scenario).read(data, (*path, index), report)
                assert isinstance(scenario, Scenario)
                name = scenario.name and scenario.name + suffix
                if name in found or name == BASE:
                    owner = "the plant without changes" if name == BASE else "another scenario"
                    report.add((*path, index, "name"), f"{quote(name)} is that of {owner}")
                elif name:
                    found[name] = replace(scenario, name=name) if suffix and not report.found else scenario
            report.found[:] = dict.fromkeys(report.found)
            if len(found) > limits.MAX_SCENARIOS:
                report.add(path, f"are more than the limit of {limits.MAX_SCENARIOS:,}, with their sweeps")
                break
        return tuple(found.values())


@record
class Study(Record):
    """Scenarios to compare. All of them keep what a given plan does before `frozen_until`, or `now`.

    Times and periods may be given as dates, together with the `instance` whose horizon they refer to.
    """

    scenarios: Annotated[Many[Scenario], _Scenarios()]
    _: KW_ONLY
    now: Time = TIME_ZERO
    frozen_until: Time = TIME_ZERO
    instance: InitVar[Instance | None] = None

    def __post_init__(self, instance: Instance | None) -> None:
        report = Report(shorthand=True, dates=dates_for(instance))
        vars(self).update(vars(build(type(self), vars(self), (), report)))
        self._validate(report)

    def _validate(self, report: Report) -> None:
        check_frozen_zone(self.now, self.frozen_until, report)
        report.raise_faults(None)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, instance: Instance | None = None) -> Self:
        """The study that the parsed JSON of a scenarios file describes. Dates in it need the `instance`."""
        report = Report(dates=dates_for(instance))
        study = build(cls, document_values(cls, "scenarios", data, report), (), report)
        study._validate(report)
        return study

    def to_dict(self) -> dict[str, Any]:
        """The JSON data of a scenarios file, with its sweeps spread out."""
        scenarios = [
            {"name": scenario.name, "changes": [{ANY_CHANGE.key_of(each): plain(each)} for each in scenario.changes]}
            for scenario in self.scenarios
        ]
        times = {"now": self.now, "frozen_until": self.frozen_until}
        return with_version({**times, "scenarios": scenarios})

    @classmethod
    def read(
        cls,
        path: str | PathLike[str],
        *,
        instance: Instance | None = None,
        decimal: DecimalMark | None = None,
        date_order: DateOrder | None = None,
    ) -> Self:
        """As `Instance.read`, and also from one CSV file. Dates need the `instance`."""
        return formats.read_study(cls.from_dict, path, instance, Notation(decimal, date_order))
