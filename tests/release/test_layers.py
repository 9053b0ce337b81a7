"""Imports and cimports run down the table of packages in docs/architecture.md. No linter reads the Cython ones."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
TABLE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").split("## Packages")[1].split("\n## ")[0]
LAYERS = [name for cell in re.findall(r"^\| (`.*?) \|", TABLE, re.MULTILINE) for name in re.findall(r"`(.*?)`", cell)]
IMPORT = re.compile(r"^( *)(?:from|c?import) (apiplan\w*|benchmarks|tests)(?:\.(\w+))?", re.MULTILINE)


def imports():
    """The file, its layer, the layer that it imports, and whether it does so in a function."""
    for folder in ("apiplan", "server/apiplan_server", "clients/python/apiplan_client"):
        for file in (path for suffix in ("py", "pyi", "pyx", "pxd") for path in (ROOT / folder).rglob(f"*.{suffix}")):
            own = file.relative_to(ROOT).parts[1].removesuffix(".py") if folder == "apiplan" else Path(folder).name
            for indent, package, part in IMPORT.findall(file.read_text(encoding="utf-8")):
                yield (
                    file.relative_to(ROOT),
                    own,
                    (part or "__init__") if package == "apiplan" else package,
                    bool(indent),
                )


def test_imports_run_down():
    found = list(imports())
    assert {own for _, own, _, _ in found} <= set(LAYERS)
    upwards = [
        f"{file} imports {other}"
        for file, own, other, is_late in found
        if other not in LAYERS[LAYERS.index(own) :] and not (is_late and own == "_model")
    ]
    assert upwards == []
    assert len(found) > 1_000
