"""What the commands that analyse an instance have in common: their arguments, the time limit and stopping."""

import argparse
import time
from collections.abc import Callable
from typing import TypeVar

from apiplan._cli import arguments
from apiplan._cli.inputs import read_instance
from apiplan._cli.searching import FINISHING_SECONDS
from apiplan._cli.signals import stop_requests
from apiplan._solve.options import DEFAULT_TIME_LIMIT

Answer = TypeVar("Answer")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument(
        "--time-limit",
        type=arguments.seconds,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help=f"the time for the whole command (default: {DEFAULT_TIME_LIMIT:g})",
    )
    arguments.add_json(parser)


def run_analysis(analyse: Callable[..., Answer], args: argparse.Namespace) -> Answer:
    instance = read_instance(args.instance, args)
    left = args.time_limit - (time.monotonic() - args.started) - FINISHING_SECONDS
    with stop_requests() as stop:
        return analyse(instance, time_limit=max(0.0, left), cancel=stop)
