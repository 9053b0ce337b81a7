"""Writes a generated instance to a file."""

import argparse
from pathlib import Path

from apiplan import Instance, Plan
from benchmarks import catalog
from benchmarks.plants import (
    contract_plant,
    copies,
    planted_plant,
    realistic_plant,
    rescaled,
    shift_plant,
    tight_plant,
    varied,
)


def main(argv: list[str] | None = None) -> None:
    parser = _parser()
    args = parser.parse_args(argv)
    try:
        instance, plan = _generate(args)
        instance.write(args.output)
        if plan and args.plan:
            plan.write(args.plan)
    except (ValueError, OSError) as error:
        parser.error(str(error))


def _generate(args: argparse.Namespace) -> tuple[Instance, Plan | None]:
    if args.kind == "planted":
        return planted_plant(args.seed)
    if args.kind == "shifts":
        return shift_plant(args.seed)
    if args.kind == "contract":
        return contract_plant(args.seed, args.families, args.months, args.load)
    if args.kind == "tight":
        return tight_plant(args.seed, args.campaigns)
    if args.kind == "realistic":
        return realistic_plant(args.seed, args.families, args.periods)
    instance = catalog.load(args.instance)
    if args.kind == "copies":
        return copies(instance, args.count, args.shared_unit), None
    if args.kind == "rescaled":
        return rescaled(instance, args.money, args.time, args.quantity), None
    return varied(instance, args.seed), None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.plants", description=__doc__, allow_abbrev=False)
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="KIND")

    def kind(name: str, summary: str, *, planted: bool, seeded: bool) -> argparse.ArgumentParser:
        command = kinds.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help="the instance to write")
        if planted:
            command.add_argument("--plan", type=Path, metavar="FILE", help="also write a feasible plan")
        else:
            command.add_argument("instance", help="the name of an example, or an instance file")
        if seeded:
            command.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
        return command

    kind("planted", "a small plant whose rules bind around a plan", planted=True, seeded=True)
    kind("shifts", "a small plant with calendars, pools, crews and sales orders", planted=True, seeded=True)
    add = kind("contract", "a whole contract manufacturer", planted=True, seeded=True).add_argument
    add("--families", type=int, metavar="N", help="default: 5 to 25, by the seed")
    add("--months", type=int, metavar="N", help="default: 12 to 30, by the seed")
    add("--load", type=float, metavar="SHARE", help="of the busiest units' time (default: 0.35 to 1.3, by the seed)")
    add = kind("tight", "a plant whose demand leaves no slack", planted=True, seeded=True).add_argument
    add("--campaigns", type=int, default=50, metavar="N", help="default: 50")
    add = kind("realistic", "a plant like the industrial examples", planted=True, seeded=True).add_argument
    add("--families", type=int, default=12, metavar="N", help="default: 12")
    add("--periods", type=int, default=72, metavar="N", help="default: 72")
    add = kind("copies", "copies of an instance that share work on a unit", planted=False, seeded=False).add_argument
    add("--count", type=int, default=10, metavar="N", help="default: 10")
    add("--shared-unit", required=True, metavar="UNIT", help="its processes may also run on the next copy's")
    add = kind("rescaled", "an instance in other units of measure", planted=False, seeded=False).add_argument
    for measure in ("money", "time", "quantity"):
        add(f"--{measure}", type=float, default=1, metavar="FACTOR", help="default: 1")
    kind("varied", "an instance with other demand, outages and interest", planted=False, seeded=True)
    return parser


if __name__ == "__main__":
    main()
