"""Each search has a process of its own. A kill frees its cores and memory at once, and a crash harms no other call."""

import asyncio
import os
import pickle
import sys
from asyncio.subprocess import DEVNULL, PIPE
from contextlib import suppress
from typing import Any

from apiplan_server._settings import TOKEN_VARIABLE
from apiplan_server._task import LENGTH, News


class SearchProcess:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin
        assert process.stdout
        self._process, self._input, self._output = process, process.stdin, process.stdout
        #: Done once the process has imported apiplan, or has died.
        self.ready = asyncio.create_task(self._read())

    @classmethod
    async def start(cls) -> "SearchProcess":
        """Its stderr is dropped, since a traceback may quote the plant."""
        environment = {name: value for name, value in os.environ.items() if name != TOKEN_VARIABLE}
        environment["OPENBLAS_NUM_THREADS"] = "1"
        command = [sys.executable, "-P", "-m", "apiplan_server._child"]
        streams: Any = {"stdin": PIPE, "stdout": PIPE, "stderr": DEVNULL}
        return cls(await asyncio.create_subprocess_exec(*command, **streams, env=environment, process_group=0))

    @property
    def is_alive(self) -> bool:
        return self._process.returncode is None

    def send(self, data: bytes) -> None:
        self._input.write(data)

    def stop(self) -> None:
        """Asks for the result."""
        self.send(b".")

    async def receive(self) -> tuple[News, Any]:
        await asyncio.shield(self.ready)
        return await self._read()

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

    def __init__(self) -> None:
        self._spare = asyncio.create_task(SearchProcess.start())
        self._closing: set[asyncio.Task[None]] = set()

    async def take(self) -> SearchProcess:
        spare, self._spare = self._spare, asyncio.create_task(SearchProcess.start())
        try:
            process = await asyncio.shield(spare)
        except asyncio.CancelledError:
            spare.add_done_callback(lambda _: self.discard(spare.result()))
            raise
        return process if process.is_alive else await SearchProcess.start()

    def discard(self, process: SearchProcess) -> None:
        task = asyncio.create_task(process.close())
        self._closing.add(task)
        task.add_done_callback(self._closing.discard)

    async def close(self) -> None:
        with suppress(OSError):
            self.discard(await self._spare)
        await asyncio.gather(*self._closing)
