"""Write an instance in another format: .json, .xlsx, or a name without an extension for a folder of CSV files."""

import argparse

from apiplan._cli import arguments, saving
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance
from apiplan._cli.status import Status

SUMMARY = "turn an instance into JSON, a workbook or CSV files"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser, metavar="FROM")
    parser.add_argument("target", metavar="TO", help="the file or folder to write")


def run(args: argparse.Namespace, console: Console) -> Status:
    saving.check_distinct(args.target, "converted instance", {"source": args.instance})
    read_instance(args.instance, args).write(args.target)
    console.note(f"Saved the instance to {args.target}")
    return Status.DONE
