"""Makes plans cheaper: the improvement heuristics of sections 6.3.2 to 6.3.4 of the dissertation."""
