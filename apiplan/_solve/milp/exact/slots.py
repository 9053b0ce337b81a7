"""The campaigns that a plan may have: whether each runs, its size, its start and the windows that it must fit."""

from collections.abc import Sequence
from itertools import pairwise

from apiplan._model.process import duration
from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.exact.reach import Window, batches_in, windows_from
from apiplan._solve.milp.program import Linear, Program, total


class Slot:
    """One possible campaign. An unused slot has no length and lies at the horizon's end."""

    def __init__(self, program: Program, network: Network, index: int, rank: int, windows: Sequence[Window]) -> None:
        self._program, self._horizon = program, network.tables.end
        self.index, self.rank = index, rank
        self.process = process = network.processes[index]
        self.name = f"{network.process_labels[index]}.{rank + 1}"
        self.earliest = windows[0][0]
        reach = network.reaches[index]
        fitting = max(batches_in(process, window) for window in windows)
        self.largest = min(reach.largest, fitting, reach.batches - rank * process.min_batches)

        self.active = program.binary(f"run.{self.name}")
        self.start = program.variable(self.earliest, self._horizon, name=f"start.{self.name}")
        self.batches = program.variable(0, self.largest, integer=True, name=f"batches.{self.name}")
        #: For each batch in turn, whether the campaign has it.
        self.has = [self.active] * process.min_batches + [
            program.binary(f"has.{self.name}.{size}") for size in range(process.min_batches + 1, self.largest + 1)
        ]
        #: The sum, over the batches, of the time from their start to the horizon's end.
        self.time_left = program.variable(name=f"left.{self.name}")
        self.length = duration(process, 0) * self.active + process.batch_time * self.batches
        self.end = self.start + self.length
        self._capped = [Linear({})]

        self._count_batches()
        self._split_start_by_size(windows[-1][1])
        self._avoid_shutdowns(windows)

    def batches_up_to(self, most: int) -> Linear:
        """The number of batches, but no more than `most`."""
        if most >= self.largest:
            return self.batches
        for count in range(len(self._capped), most + 1):
            capped = self._program.variable(0, count, name=f"capped.{self.name}.{count}")
            self._program.require(capped.equals(self._capped[-1] + self.has[count - 1]))
            self._capped.append(capped)
        return self._capped[most]

    def waiting(self) -> Linear:
        """The sum, over the batches, of the time since the first of them."""
        return total(self.process.batch_time * before * has for before, has in enumerate(self.has))

    def _count_batches(self) -> None:
        self._program.require(self.batches.equals(total(self.has)))
        for batch, following in pairwise(self.has[self.process.min_batches - 1 :]):
            self._program.require(following <= batch)

    def _split_start_by_size(self, closes: float) -> None:
        """Interest and holding cost multiply size and start. A copy of the start for each size makes that linear."""
        program, process, leads = self._program, self.process, {}
        for size in range(process.min_batches, self.largest + 1):
            chosen = self.has[size - 1] - (self.has[size] if size < self.largest else 0.0)
            lead = leads[size] = program.variable(name=f"lead.{self.name}.{size}")
            program.require(lead <= (self._horizon - self.earliest) * chosen)
            program.require(lead >= (self._horizon - closes + duration(process, size)) * chosen)
        program.require((self.start + total(leads.values())).equals(self._horizon))
        at_start = total(size * lead for size, lead in leads.items())
        program.require(self.time_left.equals(at_start - process.setup_time * self.batches - self.waiting()))

    def _avoid_shutdowns(self, windows: Sequence[Window]) -> None:
        if len(windows) == 1:
            return
        program, unused = self._program, self._horizon * (1 - self.active)
        inside = {window: program.binary(f"window.{self.name}.{n}") for n, window in enumerate(windows, start=1)}
        program.require(total(inside.values()).equals(self.active))
        program.require(self.start >= unused + total(opens * chosen for (opens, _), chosen in inside.items()))
        program.require(self.end <= unused + total(closes * chosen for (_, closes), chosen in inside.items()))


def add_slots(program: Program, network: Network, index: int, limit: int) -> list[Slot]:
    """The slots of one process. They run in their order, and the unused ones come last."""
    process, reach = network.processes[index], network.reaches[index]
    slots: list[Slot] = []
    windows = reach.windows
    while windows and len(slots) < min(limit, reach.campaigns):
        slots.append(Slot(program, network, index, len(slots), windows))
        windows = windows_from(process, windows, windows[0][0] + duration(process, process.min_batches))
    for slot, following in pairwise(slots):
        program.require(following.active <= slot.active)
        program.require(following.start >= slot.end)
    return slots
