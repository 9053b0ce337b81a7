"""The CP-SAT model of a plan in which some campaigns are free and the others are constants.

A slot has an optional interval on each of its units, with a variable batch count. The order of the slots is that of
pegging, which also breaks the symmetry between them. The plan is a complete hint.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.cpsat import pegging
from benchmarks.cpsat.plan import Change, Plan
from benchmarks.cpsat.plant import Campaign, Flow, Product
from benchmarks.cpsat.slots import Freedom, Slot
from benchmarks.cpsat.stocks import Flows, Stock
from benchmarks.cpsat.variables import Builder, Term


class Model:
    def __init__(self, plan: Plan, freedoms: dict[Campaign, Freedom]) -> None:
        self.plan, self.plant, self.builder = plan, plan.plant, Builder()
        listed = plan.with_places(campaign for campaign in freedoms if not campaign.batches)
        slots = [Slot(self.builder, campaign, freedoms.get(campaign)) for campaign in listed]
        self.free = [slot for slot in slots if slot.campaign in freedoms]
        self._keep_units_apart()
        self._keep_in_line([slot for slot in self.free if freedoms[slot.campaign].in_line])
        self._charge_interest_to_horizon()
        makers, users = _by_product(slots)
        free_makers, free_users = _by_product(self.free)
        for index in sorted({*free_makers, *free_users}):
            if users[index] and not self.plant.products[index].purchase:
                self._peg(self.plant.products[index], makers[index], users[index])
            Stock(self.builder, plan, index, free_makers[index], free_users[index]).add()
        self.model = self.builder.close()

    def changes(self, solver: cp_model.CpSolver) -> list[Change]:
        found = [
            Change(s.campaign, Campaign(s.recipe, solver.value(s.start.expr), solver.value(s.batches.expr)))
            for s in self.free
        ]
        return [change for change in found if change.old != change.new and change.old.batches + change.new.batches]

    def _keep_units_apart(self) -> None:
        model = self.builder.model
        intervals: dict[int, list[Any]] = defaultdict(list)
        reach: dict[int, list[int]] = defaultdict(list)
        freed = set()
        for slot in self.free:
            for occupation in slot.recipe.occupations:
                unit, offset, overhead = occupation
                start, end = slot.start + offset, slot.finish + offset + overhead
                size = slot.batches * slot.recipe.batch_time + overhead
                present = True if slot.present.fixed else slot.present.expr
                intervals[unit].append(model.new_optional_interval_var(start.expr, size.expr, end.expr, present, ""))
                reach[unit] += start.low, end.high
                if slot.campaign.batches:
                    freed.add((unit, slot.campaign.span(occupation)))
        for unit, members in intervals.items():
            low, high = min(reach[unit]), max(reach[unit])
            for begin, until in self.plan.busy[unit]:
                if begin < high and until > low and (unit, (begin, until)) not in freed:
                    members.append(model.new_fixed_size_interval_var(begin, until - begin, ""))
            model.add_no_overlap(members)

    def _keep_in_line(self, slots: list[Slot]) -> None:
        visits = [(slot, occupation) for slot in slots for occupation in slot.recipe.occupations]
        visits.sort(key=lambda visit: (visit[1].unit, visit[0].campaign.span(visit[1])))
        for (first, held), (second, taken) in pairwise(visits):
            if held.unit == taken.unit:
                self.builder.require(second.start + taken.offset - first.finish - held.offset - held.overhead)

    def _charge_interest_to_horizon(self) -> None:
        """A slot credits the interest that its raw materials save by waiting. This is the interest from time 0."""
        for slot in self.free:
            self.builder.charge(slot.batches, slot.recipe.material_saving * self.plant.horizon)

    def _peg(self, product: Product, makers: Flows, users: Flows) -> None:
        """Each maker leads a user, unless the makers ahead of it suffice for that user and those ahead of it."""
        builder, supplies, used = self.builder, [Term.of(product.initial)], Term.of(0)
        for maker, made in makers:
            supplies.append(supplies[-1] + maker.batches * made.quantity)
        for user, taken in users:
            used += user.batches * taken.quantity
            need = used + self._due_before_last_draw(product, user, taken)
            for (maker, made), ahead in zip(makers, supplies, strict=False):
                if ahead.low >= need.high:
                    break
                delay = taken.offset - made.offset - user.recipe.batch_time
                if min(user.start.low - maker.start.high, user.finish.low - maker.finish.high) + delay >= 0:
                    continue
                gaps = [user.start - maker.start + delay, user.finish - maker.finish + delay]
                if any(gap.high < 0 for gap in gaps) and maker.present.fixed:
                    builder.require(ahead - need, when=user.present)
                    break
                spare = builder.flag(ahead.now >= need.now)
                builder.require(ahead - need, when=spare)
                leads = builder.flag(all(gap.now >= 0 for gap in gaps))
                for gap in gaps:
                    builder.require(gap, when=leads)
                absent = [~slot.present.expr for slot in (maker, user) if not slot.present.fixed]
                builder.model.add_bool_or([spare.expr, leads.expr, *absent])
            if product.due[-1]:
                builder.require(supplies[-1] - need, when=user.present)
        builder.require(supplies[-1] - used)

    def _due_before_last_draw(self, product: Product, user: Slot, taken: Flow) -> Term:
        last_draw, length = user.finish + taken.offset - user.recipe.batch_time, self.plant.period_length
        due = Term.of(pegging.due_before(self.plant, product, last_draw.low))
        for period in range(1, self.plant.periods + 1) if product.due[-1] else ():
            demand = product.due[period] - product.due[period - 1]
            if demand and last_draw.low <= period * length < last_draw.high:
                passed = self.builder.flag(last_draw.now > period * length)
                self.builder.require(Term.of(period * length) - last_draw, unless=passed)
                due += passed * demand
        return due


def _by_product(slots: list[Slot]) -> tuple[dict[int, Flows], dict[int, Flows]]:
    makers: dict[int, Flows] = defaultdict(list)
    users: dict[int, Flows] = defaultdict(list)
    for slot in slots:
        for flow in slot.recipe.outputs:
            makers[flow.product].append((slot, flow))
        for flow in slot.recipe.inputs:
            users[flow.product].append((slot, flow))
    return makers, users
