"""A comparison as a page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields

from apiplan._formats.io.files import FilePath, write_bytes
from apiplan._formats.report import comparison_wording
from apiplan._formats.report.change_wording import change_text
from apiplan._formats.report.markup import Column, Html, Row, joined, note, table, tag
from apiplan._formats.report.page import framed, page
from apiplan._formats.report.wording import amount_of, money, part_name, percent, service_percent
from apiplan._model import Costs
from apiplan._model.comparison import Comparison, ScenarioResult
from apiplan._model.faults import printable, quote
from apiplan._studies.scenarios.figures import beyond_noise, cheapest

#: The tables of loads have the busiest units, up to this many.
UNITS = 64
#: The columns of figures that fit across a sheet of paper. A table with more is split.
PARTS_ACROSS, UNITS_ACROSS = 6, 8
#: Of each scenario's changes, this many are named.
SHOWN_CHANGES = 5
_SUMMARY = (
    "Each scenario is planned once for each seed of the search, and its figures are the means of the feasible plans. "
    "The spread is the cost of the dearest of these plans less that of the cheapest. A change of cost is within noise "
    "if it is no larger than the spreads of the scenario and of the base together."
)
_BRACKETS = "A cost in brackets is that of infeasible plans, and cannot be compared with any other."
_CHART = "The first chart has a dot for each feasible plan. The sign ✖ marks a scenario without one."
_BAND = "The grey band is the spread of the base."


def write_comparison_report(comparison: Comparison, path: FilePath) -> None:
    write_bytes(path, comparison_page(comparison).encode())


def comparison_html(comparison: Comparison) -> str:
    return str(framed(comparison_page(comparison), _title(comparison)))


def _title(comparison: Comparison) -> str:
    return f"Scenarios for {comparison.instance.name}" if comparison.instance.name else "Scenarios"


def comparison_page(comparison: Comparison) -> str:
    results, base = comparison.results, comparison.results[0]
    solved = [result for result in results if result.error is None]
    sections = {"Summary": _summary(comparison)}
    if solved:
        sections |= {
            "Charts": joined(note(_CHART + f" {_BAND}" * base.feasible), tag("div", class_="charts")),
            "Cost by part": _parts(solved, base),
            "Load": _loads(solved),
        }
    seeds = max(len(result.seed_costs) for result in results)
    scope = f"{amount_of(len(results) - 1, 'scenario')} · {amount_of(seeds, 'seed')} each"
    body = joined(
        tag("header", tag("h1", _title(comparison)), note(scope + " · interrupted" * (not comparison.complete))),
        tag("main", *(tag("section", tag("h2", name), part) for name, part in sections.items())),
    )
    data = {"reference": base.cost if base.feasible else None, "results": list(map(_chart_row, solved))}
    return page(_title(comparison), body, data, styles=["comparison.css"], scripts=["comparison.js"])


def _chart_row(result: ScenarioResult) -> dict[str, object]:
    level, load = result.service_level, result.bottleneck_load
    return {
        "name": printable(result.name),
        "feasible": result.feasible,
        "costs": [cost for cost in result.seed_costs if cost is not None],
        "service": None if level is None else [100 * level, f"{service_percent(level)} on time"],
        "load": None if load is None else [100 * load, printable(f"{result.bottleneck}: {percent(load, 0)}")],
    }


def _summary(comparison: Comparison) -> Html:
    best, rows = cheapest(comparison.results), []
    names = {result.name for result in best}
    for result in comparison.results:
        name, *figures, remark = comparison_wording.cells(result)
        mark = tag("strong", "Cheapest", class_="cheapest") if result.name in names else ""
        rows.append(Row((joined(tag("strong", name), _changes(comparison, result)), *figures, joined(mark, remark))))
    has_brackets = any(result.costs and not result.feasible for result in comparison.results)
    return joined(
        tag("p", _verdict(comparison.results, best), id="verdict"),
        table("summary-table", comparison_wording.COLUMNS, rows),
        note(_SUMMARY + f" {_BRACKETS}" * has_brackets),
    )


def _changes(comparison: Comparison, result: ScenarioResult) -> Html:
    texts = [change_text(comparison.instance.horizon, change) for change in result.changes[:SHOWN_CHANGES]]
    if more := len(result.changes) - len(texts):
        texts.append(f"and {amount_of(more, 'more change')}")
    if result is comparison.results[0]:
        texts = ["The plant as it is"]
    return tag("ul", *(tag("li", text) for text in texts), class_="note")


def _verdict(results: Sequence[ScenarioResult], best: list[ScenarioResult]) -> str:
    if not best:
        return "No scenario has a feasible plan."
    text = f"{quote(best[0].name)} is the cheapest" if len(best) == 1 else f"{len(best):,} scenarios are the cheapest"
    text += f", at {money(best[0].cost or 0.0)}."
    others = [result for result in results if all(result is not each for each in best)]
    if close := sum(beyond_noise(other, best[0]) is False for other in others):
        text += f" The difference from {amount_of(close, 'other')} is within noise."
    return f"{text} The costs leave out what a new unit, shift or crew would cost, and what sales would earn."


def _parts(results: list[ScenarioResult], base: ScenarioResult) -> Html:
    costs = {result.name: asdict(result.costs) for result in results if result.costs}
    parts = [part.name for part in fields(Costs) if any(abs(each[part.name]) >= 0.005 for each in costs.values())]

    def cell(result: ScenarioResult, part: str) -> str:
        if result.change is None:
            return comparison_wording.cost_text(result, costs[result.name][part])
        return money(costs[result.name][part] - costs[base.name][part], signed=True)

    hint = "The base has no feasible plan to compare with, so each scenario shows its own costs."
    if base.feasible:
        hint = "The base shows its own costs, and each feasible scenario shows how much more or less it costs."
    columns = {part_name(part): [cell(result, part) for result in results] for part in parts}
    return joined(note(hint), *_tables("parts", results, columns, PARTS_ACROSS))


def _loads(results: list[ScenarioResult]) -> Html:
    peaks: dict[str, float] = {}
    for result in results:
        peaks |= {unit: max(load, peaks.get(unit, 0.0)) for unit, load in result.loads.items()}
    units = sorted(peaks, key=lambda unit: -peaks[unit])[:UNITS]
    columns = {unit: [percent(r.loads[unit], 0) if unit in r.loads else "" for r in results] for unit in units}
    hint = "The load is the share of the horizon in which campaigns occupy a unit. A shutdown counts as idle."
    hint += f" These are the {UNITS} busiest of {len(peaks):,} units." * (len(peaks) > UNITS)
    return joined(note(hint), *_tables("loads", results, columns, UNITS_ACROSS))


def _tables(name: str, results: list[ScenarioResult], columns: Mapping[str, list[str]], most: int) -> Iterator[Html]:
    """With a row for each scenario, and as few tables of about equal width as hold all columns."""
    labels = [result.name + " (infeasible)" * (not result.feasible) for result in results]
    titles, count = list(columns), -(-len(columns) // most)
    for number in range(count):
        own = titles[len(titles) * number // count : len(titles) * (number + 1) // count]
        rows = map(Row, zip(labels, *(columns[title] for title in own), strict=True))
        yield table(f"{name}-{number + 1}", ["Scenario", *(Column(title, numeric=True) for title in own)], rows)
