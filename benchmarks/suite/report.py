"""What a row of the benchmark reports."""

from collections.abc import Iterable
from typing import NamedTuple


class Line(NamedTuple):
    what: str
    figure: str
    target: str = ""
    #: None where there is no target, as for a peer.
    met: bool | None = None


HEADING = "| row | what | measured | target | met |\n| --- | --- | --- | --- | --- |"


def print_row(name: str, lines: Iterable[Line]) -> list[Line]:
    """Prints each line as soon as it is measured, and returns those whose target is missed."""
    missed = []
    for line in lines:
        verdict = {None: "", True: "yes", False: "**no**"}[line.met]
        print(f"| {name} | {line.what} | {line.figure} | {line.target} | {verdict} |", flush=True)
        missed += [line] if line.met is False else []
        name = ""
    return missed
