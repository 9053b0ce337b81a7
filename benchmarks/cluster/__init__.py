"""Measures scenarios and a solve on a Dask cluster on loopback."""
