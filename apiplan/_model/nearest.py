"""Finding the known key or id that an unknown one was probably meant to be."""

from bisect import bisect
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cached_property
from unicodedata import normalize

from apiplan._model.faults import quote

_NEIGHBOURS = 40
_COMPARED_LENGTH = 60


def _folded(name: str) -> str:
    return normalize("NFKC", name).strip().casefold()


def likeness(a: str, b: str) -> float:
    """From 0 to 1, ignoring case, surrounding space and Unicode's variant forms of a letter."""
    return SequenceMatcher(None, _folded(a)[:_COMPARED_LENGTH], _folded(b)[:_COMPARED_LENGTH]).ratio()


class Names:
    """A set of known names that can suggest one of them."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = frozenset(names) - {""}
        self._found: dict[str, str | None] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def nearest(self, name: str) -> str | None:
        if name not in self._found:
            self._found[name] = max(self._candidates(name), key=lambda known: likeness(name, known), default=None)
        return self._found[name]

    def hint(self, name: str) -> str:
        """The end of a message about an unknown name."""
        nearest = self.nearest(name)
        if nearest is None:
            return "none is defined"
        if normalize("NFC", name) == normalize("NFC", nearest):
            return f"it looks like {quote(nearest)}, but its accents are encoded differently"
        if likeness(name, nearest) >= 0.5:
            return f"did you mean {quote(nearest)}?"
        return f"the nearest known one is {quote(nearest)}"

    def _candidates(self, name: str) -> list[str]:
        # A typo spares the start or the end of a name, so among many names only two short runs need comparing.
        key = _folded(name)
        candidates: set[str] = set()
        for index, word in zip(self._indexes, (key, key[::-1]), strict=True):
            at = bisect(index, (word, ""))
            candidates.update(known for _, known in index[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS])
        return sorted(candidates)

    @cached_property
    def _indexes(self) -> list[list[tuple[str, str]]]:
        return [sorted((_folded(name)[::way], name) for name in self._names) for way in (1, -1)]
