"""Collecting faults while an input is read, so that all of them are raised together."""

from contextlib import suppress

from apiplan._model.dates import Dates
from apiplan._model.faults import Fault, InputError, Steps, printable, quote
from apiplan._model.limits import MAX_FAULTS
from apiplan._model.nearest import Names


class Report:
    """The faults found so far, and the manner of reading.

    `shorthand` admits the short forms that Python callers may use, which the file format does not have.
    `ignore_unknown` passes over unknown keys, and notes in `doubts` those that look like typos.
    `dates` turns dates into times and periods.
    """

    def __init__(self, *, shorthand: bool = False, ignore_unknown: bool = False, dates: Dates | None = None) -> None:
        self.dates = dates
        #: The horizon is at fault, so dates cannot be judged.
        self.skips_dates = False
        self.shorthand = shorthand
        self.ignore_unknown = ignore_unknown
        self.found: list[tuple[Steps, str]] = []
        self.doubts: dict[tuple[type, str], str | None] = {}

    @property
    def full(self) -> bool:
        return len(self.found) >= MAX_FAULTS

    def add(self, path: Steps, complaint: str) -> None:
        """Note a fault of the value at `path`. The complaint completes a sentence that starts with the value's key."""
        self.say(path, f"{_split(path)[1]} {complaint}")

    def say(self, path: Steps, message: str) -> None:
        if not self.full:
            self.found.append((path, message))

    def refer(self, path: Steps, name: str, known: Names, kind: str) -> None:
        """Note an id that names nothing. An empty one stands for an id that was already found at fault."""
        if name and name not in known and not self.full:
            self.say(path, f"unknown {kind} {quote(name)}; {known.hint(name)}")

    def check_order(self, path: Steps, row: object, first: str, last: str) -> None:
        """Note if the record at `path` has both of these times, and the last is before the first."""
        since, until = getattr(row, first, None), getattr(row, last, None)
        if since is not None and until is not None and until < since:
            self.add((*path, last), f"{self.when(until)} is before {first} {self.when(since)}")

    def when(self, time: float) -> str:
        """A point in time, as a complaint shows it."""
        with suppress(OverflowError):
            if self.dates:
                return self.dates.time_text(time)
        return f"{time:.15g}"

    def is_sound(self, path: Steps) -> bool:
        """Whether no fault was noted for exactly this value."""
        return all(path != other for other, _ in self.found)

    def is_clean(self, *paths: Steps) -> bool:
        """Whether no fault was noted for these values, nor for any inside them."""
        return not any(other[: len(path)] == path for other, _ in self.found for path in paths)

    def raise_faults(self, root: object) -> None:
        """Raise the faults, if any, grouped by row, with the rows' ids looked up in `root`."""
        if not self.found:
            return
        sections = {key: rank for rank, key in enumerate(dict.fromkeys(path[:1] for path, _ in self.found))}

        def row(fault: tuple[Steps, str]) -> tuple[int, int]:
            path = fault[0]
            return sections[path[:1]], path[1] if len(path) > 1 and isinstance(path[1], int) else -1

        faults = [Fault(path, _place(_split(path)[0], root), text) for path, text in sorted(self.found, key=row)]
        if self.full:
            faults.append(Fault((), "", f"stopped looking after {MAX_FAULTS:,} faults"))
        raise InputError(faults)


def _split(path: Steps) -> tuple[Steps, str]:
    """The path of the record that holds a value, and the value's name within it."""
    if not path:
        return (), "the input"
    if isinstance(path[-1], int):
        return path[:-2], f"{path[-2]}[{path[-1]}]"
    return path[:-1], printable(path[-1])


def _place(path: Steps, node: object) -> str:
    place = ""
    for step in path:
        if isinstance(step, int):
            node = node[step] if isinstance(node, tuple) and step < len(node) else None
            name = getattr(node, "id", "")
            place += f"[{step}] {quote(name)}" if name else f"[{step}]"
        else:
            node = getattr(node, step, None)
            place += f" {step}"
    return place.lstrip()
