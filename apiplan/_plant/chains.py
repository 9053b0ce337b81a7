"""Chains of processes that zero-wait products tie together: those that are possible, and those in a plan."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from apiplan._model import Campaign
from apiplan._model.graph import components
from apiplan._model.limits import TOLERANCE
from apiplan._plant.patterns import Pattern
from apiplan._plant.tables import Tables

#: The partners that are tried for one end of a chain: this many, and some more for each stage of its longest chain.
#: So no length ever stops the trial, but alternatives that multiply do.
STEPS, STEPS_PER_STAGE = 2_000, 4


class Stage(NamedTuple):
    process: int
    offset: float
    #: For each pool of the process: its unit, or None where a job chooses. Empty until the chain is folded.
    chosen: tuple[int | None, ...] = ()


#: The first stage is an end of the chain. The earliest stage has the offset 0.
Stages = tuple[Stage, ...]


class Port(NamedTuple):
    """A zero-wait product that a stage hands over (or awaits), and when it does so with its first batch."""

    product: int
    gives: bool
    time: float


def key_of(stages: Stages) -> frozenset[tuple[int, int]]:
    """The same for two chains that differ only in the order of their stages."""
    return frozenset((stage.process, round(stage.offset / TOLERANCE)) for stage in stages)


class Links:
    """Which process can hand which zero-wait product to which."""

    def __init__(self, tables: Tables, patterns: Sequence[Pattern]) -> None:
        self._process_index, products = tables.process_index, tables.instance.products
        self._tables, self._patterns = tables, patterns
        #: By process.
        self.ports = [
            [
                Port(flow.product, gives, flow.offset)
                for gives, flows in ((False, pattern.inputs), (True, pattern.outputs))
                for flow in flows
                if products[flow.product].zero_wait
            ]
            for pattern in patterns
        ]
        self._owners: dict[tuple[int, bool], dict[int, Port]] = defaultdict(dict)
        for process, ports in enumerate(self.ports):
            for port in ports:
                self._owners[port.product, port.gives][process] = port
        self._drop_dead_ends()

    def _drop_dead_ends(self) -> None:
        """A process that lacks a partner can never run, and so is no partner for others."""
        unserved = [(product, gives) for product, gives in self._owners if (product, not gives) not in self._owners]
        for side in unserved:
            for process in list(self._owners[side]):
                for product, gives, _ in self.ports[process]:
                    if self._owners[product, gives].pop(process, None) and not self._owners[product, gives]:
                        unserved.append((product, not gives))

    def is_end(self, process: int) -> bool:
        return not any(port.gives for port in self.ports[process])

    def partners(self, port: Port) -> Iterator[tuple[int, Port]]:
        return iter(self._owners[port.product, not port.gives].items())

    def linked_to(self, processes: Iterable[int]) -> set[int]:
        """These processes, and all that can share a chain with them."""
        found = list(processes)
        seen: set[int] = set()
        for process in found:
            for product in {port.product for port in self.ports[process]} - seen:
                seen.add(product)
                found += [*self._owners[product, False], *self._owners[product, True]]
        return set(found)

    def chains_in(self, campaigns: Sequence[Campaign]) -> list[tuple[Stages, list[Campaign]]]:
        """Each chain of two or more campaigns in which none lacks a partner. Unknown processes are passed over."""
        process_of = {
            index: process
            for index, campaign in enumerate(campaigns)
            if (process := self._process_index.get(campaign.process)) is not None and self.ports[process]
        }
        links = self._paired(campaigns, process_of)
        chains = []
        for group in components(links, lambda index: [other for other, _ in links[index]]):
            if any(len(links[index]) < len(self.ports[process_of[index]]) for index in group):
                continue
            # The offsets come from the processes, since the plan's own times are only exact within the tolerance.
            ends = [index for index in group if self.is_end(process_of[index])]
            members = [min(ends, key=lambda index: (process_of[index], campaigns[index].start))]
            offsets = {members[0]: 0.0}
            for index in members:
                for other, lead in links[index]:
                    if other not in offsets:
                        offsets[other] = offsets[index] + lead
                        members.append(other)
            stages = _from_zero([Stage(process_of[index], offsets[index]) for index in members])
            chains.append((stages, [campaigns[index] for index in members]))
        return chains

    def _paired(self, campaigns: Sequence[Campaign], process_of: dict[int, int]) -> dict[int, list[tuple[int, float]]]:
        """For each campaign its partners, and by how much each of them starts later."""
        sides: dict[tuple[int, int], tuple[list[_Handover], list[_Handover]]] = defaultdict(lambda: ([], []))
        for index, process in process_of.items():
            start = self._patterns[process].clock_in_chain(self._tables).work_at(campaigns[index].start)
            for port in self.ports[process]:
                handover = _Handover(start + port.time, process, index, port.time)
                sides[port.product, campaigns[index].batches][port.gives].append(handover)
        links = defaultdict(list)
        for users, makers in sides.values():
            users.sort()
            makers.sort()
            while users and makers:
                if abs(users[-1].time - makers[-1].time) > TOLERANCE:
                    (users if users[-1].time > makers[-1].time else makers).pop()
                    continue
                user, maker = users.pop(), makers.pop()
                links[user.campaign].append((maker.campaign, user.offset - maker.offset))
                links[maker.campaign].append((user.campaign, maker.offset - user.offset))
        return links


class _Handover(NamedTuple):
    time: float
    process: int
    campaign: int
    #: From the start of the campaign.
    offset: float


class Combinations:
    """The ways to give one end of a chain, and then each of its partners in turn, a partner for every port."""

    def __init__(self, links: Links, end: int) -> None:
        self._links, self._end = links, end
        #: The stages of the longest chain that has been tried.
        self.longest = 1
        #: False once a way may have been missed: the steps ran out, or a chain would hold one process twice.
        self.is_complete = True

    def __iter__(self) -> Iterator[Stages]:
        """Depth first, with a stack of its own, since a chain can be deeper than Python's."""
        chain, steps = _Chain(self._links, self._end), 0
        if not chain.ports:
            yield tuple(chain.stages)
            return
        choices = [(0, self._links.partners(chain.ports[0]))]
        while choices:
            place, partners = choices[-1]
            chain.cut_to(len(choices))
            if (found := next(partners, None)) is None:
                choices.pop()
                continue
            steps += 1
            if steps > STEPS + STEPS_PER_STAGE * self.longest:
                self.is_complete = False
                return
            if found[0] in chain.processes:
                self.is_complete = False
                continue
            following = chain.serve(place, *found)
            self.longest = max(self.longest, len(chain.stages))
            if following is None:
                yield _from_zero(chain.stages)
            else:
                choices.append((following, self._links.partners(chain.ports[following])))


class _Chain:
    """A chain that grows and shrinks at its last stage. Its ports get their partners in the order of their arrival."""

    def __init__(self, links: Links, end: int) -> None:
        self._links = links
        self.stages, self.processes = [Stage(end, 0.0)], {end}
        self.ports: list[Port] = []
        #: The places in `ports`, by product and direction.
        self._places: dict[tuple[int, bool], list[int]] = defaultdict(list)
        #: The places of ports that found their partner out of turn, since two stages may share several products.
        self._met: set[int] = set()
        #: For each stage but the first: the number of ports before it came, and those that it met.
        self._changes: list[tuple[int, list[int]]] = []
        self._open(links.ports[end])

    def serve(self, place: int, process: int, partner: Port) -> int | None:
        """Adds the partner of the port at `place`. Returns the place of the next port that lacks one."""
        offset, met, added = self.ports[place].time - partner.time, [], []
        for port in (own._replace(time=own.time + offset) for own in self._links.ports[process] if own != partner):
            for other in self._places[port.product, not port.gives]:
                if (
                    other > place
                    and other not in self._met
                    and abs(self.ports[other].time - port.time) <= TOLERANCE / 2
                ):
                    met.append(other)
                    break
            else:
                added.append(port)
        self.stages.append(Stage(process, offset))
        self.processes.add(process)
        self._changes.append((len(self.ports), met))
        self._met.update(met)
        self._open(added)
        return next((later for later in range(place + 1, len(self.ports)) if later not in self._met), None)

    def cut_to(self, stages: int) -> None:
        while len(self.stages) > stages:
            self.processes.remove(self.stages.pop().process)
            ports, met = self._changes.pop()
            self._met.difference_update(met)
            while len(self.ports) > ports:
                port = self.ports.pop()
                self._places[port.product, port.gives].pop()

    def _open(self, ports: list[Port]) -> None:
        for port in ports:
            self._places[port.product, port.gives].append(len(self.ports))
            self.ports.append(port)


def _from_zero(stages: Sequence[Stage]) -> Stages:
    earliest = min(stage.offset for stage in stages)
    return tuple(Stage(stage.process, stage.offset - earliest) for stage in stages)
