"""What the processes that apiplan starts have in common."""

import os
import sys


def child_environment() -> dict[str, str]:
    """A child finds the same modules, and starts no idle threads for linear algebra."""
    return os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
