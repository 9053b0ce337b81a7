"""Programs written against a release keep working. buf checks the messages of the protos, in scripts/lint."""

import re
from pathlib import Path

import apiplan
from tests.release.surface import recorded, surface

ROOT = Path(__file__).parents[2]


def test_nothing_that_was_released_has_gone_or_changed():
    assert sorted(recorded() - surface()) == []


def test_nothing_is_public_by_accident():
    assert sorted(surface() - recorded()) == [], "if these are meant, run: python -m tests.release.surface"
    assert {name for name in dir(apiplan) if not name.startswith("_")} - {"v1"} <= set(apiplan.__all__)
    modules = [*ROOT.glob("apiplan/*"), *ROOT.glob("server/*/*.py"), *ROOT.glob("clients/python/*/*.py")]
    assert {path.name for path in modules if not path.name.startswith("_")} == {"v1", "py.typed"}


def test_the_clients_have_the_version_of_the_library():
    for file, pattern in (("java/pom.xml", "<version>(.*?)<"), ("typescript/package.json", '"version": "(.*?)"')):
        assert re.search(pattern, (ROOT / "clients" / file).read_text(encoding="utf-8"))[1] == apiplan.__version__
