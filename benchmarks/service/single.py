"""The rows with one client."""

import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from statistics import fmean, median, quantiles
from typing import Any

import apiplan
from apiplan_client import Client, Evaluator
from benchmarks import referee
from benchmarks.suite.jobs import SEEDS, millions
from benchmarks.suite.report import Line
from tests.support.reflecting import solve_by_reflection

INSTANCE = apiplan.example("ti-2a")


def reflection(server: Any, args: Namespace) -> Iterator[Line]:
    request = {"instance": INSTANCE.to_dict(), "options": {"time_limit": "5s"}}
    responses = list(solve_by_reflection(server.channel(), request))
    plans = [apiplan.Plan.from_dict(response["plan"]) for response in responses if "plan" in response]
    verdicts = [apiplan.evaluate(INSTANCE, plan) for plan in plans]
    faults = sum(not verdict.feasible for verdict in verdicts)
    faults += sum(b.total_cost >= a.total_cost for a, b in pairwise(verdicts[:-1]))
    if args.referee:
        faults += sum(bool(referee.disagreements(args.referee, INSTANCE, plan)) for plan in plans)
    what = "5 s by reflection alone: plans that are infeasible, no cheaper or disputed"
    yield Line(what, f"{faults} of {len(plans)}", "none", not faults)


def delays(server: Any, _: Namespace) -> Iterator[Line]:
    firsts, frees = [], []
    with Client(server.address) as client:
        for seed in range(10):
            began = time.perf_counter()
            results = client.solve_iter(INSTANCE, seed=seed)
            next(results)
            firsts.append(time.perf_counter() - began)
            time.sleep(1)
            (search,), began = server.searches(), time.perf_counter()
            results.close()
            while search.is_running() and time.perf_counter() < began + 60:
                time.sleep(0.001)
            frees.append(time.perf_counter() - began)
    for what, times, target in (
        ("from the call to the first plan", firsts, 2),
        ("from a cancel to free cores", frees, 1),
    ):
        yield Line(what, f"median {median(times):.2f} s, worst {max(times):.2f} s", f"{target} s", max(times) <= target)


def evaluation(server: Any, _: Namespace) -> Iterator[Line]:
    """Each plan has one campaign dragged by a day. The times include the Python client's, with stock and load."""
    plan = apiplan.solve(INSTANCE, work_limit=500_000, threads=2).plan
    campaigns = plan.campaigns
    dragged = [[*campaigns[:i], replace(c, start=c.start + 24), *campaigns[i + 1 :]] for i, c in enumerate(campaigns)]
    plans = [replace(plan, campaigns=each) for each in dragged]
    with Client(server.address) as client, client.evaluator(INSTANCE) as evaluator:
        evaluator.evaluate(plan)
        yield _timed("a streamed evaluation", evaluator, plans)
        searches = [client.solve_iter(INSTANCE) for _ in range(2)]
        for search in searches:
            next(search)
        yield _timed("the same with every solve slot busy", evaluator, plans)


def _timed(what: str, evaluator: Evaluator, plans: list[apiplan.Plan]) -> Line:
    times = []
    for plan in plans:
        began = time.perf_counter()
        evaluator.evaluate(plan)
        times.append(1000 * (time.perf_counter() - began))
    figure = f"median {median(times):.1f} ms, 95 % within {quantiles(times, n=20)[-1]:.1f} ms"
    return Line(what, figure, "10 ms", median(times) < 10)


def cost(server: Any, _: Namespace) -> Iterator[Line]:
    """The library and the server take turns."""
    with Client(server.address) as client:
        planners: list[Any] = [apiplan, client]
        pairs = [
            [planner.solve(INSTANCE, time_limit=60, threads=2, seed=s).cost for planner in planners] for s in SEEDS
        ]
    local, remote = zip(*pairs, strict=True)
    figures = [f"{millions(fmean(c))} ({millions(min(c))} to {millions(max(c))})" for c in (remote, local)]
    yield Line("cost at 60 s, three seeds", figures[0], f"the library's {figures[1]}", min(remote) <= max(local))
