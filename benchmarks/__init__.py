"""Measurements of the library. Run them from the root of a checkout: `python -m benchmarks.run --help`."""
