"""The name of a derived process, product or family is the original's, with ~ and a number."""

from collections.abc import Container
from itertools import count

from apiplan._model.limits import MAX_ID_LENGTH


def stem_of(name: str) -> str:
    stem, _, number = name.rpartition("~")
    return stem if stem and number.isdecimal() else name


def is_derived_name(name: str) -> bool:
    return stem_of(name) != name


def derived_name(name: str, taken: Container[str]) -> str:
    stem = stem_of(name)[: MAX_ID_LENGTH - 12]
    return next(free for number in count(1) if (free := f"{stem}~{number}") not in taken)
