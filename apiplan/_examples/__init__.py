"""The instances that ship with the package. CREDITS.md says where they come from."""

from importlib.resources import as_file, files

from apiplan._model import InputError, Instance
from apiplan._model.faults import quote
from apiplan._model.nearest import Names


def example_names() -> tuple[str, ...]:
    """The names that `example` knows, in alphabetical order."""
    return tuple(sorted(f.name.removesuffix(".json") for f in files(__name__).iterdir() if f.name.endswith(".json")))


def example(name: str) -> Instance:
    """A shipped instance, such as the small plant "starter" or the industrial "ti-2a". Case does not matter."""
    known = Names(example_names())
    if name.lower() not in known:
        raise InputError(f"unknown example {quote(name)}; {known.hint(name)}")
    with as_file(files(__name__) / f"{name.lower()}.json") as path:
        return Instance.read(path)
