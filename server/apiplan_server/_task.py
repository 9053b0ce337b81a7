"""What the server and a search process say to each other: pickled frames, each after its length."""

import pickle
import struct
from enum import Enum, auto
from typing import Any, NamedTuple

LENGTH = struct.Struct("!Q")
#: The calls that plan nothing, with the library's functions. Those of the others have the name of their call.
ANALYSES = {"bound": "lower_bound", "inspect": "inspect"}


class Task(NamedTuple):
    #: The name of the call in lower case, and the keyword arguments of its function.
    function: str
    arguments: dict[str, Any]
    include_profiles: bool


class News(Enum):
    """A search process sends one of these with each payload."""

    #: Nothing. It is the first frame, and says that the process has started.
    READY = auto()
    #: A serialised response. The second is the last frame.
    IMPROVEMENT = auto()
    RESULT = auto()
    #: An InputError.
    REFUSAL = auto()
    #: The trace of any other error.
    FAILURE = auto()


def frame(content: object) -> bytes:
    data = pickle.dumps(content)
    return LENGTH.pack(len(data)) + data
