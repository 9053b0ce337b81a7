"""Start times: makers early enough for their users, and everything else as cheap as its neighbours allow."""

from apiplan._plant.costs cimport cost_of_time
from apiplan._plant.records cimport TOLERANCE, Job, Pattern, Product, Recipe, Run
from apiplan._plant.runs cimport count_by
from apiplan._rules.ledger cimport Ledger, Shortage, first_short_draw, latest_supply, spread_run
from apiplan._rules.shutdowns cimport clear_of_shutdowns, last_start
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.timeline cimport latest_seam, put

# Pulling gives up after this many steps: recipes that feed each other would otherwise walk back to time 0.
cdef int MAX_PULLS = 60


cdef bint pull_maker(Schedule schedule, int product, double time) noexcept nogil:
    cdef const Link* link = schedule.makers(product).next
    cdef Run run
    while link.job >= 0:
        run = schedule.output_run(link.job, link.slot)
        if count_by(&run, time) < run.count:
            break
        link = link.next
    else:
        return False
    cdef int job = link.job
    cdef double earlier = run.first - latest_supply(schedule.ledger(product, job), &run, NULL, NULL)
    cdef double start = latest_seam(schedule, schedule.pattern(job), run.count, schedule.jobs[job].start - earlier, job)
    if schedule.jobs[job].start - start > schedule.plant.products[product].shelf_life / 2:
        return False
    return earlier > 0 and start >= 0 and put(schedule, job, start, run.count, False)


cdef bint restore_supply(Schedule schedule, int mark) noexcept nogil:
    cdef const Pattern* pattern
    cdef Shortage shortage
    cdef int index, product, pulls = 0
    while mark < schedule.mark:
        if schedule.journal[mark].job >= 0:
            pattern = schedule.pattern(schedule.journal[mark].job)
            for index in range(pattern.input_count + pattern.output_count):
                product = pattern.inputs[index].product
                while not schedule.plant.products[product].purchased and schedule.users(product).next.job >= 0:
                    if not schedule.product_score(product).shortage:
                        break
                    shortage = first_short_draw(schedule.ledger(product, -1))
                    pulls += 1
                    if pulls > MAX_PULLS or not pull_maker(schedule, product, shortage.time):
                        return False
        mark += 1
    return True


cdef double _gain_from_delay(Schedule schedule, int job) noexcept nogil:
    """What the job saves for each unit of time that it starts later."""
    cdef const Recipe* recipe = &schedule.plant.recipes[schedule.jobs[job].recipe]
    cdef const Product* product
    cdef int index, batches = schedule.jobs[job].batches
    cdef double gain = 0
    for index in range(recipe.stage_count):
        gain += cost_of_time(&schedule.plant.horizon, &schedule.plant.processes[recipe.stages[index].process], batches)
    for index in range(recipe.pattern.input_count):
        product = &schedule.plant.products[recipe.pattern.inputs[index].product]
        if product.purchased:
            gain += batches * recipe.pattern.inputs[index].quantity * product.carry
    return gain


cdef double _room(Schedule schedule, int job, bint later) noexcept nogil:
    """How far the job can move before it meets a neighbour or an end of the horizon."""
    cdef const Pattern* pattern = schedule.pattern(job)
    cdef const Link* link
    cdef double room = schedule.jobs[job].start
    cdef int index
    if later:
        room = last_start(schedule.plant, pattern, schedule.jobs[job].batches) - room
    for index in range(pattern.use_count):
        link = &schedule.links_of(job)[index]
        if later and link.next.job >= 0:
            room = min(room, schedule.idle_between(link, link.next))
        elif not later and link.previous.job >= 0:
            room = min(room, schedule.idle_between(link.previous, link))
    return room


cdef double _slack_of_output(Schedule schedule, int job, int output) noexcept nogil:
    """How much later the output may come."""
    cdef const Ledger* ledger = schedule.ledger(schedule.pattern(job).outputs[output].product, job)
    cdef Run run = schedule.output_run(job, output)
    if not ledger.product.watched:
        return latest_supply(ledger, &run, NULL, NULL) - run.first
    cdef const double* net = schedule.net_of(ledger)
    cdef double* floor = schedule.work.need
    cdef double made = 0
    cdef int period
    for period in range(ledger.horizon.periods + 2):
        floor[period] = 0
    spread_run(ledger.horizon, &run, 1, floor)
    for period in range(ledger.horizon.periods + 1):
        made += floor[period]
        floor[period] = min(net[period] + made, ledger.product.keep[period])
    return latest_supply(ledger, &run, net, floor) - run.first


cdef void settle(Schedule schedule, int job) noexcept nogil:
    cdef const Pattern* pattern = schedule.pattern(job)
    cdef Job old = schedule.jobs[job]
    cdef bint harmed, later = _gain_from_delay(schedule, job) >= 0
    cdef double start, room = _room(schedule, job, later)
    cdef int index, product, mark = schedule.mark
    for index in range(pattern.output_count if later else 0):
        if room > TOLERANCE:
            room = min(room, _slack_of_output(schedule, job, index))
    if room <= TOLERANCE:
        return
    start = old.start + (room if later else -room)
    start = clear_of_shutdowns(schedule.plant.units, pattern, old.batches, start, not later)
    if (start - old.start if later else old.start - start) <= TOLERANCE or not schedule.change(job, start, old.batches):
        return
    for index in range(pattern.input_count + pattern.output_count):
        product = pattern.inputs[index].product
        if schedule.plant.products[product].limited:
            harmed = schedule.product_score(product).shortage or schedule.product_score(product).excess
        else:  # demand or a write-off can take the material from a later draw
            harmed = index < pattern.input_count and (not later or schedule.plant.products[product].irregular)
            harmed = harmed and schedule.product_score(product).shortage
        if harmed:
            schedule.undo(mark)
            return


cdef void _settle_neighbours(Schedule schedule, const Job* place) noexcept nogil:
    """Settles the jobs on both sides of a place where a job is or was."""
    cdef const Pattern* pattern = &schedule.plant.recipes[place.recipe].pattern
    cdef const Link* link
    cdef int index
    for index in range(pattern.use_count):
        link = schedule.unit_lane(pattern.uses[index].unit).next
        while link.job >= 0 and link.time < place.start + pattern.uses[index].opens:
            link = link.next
        if link.job >= 0:
            settle(schedule, link.job)
        if link.previous.job >= 0:
            settle(schedule, link.previous.job)
        if link.job >= 0 and link.next.job >= 0:
            settle(schedule, link.next.job)


cdef void settle_around(Schedule schedule) noexcept nogil:
    cdef const Pattern* pattern
    cdef const Link* link
    cdef int job, index, line = 0, last = min(2000, 20 * schedule.mark + 200)
    cdef Job before
    while line < min(schedule.mark, last):
        job, before = schedule.journal[line].job, schedule.journal[line].before
        line += 1
        if job < 0:
            continue
        if schedule.jobs[job].batches:
            settle(schedule, job)
        if before.batches:
            _settle_neighbours(schedule, &before)
            pattern = &schedule.plant.recipes[before.recipe].pattern
            for index in range(pattern.input_count):
                link = schedule.makers(pattern.inputs[index].product).previous
                while link.job >= 0:
                    job, link = link.job, link.previous
                    settle(schedule, job)
