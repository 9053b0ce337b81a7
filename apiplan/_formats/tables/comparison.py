"""A comparison as one table."""

from dataclasses import fields
from typing import Any

from apiplan._formats.io.files import FilePath
from apiplan._formats.tables.cells.cells_out import page_of
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.storage import write_table
from apiplan._model import Costs
from apiplan._model.comparison import Comparison

_TABLE = Table(
    "comparison",
    "A row for each scenario. Figures are means over the seeds that found a feasible plan.",
    (
        Column("scenario", Kind.TEXT, "Its name."),
        Column("outcome", Kind.TEXT, "feasible, infeasible (proven), or unknown (no feasible plan was found)."),
        Column("feasible_seeds", Kind.NUMBER, "How many seeds found a feasible plan."),
        Column("cost", Kind.NUMBER, "In all."),
        Column("spread", Kind.NUMBER, "The dearest seed less the cheapest."),
        Column("change", Kind.NUMBER, "Of the cost, against the base."),
        Column("beyond_noise", Kind.FLAG, "Whether the change is larger than this spread and that of the base."),
        Column("service_level", Kind.SHARE, "The share of demand and sales orders, by quantity, that is on time."),
        Column("bottleneck", Kind.TEXT, "The unit with the highest load."),
        Column("bottleneck_load", Kind.SHARE, "The share of the horizon that its campaigns take."),
        *(Column(part.name, Kind.NUMBER, "A part of the cost.") for part in fields(Costs)),
        Column("error", Kind.TEXT, "Why the scenario has no figures."),
    ),
)


def write_comparison(comparison: Comparison, path: FilePath) -> None:
    def page() -> Page:
        return page_of(_TABLE, list(map(_values, comparison.to_dict()["results"])), Clock(None))

    write_table(path, comparison.to_dict, page)


def _values(row: dict[str, Any]) -> dict[str, Any]:
    feasible = None if row["error"] else sum(cost is not None for cost in row["seed_costs"])
    values = dict.fromkeys(_TABLE.by_name) | row | (row["costs"] or {})
    outcome = row["outcome"] and row["outcome"].value
    return values | {"scenario": row["name"], "feasible_seeds": feasible, "outcome": outcome}
