"""The error of a cluster as a whole."""


class ClusterError(RuntimeError):
    """A cluster or an executor cannot be reached, cannot run this apiplan, or has been lost."""
