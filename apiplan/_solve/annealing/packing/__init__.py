"""A search for any feasible plan where time on the units is short. It knows nothing of costs."""
