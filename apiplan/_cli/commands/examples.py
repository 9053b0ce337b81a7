"""List the example plants, or save one as an instance file. Other commands read them as example:NAME."""

import argparse

import apiplan
from apiplan._cli import wording
from apiplan._cli.console import Console
from apiplan._cli.inputs import EXAMPLE_PREFIX
from apiplan._cli.status import Status

SUMMARY = "list the example plants, or save one"

_SIZES = ("units", "products", "processes", "periods")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="describe this example, or with -o save it")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("-o", "--output", metavar="FILE", help="save the example to this file")
    group.add_argument("--json", action="store_true", help="print the list, or the named instance, as JSON")


def run(args: argparse.Namespace, console: Console) -> Status:
    if args.name is not None:
        _show(args.name.removeprefix(EXAMPLE_PREFIX), args, console)
    elif args.output is not None:
        raise apiplan.InputError("-o needs the name of an example, as in: apiplan examples starter -o plant.json")
    else:
        rows = [_row(name, apiplan.example(name)) for name in apiplan.example_names()]
        if args.json:
            console.json({"examples": rows})
        else:
            console.result(_table(rows))
    return Status.DONE


def _show(name: str, args: argparse.Namespace, console: Console) -> None:
    instance = apiplan.example(name)
    if args.output is not None:
        instance.write(args.output)
        console.note(f"Saved the example to {args.output}")
    elif args.json:
        console.json(instance.to_dict())
    else:
        console.result([*_table([_row(name, instance)]), "", instance.description])


def _row(name: str, instance: apiplan.Instance) -> dict[str, object]:
    sizes = len(instance.units), len(instance.products), len(instance.processes), instance.horizon.periods
    return {"name": name, **dict(zip(_SIZES, sizes, strict=True))}


def _table(rows: list[dict[str, object]]) -> list[str]:
    return wording.table([list(rows[0]), *(list(map(str, row.values())) for row in rows)])
