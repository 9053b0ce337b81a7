"""Makes plans: the methods, and their options, threads, stopping and stream of better plans."""
