"""Many clients at once, some of which cancel."""

import random
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from statistics import fmean
from typing import Any

import grpc
import psutil

from apiplan.v1.planning_service_pb2 import EvaluateRequest
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub
from benchmarks.suite.report import Line
from tests.support.servers import solve_request

CLIENTS, MINUTES = 32, 5
ENDINGS = ("served", "cancelled", "refused")
#: The last minute may exceed the second by this factor. The first is for warming up.
FLAT = 1.1


def crowd(server: Any, _: Namespace) -> Iterator[Line]:
    until, minutes = time.monotonic() + 60 * MINUTES, []
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(_client, server.channel(), seed, until) for seed in range(CLIENTS)]
        for minute in range(MINUTES):
            samples = []
            while time.monotonic() < until - 60 * (MINUTES - 1 - minute):
                samples.append(_sample(server))
                time.sleep(0.5)
            minutes.append([fmean(column) for column in zip(*samples, strict=True)])
    endings = sum((client.result() for client in clients), Counter[str]())
    figure = ", ".join(f"{count:,} {ending}" for ending, count in endings.most_common())
    yield Line(
        f"{CLIENTS} clients for {MINUTES} minutes: calls", figure, "no other ending", set(endings) <= set(ENDINGS)
    )
    for column, what in enumerate(("the server's memory, MB", "with its searches", "the server's threads")):
        values = [minute[column] for minute in minutes]
        figure = ", ".join(f"{value:.0f}" for value in values)
        yield Line(f"{what}, minute by minute", figure, "flat", values[-1] <= FLAT * values[1])


def _sample(server: Any) -> tuple[float, float, float]:
    process = psutil.Process(server.process.pid)
    own = total = process.memory_info().rss
    for child in server.children():
        with suppress(psutil.NoSuchProcess):
            total += child.memory_info().rss
    return own / 1e6, total / 1e6, process.num_threads()


def _client(channel: grpc.Channel, seed: int, until: float) -> Counter[str]:
    rng, stub, endings = random.Random(seed), PlanningServiceStub(channel), Counter[str]()
    while time.monotonic() < until:
        try:
            endings[_call(stub, rng)] += 1
        except grpc.RpcError as failure:
            endings["refused" if failure.code() is grpc.StatusCode.RESOURCE_EXHAUSTED else failure.code().name] += 1
            time.sleep(rng.uniform(0.5, 2))
    return endings


def _call(stub: Any, rng: random.Random) -> str:
    """Solves for 2 s, and then evaluates the plan a few times. A third of the searches are cancelled."""
    request = solve_request({"time_limit": {"seconds": 2}, "seed": rng.randrange(1000)}, "ti-2a")
    call, patience = stub.Solve(request), rng.randrange(1, 30) if rng.random() < 1 / 3 else None
    for count, last in enumerate(call, 1):  # noqa: B007
        if count == patience:
            call.cancel()
            return "cancelled"
    requests = [EvaluateRequest(instance=request.instance), *[EvaluateRequest(plan=last.plan)] * 5]
    verdicts = [response.evaluation for response in stub.Evaluate(iter(requests))]
    if verdicts != [last.evaluation] * 5:
        return "wrongly judged"
    return "served" if last.evaluation.feasible else "without a feasible plan"
