"""Puts the sections of a plan's report on a page."""

from apiplan._formats.report.changes import changes
from apiplan._formats.report.listings import campaign_list, order_list, sales_order_list
from apiplan._formats.report.markup import Html, joined, note, tag
from apiplan._formats.report.page import asset, page
from apiplan._formats.report.period_data import clock_data, load_data, product_data
from apiplan._formats.report.resource_data import resource_data
from apiplan._formats.report.schedule_data import schedule_data
from apiplan._formats.report.subject import Subject
from apiplan._formats.report.summary import summary
from apiplan._formats.report.trace_data import trace_data
from apiplan._formats.report.wording import amount_of, periods

_SCRIPTS = (
    "lists.js",
    "clock.js",
    "view.js",
    "cursor.js",
    "schedule.js",
    "lane-figure.js",
    "gantt-figure.js",
    "gantt.js",
    "stock.js",
    "load.js",
    "resources.js",
    "campaign-list.js",
    "sales-order.js",
    "report.js",
)
_SCHEDULE = (
    "To read a chart, point at it, tap it, or reach it with Tab and press the arrow keys. "
    "To zoom, use the buttons + and \N{MINUS SIGN}, or drag across a chart with the mouse."
)
_STOCK = "Each chart shows the released stock at the end of each period. Products that run short come first."
_LOAD = "The load is the share of a period in which campaigns occupy a unit. Each unit's average follows its name."
_RESOURCES = "Each chart shows how much of a crew or another resource the campaigns hold, and how much there is."
_UNTRACED = "This plan has too many batches to show here what feeds a sales order. The command apiplan trace lists it."


def title_of(subject: Subject) -> str:
    return f"Plan for {subject.instance.name}" if subject.instance.name else "Plan"


def report_page(subject: Subject) -> str:
    trace = trace_data(subject) if subject.instance.sales_orders else None
    choice = Html(asset("sales-order.html")) if trace else note(_UNTRACED) if subject.instance.sales_orders else ""
    sections = {
        "Summary": summary(subject),
        "Schedule": _charts(_SCHEDULE, choice),
        **({} if subject.difference is None else {"Changes": changes(subject, subject.difference)}),
        "Campaigns": campaign_list(subject),
        **({"Sales": sales_order_list(subject, traced=trace is not None)} if subject.instance.sales_orders else {}),
        "Stock": _charts(_STOCK),
        "Load": _charts(_LOAD),
        **({"Resources": _charts(_RESOURCES)} if subject.instance.resources else {}),
        "Orders": order_list(subject),
    }
    links = (tag("a", name, href=f"#{name.lower()}") for name in sections)
    body = joined(
        tag("header", tag("h1", title_of(subject)), note(_scope(subject))),
        tag("div", tag("nav", *links), Html(asset("controls.html")), class_="toolbar"),
        tag("main", *(tag("section", tag("h2", name), part, id=name.lower()) for name, part in sections.items())),
        tag("div", id="reading", role="status"),
    )
    data = {
        "clock": clock_data(subject),
        "products": product_data(subject),
        "load": load_data(subject),
        "resources": resource_data(subject),
        "compared": subject.difference is not None,
        "trace": trace,
        **schedule_data(subject),
    }
    return page(title_of(subject), body, data, styles=["report.css"], scripts=_SCRIPTS)


def _scope(subject: Subject) -> str:
    instance = subject.instance
    sizes = amount_of(len(instance.units), "unit"), amount_of(len(instance.products), "product")
    return " · ".join((periods(instance.horizon, 1, instance.horizon.periods), *sizes))


def _charts(hint: str, controls: str = "") -> Html:
    return joined(note(hint), controls, tag("ul", class_="legend"), tag("div", class_="charts"))
