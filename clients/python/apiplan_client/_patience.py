"""How long to wait for a server that is lost."""

import time

import grpc

from apiplan_client._errors import error_of

#: Seconds to wait for a lost server, where no time limit says how long.
PATIENCE = 60.0
#: Seconds before the first and before the latest new attempts.
SHORTEST_PAUSE, LONGEST_PAUSE = 0.1, 2.0
#: How a dying server looks to its client.
LOST = ("UNAVAILABLE", "INTERNAL", "UNKNOWN", "CANCELLED")


class Patience:
    """It begins with the first failure. Make a new one once the server has answered."""

    def __init__(self, seconds: float = PATIENCE) -> None:
        self._seconds, self._pause = seconds, SHORTEST_PAUSE / 2
        self._since: float | None = None

    def pause_after(self, failure: grpc.RpcError) -> float:
        """The seconds until the next attempt. Raises the failure if there is to be none."""
        self._since = self._since or time.monotonic()
        if failure.code().name not in LOST or time.monotonic() >= self._since + self._seconds:
            raise error_of(failure) from None
        self._pause = min(2 * self._pause, LONGEST_PAUSE)
        return self._pause
