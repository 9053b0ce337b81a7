"""Seeded generators of instances, for benchmarks and tests."""

from benchmarks.plants.replication import copies
from benchmarks.plants.tight import tight_plant

__all__ = ["copies", "tight_plant"]
