"""What the server and a search process say to each other: pickled frames, each after its length."""

import pickle
import struct
from enum import Enum, auto
from typing import Any, NamedTuple

LENGTH = struct.Struct("!Q")
#: The warning on a job's first plan. It is stored with the plan, so that it is still known after a restart.
FIRST_REPAIR = "this first repair may still hold surplus, and so may cost less than the plans that follow it"


class Task(NamedTuple):
    #: The name of the call in lower case, and its arguments. They include the time limit of the whole task.
    function: str
    arguments: dict[str, Any]
    include_profiles: bool
    is_job: bool = False
    #: The best response of a job's earlier runs, serialised.
    reached: bytes = b""
    #: The address of the Dask scheduler whose workers are to search.
    cluster: str | None = None
    #: For temporary files. The server removes it, since a killed process cannot.
    folder: str | None = None

    @property
    def makes_files(self) -> bool:
        return self.cluster is not None or self.function in ("scenarios", "tables")


class News(Enum):
    """A search process sends one of these with each payload."""

    #: Nothing. It is the first frame, and says that the process has started.
    READY = auto()
    #: Nothing. It says that a worker of the cluster has taken the task, and that its time may run.
    BEGUN = auto()
    #: A serialised response. The second is the last frame.
    IMPROVEMENT = auto()
    RESULT = auto()
    #: An InputError or a ClusterError.
    REFUSAL = auto()
    #: The trace of any other error.
    FAILURE = auto()


def frame(content: object) -> bytes:
    data = pickle.dumps(content)
    return LENGTH.pack(len(data)) + data
