"""Write the exact model of a small instance as an MPS or LP file, for another solver."""

import argparse

from apiplan._cli import arguments
from apiplan._cli.console import Console
from apiplan._cli.inputs import read_instance
from apiplan._cli.status import Status
from apiplan._formats.export import export_model

SUMMARY = "write the exact model as MPS or LP"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_instance(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the file to write: .mps or .lp")
    arguments.add_max_campaigns(parser)


def run(args: argparse.Namespace, console: Console) -> Status:
    export_model(read_instance(args.instance, args), args.output, max_campaigns=args.max_campaigns)
    console.note(f"Saved the model to {args.output}")
    return Status.DONE
