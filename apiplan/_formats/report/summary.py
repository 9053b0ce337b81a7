"""The report's first section: feasibility, cost, gap, service, and what is short."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict

import numpy as np

from apiplan._formats.explanation_wording import SHOWN_CAUSES, cause_text, state_of, tally
from apiplan._formats.report.markup import Column, Html, Row, figure, joined, note, table, tag
from apiplan._formats.report.subject import Subject
from apiplan._formats.report.wording import (
    amount_of,
    capitalised,
    moment,
    money,
    part_name,
    percent,
    periods,
    quantity,
    service_percent,
)
from apiplan._model.deficit import Cause, Deficit, DeficitKind
from apiplan._model.explanation import FulfilmentStatus
from apiplan._model.result import gap_of


def summary(subject: Subject) -> Html:
    figures = _feasibility(subject), _total(subject), _gap(subject), _service(subject), _sales(subject)
    costs, shortages = tag("div", *_costs(subject)), tag("div", *_shortages(subject))
    columns = tag("div", costs, shortages, class_="columns")
    return joined(tag("dl", *figures, class_="figures"), *_violations(subject), columns)


def causes_note(subject: Subject, causes: Iterable[Cause]) -> str:
    """What the words before the causes mean, to stand under a table that has any."""
    if not any(causes):
        return ""
    text = (
        "A proven cause holds for every plan that keeps the past, the frozen campaigns and the pins. "
        "A likely cause is read from this plan alone."
    )
    if subject.assumed_now:
        text += f" Everything before {moment(subject.instance.horizon, subject.assumed_now)} is taken as the past."
    return note(text)


def deficit_row(subject: Subject, deficit: Deficit, *more: str) -> Row:
    numbers, bracket, dates = periods(subject.instance.horizon, deficit.first_period, deficit.last_period).partition(
        "("
    )
    when = joined(numbers, tag("span", bracket, dates, class_="n"))
    return Row((deficit.product, when, quantity(deficit.quantity), *more), subject.product_keys(deficit.product))


def _feasibility(subject: Subject) -> Html:
    if count := len(subject.evaluation.violations):
        return figure("Plan", "✕ Not feasible", amount_of(count, "violation"), alarming=True)
    return figure("Plan", "✓ Feasible", "It breaks no rule")


def _total(subject: Subject) -> Html:
    campaigns = subject.plan.campaigns
    batches = amount_of(sum(campaign.batches for campaign in campaigns), "batch", "batches")
    detail = f"{amount_of(len(campaigns), 'campaign')}, {batches}"
    if subject.difference is not None:
        detail = f"{money(subject.difference.costs.total, signed=True)} against the earlier plan"
    return figure("Total cost", money(subject.evaluation.total_cost), detail)


def _gap(subject: Subject) -> str:
    if subject.lower_bound is None:
        return ""
    if subject.lower_bound == math.inf:
        return figure("Gap to the bound", "None", "No feasible plan exists")
    gap = percent(gap_of(subject.evaluation.total_cost, subject.lower_bound), 2)
    detail = f"No feasible plan costs less than {money(subject.lower_bound)}"
    return figure("Gap to the bound", gap if subject.evaluation.feasible else "None", detail)


def _service(subject: Subject) -> str:
    service = subject.service
    if (level := service.level()) is None:
        return figure("Service level", "None", "There is no demand")
    late, due = int(np.count_nonzero(service.late)), int(np.count_nonzero(service.demand))
    missed = "late or unserved" if any(deficit.unserved for deficit in subject.explanation) else "late"
    detail = f"Of the demanded quantity; {late:,} of {due:,} demands {missed}"
    if subject.instance.sales_orders:
        detail = "Of the quantity of demand and sales orders"
    return figure("Service level", service_percent(level), detail)


def _sales(subject: Subject) -> str:
    due = [row for row in subject.explanation.fulfilments if row.status is not FulfilmentStatus.NOT_DUE]
    if not due:
        return ""
    missed = [row for row in due if row.status is not FulfilmentStatus.ON_TIME]
    value = f"{len(due) - len(missed):,} of {len(due):,}"
    return figure("Sales orders on time", value, tally(missed) or "None is late or given up")


def _costs(subject: Subject) -> list[Html]:
    costs, total = asdict(subject.evaluation.costs), subject.evaluation.total_cost
    has_shares = total > 0 and min(costs.values()) > -0.005
    columns = {"Cost": [money(cost) for cost in (*costs.values(), total)]}
    if subject.difference is not None:
        rises = subject.difference.costs
        columns["Change"] = [money(rise, signed=True) for rise in (*asdict(rises).values(), rises.total)]
    elif has_shares:
        columns["Share"] = [percent(cost / total) for cost in (*costs.values(), total)]
    rows = map(Row, zip((*map(part_name, costs), "Total"), *columns.values(), strict=True))
    return [tag("h3", "Cost by part"), table("costs", ("Part", *(Column(name, True) for name in columns)), rows)]


def _violations(subject: Subject) -> list[Html]:
    rows = []
    for violation in subject.evaluation.violations:
        message = violation.message
        for index in violation.campaigns:
            message = message.replace(f"campaigns[{index}]", subject.names[index], 1)
        rows.append(Row((part_name(violation.rule), message)))
    columns = "Rule", Column("What is wrong", prose=True)
    return [tag("h3", "Broken rules"), table("violations", columns, rows, shown=8)] if rows else []


def _shortages(subject: Subject) -> list[str]:
    heading = tag("h3", "What is late or short, and why")
    if not subject.explanation:
        orders = " The section Sales says what becomes of each sales order." * bool(subject.instance.sales_orders)
        return [heading, note(f"No demand is late, and no safety stock is missing.{orders}")]
    columns = "Product", "When", Column("Short by up to", True), Column("What and why", prose=True)
    rows = (deficit_row(subject, deficit, _state(subject, deficit)) for deficit in subject.explanation)
    causes = (cause for deficit in subject.explanation for cause in deficit.causes)
    return [heading, table("deficits", columns, rows, shown=4), causes_note(subject, causes)]


def _state(subject: Subject, deficit: Deficit) -> Html:
    state, unserved = state_of(deficit, subject.instance), quantity(deficit.unserved)
    if deficit.unserved:
        state += f", and {unserved} never served" if deficit.kind is DeficitKind.OVERDUE else f": {unserved} in all"
    return status_cell(state, deficit.kind.value, deficit.causes, _whole_backlog(subject, deficit))


def _whole_backlog(subject: Subject, deficit: Deficit) -> str:
    """The stock chart shows all that waits, which is more than what is overdue if the product allows a backlog."""
    if deficit.kind is not DeficitKind.OVERDUE:
        return ""
    row = subject.tables.product_index[deficit.product]
    whole = quantity(-float(subject.evaluation.stock[row, deficit.first_period - 1 : deficit.last_period].min()))
    overdue = quantity(deficit.quantity)
    return f"The backlog reaches {whole}. Up to {overdue} of it has waited longer than is allowed." * (whole != overdue)


def status_cell(status: str, style: str, causes: Sequence[Cause], remark: str = "") -> Html:
    texts = filter(None, (remark, *map(cause_text, causes[:SHOWN_CAUSES])))
    items = (tag("li", capitalised(text)) for text in texts)
    return joined(tag("strong", capitalised(status), class_=style), tag("ul", *items))
