"""What solving a study returns."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import Any

from apiplan._model.changes import Change
from apiplan._model.evaluation import Costs, Evaluation
from apiplan._model.gateway import formats
from apiplan._model.instance import Instance
from apiplan._model.plan import Plan
from apiplan._model.result import Outcome


@dataclass(frozen=True, kw_only=True)
class ScenarioResult:
    """One scenario over all seeds. Means are over the feasible runs or, if there is none, over all.

    Where there is an `error`, the figures are None.
    """

    name: str
    error: str | None = None
    instance: Instance | None = field(default=None, repr=False)
    """With the scenario's changes."""
    plan: Plan | None = field(default=None, repr=False)
    """The best of all seeds, to which `evaluation` and `outcome` belong too."""
    evaluation: Evaluation | None = field(default=None, repr=False)
    outcome: Outcome | None = None
    seed_costs: tuple[float | None, ...] = ()
    """The cost of each seed's plan, or None where that is infeasible."""
    costs: Costs | None = field(default=None, repr=False)
    """The mean cost by part."""
    spread: float | None = None
    """The dearest feasible run less the cheapest. None with fewer than two."""
    change: float | None = None
    """`cost` less that of the base, where both are feasible."""
    beyond_noise: bool | None = None
    """Whether `change` is larger than the two spreads together. None if one of them is not known."""
    service_level: float | None = None
    """The mean share of the demand and the sales orders, by quantity, that is on time."""
    loads: Mapping[str, float] = field(default_factory=dict, repr=False)
    """By unit, the mean share of the horizon that campaigns take."""
    changes: tuple[Change, ...] = field(default=(), repr=False)
    """What the scenario changes in the plant. The results of a `Comparison` have them."""

    @property
    def feasible(self) -> bool:
        return self.evaluation is not None and self.evaluation.feasible

    @property
    def cost(self) -> float | None:
        return None if self.costs is None else self.costs.total

    @property
    def bottleneck(self) -> str | None:
        """The unit with the highest load."""
        return max(self.loads, key=self.loads.__getitem__, default=None)

    @property
    def bottleneck_load(self) -> float | None:
        return max(self.loads.values(), default=None)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The results of a study, in its order, after that of the plant without changes, which is called "base"."""

    instance: Instance = field(repr=False)
    results: tuple[ScenarioResult, ...]
    complete: bool
    """False after a cancel or Ctrl-C. The scenarios that were left then have the error "not finished"."""

    def __getitem__(self, name: str) -> ScenarioResult:
        return {result.name: result for result in self.results}[name]

    def __iter__(self) -> Iterator[ScenarioResult]:
        return iter(self.results)

    def to_dict(self) -> dict[str, Any]:
        """The JSON data that `apiplan scenarios --json` prints."""
        names = "name", "error", "feasible", "outcome", "cost", "spread", "change", "beyond_noise", "service_level"
        rows = [
            {name: getattr(result, name) for name in (*names, "bottleneck", "bottleneck_load")}
            | {"costs": result.costs and asdict(result.costs), "loads": dict(result.loads)}
            | {"seed_costs": list(result.seed_costs)}
            for result in self.results
        ]
        return {"complete": self.complete, "results": rows}

    def write(self, path: str | PathLike[str]) -> None:
        """Save the table: as .csv, as .xlsx or else as JSON."""
        formats.write_comparison(self, path)

    def write_report(self, path: str | PathLike[str]) -> None:
        """Save the comparison as one HTML file that works offline."""
        formats.write_comparison_report(self, path)

    def _repr_html_(self) -> str:
        return formats.comparison_html(self)
