"""Campaign shifting (6.3.1): with sequences and batch counts fixed, a MILP chooses start times and orders."""
