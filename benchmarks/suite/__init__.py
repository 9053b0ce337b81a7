"""The benchmark behind docs/benchmarks.md: each target of the search, beside its peers."""
