"""What is wrong with an input, and where."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

Steps = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an instance, a plan or a file."""

    path: Steps
    """Keys and list indexes down to the value at fault, as in `("processes", 3, "batch_time")`."""
    place: str
    """The record that holds the value, as in `processes[3] "4001.1"`. Empty at the top level."""
    message: str

    @property
    def field_path(self) -> str:
        """The path as protobuf field paths are written: `processes[3].batch_time`."""
        return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path).removeprefix(".")

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """An instance, a plan or a file cannot be used. `faults` holds every reason, and `source` the file, if any."""

    def __init__(self, faults: Iterable[Fault] | str, source: str | None = None) -> None:
        self.faults: tuple[Fault, ...] = (Fault((), "", faults),) if isinstance(faults, str) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = "" if self.source is None else f"{printable(self.source)}: "
        if len(self.faults) == 1:
            return f"{prefix}{self.faults[0]}"
        return "\n  ".join([f"{prefix}{len(self.faults)} faults", *map(str, self.faults)])


class InputWarning(UserWarning):
    """An input was accepted, but probably does not say what its author meant."""


def check_type(value: object, cls: type) -> None:
    """For an argument that is named after its class, such as `instance`."""
    if not isinstance(value, cls):
        name = cls.__name__
        article = "an" if name[0] in "AEIOU" else "a"
        raise TypeError(f"{name.lower()} must be {article} {name}, not {type(value).__name__}")


def printable(text: str) -> str:
    """The text with control characters escaped, so that it can neither break a line nor steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1].replace("\x7f", "\\u007f") for c in text)


def quote(text: str) -> str:
    """A user's text as messages show it: in quotes. A very long one keeps its end, where names often differ."""
    shown = text if len(text) <= 80 else f"{text[:47]}...{text[-30:]}"
    return f'"{printable(shown)}"'
