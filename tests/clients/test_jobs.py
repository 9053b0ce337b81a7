from dataclasses import replace
from pathlib import Path

import pytest

import apiplan
from apiplan import Disruption, InputError, StopReason, UnitDown
from apiplan_client import ServerError
from tests.replanning.plant import BRIEF, INSTANCE, PLAN
from tests.test_docs import blocks

ARGUMENTS = {
    "solve": (),
    "improve": (PLAN,),
    "replan": (PLAN, Disruption(42, [UnitDown("U", 42, 60)])),
    "roll": (PLAN, 40),
}


@pytest.mark.parametrize("kind", ARGUMENTS)
def test_a_job_gives_what_the_library_does(server, connect, kind):
    client = connect(server.address)
    job = client.submit(kind, INSTANCE, *ARGUMENTS[kind], **BRIEF)
    last = list(client.watch_job(job.id))[-1]
    assert (last, last.state, last.ended) == (client.get_job(job.id), "succeeded", True)
    local = getattr(apiplan, kind)(INSTANCE, *ARGUMENTS[kind], **BRIEF)
    assert replace(last.result, seconds=0) == replace(local, seconds=0)
    assert client.list_jobs()[0] == replace(last, result=None)
    client.delete_job(job.id)
    with pytest.raises(ServerError, match="no job of this id"):
        client.cancel_job(job.id)


def test_a_watch_outlives_the_server(serve, connect, tmp_path):
    first = serve("--state", tmp_path)
    client = connect(first.address)
    changes = client.watch_job(client.submit("solve", apiplan.example("ti-1"), work_limit=200_000, threads=1).id)
    seen = [next(job for job in changes if job.result)]
    first.kill()
    serve("--state", tmp_path, "--port", first.port)
    seen += changes
    assert [job.cost for job in seen] == sorted((job.cost for job in seen), reverse=True)
    assert seen[-1].result.stopped_by is StopReason.WORK_LIMIT


def test_bad_input_is_raised_at_once(server, connect):
    with pytest.raises(InputError, match="threads"):
        connect(server.address).submit("solve", INSTANCE, threads=64)
    with pytest.raises(ValueError, match="kind must be one of"):
        connect(server.address).submit("trace", INSTANCE)


def test_the_manual_runs(server, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("jobs", "python").replace("127.0.0.1:50051", server.address), {})
    assert "succeeded" in capsys.readouterr().out
    assert Path("plan.json").exists()
