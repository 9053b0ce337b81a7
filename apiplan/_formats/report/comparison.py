"""A comparison as a page."""

from dataclasses import asdict, fields

from apiplan._formats.io.files import FilePath, write_bytes
from apiplan._formats.report import comparison_wording
from apiplan._formats.report.markup import Column, Html, Row, joined, note, table, tag
from apiplan._formats.report.page import framed, page
from apiplan._formats.report.wording import amount_of, money, part_name, percent
from apiplan._model import Costs
from apiplan._model.comparison import Comparison, ScenarioResult

#: The table of loads has the busiest units, up to this many.
UNITS = 14
_SUMMARY = (
    "Figures are means over the seeds that found a feasible plan. The spread is the dearest seed less the cheapest. A "
    "change is within noise if it is no larger than this spread and that of the base together. A cost in brackets is "
    "that of plans that leave demand unmet, and cannot be compared."
)


def write_comparison_report(comparison: Comparison, path: FilePath) -> None:
    write_bytes(path, comparison_page(comparison).encode())


def comparison_html(comparison: Comparison) -> str:
    return str(framed(comparison_page(comparison), _title(comparison)))


def _title(comparison: Comparison) -> str:
    return f"Scenarios for {comparison.instance.name}" if comparison.instance.name else "Scenarios"


def comparison_page(comparison: Comparison) -> str:
    results, base = comparison.results, comparison.results[0]
    solved = [result for result in results if result.error is None]
    summary = table(
        "summary-table", comparison_wording.COLUMNS, (Row(comparison_wording.cells(result)) for result in results)
    )
    hint = "A dot for each seed's feasible plan. The grey band is the spread of the base."
    sections = {
        "Summary": joined(note(_SUMMARY), summary),
        "Chart": joined(note(hint), tag("div", class_="charts")),
        "Cost by part": _parts(solved, base),
        "Load": _loads(solved),
    }
    seeds = max(len(result.seed_costs) for result in results)
    scope = f"{amount_of(len(results) - 1, 'scenario')} · {amount_of(seeds, 'seed')} each"
    body = joined(
        tag("header", tag("h1", _title(comparison)), note(scope + " · interrupted" * (not comparison.complete))),
        tag("main", *(tag("section", tag("h2", name), part) for name, part in sections.items())),
    )
    data = {"reference": base.cost if base.feasible else None, "results": comparison.to_dict()["results"]}
    return page(_title(comparison), body, data, scripts=["comparison.js"])


def _parts(results: list[ScenarioResult], base: ScenarioResult) -> Html:
    costs = {result.name: asdict(result.costs) for result in results if result.costs}
    parts = [part.name for part in fields(Costs) if any(abs(each[part.name]) >= 0.005 for each in costs.values())]

    def cell(name: str, part: str) -> str:
        if name == base.name or base.name not in costs:
            return money(costs[name][part])
        return money(costs[name][part] - costs[base.name][part], signed=True)

    columns = [Column("Scenario"), *(Column(part_name(part), numeric=True) for part in parts)]
    rows = (Row([_label(result), *(cell(result.name, part) for part in parts)]) for result in results)
    return joined(note("The base in full, and each scenario's difference from it."), table("parts", columns, rows))


def _loads(results: list[ScenarioResult]) -> Html:
    peaks: dict[str, float] = {}
    for result in results:
        peaks |= {unit: max(load, peaks.get(unit, 0.0)) for unit, load in result.loads.items()}
    units = sorted(peaks, key=lambda unit: -peaks[unit])[:UNITS]
    columns = [Column("Scenario"), *(Column(unit, numeric=True) for unit in units)]
    rows = (
        Row([_label(r), *(percent(r.loads[unit], 0) if unit in r.loads else "" for unit in units)]) for r in results
    )
    hint = "The share of the horizon that campaigns take, on the busiest units. A shutdown counts as idle."
    return joined(note(hint), table("loads", columns, rows))


def _label(result: ScenarioResult) -> str:
    return result.name + " (infeasible)" * (not result.feasible)
