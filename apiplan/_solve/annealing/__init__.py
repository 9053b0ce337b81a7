"""The default search: simulated annealing on an ordered list of lots, from which sizes and times follow."""
