cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._plant.records cimport Job, Pattern, Run, Use
from apiplan._rules.accounts cimport Score, Workspace
from apiplan._rules.changeover cimport changeover_of
from apiplan._rules.ledger cimport Ledger
from apiplan._solve.budget cimport Budget
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.rng cimport Random


# One line of the journal: what a job was before it changed or, where `job` is -1, what a product scored.
cdef struct Change:
    int job
    int product
    Job before
    Score score


@cython.final
cdef class Schedule:
    # A plan that one thread works on. Changes are journalled, so that a trial can be undone, and only the
    # products that a change touches are scored again. Orders follow from the jobs.
    cdef readonly Plant plant
    cdef readonly Budget budget
    cdef Random random
    cdef Job* jobs
    cdef int size                # every job's index is below this
    cdef Change* journal
    cdef int mark                # the length of the journal; `undo` goes back to an earlier value
    cdef int* order              # filled by `sort_jobs`
    cdef Workspace work          # scratch; `net_of` fills its `net`
    cdef long long* versions     # for each product: rises whenever its ledger changes

    cdef Memory memory
    cdef Link* heads
    cdef Link* links
    cdef int stride
    cdef int first_free
    cdef int journal_room
    cdef int campaigns_left
    cdef int batches_left
    cdef double* job_costs
    cdef Score* scores
    cdef bint* stale
    cdef Ledger open_ledger

    # These three return false, or -1, and change nothing if the plan or the journal would outgrow its room.
    # They check no rule.
    cdef int add(self, int recipe, double start, int batches) noexcept nogil
    cdef bint change(self, int job, double start, int batches) noexcept nogil
    cdef bint remove(self, int job) noexcept nogil
    cdef void undo(self, int mark) noexcept nogil

    # The ledger of a product, without the output of the job `without`. It is valid until the next call.
    cdef const Ledger* ledger(self, int product, int without) noexcept nogil
    cdef const double* net_of(self, const Ledger* ledger) noexcept nogil
    cdef Score product_score(self, int product) noexcept nogil
    cdef Score total(self) noexcept nogil

    # The first job that follows another too closely for their changeover, or -1. Adds their costs and lack of time.
    cdef int score_changeovers(self, Score* score) noexcept nogil

    # Lists the jobs in `order` by their start, and returns how many there are.
    cdef int sort_jobs(self) noexcept nogil

    cdef bint _record(self, int job, Job value) noexcept nogil
    cdef void _write(self, int job, Job value) noexcept nogil

    cdef inline void commit(self) noexcept nogil:
        self.mark = 0

    cdef inline const Pattern* pattern(self, int job) noexcept nogil:
        return &self.plant.recipes[self.jobs[job].recipe].pattern

    cdef inline Link* unit_lane(self, int unit) noexcept nogil:
        return &self.heads[2 * self.plant.product_count + unit]

    cdef inline Link* users(self, int product) noexcept nogil:
        return &self.heads[2 * product]

    cdef inline Link* makers(self, int product) noexcept nogil:
        return &self.heads[2 * product + 1]

    cdef inline Link* links_of(self, int job) noexcept nogil:
        """One for each use, then for each input, then for each output."""
        return &self.links[<size_t> job * self.stride]

    cdef inline double released_at(self, const Link* link) noexcept nogil:
        """When the job of a link in a unit's lane leaves the unit."""
        cdef const Pattern* pattern = self.pattern(link.job)
        cdef const Job* job = &self.jobs[link.job]
        return job.start + pattern.uses[link.slot].closes + job.batches * pattern.cycle_time

    cdef inline const Use* use_of(self, const Link* link) noexcept nogil:
        return &self.pattern(link.job).uses[link.slot]

    cdef inline double gap(self, const Use* before, const Use* after) noexcept nogil:
        return changeover_of(self.plant.units, before, after).time

    cdef inline double idle_between(self, const Link* before, const Link* after) noexcept nogil:
        """The time that is left if the one job follows the other. Negative if they are in each other's way."""
        return after.time - self.released_at(before) - self.gap(self.use_of(before), self.use_of(after))

    cdef inline Run output_run(self, int job, int output) noexcept nogil:
        cdef const Pattern* pattern = self.pattern(job)
        return Run(
            first=self.jobs[job].start + pattern.outputs[output].offset,
            step=pattern.cycle_time,
            quantity=pattern.outputs[output].quantity,
            count=self.jobs[job].batches,
            owner=job,
            through=0,
            reach=0,
        )
