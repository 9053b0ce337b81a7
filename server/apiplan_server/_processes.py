"""Each search has a process of its own. A kill frees its cores and memory at once, and a crash harms no other call."""

import asyncio
import os
import pickle
import sys
from asyncio.subprocess import DEVNULL, PIPE
from contextlib import suppress
from functools import partial
from typing import Any

import grpc
import psutil

from apiplan_server._calls import RefusalError
from apiplan_server._settings import TOKEN_VARIABLE
from apiplan_server._task import LENGTH, News

#: Between two looks at the memory of a search.
_MEMORY_SECONDS = 0.5


class SearchProcess:
    def __init__(self, process: asyncio.subprocess.Process, most_mib: int) -> None:
        assert process.stdin
        assert process.stdout
        self._process, self._input, self._output = process, process.stdin, process.stdout
        #: Done once the process has imported apiplan, or has died.
        self.ready = asyncio.create_task(self._read())
        self._most_mib, self._is_too_large = most_mib, False

    @classmethod
    async def start(cls, most_mib: int) -> "SearchProcess":
        """Its stderr is dropped, since a traceback may quote the plant."""
        environment = {name: value for name, value in os.environ.items() if name != TOKEN_VARIABLE}
        environment["OPENBLAS_NUM_THREADS"] = "1"
        command = [sys.executable, "-P", "-m", "apiplan_server._child"]
        streams: Any = {"stdin": PIPE, "stdout": PIPE, "stderr": DEVNULL}
        return cls(
            await asyncio.create_subprocess_exec(*command, **streams, env=environment, process_group=0), most_mib
        )

    @property
    def is_alive(self) -> bool:
        return self._process.returncode is None

    def send(self, data: bytes) -> None:
        self._input.write(data)

    def stop(self) -> None:
        """Asks for the result."""
        self.send(b".")

    async def receive(self) -> tuple[News, Any]:
        """Its memory is looked at while this waits."""
        await asyncio.shield(self.ready)
        watching = asyncio.create_task(self._limit_memory())
        try:
            news, payload = await self._read()
        finally:
            watching.cancel()
        if news is News.FAILURE and self._is_too_large:
            message = f"the search needed more than the {self._most_mib:,} MiB that this server allows, and was ended"
            return News.REFUSAL, RefusalError(grpc.StatusCode.FAILED_PRECONDITION, message)
        return news, payload

    async def _limit_memory(self) -> None:
        """A limit of the system would count addresses that are only reserved, and miss the solver's processes."""
        while not self._is_too_large:
            with suppress(psutil.Error):
                own = psutil.Process(self._process.pid)
                used = sum(process.memory_info().rss for process in (own, *own.children(recursive=True)))
                if used > self._most_mib * 2**20:
                    self._is_too_large = True
                    own.kill()
            await asyncio.sleep(_MEMORY_SECONDS)

    async def _read(self) -> tuple[News, Any]:
        try:
            (size,) = LENGTH.unpack(await self._output.readexactly(LENGTH.size))
            news, payload = pickle.loads(await self._output.readexactly(size))
        except asyncio.IncompleteReadError:
            return News.FAILURE, [f"exit status {await self._process.wait()}"]
        return news, payload

    async def close(self) -> None:
        """The processes of its MILP solver end with it, as their stdin closes."""
        with suppress(ProcessLookupError):
            self._process.kill()
        self._input.close()
        await self.ready
        await self._output.read()  # a pipe that is not read to its end stays open
        await self._process.wait()


class Processes:
    """Keeps one process ready, which saves a search the time that Python takes to start."""

    def __init__(self, most_mib: int) -> None:
        self._start = partial(SearchProcess.start, most_mib)
        self._spare = asyncio.create_task(self._start())
        self._closing: set[asyncio.Task[None]] = set()

    async def take(self) -> SearchProcess:
        spare, self._spare = self._spare, asyncio.create_task(self._start())
        try:
            process = await asyncio.shield(spare)
        except asyncio.CancelledError:
            spare.add_done_callback(lambda _: self.discard(spare.result()))
            raise
        return process if process.is_alive else await self._start()

    def discard(self, process: SearchProcess) -> None:
        task = asyncio.create_task(process.close())
        self._closing.add(task)
        task.add_done_callback(self._closing.discard)

    async def close(self) -> None:
        with suppress(OSError):
            self.discard(await self._spare)
        await asyncio.gather(*self._closing)
