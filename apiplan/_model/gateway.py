"""The one way from the lower layers up to the formats, for methods such as `Instance.read`.

The formats import the model, so they are loaded only when such a method is called.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["formats"]

if TYPE_CHECKING:
    from apiplan._formats import api as formats
else:

    class _Formats:
        def __getattr__(self, name):
            if name.startswith("_"):  # tools that inspect a module must not load the formats halfway through an import
                raise AttributeError(name)
            return getattr(import_module("apiplan._formats.api"), name)

    formats = _Formats()
