"""The search beside its peers, and under other budgets, units and rules. Its targets are in `benchmarks.search`."""
