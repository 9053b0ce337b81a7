"""Lets each rule prepare its part of an instance once, since plans come in series."""

import weakref
from collections.abc import Callable
from typing import TypeVar

from apiplan._model import Instance

Prepared = TypeVar("Prepared")


def per_instance(prepare: Callable[[Instance], Prepared]) -> Callable[[Instance], Prepared]:
    """Keeps the result for as long as the instance lives. Threads share it, so it may only be added to.

    The result must not refer to the instance, or neither would ever be freed.
    """
    kept: dict[int, tuple[Prepared, weakref.ref[Instance]]] = {}

    def prepared(instance: Instance) -> Prepared:
        key = id(instance)  # to hash an instance is to read all of it
        if key not in kept:
            kept[key] = prepare(instance), weakref.ref(instance, lambda _: kept.pop(key, None))
        return kept[key][0]

    return prepared
