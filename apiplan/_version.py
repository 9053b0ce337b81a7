"""The release, and what tells two builds of one release apart."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.2.0"


@cache
def build() -> str:
    """The version with a digest of the sources, which is the same on every platform."""
    folder, digest = Path(__file__).parent, hashlib.sha256()
    for path in sorted(path for path in folder.rglob("*.p*") if path.suffix in (".py", ".pyx", ".pxd")):
        digest.update(path.read_text(encoding="utf-8").encode())
    return f"{__version__}+{digest.hexdigest()[:12]}"


def __getattr__(name: str) -> str:
    """`BUILD` is for a cluster, whose workers can only be asked for an attribute."""
    if name != "BUILD":
        raise AttributeError(name)
    return build()
