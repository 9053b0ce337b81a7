"""The dissertation's method: its schedule, its construction and its improvement heuristics."""
