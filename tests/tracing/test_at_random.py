"""Traces of random plants, sound and damaged, against a plain list of what is given and taken, and the evaluator."""

import math
from collections import Counter, defaultdict, namedtuple
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import apiplan
from apiplan import Rule, SalesOrder, TraceKind
from apiplan._formats.report.subject import Subject
from apiplan._formats.report.trace_data import trace_data
from apiplan._model.identity import with_ids
from benchmarks.plants import shift_plant
from tests.support.damage import damaged_anywhere
from tests.support.random_cases import damaged
from tests.support.rules import ruled_case
from tests.support.twin_times import SAME_TIME, Clock, Run

SEEDS = range(60)
Given = namedtuple("Given", "quantity released expires")
Taken = namedtuple("Taken", "quantity time")


@cache
def cases(seed):
    """Each is an instance, a plan and their trace."""
    shifts, plan = shift_plant(seed)
    later = SalesOrder("later", shifts.products[0].id, 1, 2 * shifts.horizon.end)
    found = [
        (replace(shifts, sales_orders=[*shifts.sales_orders, later]), plan),
        *((shifts, damaged_anywhere(shifts, plan, 3 * seed + copy)) for copy in range(3)),
    ]
    if seed % 10 != 9:
        ruled, plan = ruled_case(seed)
        found += [(ruled, plan), (ruled, damaged(ruled, plan, seed))]
    return [(instance, plan, apiplan.trace(instance, plan)) for instance, plan in found]


def period_end(instance, period):
    ends = instance.horizon.period_ends
    if period > len(ends) > 0:
        return ends[-1] + (period - len(ends)) * instance.horizon.period_length
    return ends[period - 1] if ends and period > 0 else period * instance.horizon.period_length


def listed(instance, plan):
    """All sources and all users, by product, kind and name. Nothing of the tracer or the evaluator is used."""
    given, taken, end = {}, {}, instance.horizon.end
    products, processes = ({row.id: row for row in rows} for rows in (instance.products, instance.processes))
    lives = {name: product.shelf_life or math.inf for name, product in products.items()}
    for campaign in with_ids(plan.campaigns):
        process = processes[campaign.process]
        run = Run(campaign, process, Clock(instance, process.units + campaign.chosen_units))
        for number, (start, done) in enumerate(zip(run.batch_starts, run.batch_ends, strict=True), start=1):
            name = f"{campaign.id}/{number}"
            taken |= {(flow.product, "batch", name): Taken(flow.quantity, start) for flow in process.inputs}
            for flow in process.outputs:
                released = done + products[flow.product].qc_time
                given[flow.product, "batch", name] = Given(flow.quantity, released, done + lives[flow.product])
    for name, product in products.items():
        life, within = lives[name], range(1, instance.horizon.periods + 1)
        given[name, "initial_stock", f"initial_stock:{name}"] = Given(product.initial_stock, -math.inf, life)
        for lot in product.initial_lots:
            given[name, "lot", lot.id] = Given(lot.quantity, lot.released, lot.expires or life)
        adjusted = sorted((row.time, abs(row.quantity), row.quantity) for row in product.adjustments if row.time <= end)
        for number, (time, size, _) in enumerate((row for row in adjusted if row[2] > 0), start=1):
            given[name, "receipt", f"receipt:{name}/{number}"] = Given(size, time, time + life)
        for number, (time, size, _) in enumerate((row for row in adjusted if row[2] < 0), start=1):
            taken[name, "write_off", f"write_off:{name}/{number}"] = Taken(size, time)
        by_period = {"demand": [row for row in product.demand if row.period in within]}
        if product.purchase:
            by_period["order"] = [row for row in plan.orders if row.product == name]
            by_period["fixed_delivery"] = [row for row in product.purchase.fixed_deliveries if row.period in within]
        for kind, rows in by_period.items():
            for period in {row.period for row in rows}:
                size, time = sum(row.quantity for row in rows if row.period == period), period_end(instance, period)
                if kind == "demand" or size < 0:
                    own = "demand" if kind == "demand" else "write_off"
                    taken[name, own, f"{kind}:{name}/{period}"] = Taken(abs(size), time)
                else:
                    given[name, kind, f"{kind}:{name}/{period}"] = Given(size, time, time + life)
    for order in instance.sales_orders:
        times = [row.time for row in plan.shipments if row.sales_order == order.id] or [order.due]
        taken[order.product, "sales_order", order.id] = Taken(order.quantity * len(times), min(times))
    return given, taken


def source_of(link):
    return link.product, link.source_kind, link.source


def user_of(link):
    return link.product, link.user_kind, link.user


def sums(links, key):
    found = Counter()
    for link in links:
        found[key(link)] += link.quantity
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_everything_is_accounted_for_and_what_expires_first_goes_first(seed):
    for instance, plan, trace in cases(seed):
        given, taken = listed(instance, plan)
        gives = trace.links + trace.unused
        takes = [link for link in gives + trace.uncovered if link.user]
        for rows, links, key in ((given, gives, source_of), (taken, takes, user_of)):
            expected = {name: row.quantity for name, row in rows.items() if row.quantity > 1e-6}
            assert sums(links, key) == pytest.approx(expected, abs=2e-6 if key is source_of else 1e-11)
        assert min((link.quantity for link in gives + trace.uncovered), default=1) > 1e-6

        stored = {product.id for product in instance.products if not product.zero_wait}
        last_held = defaultdict(lambda: -math.inf)
        for link in gives:
            own = given[source_of(link)]
            assert (link.expires or math.inf) == pytest.approx(own.expires if link.product in stored else math.inf)
            if link.user:
                assert own.released - 2 * SAME_TIME <= link.time <= (link.expires or math.inf) + 2 * SAME_TIME
            last_held[source_of(link)] = max(last_held[source_of(link)], link.time if link.user else math.inf)
        for link in takes:
            due = taken[user_of(link)].time
            if link.user_kind == "batch":
                assert link.time == pytest.approx(due, abs=1e-9)
            elif link.user_kind != "sales_order":
                assert link.time == pytest.approx(max(due, given[source_of(link)].released) if link.source else due)
                assert link.lateness == pytest.approx(link.time - due)
            if link.product in stored and link.source_kind not in ("given_up", "not_due") and is_taken(link, plan):
                passed_over = [
                    (row.expires, name)
                    for name, row in given.items()
                    if name[0] == link.product and row.released <= link.time <= row.expires
                    if last_held[name] > link.time + 4 * SAME_TIME
                ]
                assert [
                    row for row in passed_over if not link.source or row[0] < given[source_of(link)].expires - 1e-9
                ] == []


def is_taken(link, plan):
    return link.user_kind != "sales_order" or link.user in {row.sales_order for row in plan.shipments}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_trace_agrees_with_the_evaluator(seed):
    for instance, plan, trace in cases(seed):
        evaluation = apiplan.evaluate(instance, plan)
        assert trace.feasible == evaluation.feasible
        lacking = {
            link.product
            for link in trace.uncovered
            if link.source_kind == "lacking" and link.user_kind in ("batch", "sales_order") and is_taken(link, plan)
        }
        short = {row.product for row in evaluation.violations if row.rule in (Rule.MATERIAL, Rule.ZERO_WAIT)}
        unpaired = {row.product for row in evaluation.violations if row.rule is Rule.ZERO_WAIT}
        assert short - unpaired <= lacking <= short
        if not evaluation.feasible:
            continue
        ends = np.array([period_end(instance, period + 1) for period in range(instance.horizon.periods)]) + SAME_TIME
        backlog, expired = np.zeros_like(evaluation.stock), np.zeros_like(evaluation.stock)
        for link in trace.links + trace.uncovered + trace.unused:
            row = evaluation.product_ids.index(link.product)
            if link.user_kind == "expired":
                expired[row, ends.searchsorted(link.time)] += link.quantity
            elif link.user_kind in ("demand", "write_off") and link.source_kind != "given_up":
                served = link.time if link.source else math.inf
                backlog[row, (link.time - link.lateness <= ends) & (ends < served)] += link.quantity
        assert backlog == pytest.approx(np.maximum(-evaluation.stock, 0), abs=1e-5)
        assert expired == pytest.approx(evaluation.expired, abs=1e-5)
        lost = sums((link for link in trace.uncovered if link.source_kind == "given_up"), lambda link: link.user_kind)
        assert lost["demand"] == pytest.approx(sum(row.quantity for row in plan.lost_demand))


def closure(links, start, near, far):
    """By going through all links again and again."""
    found = {link for link in links if near(link)[1:] == start}
    while True:
        batches = {far(link)[1:] for link in found if far(link)[1] == "batch"}
        if not (more := {link for link in links if near(link)[1:] in batches} - found):
            return found
        found |= more


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_the_questions_follow_the_links_to_their_ends(seed):
    for _, _, trace in cases(seed)[::2]:
        rows = trace.links + trace.uncovered + trace.unused
        for ask, near, far in ((trace.upstream, user_of, source_of), (trace.downstream, source_of, user_of)):
            for kind, name in {near(link)[1:] for link in rows if near(link)[2]}:
                part = ask(name, kind)
                assert {*part.links, *part.uncovered, *part.unused} == closure(rows, (kind, name), near, far)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_report_s_groups_lead_to_the_campaigns_upstream(seed):
    for instance, plan, trace in cases(seed)[:4]:
        unread = dict.fromkeys(["evaluation", "explanation", "lower_bound", "frozen_until", "difference"])
        subject = Subject(instance=instance, plan=plan, earlier_instance=instance, **unread)
        data = trace_data(subject)
        for name, _, *groups in data["orders"]:
            for group in groups:
                groups += set(data["groups"][group][1:]) - set(groups)
            expected = {campaign for campaign, _ in trace.upstream(name).given("campaign")}
            assert {subject.names[data["groups"][group][0]] for group in groups} == expected


def test_the_sample_has_every_kind_and_every_difficulty():
    seen = Counter()
    for instance, _, trace in (case for seed in SEEDS for case in cases(seed)):
        zero_wait = {product.id for product in instance.products if product.zero_wait}
        by_products = {flow.product for process in instance.processes for flow in process.outputs[1:]}
        for link in trace.links + trace.uncovered + trace.unused:
            seen.update([link.source_kind, link.user_kind])
            seen.update({"late": link.lateness > 0 and link.user_kind == "demand"})
            seen.update({"zero-wait": link.product in zero_wait, "by-product": link.product in by_products})
    wanted = {*TraceKind, "late", "zero-wait", "by-product"} - {TraceKind.CAMPAIGN}
    assert [what for what in wanted if seen[what] < 5] == []
