"""Keeps the pickles of earlier releases readable. A pickle names the module that each class had when it was saved."""

import sys
from types import ModuleType

from apiplan._model import comparison
from apiplan._solve.cluster import error

_MOVED = {"apiplan._cluster.error": error, "apiplan._scenarios.comparison": comparison}


def register_old_modules() -> None:
    for name, module in _MOVED.items():
        package = name.rpartition(".")[0]
        sys.modules.setdefault(package, ModuleType(package))
        sys.modules.setdefault(name, module)
