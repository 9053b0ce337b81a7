"""Folds each zero-wait chain into one recipe, so that its links hold by construction, and prices the recipes."""

from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.cpsat.features import Row, UnsupportedError, whole
from benchmarks.cpsat.plant import PARTS, Flow, Occupation, Recipe


@dataclass(frozen=True)
class Folder:
    instance: Row
    ticks: int
    period_length: int
    horizon: int
    rate: float

    def recipes(self) -> list[Recipe]:
        """One recipe for each way through each chain, unless not even its shortest campaign fits the horizon."""
        heads = [row for row in self.instance["processes"] if not self._zero_wait(row, "inputs")]
        folded = [self._fold(chain) for head in heads for chain in self._chains([head])]
        return [recipe for recipe in folded if recipe.min_batches <= recipe.max_batches]

    def _zero_wait(self, process: Row, side: str) -> set[str]:
        moved = {flow["product"] for flow in process.get(side, [])}
        return {row["id"] for row in self.instance["products"] if row.get("zero_wait")} & moved

    def _chains(self, chain: list[Row]) -> Iterator[list[Row]]:
        handed = self._zero_wait(chain[-1], "outputs")
        if not handed:
            yield chain
            return
        for process in self.instance["processes"]:
            if handed == self._zero_wait(process, "inputs"):
                if any(set(process["units"]) & set(stage["units"]) for stage in chain):
                    raise UnsupportedError("a zero-wait chain that uses a unit twice")
                yield from self._chains([*chain, process])

    def _time(self, row: Row, key: str) -> int:
        return whole(row.get(key, 0), self.ticks)

    def _fold(self, chain: list[Row]) -> Recipe:
        units = [row["id"] for row in self.instance["units"]]
        products = {row["id"]: (index, row) for index, row in enumerate(self.instance["products"])}
        step = self._time(chain[0], "batch_time")
        lead = max(self._time(process, "setup_time") - place * step for place, process in enumerate(chain))
        stages, occupations = [], []
        flows: dict[str, list[Flow]] = {"inputs": [], "outputs": []}
        fixed_cost = fixed_saving = batch_cost = batch_saving = material_saving = 0.0
        for place, process in enumerate(chain):
            first = lead + place * step
            start = first - self._time(process, "setup_time")
            overhead = first - start + self._time(process, "cleaning_time")
            stages.append((process["id"], start))
            occupations += [Occupation(units.index(unit), start, overhead) for unit in process["units"]]
            setup, batch, cleaning = (process.get(f"{part}_cost", 0) for part in ("setup", "batch", "cleaning"))
            fixed_cost += setup + cleaning + process.get("setup_penalty", 0) + process.get("cleaning_penalty", 0)
            fixed_cost += self.rate * (setup * (self.horizon - start) + cleaning * (self.horizon - first))
            fixed_saving += self.rate * (setup + cleaning)
            batch_cost += batch + process.get("batch_penalty", 0) - self.rate * cleaning * step
            saving = self.rate * batch
            for side, sign in (("inputs", -1), ("outputs", 1)):
                for flow in process.get(side, []):
                    index, product = products[flow["product"]]
                    if product.get("zero_wait"):
                        continue
                    quantity = flow["quantity"]
                    offset = first if sign < 0 else first + step + self._time(product, "qc_time")
                    flows[side].append(Flow(index, whole(quantity, PARTS), offset))
                    price = product.get("purchase", {}).get("price", 0)
                    batch_cost -= sign * quantity * (price if "purchase" in product else product["stock_value"])
                    saving += sign * quantity * product.get("holding_cost", 0) / self.period_length
                    material_saving += self.rate * quantity * price
            batch_cost += saving * (self.horizon - first)
            batch_saving += saving
        tail = max([o.offset + o.overhead for o in occupations] + [flow.offset - step for flow in flows["outputs"]])
        fitting = (self.horizon - tail) // step
        return Recipe(
            stages=tuple(stages),
            occupations=tuple(occupations),
            inputs=tuple(flows["inputs"]),
            outputs=tuple(flows["outputs"]),
            batch_time=step,
            min_batches=max(process.get("min_batches") or 1 for process in chain),
            max_batches=min(fitting, *(process.get("max_batches") or fitting for process in chain)),
            tail=tail,
            fixed_cost=fixed_cost,
            fixed_saving=fixed_saving,
            batch_cost=batch_cost,
            batch_saving=batch_saving,
            material_saving=material_saving,
        )
