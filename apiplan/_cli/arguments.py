"""The arguments that several commands share."""

import argparse
import math
import sys
from collections.abc import Callable
from typing import NoReturn

from apiplan import __version__
from apiplan._cli.console import Console
from apiplan._model.limits import MAX_CAMPAIGNS, MAX_NUMBER
from apiplan._model.notation import DATE_ORDERS, DECIMALS
from apiplan._solve.options import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, MAX_THREADS, METHODS


class Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        Console().result([f"{parser.prog} {__version__}"])
        parser.exit()


def add_instance(parser: argparse.ArgumentParser, metavar: str = "INSTANCE") -> None:
    parser.add_argument(
        "instance", metavar=metavar, help="a .json file, a workbook, a folder of CSV files, or example:NAME"
    )
    add = parser.add_argument_group("where a table can be read in two ways").add_argument
    add("--decimal", choices=DECIMALS, help="the decimal mark in numbers such as 1,234")
    add("--date-order", choices=DATE_ORDERS, help="whether the day or the month comes first in 03/04/2027")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON, and nothing else, on stdout")


def add_verbosity(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument("-q", "--quiet", action="store_true", help="print only errors, warnings and JSON")
    group.add_argument("-v", "--verbose", action="store_true", help="log each step, and list every violation")


def add_search_options(parser: argparse.ArgumentParser, time_limit: float = DEFAULT_TIME_LIMIT) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="save the plan: as .json, as .xlsx, or as CSV files in a folder")
    add("--report", metavar="FILE", help="save the plan's report as an HTML file")
    add(
        "--time-limit",
        type=seconds,
        metavar="SECONDS",
        help=f"the time for the whole command (default: {time_limit:g}, or none with --work-limit)",
    )
    add(
        "--work-limit",
        type=whole(0, 2**63 - 1),
        metavar="N",
        help="stop after trying this many changes: the same seed and threads then give the same plan",
    )
    add_seed(parser)
    add("--threads", type=whole(1, MAX_THREADS), metavar="N", help="how many threads search (default: all cores)")
    add_json(parser)


def add_replan_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--instance-out", metavar="FILE", help="save the updated instance, which the new plan belongs to"
    )
    parser.add_argument(
        "--change-price",
        type=price,
        metavar="MONEY",
        help="the charge for each campaign that changes (default: a fifth of an average campaign's cost)",
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    seed = whole(-(2**63), 2**64 - 1)
    parser.add_argument("--seed", type=seed, default=0, metavar="N", help="the seed of the random choices (default: 0)")


def add_cluster(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cluster", type=_address, metavar="ADDRESS", help="run on the workers of this Dask scheduler: tcp://HOST:PORT"
    )


def _address(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("must be the address of a Dask scheduler")
    return text


def add_method_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", choices=METHODS, default=DEFAULT_METHOD, help=f"how to search (default: {DEFAULT_METHOD})")
    add("--bound", action="store_true", help="also compute a lower bound, and report the plan's gap to it")
    add_max_campaigns(parser)


def add_max_campaigns(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-campaigns",
        type=whole(1, MAX_CAMPAIGNS),
        metavar="N",
        help="the most campaigns of each process in the exact model (default: one more than a quick plan has)",
    )


def seconds(text: str) -> float:
    return _amount(text, sys.float_info.max, "a number of seconds, 0 or more")


def price(text: str) -> float:
    return _amount(text, MAX_NUMBER, f"a number from 0 to {MAX_NUMBER:g}")


def _amount(text: str, most: float, wanted: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount <= most:
        raise argparse.ArgumentTypeError(f"must be {wanted}, not {text!r}")
    return amount


def whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            number = int(text)
        except ValueError:
            number = least - 1
        if not least <= number <= most:
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most}, not {text!r}")
        return number

    return parse
