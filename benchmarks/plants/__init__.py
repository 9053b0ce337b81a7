"""Seeded generators of instances, for benchmarks and tests."""

from benchmarks.plants.contract import contract_plant
from benchmarks.plants.planted import planted_plant
from benchmarks.plants.realistic import realistic_plant
from benchmarks.plants.replication import copies
from benchmarks.plants.shifts import shift_plant
from benchmarks.plants.tight import tight_plant
from benchmarks.plants.variations import rescaled, rescaled_plan, varied

__all__ = [
    "contract_plant",
    "copies",
    "planted_plant",
    "realistic_plant",
    "rescaled",
    "rescaled_plan",
    "shift_plant",
    "tight_plant",
    "varied",
]
