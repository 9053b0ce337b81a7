"""Compiled modules keep the import contracts in pyproject.toml. import-linter sees only the Python ones."""

import re
import tomllib
from fnmatch import fnmatchcase
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"]
CONTRACTS = {contract["id"]: contract for contract in SETTINGS["contracts"]}
IMPORT = re.compile(r"^ *(?:from (apiplan\S*) c?import (\([^)]*|.*)|c?import (apiplan[\w.]*))", re.MULTILINE)


def module_of(file):
    return ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@pytest.fixture(scope="module")
def imports():
    """Each importer with what it imports or cimports. Python modules count too, since they import compiled ones."""
    files = [file for suffix in ("py", "pyi", "pyx", "pxd") for file in (ROOT / "apiplan").rglob(f"*.{suffix}")]
    modules, found = set(map(module_of, files)), set()
    for file in files:
        for source, names, whole in IMPORT.findall(file.read_text(encoding="utf-8")):
            named = [f"{source}.{name}" for name in re.findall(r"(\w+)(?: as \w+)?", re.sub("#.*", "", names))]
            found.update((module_of(file), name if name in modules else source or whole) for name in named or [whole])
    assert ("apiplan._plant.plant", "apiplan._plant.records") in found
    return found


def under(contract, imports):
    """The imports for which the contract makes no exception."""
    ignored = CONTRACTS[contract].get("ignored_imports", ())
    return sorted(pair for pair in imports if not any(fnmatchcase(" -> ".join(pair), each) for each in ignored))


def package_of(module):
    return ".".join(module.split(".")[:2])


def test_imports_run_one_way(imports):
    layers = CONTRACTS["layers"]["layers"]
    depth = {f"apiplan.{name}": place for place, layer in enumerate(layers) for name in layer.split(" | ")}
    depth["apiplan"] = depth["apiplan._cli"] + 0.5  # only the command uses the public names
    pairs = [(own, other) for own, other in under("layers", imports) if package_of(own) != package_of(other)]
    assert [(own, other) for own, other in pairs if depth[package_of(own)] >= depth[package_of(other)]] == []


def test_no_imports_run_in_a_circle(imports):
    graph = TopologicalSorter()
    for own, other in under("circles", imports):
        graph.add(own, other)
    graph.prepare()  # raises a CycleError that names the circle


def test_the_evaluator_imports_only_the_model(imports):
    used = {package_of(other) for own, other in under("check", imports) if package_of(own) == "apiplan._check"}
    assert used <= {"apiplan._check", "apiplan._model"}


def test_each_exception_is_still_needed(imports):
    lines = [" -> ".join(pair) for pair in imports]
    ignored = [each for contract in CONTRACTS.values() for each in contract.get("ignored_imports", ())]
    assert [each for each in ignored if not any(fnmatchcase(line, each) for line in lines)] == []
