"""Write the tables of a small plant, with each column explained, to be overwritten with your own."""

import argparse
import shlex
from pathlib import Path

from apiplan import InputError
from apiplan._cli.console import Console
from apiplan._cli.status import Status
from apiplan._formats.io.files import files_in
from apiplan._formats.template import write_template

SUMMARY = "write a filled-in workbook to start from"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        default="plant.xlsx",
        metavar="PATH",
        help="an .xlsx file, a folder for CSV files, or a .json file (default: plant.xlsx)",
    )
    parser.add_argument("--force", action="store_true", help="replace what is there")


def run(args: argparse.Namespace, console: Console) -> Status:
    if not args.force and _is_taken(args.path):
        raise InputError("exists already; give another name, or --force to replace it", args.path)
    write_template(args.path)
    console.note(f"Saved a small plant to {args.path}. To plan it:")
    console.note(f"  apiplan solve {shlex.quote(args.path)} -o plan.xlsx --report report.html --time-limit 3")
    return Status.DONE


def _is_taken(name: str) -> bool:
    try:
        return bool(name) and (Path(name).is_file() or (Path(name).is_dir() and bool(files_in(name))))
    except OSError:
        return False  # writing says what is wrong with the path
