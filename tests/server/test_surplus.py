"""A job's first repair may still hold surplus, and must not stand in the way of the dearer plans that follow it."""

import asyncio
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

from apiplan._formats.wire.records import disruption_message, instance_message, plan_message, read_plan
from apiplan.v1.job_service_pb2 import JOB_STATE_SUCCEEDED, SubmitJobRequest
from apiplan.v1.planning_service_pb2 import SolveResponse
from apiplan.v1.search_pb2 import STOP_REASON_SHUTDOWN
from apiplan_server import _work
from apiplan_server._jobs.database import Database
from apiplan_server._jobs.running import Run
from apiplan_server._jobs.store import Store
from apiplan_server._settings import Settings
from tests.clients.test_surplus import DEARER, FIRST_REPAIR, GIVEN, LEAN, RESULT

MESSAGES = {
    "instance": instance_message(GIVEN[0]),
    "plan": plan_message(GIVEN[1]),
    "disruption": disruption_message(GIVEN[2]),
}


class Scripted:
    """Stands in for the search process. Each search sends its plans, and all but the last one are then lost."""

    def __init__(self, monkeypatch, searches):
        self._searches = searches
        monkeypatch.setattr(_work, "replanning", lambda *_: SimpleNamespace(finish=self._finish))
        monkeypatch.setattr(_work, "rolled", lambda *given: self._finish(given[5]))

    def _finish(self, callback):
        for plan in self._plans:
            if not plan.stopped_by:
                callback(plan)
        return self._plans[-1]

    async def search(self, task, _, outbox):
        for plans in self._searches:
            self._plans, sent = plans, []
            last = SolveResponse.FromString(_work.carry_out(task, sent.append, threading.Event()))
            for data in sent:
                outbox.improve(SolveResponse.FromString(data))
                await asyncio.sleep(0.05)
        if not last.status.stopped_by:  # as for a search that is too slow to stop
            last.CopyFrom(outbox.best)
            last.status.stopped_by = STOP_REASON_SHUTDOWN
        return last


async def job_after(kind, servers, folder, cluster, monkeypatch):
    settings, database = Settings(cluster=cluster), Database(folder, 10)
    store, request = Store(database, settings), MESSAGES | ({"to": 10} if kind == "roll" else {})
    job = await store.add("", SubmitJobRequest(**{kind: request}))
    for searches in servers:
        (row,) = await store.first_waiting()
        await Run(row, store, Scripted(monkeypatch, searches), settings).finish()
    job = await store.get("", job.id)
    await database.close()
    return job


@pytest.mark.parametrize(
    ("kind", "cluster", "servers"),
    [
        ("replan", None, [[[FIRST_REPAIR, LEAN, RESULT]]]),
        ("replan", None, [[[FIRST_REPAIR]], [[LEAN, RESULT]]]),
        ("roll", None, [[[replace(FIRST_REPAIR, surplus=())]], [[LEAN, RESULT]]]),
        ("replan", None, [[[FIRST_REPAIR, LEAN]], [[FIRST_REPAIR, DEARER]]]),
        ("replan", None, [[[FIRST_REPAIR, LEAN]], [[FIRST_REPAIR]], [[DEARER]]]),
        ("replan", "scripted", [[[FIRST_REPAIR, LEAN, RESULT]]]),
        ("replan", "scripted", [[[FIRST_REPAIR, LEAN], [FIRST_REPAIR, DEARER]]]),
    ],
    ids=["plain", "restart", "restarted roll", "worse restart", "two restarts", "cluster", "lost worker"],
)
def test_a_job_ends_with_its_best_plan_without_surplus(tmp_path, monkeypatch, kind, cluster, servers):
    job = asyncio.run(job_after(kind, servers, tmp_path, cluster, monkeypatch))
    assert (job.state, read_plan(job.plan), list(job.status.warnings)) == (JOB_STATE_SUCCEEDED, RESULT.plan, [])
