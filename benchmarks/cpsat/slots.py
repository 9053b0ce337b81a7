"""The variables and the cost of one campaign that a model may move, resize, add or drop."""

from dataclasses import dataclass

from benchmarks.cpsat.plant import Campaign, Flow
from benchmarks.cpsat.variables import Builder, Term


@dataclass(frozen=True)
class Freedom:
    """The campaign starts from `earliest`, and its start plus the time of its batches is at most `until`."""

    earliest: int
    until: int
    fewest: int
    most: int
    optional: bool
    #: Campaigns that are in line keep their order on each unit.
    in_line: bool


class Slot:
    """Without a freedom, the campaign stays as it is. One with 0 batches is hinted as absent."""

    def __init__(self, builder: Builder, campaign: Campaign, freedom: Freedom | None) -> None:
        self.builder, self.campaign, self.recipe = builder, campaign, campaign.recipe
        self.present, self.start, self.batches = Term.of(1), Term.of(campaign.start), Term.of(campaign.batches)
        #: The start plus the time of the batches.
        self.finish = Term.of(campaign.start + campaign.run_time)
        self._counts: dict[tuple[int, int, bool], Term] = {}
        if freedom is not None:
            self._vary(freedom)

    def _vary(self, freedom: Freedom) -> None:
        """Cost has batches times start in it. Binary digits of the batch count keep that product linear."""
        builder, recipe, (_, start, batches) = self.builder, self.recipe, self.campaign
        step, fewest = recipe.batch_time, freedom.fewest
        latest = freedom.until - fewest * step
        start = max(freedom.earliest, min(latest, start))
        self.start = builder.integer(freedom.earliest, latest, start)
        if freedom.optional:
            self.present = builder.flag(batches > 0)
            builder.require(Term.of(start) - self.start, unless=self.present)
            builder.require(self.start - start, unless=self.present)
        self.batches = builder.integer(0 if freedom.optional else fewest, freedom.most, batches)
        self.finish = self.start + self.batches * step
        digits = [(self.present, fewest)]
        extra = max(0, batches - fewest)
        digits += [(builder.flag(bool(extra >> i & 1)), 1 << i) for i in range((freedom.most - fewest).bit_length())]
        if not self.batches.fixed:
            self.finish = builder.integer(freedom.earliest, freedom.until, self.finish.now)
            builder.model.add(self.finish.expr == self.start.expr + step * self.batches.expr)
            builder.model.add(self.batches.expr == sum(flag.expr * worth for flag, worth in digits))
            builder.require(self.present * freedom.most - self.batches)
        saving = recipe.batch_saving + recipe.material_saving
        builder.charge(self.present, recipe.fixed_cost)
        builder.charge_if(self.present, self.start, -recipe.fixed_saving)
        builder.charge(self.batches, recipe.batch_cost)
        twice_middle = self.start + self.finish - step
        for flag, worth in digits:
            builder.charge_if(flag, twice_middle, -saving * worth / 2)

    def count_by(self, flow: Flow, time: int, *, released: bool) -> Term:
        """At most the batches that have released the flow by the time, or at least those that have taken it."""
        step, time = self.recipe.batch_time, time - flow.offset
        if time < self.start.low:
            return _NONE
        if time >= self.finish.high - step:
            return self.batches
        key = flow.offset, time, released
        if key not in self._counts:
            self._counts[key] = self._count(time, released)
        return self._counts[key]

    def _count(self, time: int, released: bool) -> Term:
        builder, step = self.builder, self.recipe.batch_time

        def by(start: int, batches: int) -> int:
            return max(0, min(batches, (time - start) // step + 1))

        low, high = by(self.start.high, self.batches.low), by(self.start.low, self.batches.high)
        count = builder.integer(low, high, by(self.start.now, self.batches.now))
        if count.fixed:
            return count
        builder.require(self.batches - count)
        next_batch = self.start + count * step
        if released:
            begun = builder.flag(count.now > 0) if self.start.high > time + step else None
            builder.require(Term.of(time + step) - next_batch, when=begun)
            if begun is not None:
                builder.require(begun * high - count)
        else:
            done = builder.flag(count.now == self.batches.now)
            builder.require(count - self.batches, when=done)
            builder.require(next_batch - time - 1, unless=done)
        return count


_NONE = Term.of(0)
