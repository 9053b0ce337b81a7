"""A scenario's figures as text, for the page and for the terminal."""

from apiplan._formats.report.markup import Column
from apiplan._formats.report.wording import money, percent, service_percent
from apiplan._model.comparison import ScenarioResult
from apiplan._model.result import Outcome

COLUMNS = (
    Column("Scenario"),
    *(Column(title, numeric=True) for title in ("Cost", "Spread", "Change", "Service level")),
    Column("Bottleneck"),
    Column("Remark"),
)


def cells(result: ScenarioResult) -> list[str]:
    if result.cost is None:
        return [result.name, "", "", "", "", "", remark(result)]
    return [
        result.name,
        cost_text(result, result.cost),
        "" if result.spread is None else money(result.spread),
        "" if result.change is None else money(result.change, signed=True),
        "" if result.service_level is None else service_percent(result.service_level),
        "" if result.bottleneck_load is None else f"{result.bottleneck}, {percent(result.bottleneck_load, 0)}",
        remark(result),
    ]


def cost_text(result: ScenarioResult, cost: float) -> str:
    return money(cost) if result.feasible else f"({money(cost)})"


def remark(result: ScenarioResult) -> str:
    if result.error:
        return result.error
    if not result.feasible:
        return "no feasible plan exists" if result.outcome is Outcome.INFEASIBLE else "no feasible plan was found"
    seeds, failed = len(result.seed_costs), result.seed_costs.count(None)
    remarks = [f"feasible with {seeds - failed} of {seeds} seeds"] * bool(failed)
    if result.change is not None and not result.beyond_noise:
        remarks.append("noise not known" if result.beyond_noise is None else "within noise")
    return "; ".join(remarks)
