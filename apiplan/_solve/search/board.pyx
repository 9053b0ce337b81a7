"""Binds a plant to the state of one thread, and loads and saves its plan."""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs

from apiplan._plant.records cimport TOLERANCE, Run, Runs
from apiplan._plant.runs cimport append_run
from apiplan._rules.accounts cimport open_workspace
from apiplan._rules.booking cimport Booking
from apiplan._rules.lanes cimport FIRM, Entry, Home, Job, Mode, Step
from apiplan._rules.ledger cimport first_short_draw
from apiplan._rules.resources cimport ALL, FIRST, Ring, room_in_resources
from apiplan._rules.sales cimport new_selling
from apiplan._rules.shutdowns cimport between_shutdowns
from apiplan._rules.stability cimport LOST_PIN, fewest_batches, most_batches
from apiplan._rules.units cimport earliest_after, earliest_on_units
from apiplan._solve.rng cimport chance
from apiplan._solve.search.edits cimport begin_move, keep_move, new_job, put, set_choice
from apiplan._solve.search.holding cimport find_room, hold_from
from apiplan._solve.search.placing cimport complete_move, find_losses, size_and_place
from apiplan._solve.search.scoring cimport gather, score_all
from apiplan._solve.search.sizing cimport add_for_lack, resize
from apiplan._solve.search.state cimport Item, free_state, give_back, queue_forward
from apiplan._solve.search.timing cimport find_blocker, pass_backward

import numpy as np


FIRM_MODE = <int> FIRM


cdef inline void _empty(Entry* head) noexcept nogil:
    head.previous = head.next = head


cdef bint _has_room(State* state, Job* job) noexcept nogil:
    """On its units and in its resources."""
    cdef Job* blocker
    cdef double start = earliest_on_units(state.units, job, max(job.now.start, 0.0), &blocker)
    cdef double latest = job.now.start + TOLERANCE
    start = between_shutdowns(state.units, job, start, True)
    return room_in_resources(&state.resources, job, start, True, FIRST, latest, &blocker) <= latest


cdef bint _all_have_room(State* state) noexcept nogil:
    cdef Job* job
    for job in state.touched[:state.touched_count]:
        if job.now.batches and not _has_room(state, job):
            return False
    return True


cdef double _start_in_turn(State* state, Job* job) noexcept nogil:
    """After all jobs that are on its units."""
    cdef double start = max(job.now.start, 0.0)
    cdef Job* blocker
    cdef Entry* entry
    for entry in job.units[:job.unit_count]:
        start = max(start, earliest_after(state.units, state.lanes[entry.use.unit].previous, entry))
    return find_room(state, job, between_shutdowns(state.units, job, start, True), True, ALL, &blocker)


cdef bint _is_fit_to_run(State* state) noexcept nogil:
    """Whether no job has to move. Pins and stocks are scored, but the units' rules are never broken in a plan."""
    cdef Stock* stock
    if not _all_have_room(state):
        return False
    score_all(state, True)
    for stock in state.stocks[:state.stock_count]:
        if stock.balance.damage:
            return False
    return True


cdef void _supply_lack(State* state, Stock* stock) noexcept nogil:
    """What the batches lack in all is made before the first that lacks any. Else each would wait for a later maker."""
    if not stock.balance.damage or not stock.product.source_count:
        return
    gather(state, stock)
    cdef double time = first_short_draw(&state.ledger).time
    if time < INFINITY:
        state.time_of_need = time
        add_for_lack(state, stock, time)


cdef void _wake_only_disturbed(State* state, const Saved* jobs) noexcept nogil:
    """The search leaves some jobs later than they need be, where that pays. Timed again, they would lose that."""
    cdef Job* job
    cdef int index
    state.forward.size = 0
    for index in range(state.touched_count):
        job = state.touched[index]
        job.in_forward, job.wakes_later, job.crowded = 0, jobs[index].moved, state.move
        if jobs[index].moved or fabs(job.now.latest - jobs[index].latest) > TOLERANCE or not _has_room(state, job):
            queue_forward(state, job)


@cython.final
@cython.no_gc
cdef class Board:
    def __init__(self, profile, seed):
        cdef Plant plant = profile.plant
        cdef State* state = &self.state
        cdef Memory memory = Memory()
        cdef int unit
        self.plant, self.memory = plant, memory
        state.horizon = state.ledger.horizon = &plant.horizon
        state.processes, state.recipes, state.units = plant.processes, plant.recipes, plant.units
        state.free_jobs = <Job**> memory.take(plant.recipe_count, sizeof(Job*))
        state.recipe_count, state.unit_count = plant.recipe_count, plant.unit_count
        state.has_changeovers, state.fixed_cost = plant.has_changeovers, plant.fixed_cost
        state.earliest, state.duration = <double*> memory.hold(profile.earliest), profile.duration
        state.lanes = <Entry*> memory.take(plant.unit_count, sizeof(Entry))
        state.random.state, state.overrun_weight, state.time_price, state.reach = seed, 1, 1, INT_MAX
        state.most_lifted = 200 + 2 * plant.recipe_count
        state.shares = <double*> memory.hold(profile.shares)
        open_workspace(&state.work, plant, memory)
        self._bind_stocks(profile)
        self._bind_resources(profile)
        state.has_pools = any([recipe.pattern.pools for recipe in plant.recipe_list])
        state.dearest_changeover, state.is_local = profile.dearest_changeover, profile.is_local
        for unit in range(plant.unit_count):
            state.lanes[unit].use = &plant.units[unit].last_use
        if (homes := profile.homes) is not None:
            state.homes, state.home_count = <Home*> memory.hold(homes.records.copy()), len(homes.records)
            state.first_home, state.change_prices = <int*> memory.hold(homes.first), <double*> memory.hold(homes.prices)
            state.fixed_cost += homes.prices[homes.records["recipe"]].sum()
            state.lost_pins = LOST_PIN * homes.pin_count
        self.leave_out(NULL)
        self.load(NULL, 0, EXACTLY)

    def __dealloc__(self):
        free_state(&self.state)

    cdef _bind_stocks(self, profile):
        cdef State* state = &self.state
        cdef Memory memory = self.memory
        cdef int index, count = self.plant.product_count, places = state.horizon.periods + 2
        cdef double* wanted = <double*> memory.hold(profile.wanted)
        cdef double* wanted_peak = <double*> memory.hold(profile.wanted_peak)
        cdef Stock* stock
        state.stocks, state.stock_count = <Stock*> memory.take(count, sizeof(Stock)), count
        state.watched = <Stock**> memory.take(count, sizeof(Stock*))
        state.changed = <Stock**> memory.take(count, sizeof(Stock*))
        state.stale.items = <Item*> memory.take(count + 1, sizeof(Item))
        for index in range(count):
            stock = &state.stocks[index]
            stock.product, stock.makers.stock, stock.users.stock = &self.plant.products[index], stock, stock
            stock.steps, stock.step_count = <Step*> memory.hold(profile.steps[index]), len(profile.steps[index])
            stock.settled, stock.outside = profile.steps[index][len(profile.steps[index]) - 1]
            stock.main_source_count = sum([output == 0 for _, output in self.plant.sources[index]])
            stock.wanted, stock.wanted_peak = wanted + index * (places - 1), wanted_peak + index * (places - 1)
            stock.keep, stock.exits = stock.product.keep, stock.product.exits
            if index in profile.sales:
                self._bind_sales(stock, profile.sales[index][0], profile.sales[index][1], self.plant.sales[index].exits)
            stock.per_batch, stock.rank = 1 / profile.batch_sizes[index], profile.ranks[index]
            stock.lot_size = max(profile.lot_sizes[index], profile.batch_sizes[index])
            stock.largest_lot = profile.largest_lots[index]
            stock.recycled, stock.weight = index in profile.recycled, 1
            state.has_limits |= stock.product.limited
            if stock.product.watched and not stock.product.purchased:
                stock.net = <double*> memory.take(2 * places, sizeof(double))
                stock.difference.totals = stock.net + places

    cdef _bind_sales(self, Stock* stock, wanted, keep, exits):
        """All sales are planned for at first."""
        cdef Memory memory = self.memory
        self.state.has_sales = True
        stock.selling = new_selling(self.state.horizon, stock.product, memory)
        stock.bookings = <Booking*> memory.take(stock.product.sale_count, sizeof(Booking))
        stock.planned = <double*> memory.hold(self.plant.sales[stock - self.state.stocks].records["quantity"].copy())
        stock.all_wanted, stock.keep = <double*> memory.hold(wanted), <double*> memory.hold(keep)
        stock.wanted = <double*> memory.hold(wanted.copy())
        stock.wanted_peak = <double*> memory.hold(np.maximum.accumulate(wanted))
        stock.all_exits = <double*> memory.hold(exits[:, 1].copy())
        stock.exits = Runs(<Run*> memory.take(len(exits), sizeof(Run)), 0)
        for time, quantity in exits.tolist():
            append_run(&stock.exits, time, 1, quantity, 1, -1)

    cdef _bind_resources(self, profile):
        cdef State* state = &self.state
        cdef Ring* ring
        cdef int index
        state.resources.count = len(profile.capacities)
        state.resources.end = state.horizon.end
        state.resources.rings = <Ring*> self.memory.take(len(profile.capacities), sizeof(Ring))
        for index, steps in enumerate(profile.capacities):
            ring = &state.resources.rings[index]
            ring.steps, ring.step_count = <Step*> self.memory.hold(steps), len(steps) // 2 - 1
            state.step_count = max(state.step_count, ring.step_count)

    cdef void leave_out(self, const char* absent) noexcept nogil:
        cdef State* state = &self.state
        cdef Stock* stock
        state.watched_count = 0
        for stock in state.stocks[:state.stock_count]:
            stock.absent = absent != NULL and absent[stock - state.stocks]
            if stock.net != NULL and not stock.absent:
                state.watched[state.watched_count] = stock
                state.watched_count += 1

    cdef void _clear(self) noexcept nogil:
        cdef State* state = &self.state
        cdef Job* job
        cdef Entry* head
        cdef Stock* stock
        cdef Home* home
        cdef Ring* ring
        for ring in state.resources.rings[:state.resources.count]:
            ring.head.previous = ring.head.next = &ring.head
            ring.longest = 0
        for job in state.jobs[:state.job_count]:
            job.now.batches = 0
            give_back(state, job)
        state.job_count = state.batch_count = 0
        for head in state.lanes[:state.unit_count]:
            _empty(head)
        for stock in state.stocks[:state.stock_count]:
            _empty(&stock.makers)
            _empty(&stock.users)
        for home in state.homes[:state.home_count]:
            home.job = NULL

    cdef void _add(self, const Saved* saved, bint in_turn) noexcept nogil:
        cdef State* state = &self.state
        cdef Job* job = new_job(state, saved.recipe, saved.main, saved.start)
        if job == NULL:
            return
        if saved.home >= 0 and state.homes[saved.home].job == NULL:
            job.home = &state.homes[saved.home]
            job.home.job = job
        if job.recipe.pattern.has_pools:
            set_choice(state, job, saved.choice)
        job.now.batches = min(max(saved.batches, fewest_batches(job)), most_batches(job))
        job.now.mode, job.now.wish = <Mode> saved.mode, saved.wish
        state.batch_count += job.now.batches
        job.tag = saved.tag or job.tag
        if not saved.lifted:
            job.now.start = _start_in_turn(state, job) if in_turn else saved.start
            put(state, job, job.now.start, False)
            state.lifted_count -= 1
            hold_from(state, job, job.now.start)
        state.log_size = 0  # a load is never taken back

    cdef bint load(self, const Saved* jobs, int count, Loading loading) noexcept nogil:
        """The jobs are in the order of their starts. Returns False if some overlap, since they wait for each other."""
        if not self._load(jobs, count, loading, loading == IN_PLACE):
            self._load(jobs, count, loading, False)
        return loading == EXACTLY or loading == IN_TURN or _all_have_room(&self.state)

    cdef bint _load(self, const Saved* jobs, int count, Loading loading, bint may_add) noexcept nogil:
        """Returns False if the makers that it has added are more than a plan can hold."""
        cdef State* state = &self.state
        cdef const Saved* saved
        cdef Job* job
        cdef Stock* stock
        self._clear()
        begin_move(state)
        state.reach = INT_MAX
        state.lenient = state.thorough = state.forwards = True
        for saved in jobs[:count]:
            self._add(saved, loading == IN_TURN)
        for stock in state.stocks[:state.stock_count if state.has_limits else 0]:
            find_losses(state, stock)
        resize(state)
        if state.has_sales:  # due times follow from the sales that these jobs serve
            score_all(state, True)
        cdef bint must_move = loading == BY_WISH or (loading == IN_PLACE and not _is_fit_to_run(state))
        if must_move and loading == IN_PLACE:
            for stock in state.stocks[:state.stock_count if may_add else 0]:
                _supply_lack(state, stock)
            size_and_place(state)
        state.yielding = loading == BY_WISH
        if state.is_local and loading == EXACTLY:  # the jobs aim at their starts
            state.earlier_aims = state.later_aims = 0
            for job in state.touched[:state.touched_count]:
                job.wakes_earlier = False
        if loading != BY_WISH:
            pass_backward(state, loading == IN_PLACE)
        elif not state.lifted_count and state.touched_count == count:
            pass_backward(state, False)
            _wake_only_disturbed(state, jobs)
        if must_move:
            state.forwards = not state.lifted_count or chance(&state.random, 0.5)
            complete_move(state)
        elif loading == EXACTLY and not state.is_local:
            for job in state.touched[:state.touched_count]:
                find_blocker(state, job)
        keep_move(state)
        if state.failed and may_add:
            return False
        score_all(state, True)
        return True

    cdef void save(self, Saved* jobs) noexcept nogil:
        cdef const Job* job
        cdef int index
        for index in range(self.state.job_count):
            job = self.state.jobs[index]
            jobs[index] = Saved(
                start=job.now.start,
                latest=job.now.latest,
                wish=job.now.wish,
                choice=job.now.choice,
                recipe=job.recipe_index,
                batches=job.now.batches,
                mode=job.now.mode,
                main=<int> (job.main - job.outputs) if job.main != NULL else 0,
                home=<int> (job.home - self.state.homes) if job.home != NULL else -1,
                tag=job.tag,
                lifted=False,
                moved=False,
            )
