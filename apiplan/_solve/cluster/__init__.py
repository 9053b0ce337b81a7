"""Runs tasks on an executor: in processes of this machine, on a Dask cluster, or on one that the caller brings."""
