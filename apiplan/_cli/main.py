"""Parses the command line, runs the command and turns whatever happens into an exit status."""

import argparse
import time
import warnings
from collections.abc import Sequence
from typing import NoReturn

import apiplan
from apiplan._cli.arguments import Version, add_verbosity
from apiplan._cli.commands import COMMANDS
from apiplan._cli.console import Console
from apiplan._cli.status import Status
from apiplan._model.faults import printable
from apiplan._start import STARTED, hear_interrupts


def main(argv: Sequence[str] | None = None) -> int:
    started = STARTED if argv is None else time.monotonic()
    args = _parser().parse_args(argv, argparse.Namespace(started=started))
    console = Console(quiet=args.quiet, verbose=args.verbose)
    if args.verbose:
        apiplan.enable_logging()
    with warnings.catch_warnings():
        warnings.simplefilter("default", apiplan.InputWarning)
        warnings.showwarning = lambda message, *_: console.warning(str(message))
        try:
            hear_interrupts()
            status: Status = args.run(args, console)
        except (apiplan.InputError, apiplan.ClusterError) as error:
            console.error(str(error))
            return Status.BAD_INPUT
        except MemoryError:
            console.error("there is not enough memory for this input")
            return Status.BAD_INPUT
        except KeyboardInterrupt:
            console.error("interrupted")
            return Status.INTERRUPTED
    return status


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(Status.BAD_INPUT, f"apiplan: error: {printable(message)}\nSee '{self.prog} --help'.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="apiplan",
        description="Plans the campaigns and orders of a plant that makes active pharmaceutical ingredients.",
        epilog="For a workbook to fill in: apiplan init. For a trial: apiplan solve example:starter --time-limit 3",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        subparser = commands.add_parser(name, help=command.SUMMARY, description=command.__doc__, allow_abbrev=False)
        command.add_arguments(subparser)
        add_verbosity(subparser)
        subparser.set_defaults(run=command.run)
    return parser
