"""Puts costs, violations and tables into lines for people to read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

from apiplan import Evaluation, Plan
from apiplan._formats.report.wording import amount_of, money, part_name
from apiplan._model.faults import printable

SHOWN_VIOLATIONS = 10
#: Most plants cannot have these, so they are shown only where they arise.
_SALES_PARTS = ("lateness", "lost_sales")


def contents(plan: Plan) -> str:
    batches = amount_of(sum(campaign.batches for campaign in plan.campaigns), "batch", "batches")
    orders = amount_of(sum(order.quantity != 0 for order in plan.orders), "order")
    return f"{amount_of(len(plan.campaigns), 'campaign')}, {batches}, {orders}"


def headline(plan: Plan, evaluation: Evaluation) -> str:
    return f"{'Feasible' if evaluation.feasible else 'Infeasible'} plan: {contents(plan)}."


def left_out(count: int) -> list[str]:
    """The last line of a list that has been cut short."""
    return [f"  and {count:,} more; --verbose or --json lists them all"] if count else []


def table(rows: Sequence[Sequence[str]], numeric: Sequence[bool] = ()) -> list[str]:
    """Names to the left and figures to the right. By default, every column but the first is `numeric`."""
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    signs = [">" if is_numeric else "<" for is_numeric in numeric or [place > 0 for place in range(len(widths))]]
    styles = [f"{sign}{width}" for sign, width in zip(signs, widths, strict=True)]
    return ["  ".join(map(format, row, styles)).rstrip() for row in rows]


def details(evaluation: Evaluation, *, all_violations: bool) -> list[str]:
    """The cost table and, below it where they stay in sight, the violations."""
    lines = ["", *_cost_table(evaluation)]
    if evaluation.violations:
        lines += ["", *_violations(evaluation, None if all_violations else SHOWN_VIOLATIONS)]
    return lines


def _cost_table(evaluation: Evaluation) -> list[str]:
    parts, total = asdict(evaluation.costs), evaluation.total_cost
    rows = [(part_name(part), cost) for part, cost in parts.items() if cost or part not in _SALES_PARTS]
    rows.append(("Total cost", total))
    label_width, cost_width = max(len(label) for label, _ in rows), max(len(money(cost)) for _, cost in rows)
    has_shares = total > 0 and min(parts.values()) > -total / 2000  # next to a negative part, shares would mislead
    lines = [
        f"{label:<{label_width}}  {money(cost):>{cost_width}}"
        + (f"  {100 * cost / total:z5.1f} %" if has_shares else "")
        for label, cost in rows
    ]
    return [f"  {line}" for line in (*lines[:-1], "-" * len(lines[-1]), lines[-1])]


def _violations(evaluation: Evaluation, most: int | None) -> list[str]:
    violations = evaluation.violations
    by_rule = ", ".join(f"{rule} {count:,}" for rule, count in Counter(v.rule for v in violations).most_common())
    shown = violations[:most]
    lines = [f"{amount_of(len(violations), 'violation')} ({by_rule}):", *(f"  {v.rule}: {v.message}" for v in shown)]
    return lines + left_out(len(violations) - len(shown))
