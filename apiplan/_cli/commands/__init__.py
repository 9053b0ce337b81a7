"""The subcommands. A module's docstring is its description in the help."""

import argparse
from typing import Protocol

from apiplan._cli.commands import (
    bound,
    convert,
    diff,
    evaluate,
    examples,
    explain,
    export,
    handover,
    improve,
    init,
    inspect,
    promise,
    replan,
    report,
    roll,
    scenarios,
    solve,
    trace,
)
from apiplan._cli.console import Console
from apiplan._cli.status import Status


class Command(Protocol):
    """What each module of this package provides."""

    SUMMARY: str

    def add_arguments(self, parser: argparse.ArgumentParser) -> None: ...

    def run(self, args: argparse.Namespace, console: Console) -> Status: ...


COMMANDS: dict[str, Command] = {
    "init": init,
    "solve": solve,
    "improve": improve,
    "replan": replan,
    "roll": roll,
    "promise": promise,
    "scenarios": scenarios,
    "evaluate": evaluate,
    "report": report,
    "explain": explain,
    "handover": handover,
    "trace": trace,
    "diff": diff,
    "bound": bound,
    "inspect": inspect,
    "convert": convert,
    "export": export,
    "examples": examples,
}
