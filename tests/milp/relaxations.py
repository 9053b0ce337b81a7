"""What a relaxation of the bound charges for a given plan."""

import numpy as np

from apiplan._check.timing import Timetable
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.model import Detail, Relaxation
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.bound.proof import prove
from apiplan._solve.milp.bound.windows import Windows

DETAILS = [
    Detail(joined=3),
    Detail(parts=2, sized=True, blocks_per_lot=3),
    Detail(sized=True, timed=True),
    Detail(parts=3, timed=True),
]


def hold_to_plan(relaxation, tables, plan):
    """Leaves the relaxation only the plan's batches, campaigns and, within the tolerance, times."""
    program, times, instance = relaxation.program, relaxation.grid.times, tables.instance
    timetable = Timetable(instance, plan)
    starts = np.split(timetable.batch_start, np.cumsum(timetable.count))
    for index, done in relaxation.progress.done.items():
        process = instance.processes[index]
        pace = min(process.batch_time, process.cycle_time or process.batch_time)
        own = [(c, starts[number]) for number, c in enumerate(plan.campaigns) if c.process == process.id]
        progress = np.zeros(len(times))
        for campaign, begun in own:
            clock = tables.clocks.of_units(tables.unit_index[unit] for unit in (*process.units, *campaign.chosen_units))
            worked = np.array([clock.work_at(time) for time in times])
            progress += sum(np.clip((worked - clock.work_at(start)) / pace, 0, 1) for start in begun)
        for variable, batches in zip(done, np.diff(progress), strict=True):
            if variable.terms or batches > 1e-5:
                program.require(variable <= batches + 1e-5)
        earliness = sum(float((tables.end - begun).sum()) for _, begun in own) / tables.length
        program.require(relaxation.progress.batches[index].equals(sum(campaign.batches for campaign, _ in own)))
        program.require(relaxation.progress.earliness[index].equals(earliness))
        program.require(relaxation.campaigns[index].count.equals(len(own)))


def relaxed_cost(solver, instance, plan, detail):
    plant = Plant(instance)
    network = Network(plant)
    relaxation = Relaxation(network, Windows(network), network.whole(), detail)
    hold_to_plan(relaxation, plant.tables, plan)
    bound = prove(solver, relaxation.program, nodes=1 if detail.parts == 1 else None).bound
    return plant.fixed_cost + bound
