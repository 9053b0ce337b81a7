"""Cuts the past off an instance and its plan. What happens after the origin stays exactly as it was."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from apiplan._check.evaluation import evaluate
from apiplan._model import Evaluation, Flow, Instance, Plan, Product, stock_values
from apiplan._model.assumption import Assumption
from apiplan._studies.replanning.names import is_derived_name
from apiplan._studies.replanning.revision import Revision, is_derived
from apiplan._studies.rolling.families import Families
from apiplan._studies.rolling.origin import Origin
from apiplan._studies.rolling.products import Products
from apiplan._studies.rolling.rests import Rests
from apiplan._studies.rolling.running import Batch, Progress
from apiplan._studies.rolling.sales import open_sales_orders
from apiplan._studies.rolling.site import shifted_site


class Cut(NamedTuple):
    instance: Instance
    plan: Plan
    evaluation: Evaluation
    assumptions: list[Assumption]


def cut(instance: Instance, plan: Plan, evaluation: Evaluation, origin: Origin) -> Cut:
    """The instance has the longer horizon, and each campaign has an id."""
    progress, site = Progress(instance, plan, origin), shifted_site(instance, origin)
    products = Products(progress, evaluation, site.horizon)
    plain = _assembled(progress, site, products, ())
    changed = _changed_products(evaluation, plain.evaluation, origin)
    return _assembled(progress, site, products, changed) if changed else plain


def _changed_products(old: Evaluation, new: Evaluation, origin: Origin) -> set[str]:
    """Those whose stock differs at the end of a period, or that break a rule which they kept."""
    stocks = dict(zip(old.product_ids, old.stock[:, origin.period :], strict=True))
    changed = {
        name
        for name, stock in zip(new.product_ids, new.stock, strict=True)
        if name in stocks and np.abs(stock - stocks[name]).max() > 1e-5 + 1e-9 * np.abs(stock).max()
    }
    before, after = ({(found.rule, found.product) for found in each.violations} for each in (old, new))
    return changed | {name for _, name in after - before if name}


def _assembled(progress: Progress, site: Instance, products: Products, exact: Collection[str]) -> Cut:
    instance, plan, origin = progress.instance, progress.plan, progress.origin
    revision = Revision(site)
    rests, assumptions = Rests(progress, revision), []
    unfinished: dict[Batch, list[Flow]] = defaultdict(list)
    for product in instance.products:
        rolled = products.rolled(product, exactly=product.id in exact)
        revision.products[product.id] = rolled.product
        assumptions += rolled.assumptions
        for batch in rolled.unfinished:
            unfinished[batch] += [flow for flow in batch.process.outputs if flow.product == product.id]
    campaigns = rests.campaigns | {
        stage.index: replace(stage.campaign, start=origin.clipped(stage.campaign.start)) for stage in progress.future
    }
    new_plan = Plan(
        [*(rests.finishing(*pair) for pair in unfinished.items()), *(campaigns[index] for index in sorted(campaigns))],
        products.open_orders,
        [replace(row, time=origin.clipped(row.time)) for row in plan.shipments if not origin.is_after(row.time)],
        [replace(row, period=row.period - origin.period) for row in plan.lost_demand if row.period > origin.period],
    )
    planned = {campaign.process for campaign in new_plan.campaigns}
    processes = [process for process in revision.processes.values() if process.id in planned or not is_derived(process)]
    flowing = {flow.product for process in processes for flow in process.inputs + process.outputs}
    kept = [p for p in revision.products.values() if p.id in flowing or not (p.zero_wait and is_derived_name(p.id))]
    families = Families(progress, processes)
    sales_orders, missed = open_sales_orders(instance, plan, origin)
    new = replace(
        site,
        units=families.units,
        changeovers=families.changeovers,
        shutdowns=revision.shutdowns,
        resources=revision.resources.values(),
        processes=processes,
        products=_valued(kept, instance) if rests.lack_inputs else kept,
        sales_orders=sales_orders,
    )
    return Cut(new, new_plan, evaluate(new, new_plan), assumptions + missed)


def _valued(products: list[Product], old: Instance) -> list[Product]:
    """With the stock values spelled out, which a process that lacks inputs would lower."""
    values = stock_values(old)
    return [p if p.purchase else replace(p, stock_value=values.get(p.id, 0.0)) for p in products]
