"""Submits jobs from many clients to a server on loopback that is killed at random, and prints what became of them.

The exit status is 1 unless each job is stored once, and ends with a feasible plan as good as any seen before.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

import psutil

import apiplan
from apiplan_client import Client, Job
from benchmarks.runner import exit_with

INSTANCE = apiplan.example("starter")
#: The seconds of each job, and the submissions that are timed one by one while the jobs run.
SECONDS, TIMED = 0.3, 40


def _start(folder: str, port: int) -> tuple["subprocess.Popen[bytes]", int]:
    command = [sys.executable, "-m", "apiplan_server", "--state", folder, "--port", str(port), "--max-threads", "1"]
    with (log := Path(folder, "log")).open("w") as lines:
        server = subprocess.Popen(command, stderr=lines)
    while server.poll() is None and not log.stat().st_size:
        time.sleep(0.05)
    return server, json.loads(log.read_text().splitlines()[0])["port"]


def _follow(address: str, count: int) -> list[list[Job]]:
    """All that one client sees of each of its jobs."""
    with Client(address) as client:
        jobs = [client.submit("solve", INSTANCE, time_limit=SECONDS, seed=seed) for seed in range(count)]
        return [list(client.watch_job(job.id)) for job in jobs]


def _submit_times(client: Client) -> list[float]:
    times = []
    for _ in range(TIMED):
        began = time.monotonic()
        job = client.submit("solve", INSTANCE)
        times.append(1000 * (time.monotonic() - began))
        client.delete_job(job.id)
    return times


def _has_ended_well(seen: list[Job]) -> bool:
    last, costs = seen[-1], [job.cost for job in seen if job.cost is not None]
    is_feasible = last.result is not None and apiplan.evaluate(INSTANCE, last.result.plan).feasible
    return is_feasible and last.cost == min(costs) and [job.state for job in seen].count("succeeded") == 1


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.jobs", description=__doc__, allow_abbrev=False)
    for name, default in (("jobs", 200), ("clients", 32), ("kills", 5), ("seed", 1)):
        parser.add_argument(f"--{name}", type=int, default=default, help=f"default: {default}")
    args = parser.parse_args(argv)
    rng, began, memory = random.Random(args.seed), time.monotonic(), []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(args.clients) as pool:
        server, port = _start(folder, 0)
        try:
            shares = [len(range(number, args.jobs, args.clients)) for number in range(args.clients)]
            clients = [pool.submit(_follow, f"127.0.0.1:{port}", share) for share in shares]
            for _ in range(args.kills):
                time.sleep(rng.uniform(0, SECONDS * args.jobs / args.kills))
                server.kill()
                server.wait()
                server, _ = _start(folder, port)
            with Client(f"127.0.0.1:{port}") as client:
                time.sleep(3)  # the clients come back, all at once
                times = _submit_times(client)
                while not all(each.done() for each in clients):
                    memory.append(psutil.Process(server.pid).memory_info().rss / 1e6)
                    time.sleep(1)
                seen, stored = [job for each in clients for job in each.result()], len(client.list_jobs())
        finally:
            server.kill()
            server.wait()
    good = sum(map(_has_ended_well, seen))
    print(f"{good} of {args.jobs} jobs ended well, and {stored} are stored, after {time.monotonic() - began:.0f} s.")
    print(f"Submitting: median {median(times):.0f} ms, 95 % within {quantiles(times, n=20)[-1]:.0f} ms.")
    if memory:
        print(f"The last server's memory over {len(memory)} s: {min(memory):.0f} to {max(memory):.0f} MB.")
    return 0 if good == stored == args.jobs else 1


if __name__ == "__main__":
    exit_with(main)
