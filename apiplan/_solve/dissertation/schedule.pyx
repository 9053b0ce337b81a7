"""The plan that the heuristics edit: jobs on the timelines of units and in the ledgers of products."""

cimport cython

from apiplan._plant.costs cimport cost_of_job, with_interest
from apiplan._plant.records cimport TOLERANCE, Changeover, Flow, Recipe
from apiplan._plant.runs cimport append_run
from apiplan._rules.accounts cimport assess, open_workspace
from apiplan._rules.ledger cimport net_stock
from apiplan._rules.lots cimport expire
from apiplan._solve.dissertation.lanes cimport clear_lane, link_near, unlink
from apiplan._solve.ledgers cimport Ledgers
from apiplan._solve.rng cimport random_bits

from apiplan._model.limits import MAX_BATCHES, MAX_CAMPAIGNS

# Every job has room for as many links as the widest recipe needs, so this bounds the jobs.
cdef int MAX_LINKS = 4_000_000


@cython.final
cdef class Schedule:
    def __init__(self, Plant plant, Budget budget, seed):
        cdef int index, lanes = 2 * plant.product_count + plant.unit_count
        cdef int capacity = MAX_CAMPAIGNS
        self.plant, self.budget = plant, budget
        self.random.state = seed % 2**64
        self.random.state = random_bits(&self.random)
        self.stride = max([len(p.uses + p.inputs + p.outputs) for _, p in plant.recipe_list], default=1)
        capacity = min(capacity, MAX_LINKS // self.stride)
        self.campaigns_left, self.batches_left = MAX_CAMPAIGNS, MAX_BATCHES
        self.journal_room = 20_000 + 2 * plant.product_count + self.stride

        self.memory = Memory()
        self.jobs = <Job*> self.memory.take(capacity, sizeof(Job))
        self.job_costs = <double*> self.memory.take(capacity, sizeof(double))
        self.order = <int*> self.memory.take(capacity, sizeof(int))
        self.links = <Link*> self.memory.take(capacity * self.stride, sizeof(Link))
        self.heads = <Link*> self.memory.take(lanes, sizeof(Link))
        self.journal = <Change*> self.memory.take(self.journal_room, sizeof(Change))
        self.scores = <Score*> self.memory.take(plant.product_count, sizeof(Score))
        self.stale = <bint*> self.memory.take(plant.product_count, sizeof(bint))
        self.versions = <long long*> self.memory.take(plant.product_count, sizeof(long long))
        self.open_ledger.horizon = &plant.horizon
        self.open_ledger.made.items = <Run*> self.memory.take(MAX_CAMPAIGNS, sizeof(Run))
        self.open_ledger.used.items = <Run*> self.memory.take(MAX_CAMPAIGNS, sizeof(Run))
        open_workspace(&self.work, plant, self.memory)
        self.open_ledger.expired.items = self.work.expired
        for index in range(lanes):
            clear_lane(&self.heads[index])
        for index in range(plant.product_count):
            self.stale[index] = True

    def load(self, jobs):
        """Replaces the plan by jobs that share no unit at any time."""
        cdef int job
        for job in range(self.size):
            self._write(job, Job(recipe=0, batches=0, start=0))
        self.size = 0
        for recipe, start, batches, _ in jobs:
            if not 0 <= recipe < self.plant.recipe_count or batches < 1:
                raise ValueError("not a job of this plant")
            self.commit()
            self.add(recipe, start, batches)
        self.commit()

    def snapshot(self):
        """The jobs, in order of their start."""
        cdef const Job* job
        cdef int index
        jobs = []
        for index in range(self.sort_jobs()):
            job = &self.jobs[self.order[index]]
            jobs.append((job.recipe, job.start, job.batches, 0))
        return tuple(jobs)

    def score(self):
        """(lateness, cost). Lateness is infinite if it cannot be run."""
        cdef Score score
        with nogil:
            score = self.total()
        return float("inf") if score.shortage or score.excess else score.lateness, score.cost

    def orders(self):
        """(product, period, quantity)"""
        return Ledgers(self.plant, self.snapshot()).orders()

    cdef int add(self, int recipe, double start, int batches) noexcept nogil:
        if self.campaigns_left <= 0:
            return -1
        cdef int job = min(self.first_free, self.size)
        while job < self.size and self.jobs[job].batches:
            job += 1
        if job >= MAX_LINKS // self.stride or not self._record(job, Job(recipe=recipe, batches=batches, start=start)):
            return -1
        self.size = max(self.size, job + 1)
        self.first_free = job + 1
        return job

    cdef bint change(self, int job, double start, int batches) noexcept nogil:
        return self._record(job, Job(recipe=self.jobs[job].recipe, batches=batches, start=start))

    cdef bint remove(self, int job) noexcept nogil:
        return self.change(job, 0, 0)

    cdef bint _record(self, int job, Job value) noexcept nogil:
        cdef const Recipe* recipe = &self.plant.recipes[value.recipe]
        cdef int index, product, flows = recipe.pattern.input_count + recipe.pattern.output_count
        if (
            self.mark + flows >= self.journal_room
            or <long long> (value.batches - self.jobs[job].batches) * recipe.stage_count > self.batches_left
            or (not self.jobs[job].batches and recipe.stage_count > self.campaigns_left)
        ):
            return False
        for index in range(flows):
            product = recipe.pattern.inputs[index].product
            if not self.stale[product]:
                self.stale[product] = True
                self.journal[self.mark] = Change(job=-1, product=product, before=value, score=self.scores[product])
                self.mark += 1
        self.journal[self.mark].job = job
        self.journal[self.mark].before = self.jobs[job]
        self.mark += 1
        self._write(job, value)
        return True

    cdef void undo(self, int mark) noexcept nogil:
        cdef const Change* change
        while self.mark > mark:
            self.mark -= 1
            change = &self.journal[self.mark]
            if change.job >= 0:
                self._write(change.job, change.before)
            else:
                self.scores[change.product] = change.score
                self.stale[change.product] = False

    cdef void _write(self, int job, Job value) noexcept nogil:
        """The job keeps its recipe, or it comes or goes."""
        cdef Job old = self.jobs[job]
        if not old.batches and not value.batches:
            return
        cdef const Recipe* recipe = &self.plant.recipes[value.recipe if value.batches else old.recipe]
        cdef const Pattern* pattern = &recipe.pattern
        cdef Link* link = self.links_of(job)
        cdef Link* head
        cdef const Flow* flow
        cdef int index, slot
        self.jobs[job] = value
        self.batches_left -= (value.batches - old.batches) * recipe.stage_count
        self.campaigns_left -= ((value.batches > 0) - (old.batches > 0)) * recipe.stage_count
        for index in range(pattern.use_count + pattern.input_count + pattern.output_count):
            slot = index - pattern.use_count
            if slot < 0:
                slot, head = index, self.unit_lane(pattern.uses[index].unit)
                link.time = value.start + pattern.uses[index].opens
            else:
                flow = &pattern.inputs[slot]
                self.stale[flow.product] = True
                self.versions[flow.product] += 1
                head = self.users(flow.product)
                if slot >= pattern.input_count:
                    slot, head = slot - pattern.input_count, self.makers(flow.product)
                link.time = value.start + flow.offset
            if old.batches:
                unlink(link)
            if value.batches:
                link.job, link.slot = job, slot
                link_near(link, link.previous if old.batches else head.previous)
            link += 1
        if not value.batches:
            self.first_free = min(self.first_free, job)
        self.job_costs[job] = cost_of_job(
            &self.plant.horizon, self.plant.processes, recipe, value.start, value.batches, NULL
        )

    cdef const Ledger* ledger(self, int product, int without) noexcept nogil:
        cdef Ledger* ledger = &self.open_ledger
        cdef const Link* link = self.makers(product).next
        cdef const Pattern* pattern
        ledger.product = &self.plant.products[product]
        ledger.made.count = ledger.used.count = ledger.expired.count = 0
        while link.job >= 0:
            if link.job != without:
                pattern = self.pattern(link.job)
                append_run(
                    &ledger.made, link.time, pattern.cycle_time, pattern.outputs[link.slot].quantity,
                    self.jobs[link.job].batches, link.job,
                )
            link = link.next
        link = self.users(product).next
        while link.job >= 0:
            pattern = self.pattern(link.job)
            append_run(
                &ledger.used, link.time, pattern.cycle_time, pattern.inputs[link.slot].quantity,
                self.jobs[link.job].batches, link.job,
            )
            link = link.next
        if ledger.product.perishable and not ledger.product.purchased:
            expire(ledger)
        return ledger

    cdef const double* net_of(self, const Ledger* ledger) noexcept nogil:
        net_stock(ledger, self.work.net)
        return self.work.net

    cdef Score product_score(self, int product) noexcept nogil:
        if self.stale[product]:
            self.scores[product] = assess(self.ledger(product, -1), &self.work)
            self.stale[product] = False
        return self.scores[product]

    cdef Score total(self) noexcept nogil:
        cdef Score part, total = Score(self.plant.fixed_cost, 0, 0, 0, 0)
        cdef int index
        for index in range(self.size):
            total.cost += self.job_costs[index]
        for index in range(self.plant.product_count):
            part = self.product_score(index)
            total.cost += part.cost
            total.lateness += part.lateness
            total.shortage += part.shortage
            total.excess += part.excess
        self.score_changeovers(&total)
        return total

    cdef int score_changeovers(self, Score* score) noexcept nogil:
        cdef const Changeover* changeover
        cdef const Link* link
        cdef int unit, squeezed = -1
        for unit in range(self.plant.unit_count if self.plant.has_changeovers else 0):
            link = self.unit_lane(unit).next
            while link.job >= 0 and link.next.job >= 0:
                changeover = changeover_of(self.plant.units, self.use_of(link), self.use_of(link.next))
                score.cost += with_interest(&self.plant.horizon, changeover.cost, link.next.time)
                if self.idle_between(link, link.next) < -TOLERANCE / 2:
                    score.excess -= self.idle_between(link, link.next)
                    squeezed = link.next.job if squeezed < 0 else squeezed
                link = link.next
        return squeezed

    cdef int sort_jobs(self) noexcept nogil:
        cdef int job, place, gap, count = 0
        cdef int index
        for job in range(self.size):
            if self.jobs[job].batches:
                self.order[count] = job
                count += 1
        gap = count
        while gap > 1:  # Shell sort: qsort cannot pass the jobs to its comparison
            gap = max(1, gap * 5 // 11)
            for index in range(gap, count):
                job, place = self.order[index], index
                while place >= gap and self.jobs[self.order[place - gap]].start > self.jobs[job].start:
                    self.order[place] = self.order[place - gap]
                    place -= gap
                self.order[place] = job
        return count
