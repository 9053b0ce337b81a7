"""The fewest units that keep apart the same processes as the real ones do: the dissertation's section 6.4.1.

The processes of a virtual unit all conflict with each other, and each conflict needs a virtual unit. So this is a
smallest set of cliques that covers the edges of the graph of conflicts, and maximal cliques are enough.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice

from apiplan._model import Instance
from apiplan._solve.milp.program import Program, StoppedError, total
from apiplan._solve.milp.solver import Solver, Status


def virtual_units(instance: Instance, solver: Solver, most_cliques: int = 20_000) -> tuple[tuple[str, ...], ...] | None:
    """The ids of each virtual unit's processes. None if the fewest could not be found.

    A shutdown stops a virtual unit if it stops all of its processes. Each process with units gets a virtual one.
    There are none where processes choose from pools, since it then depends on the plan which of them conflict.
    """
    if any(process.unit_pools for process in instance.processes):
        return ()
    try:
        graph = _Conflicts(instance, solver.stopped)
        cliques = list(islice(graph.maximal_cliques(), most_cliques + 1))
        chosen = _smallest_cover(graph, cliques, solver) if len(cliques) <= most_cliques else None
        return None if chosen is None else tuple(sorted(graph.processes(clique) for clique in graph.thinned(chosen)))
    except StoppedError:
        return None


class _Conflicts:
    """A node is a set of units that processes use or, after those, that shutdowns close. Node sets are bit masks."""

    def __init__(self, instance: Instance, stopped: Callable[[], bool]) -> None:
        self._instance, self._stopped = instance, stopped
        used = list(dict.fromkeys(frozenset(process.units) for process in instance.processes if process.units))
        closed = list(dict.fromkeys(frozenset(shutdown.units) for shutdown in instance.shutdowns if shutdown.units))
        self._node_of = {units: node for node, units in enumerate(used)}
        self._of_processes = (1 << len(used)) - 1
        self._all = (1 << len(used) + len(closed)) - 1
        on_unit: dict[str, int] = defaultdict(int)
        for node, units in enumerate(used + closed):
            self._check()
            for unit in units:
                on_unit[unit] |= 1 << node
        self._neighbours = []
        for node, units in enumerate(used + closed):
            self._check()
            mask = 0 if node < len(used) else self._all & ~self._of_processes  # shutdowns may share any virtual unit
            for unit in units:
                mask |= on_unit[unit]
            self._neighbours.append(mask & ~(1 << node))

    def maximal_cliques(self) -> Iterator[int]:
        """Bron and Kerbosch's search, with a pivot."""
        stack = [(0, self._all, 0)]
        while stack:
            self._check()
            clique, candidates, excluded = stack.pop()
            if candidates:
                pivot = max(_nodes(candidates | excluded), key=lambda n: (self._neighbours[n] & candidates).bit_count())
                for node in _nodes(candidates & ~self._neighbours[pivot]):
                    stack.append(
                        (clique | 1 << node, candidates & self._neighbours[node], excluded & self._neighbours[node])
                    )
                    candidates, excluded = candidates & ~(1 << node), excluded | 1 << node
            elif not excluded and clique & self._of_processes:
                yield clique

    def conflicts(self, clique: int) -> Iterator[tuple[int, int]]:
        """The pairs of a clique that must be covered. A process is paired with itself too."""
        for node in _nodes(clique & self._of_processes):
            self._check()
            for other in _nodes(clique >> node << node):
                yield node, other

    def thinned(self, cliques: list[int]) -> list[int]:
        """Takes each process off the virtual units on which it keeps nothing apart that the others do not."""
        cliques = list(cliques)
        for index in range(len(cliques)):
            for node in _nodes(cliques[index] & self._of_processes):
                self._check()
                elsewhere = 0
                for other, clique in enumerate(cliques):
                    elsewhere |= clique if other != index and clique >> node & 1 else 0
                if not cliques[index] & ~elsewhere:
                    cliques[index] &= ~(1 << node)
        return cliques

    def processes(self, clique: int) -> tuple[str, ...]:
        self._check()
        rows = self._instance.processes
        return tuple(row.id for row in rows if row.units and clique >> self._node_of[frozenset(row.units)] & 1)

    def _check(self) -> None:
        if self._stopped():
            raise StoppedError


def _smallest_cover(graph: _Conflicts, cliques: list[int], solver: Solver) -> list[int] | None:
    program = Program(solver.stopped)
    covering = defaultdict(list)
    for index, clique in enumerate(cliques):
        for conflict in graph.conflicts(clique):
            covering[conflict].append(index)
    rows = dict.fromkeys(map(tuple, covering.values()))
    # A clique that alone covers a conflict is fixed. If all are, no solver has to start.
    chosen = [program.variable((index,) in rows, 1, integer=True) for index in range(len(cliques))]
    for indices in rows:
        program.require(total(chosen[index] for index in indices) >= 1)
    program.charge(total(chosen))
    solution = solver.solve(program)
    if solution.status is not Status.OPTIMAL:
        return None
    return [clique for clique, variable in zip(cliques, chosen, strict=True) if solution[variable] > 0.5]


def _nodes(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
