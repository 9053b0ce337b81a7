# The packer's plan is a list of tasks. Each starts as soon as the tasks before it have left its units, whether or not
# its inputs are there. So no unit stands idle, and what goes wrong shows as material that comes too late.

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memmove

from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport Flow, Pattern, Product, Recipe, Use
from apiplan._solve.rng cimport Random


# A job or a stop.
cdef struct Task:
    const Pattern* pattern  # NULL for a stop
    int index               # of the recipe or the stop
    int batches
    double release          # it starts no earlier
    double start
    uint64_t units          # a bit for each, modulo 64: tasks without a common bit share no unit


cdef struct Layout:
    Task* tasks             # the last is the end of the horizon
    int count
    double* stock_faults    # by product, with their weights
    double fault            # their sum, and that of the overruns


# A fault weighs more the longer it has lasted.
cdef struct Weight:
    double factor
    bint is_broken


# A shutdown keeps its time. Jobs before it in the list that run into it are at fault, and delay nothing after it.
cdef struct Stop:
    double start
    double end
    int* units
    int unit_count
    Weight* weights         # one for each of its units


cdef struct Movement:
    double time
    double quantity


# Demand and write-offs, summed from time 0.
cdef struct Claim:
    double time
    double owed             # must have come before a later batch may draw
    double required         # must have come by this time


# The run of one task in the stock of one product.
cdef struct Visit:
    const Task* task
    const Flow* flow
    bint is_output
    Visit* next


cdef struct Store:
    const Movement* receipts
    const Claim* claims
    double per_lot          # 1 / what a usual job makes or takes
    double slack            # the quantity that counts as nothing
    double room             # the storage limit; infinite where there is none, or orders decide
    double qc_time
    Weight* weights         # one for each slice of the horizon
    bint is_stale
    Visit* visits


# A unit while the tasks are timed.
cdef struct Seat:
    double free
    double left             # when the last job ended, which is when a changeover may begin
    const Use* last


cdef struct Shop:
    const Recipe* recipes
    const Product* products
    const Unit* units
    Store* stores
    Stop* stops
    int recipe_count
    int product_count
    int unit_count
    double end
    double duration         # of a usual job
    double slices_per_time
    int most_tasks
    int most_movements
    Random random
    bint is_noting          # whether scoring marks the weights of what is broken
    long long effort        # the tasks and movements that scoring has passed

    Seat* seats             # this and the rest are scratch
    Visit* visits
    Movement* made
    Movement* drawn


cdef inline Task new_job(const Shop* shop, int recipe, int batches, double start) noexcept nogil:
    cdef Task task = Task(&shop.recipes[recipe].pattern, recipe, batches, 0, start, 0)
    cdef int index
    for index in range(task.pattern.use_count):
        task.units |= unit_bit(task.pattern.uses[index].unit)
    return task


cdef inline uint64_t unit_bit(int unit) noexcept nogil:
    return <uint64_t> 1 << (unit & 63)


cdef inline double weigh(const Shop* shop, Weight* weight, double fault) noexcept nogil:
    if shop.is_noting:
        weight.is_broken = True
    return weight.factor * fault


cdef inline void touch(Shop* shop, const Task* job) noexcept nogil:
    """Its products have to be scored again. The outputs of a pattern lie right after its inputs."""
    cdef int index
    for index in range(job.pattern.input_count + job.pattern.output_count):
        shop.stores[job.pattern.inputs[index].product].is_stale = True


cdef inline void set_stale(Shop* shop, bint is_stale) noexcept nogil:
    cdef int product
    for product in range(shop.product_count):
        shop.stores[product].is_stale = is_stale


cdef inline void copy_layout(const Shop* shop, Layout* target, const Layout* source) noexcept nogil:
    memcpy(target.tasks, source.tasks, source.count * sizeof(Task))
    memcpy(target.stock_faults, source.stock_faults, shop.product_count * sizeof(double))
    target.count, target.fault = source.count, source.fault


cdef inline bint insert(Shop* shop, Layout* layout, int place, Task job) noexcept nogil:
    """False if there is no room."""
    if layout.count == shop.most_tasks:
        return False
    memmove(&layout.tasks[place + 1], &layout.tasks[place], (layout.count - place) * sizeof(Task))
    layout.tasks[place] = job
    layout.count += 1
    touch(shop, &job)
    return True


cdef inline Task take_out(Shop* shop, Layout* layout, int place) noexcept nogil:
    cdef Task job = layout.tasks[place]
    layout.count -= 1
    memmove(&layout.tasks[place], &layout.tasks[place + 1], (layout.count - place) * sizeof(Task))
    touch(shop, &job)
    return job
