"""HTML from text. Whatever is not already `Html` is escaped."""

import html
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from apiplan._model.faults import printable


class Html(str):
    """Finished markup. Joining or formatting it gives plain text again, which would be escaped."""

    __slots__ = ()


def joined(*parts: str) -> Html:
    return Html("".join(part if isinstance(part, Html) else html.escape(printable(part)) for part in parts))


def tag(name: str, /, *children: str, **attributes: str) -> Html:
    """`class_` stands for `class` and `data_x` for `data-x`. An empty attribute is left out."""
    opening = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(value)}"' for key, value in attributes.items() if value
    )
    return Html(f"<{name}{opening}>{joined(*children)}</{name}>")


def note(text: str) -> Html:
    return tag("p", text, class_="note")


def figure(label: str, value: str, detail: str, *, alarming: bool = False) -> Html:
    """A headline number. Figures stand side by side in a `dl` of the class `figures`."""
    parts = tag("dt", label), tag("dd", value, class_="value"), tag("dd", detail, class_="note")
    return tag("div", *parts, class_="alarming" * alarming)


class Column(NamedTuple):
    title: str
    numeric: bool = False
    prose: bool = False
    """Its cells hold sentences, and may be wider than names."""


class Row(NamedTuple):
    cells: Sequence[str]
    keys: Iterable[int] = ()
    """A filtered list keeps the row if it is asked for one of these, or if there are none."""
    place: int | None = None
    """The place in the page's data of what the row shows."""


def table(name: str, columns: Sequence[Column | str], rows: Iterable[Row], *, shown: int | None = None) -> Html:
    """With `shown`, lists.js folds the table to that many rows.

    On a narrow screen, the rows of a table with sentences or many columns become blocks in which each cell has a label.
    """
    heads = [column if isinstance(column, Column) else Column(column) for column in columns]
    styles = ["n" if head.numeric else "prose" * head.prose for head in heads]
    is_stacked = len(heads) > 3 or any(head.prose for head in heads)
    labels = [printable(head.title) * (is_stacked and place > 0 and not head.prose) for place, head in enumerate(heads)]
    body = (
        tag(
            "tr",
            *(
                tag("td", cell, class_=style, data_label=label)
                for cell, style, label in zip(row.cells, styles, labels, strict=True)
            ),
            data_keys=" ".join(map(str, row.keys)),
            data_place="" if row.place is None else str(row.place),
        )
        for row in rows
    )
    header = tag("tr", *(tag("th", head.title, class_=style) for head, style in zip(heads, styles, strict=True)))
    whole = tag("table", tag("thead", header), tag("tbody", *body), id=name, data_shown=str(shown or ""))
    return tag("div", whole, class_="table" + " stacked" * is_stacked)
