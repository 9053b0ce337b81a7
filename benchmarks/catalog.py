"""The instances that can be measured, and the costs that they are measured against."""

import csv
import fnmatch
import re
from collections.abc import Callable
from pathlib import Path

import apiplan
from benchmarks import plants
from benchmarks.plants.restatements import RESTATEMENTS
from benchmarks.plants.rules import RULES

DATA = Path(__file__).parent / "data"
GROUPS = {"industrial": "ti-[0-9]*", "ti-hs": "ti-hs-*", "all": "ti-*"}
CENTS = 100
#: Names of generated instances. A number is a seed, and a word the name of an example.
#: `realistic-1+24-families` has 24 product families, and rules can be added to any plant that has a name.
#: Any plant, a file too, can be restated: `ti-2a+pauses`.
GENERATED: dict[str, Callable[..., apiplan.Instance]] = {
    r"planted-(\d+)": lambda seed: plants.planted_plant(int(seed))[0],
    r"shifts-(\d+)": lambda seed: plants.shift_plant(int(seed))[0],
    r"contract-(\d+)": lambda seed: plants.contract_plant(int(seed))[0],
    r"(cmo-overloaded|cmo-large)": lambda name: apiplan.Instance.read(DATA / f"{name}.json"),
    r"tight-(\d+)": lambda seed: plants.tight_plant(int(seed))[0],
    r"realistic-(\d+)": lambda seed: plants.realistic_plant(int(seed))[0],
    r"realistic-(\d+)\+(\d+)-families": lambda seed, count: plants.realistic_plant(int(seed), int(count))[0],
    r"([\w-]+)\+varied-(\d+)": lambda name, seed: plants.varied(apiplan.example(name), int(seed)),
    r"([\w-]+)\+copies": lambda name: plants.copies(apiplan.example(name), 10, "U4"),
    r"([\w-]+)\+rescaled": lambda name: plants.rescaled(apiplan.example(name), CENTS, 1 / 24, 1 / 1000),
    rf"([\w+-]+)\+({'|'.join(RULES)})": lambda name, rule: RULES[rule](load(name)),
    rf"(.+)\+({'|'.join(RESTATEMENTS)})": lambda name, form: RESTATEMENTS[form](load(name)),
}


def best_costs() -> dict[str, float]:
    """The best known cost of each instance that has one."""
    tables = (rows(DATA / f"{name}.csv") for name in ("ti-hs-published", "industrial", "loaded", "cmo"))
    return {row["instance"]: float(row["best_known"]) for table in tables for row in table if row["best_known"]}


def gap(name: str, cost: float) -> float:
    """By how many per cent a cost is above the best known one."""
    return 100 * (cost / best_costs()[name] - 1)


def select(wanted: list[str]) -> list[str]:
    """Expand groups and patterns into the names of examples. Other instances stand for themselves."""
    names: list[str] = []
    for word in wanted:
        matches = fnmatch.filter(apiplan.example_names(), GROUPS.get(word, word))
        if not (matches or Path(word).is_file() or any(re.fullmatch(pattern, word) for pattern in GENERATED)):
            raise ValueError(
                f"{word!r} is neither a group ({', '.join(GROUPS)}), an example, a generated plant nor a file"
            )
        names += matches or [word]
    return list(dict.fromkeys(names))


def load(name: str) -> apiplan.Instance:
    for pattern, generate in GENERATED.items():
        if match := re.fullmatch(pattern, name):
            return generate(*match.groups())
    return apiplan.example(name) if name in apiplan.example_names() else apiplan.Instance.read(name)


def witness(name: str) -> apiplan.Plan:
    """The plain, feasible plan around which a `cmo` or `contract` plant was built."""
    if match := re.fullmatch(r"contract-(\d+)", name):
        return plants.contract_plant(int(match[1]))[1]
    return apiplan.Plan.read(DATA / f"{name}.plan.json")


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
