"""A scenario's changes in words, with the terms that they have in its file."""

from apiplan._formats.report.wording import capitalised, moment
from apiplan._model import Process
from apiplan._model.changes import ANY_CHANGE, Change
from apiplan._model.faults import quote
from apiplan._model.horizon import Horizon, periods_text
from apiplan._model.records import kinds
from apiplan._model.scalars import Number


def change_text(horizon: Horizon, change: Change) -> str:
    """As in 'Demand scaled: factor 1.2; all products'."""
    terms, title = [], (ANY_CHANGE.key_of(change) or "").replace("_", " ")
    for name, kind in kinds(type(change)).items():
        value, label = getattr(change, name), name.replace("_", " ")
        if isinstance(value, tuple):
            terms.append(f"{label} {', '.join(map(quote, value))}" if value else f"all {label}")
        elif isinstance(kind, Number) and value is not None:
            terms.append(_number_term(horizon, label, kind, value))
        elif value is True:
            terms.append(label)
        elif value:
            text = quote(value.id if isinstance(value, Process) else value)
            terms.append(text if title.startswith(label) else f"{label} {text}")
    return f"{capitalised(title)}: {'; '.join(terms)}"


def _number_term(horizon: Horizon, label: str, kind: Number, value: float) -> str:
    if kind.dated == "period":
        return label.removesuffix("period") + periods_text(horizon, int(value))
    return f"{label} {moment(horizon, value) if kind.dated else format(value, ',.8g')}"
