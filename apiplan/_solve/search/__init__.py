"""The default search: simulated annealing on the plan itself. See docs/search.md."""
