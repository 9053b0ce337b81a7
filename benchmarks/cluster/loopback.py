"""A Dask scheduler and its workers, as processes that listen on loopback only."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Self

from distributed import Client

# Without an address, Dask's HTTP server would listen on every interface.
_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
_PATIENCE = 60


class LoopbackCluster:
    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self.workers: list[subprocess.Popen[bytes]] = []
        note = Path(self._folder.name, "scheduler.json")
        self.scheduler = self._start("dask_scheduler", "--port", "0", "--scheduler-file", str(note))
        deadline = time.monotonic() + _PATIENCE
        while not (note.exists() and note.read_text().endswith("}")):
            if time.monotonic() > deadline or self.scheduler.poll() is not None:
                self.scheduler.kill()
                raise RuntimeError("the Dask scheduler did not start")
            time.sleep(0.05)
        self.address: str = json.loads(note.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close(timeout=2)
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()
        self._folder.cleanup()

    def add_workers(self, count: int, folder: Path | None = None) -> None:
        """Each has one thread. They import from `folder` first."""
        wanted = sum(worker.poll() is None for worker in self.workers) + count
        for _ in range(count):
            self.workers.append(self._start("dask_worker", self.address, "--no-nanny", "--nthreads", "1", cwd=folder))
        self.client.wait_for_workers(wanted, timeout=_PATIENCE)

    def _start(self, program: str, *arguments: str, cwd: Path | None = None) -> "subprocess.Popen[bytes]":
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *_LOOPBACK]
        return subprocess.Popen(command, cwd=cwd or self._folder.name, stderr=subprocess.DEVNULL)
