"""The next search: simulated annealing on the plan itself. See docs/next-search.md."""
