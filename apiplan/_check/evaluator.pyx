"""Applies every rule and cost to a plan that is given as arrays."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdlib cimport qsort

from apiplan._plant.costs cimport charge_campaign, charge_expiry, charge_order, charge_period, no_costs
from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._plant.records cimport TOLERANCE, Changeover, Costs, Flow, Interval, Pattern, Product, Run, Runs, Use
from apiplan._plant.runs cimport append_run, period_of, time_of, whole
from apiplan._rules.changeover cimport changeover_of
from apiplan._rules.ledger cimport Ledger, compare_runs, first_short_batch, net_stock, slack_of, stock_at
from apiplan._rules.lots cimport Overflow, expire, find_overflow
from apiplan._rules.shutdowns cimport last_start, shutdown_in

import numpy as np


cpdef enum Breach:
    BATCH_COUNT
    STARTS_EARLY
    ENDS_LATE
    NOT_APPROVED
    OVERLAP
    SHUTDOWN
    MATERIAL
    BACKLOG
    NO_USER
    NO_MAKER
    NOT_FOR_SALE
    ORDER_PERIOD
    ORDER_TWICE
    ORDER_SIZE
    CHANGEOVER
    STORAGE


cdef struct Finding:
    Breach breach
    int subject          # a unit or a product
    int first            # a campaign or a period
    int second
    double time
    double amount


# A campaign's time on a unit, or one of its flows. Sorting by `lane` brings those of one unit or product together.
cdef struct Entry:
    int lane
    int rank
    double time
    double length        # of the time on the unit, or of a batch
    double quantity
    int count
    int campaign
    const Use* use


# Where more runs than this are under way at once, they are taken apart, which keeps each look-up short.
cdef int MAX_INTERLEAVED = 64


cdef int _compare(const void* left, const void* right) noexcept nogil:
    cdef const Entry* a = <const Entry*> left
    cdef const Entry* b = <const Entry*> right
    if a.lane != b.lane:
        return -1 if a.lane < b.lane else 1
    if a.rank != b.rank:
        return -1 if a.rank < b.rank else 1
    if a.time != b.time:
        return -1 if a.time < b.time else 1
    if a.length != b.length:
        return -1 if a.length < b.length else 1
    return (a.campaign > b.campaign) - (a.campaign < b.campaign)


cdef void _untangle(Runs* runs, Run* spare) noexcept nogil:
    """Replaces deeply interleaved runs by their single movements."""
    cdef int index, batch, count = 0
    cdef Run* run
    for index in range(MAX_INTERLEAVED, runs.count):
        if runs.items[index - MAX_INTERLEAVED].reach > runs.items[index].first + TOLERANCE:
            break
    else:
        return
    for index in range(runs.count):
        run = &runs.items[index]
        for batch in range(run.count):
            spare[count] = run[0]
            spare[count].first = time_of(run, batch)
            count += 1
    qsort(spare, count, sizeof(Run), compare_runs)
    runs[0] = Runs(spare, 0)
    for index in range(count):
        append_run(runs, spare[index].first, 1, spare[index].quantity, 1, spare[index].owner)


@cython.final
cdef class Verdict:
    """The costs, findings, stock and load of one plan."""

    cdef readonly Costs costs
    cdef readonly object stock
    cdef readonly object expired
    cdef readonly object load
    cdef readonly list expiries  # (product, time, quantity)

    cdef Plant plant
    cdef Memory memory
    cdef Finding* found
    cdef int found_count
    cdef Entry* spans
    cdef int span_count
    cdef Entry* flows     # outputs and deliveries in the lane 2 * product, inputs in the next
    cdef int flow_count
    cdef Run* runs
    cdef Run* spare_runs
    cdef Run* expired_runs
    cdef size_t most_runs
    cdef char* reported   # for each campaign: it lacks the product under review
    cdef double* net
    cdef double* stock_data
    cdef double* load_data
    cdef int real_units

    def __init__(self, Plant plant, list campaigns, list orders):
        """Takes (process, start, batches) and, sorted, (product, period, quantity)."""
        cdef int index, number, count
        cdef double amount
        self.plant = plant
        self.costs = no_costs()
        self._allocate(campaigns, len(orders))
        for index, (number, amount, count) in enumerate(campaigns):
            self._run_campaign(index, number, amount, count)
        previous = None
        for number, count, amount in orders:
            self._deliver(number, count, amount, previous == (number, count))
            previous = (number, count)
        with nogil:
            self._check_units()
            self._check_products()

    @property
    def findings(self):
        return [self.found[index] for index in range(self.found_count)]

    cdef _allocate(self, list campaigns, size_t orders):
        cdef size_t spans = 0, flows = orders, batches = orders
        cdef int process, count, periods = self.plant.horizon.periods
        cdef const Pattern* pattern
        for process, _, count in campaigns:
            pattern = &self.plant.processes[process].pattern
            spans += pattern.use_count
            flows += pattern.input_count + pattern.output_count
            batches += max(count, 0)
        cdef size_t findings = 4 * len(campaigns) + 3 * (spans + flows) + self.plant.product_count * (periods // 2 + 2)
        self.memory = Memory()
        if self.plant.has_limits:
            lots = max([len(history.lots) for history in self.plant.tables.histories.values()])
            self.expired_runs = <Run*> self.memory.take(lots + batches, sizeof(Run))
        self.found = <Finding*> self.memory.take(findings, sizeof(Finding))
        self.spans = <Entry*> self.memory.take(spans, sizeof(Entry))
        self.flows = <Entry*> self.memory.take(flows, sizeof(Entry))
        self.runs = <Run*> self.memory.take(flows, sizeof(Run))
        self.most_runs = batches
        self.spare_runs = <Run*> self.memory.take(2 * batches, sizeof(Run))
        self.reported = <char*> self.memory.take(len(campaigns), sizeof(char))
        self.net = <double*> self.memory.take(periods + 2, sizeof(double))
        self.real_units = len(self.plant.instance.units)
        self.stock = np.zeros((self.plant.product_count, periods))
        self.expired, self.expiries = np.zeros_like(self.stock), []
        self.load = np.zeros((self.real_units, periods))
        self.stock_data = <double*> self.memory.hold(self.stock)
        self.load_data = <double*> self.memory.hold(self.load)

    cdef void _report(
        self, Breach breach, int subject, int first, int second, double time, double amount
    ) noexcept nogil:
        self.found[self.found_count] = Finding(breach, subject, first, second, time, amount)
        self.found_count += 1

    cdef void _run_campaign(self, int campaign, int process, double start, int batches) noexcept nogil:
        cdef const Pattern* pattern = &self.plant.processes[process].pattern
        cdef double excess = start - last_start(self.plant, pattern, batches)
        cdef double allowed = min(max(batches, pattern.min_batches), pattern.max_batches)
        cdef Interval approved = self.plant.processes[process].approved
        cdef double end = start + pattern.uses[0].closes + batches * pattern.batch_time
        cdef double since, outside = max(approved.start - start, end - approved.end)
        cdef const Use* use
        cdef const Flow* flow
        cdef int index
        if batches != allowed:
            self._report(BATCH_COUNT, -1, campaign, -1, start, fabs(batches - allowed))
        if start < -TOLERANCE:
            self._report(STARTS_EARLY, -1, campaign, -1, start, -start)
        if excess > TOLERANCE:
            self._report(ENDS_LATE, -1, campaign, -1, self.plant.horizon.end + excess, excess)
        if outside > TOLERANCE:
            since = start if start < approved.start else max(start, approved.end)
            self._report(NOT_APPROVED, -1, campaign, -1, since, outside)
        charge_campaign(&self.costs, &self.plant.horizon, &self.plant.processes[process], start, max(batches, 0))

        for index in range(pattern.use_count):
            use = &pattern.uses[index]
            if index and use.unit >= self.real_units:
                continue
            self.spans[self.span_count] = Entry(
                use.unit, 0, start, use.closes + batches * pattern.batch_time, 0, batches, campaign, use
            )
            self.span_count += 1
        for index in range(pattern.input_count + pattern.output_count):
            flow = &pattern.inputs[index]
            self.flows[self.flow_count] = Entry(
                lane=2 * flow.product + (index < pattern.input_count),
                rank=batches if self.plant.products[flow.product].zero_wait else 0,
                time=start + flow.offset,
                length=pattern.batch_time,
                quantity=flow.quantity,
                count=batches,
                campaign=campaign,
                use=NULL,
            )
            self.flow_count += 1

    cdef void _deliver(self, int index, int period, double quantity, bint repeated) noexcept nogil:
        cdef const Product* product = &self.plant.products[index]
        cdef double time = period * self.plant.horizon.length
        cdef double excess = max(product.min_order - quantity, quantity - product.max_order)
        if not product.purchased:
            self._report(NOT_FOR_SALE, index, period, -1, time, quantity)
            return
        if not product.lead < period <= self.plant.horizon.periods:
            self._report(ORDER_PERIOD, index, period, -1, time, quantity)
        elif repeated:
            self._report(ORDER_TWICE, index, period, -1, time, quantity)
        if excess > 1e-6 + 1e-9 * fabs(quantity):
            self._report(ORDER_SIZE, index, period, quantity > product.max_order, time, excess)
        charge_order(&self.costs, &self.plant.horizon, product, period, quantity)
        self.flows[self.flow_count] = Entry(2 * index + (quantity < 0), 0, time, 1, fabs(quantity), 1, -1, NULL)
        self.flow_count += 1

    cdef void _check_units(self) noexcept nogil:
        cdef double end, free_at = -INFINITY
        cdef const Interval* shutdown
        cdef const Entry* span
        cdef int index, holder = -1
        qsort(self.spans, self.span_count, sizeof(Entry), _compare)
        for index in range(self.span_count):
            span = &self.spans[index]
            end = span.time + span.length
            if index and span.lane != self.spans[index - 1].lane:
                free_at = -INFINITY
            elif index and self.plant.has_changeovers:
                self._change_over(&self.spans[index - 1], span)
            if span.time < free_at - TOLERANCE:
                self._report(OVERLAP, span.lane, holder, span.campaign, span.time, min(end, free_at) - span.time)
            shutdown = shutdown_in(&self.plant.units[span.lane], span.time, end)
            if shutdown != NULL and span.lane < self.real_units:
                self._report(
                    SHUTDOWN, span.lane, span.campaign, -1,
                    max(span.time, shutdown.start), min(end, shutdown.end) - max(span.time, shutdown.start),
                )
            if end > free_at:
                if span.lane < self.real_units:
                    self._occupy(span.lane, max(span.time, free_at), end)
                free_at, holder = end, span.campaign

    cdef void _change_over(self, const Entry* before, const Entry* after) noexcept nogil:
        cdef const Changeover* changeover = changeover_of(self.plant.units, before.use, after.use)
        cdef double lacking = before.time + before.length + changeover.time - after.time
        self.costs.changeover += changeover.cost
        self.costs.capital += changeover.cost * self.plant.horizon.rate * (self.plant.horizon.end - after.time)
        if changeover.listed and lacking > TOLERANCE:
            self._report(CHANGEOVER, after.lane, before.campaign, after.campaign, after.time, lacking)

    cdef void _occupy(self, int unit, double start, double end) noexcept nogil:
        cdef int period, periods = self.plant.horizon.periods
        cdef double low = start / self.plant.horizon.length, high = end / self.plant.horizon.length
        for period in range(whole(low, periods), whole(high + 1, periods)):
            self.load_data[unit * periods + period] += max(0.0, min(high, period + 1.0) - max(low, <double> period))

    cdef void _check_products(self) noexcept nogil:
        cdef int product, made, used, end = 0
        qsort(self.flows, self.flow_count, sizeof(Entry), _compare)
        for product in range(self.plant.product_count):
            made = end
            used = self._end_of_lane(2 * product, made)
            end = self._end_of_lane(2 * product + 1, used)
            if self.plant.products[product].zero_wait:
                self._check_handovers(product, made, used, end)
            else:
                self._check_stock(product, made, used, end)

    cdef int _end_of_lane(self, int lane, int index) noexcept nogil:
        while index < self.flow_count and self.flows[index].lane == lane:
            index += 1
        return index

    cdef void _check_handovers(self, int product, int made, int used, int end) noexcept nogil:
        """Walks through makers and users, both sorted by batch count and time, and reports those left alone."""
        cdef int last_made = used
        cdef double lead
        cdef const Entry* alone
        while made < last_made or used < end:
            if made == last_made or used == end:
                lead = 1 if used == end else -1
            else:
                lead = self.flows[used].count - self.flows[made].count
                lead = lead or self.flows[used].time - self.flows[made].time
            if fabs(lead) > TOLERANCE:
                alone = &self.flows[made if lead > 0 else used]
                self._report(
                    NO_USER if lead > 0 else NO_MAKER, product, alone.campaign, -1,
                    alone.time, alone.count * alone.quantity,
                )
            made += lead >= -TOLERANCE
            used += lead <= TOLERANCE

    cdef Runs _collect(self, int first, int end, Run* spare) noexcept nogil:
        cdef Runs runs = Runs(self.runs + first, 0)
        cdef const Entry* flow
        cdef int index
        for index in range(first, end):
            flow = &self.flows[index]
            if flow.count > 0:
                append_run(&runs, flow.time, flow.length, flow.quantity, flow.count, flow.campaign)
        _untangle(&runs, spare)
        return runs

    cdef void _check_stock(self, int product, int made, int used, int end) noexcept nogil:
        cdef Ledger ledger = Ledger(
            &self.plant.horizon,
            &self.plant.products[product],
            self._collect(made, used, self.spare_runs),
            self._collect(used, end, self.spare_runs + self.most_runs),
            Runs(self.expired_runs, 0),
        )
        if ledger.product.limited:
            self._check_lots(product, &ledger)
        self._check_draws(product, &ledger)
        self._check_periods(product, &ledger)

    cdef void _check_lots(self, int product, Ledger* ledger) noexcept nogil:
        expire(ledger)
        charge_expiry(&self.costs, ledger.horizon, ledger.product, &ledger.expired)
        cdef Overflow overflow = find_overflow(ledger)
        cdef int index
        cdef Run lost
        if overflow.peak:
            self._report(STORAGE, product, -1, -1, overflow.time, overflow.peak)
        for index in range(ledger.expired.count):
            lost = ledger.expired.items[index]
            with gil:
                self.expiries.append((product, lost.first, lost.quantity))
                self.expired[product, max(1, period_of(ledger.horizon, lost.first)) - 1] += lost.quantity

    cdef void _check_draws(self, int product, const Ledger* ledger) noexcept nogil:
        """Reports the first batch of each campaign that lacks the product."""
        cdef int index, batch, first_found = self.found_count
        cdef const Run* draws
        cdef double time
        for index in range(ledger.used.count):
            draws = &ledger.used.items[index]
            if draws.owner < 0 or self.reported[draws.owner]:
                continue
            batch = first_short_batch(ledger, index, slack_of(ledger))
            if batch >= 0:
                time = time_of(draws, batch)
                self._report(MATERIAL, product, draws.owner, -1, time, -stock_at(ledger, time))
                self.reported[draws.owner] = True
        for index in range(first_found, self.found_count):
            self.reported[self.found[index].first] = False

    cdef void _check_periods(self, int product, const Ledger* ledger) noexcept nogil:
        """Reports each stretch of periods with overdue demand once, with its largest amount."""
        cdef int period, periods = ledger.horizon.periods
        cdef double overdue, slack = slack_of(ledger)
        cdef Finding* stretch = NULL
        net_stock(ledger, self.net)
        for period in range(1, periods + 1):
            self.stock_data[product * periods + period - 1] = self.net[period]
            overdue = charge_period(&self.costs, ledger.horizon, ledger.product, period, self.net[period], slack)
            if not overdue:
                stretch = NULL
            elif stretch == NULL:
                stretch = &self.found[self.found_count]
                self._report(BACKLOG, product, period, period, period * ledger.horizon.length, overdue)
            else:
                stretch.second, stretch.amount = period, max(stretch.amount, overdue)
