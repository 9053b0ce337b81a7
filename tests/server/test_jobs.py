import signal
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

import apiplan
from apiplan import Disruption, UnitDown
from apiplan._formats.wire.records import disruption_message, instance_message, plan_message, read_instance, read_plan
from apiplan.v1 import job_service_pb2 as jobs
from apiplan.v1.job_service_pb2_grpc import JobServiceStub
from tests.replanning.plant import INSTANCE, PLAN
from tests.server.test_bad_requests import faults_of
from tests.support.servers import BRIEF, COMMAND, ENDLESS, TOKEN, environment_with, failure_of, solve_request, wait_for

GIVEN = {"instance": instance_message(INSTANCE), "plan": plan_message(PLAN), "options": {"work_limit": 2_000}}
RELEASED = Path(__file__).parents[1] / "release" / "jobs-1.sql"


class Caller:
    def __init__(self, server, token=None):
        self.stub, self.metadata = JobServiceStub(server.channel()), [("authorization", f"Bearer {token}")]

    def __call__(self, method, **fields):
        return getattr(self.stub, method)(getattr(jobs, f"{method}Request")(**fields), metadata=self.metadata)

    def solve(self, options, name="starter", **fields):
        return self("SubmitJob", solve=solve_request(options, name), **fields).job

    def watch(self, job):
        return (response.job for response in self("WatchJob", id=job.id))

    def with_plan(self, job):
        return next(seen for seen in self.watch(job) if seen.HasField("plan"))

    def ended(self, job):
        return list(self.watch(job))[-1]

    def code(self, method, **fields):
        return failure_of(lambda: self(method, **fields)).code().name


@pytest.fixture
def start(serve, tmp_path):
    return lambda *flags: serve("--state", tmp_path / "state", *flags)


def test_a_job_improves_and_ends_with_the_plan_of_a_stream(start):
    call = Caller(server := start())
    seen = list(call.watch(job := call.solve(BRIEF)))
    assert (job.kind, job.state, seen[-1].state) == ("solve", jobs.JOB_STATE_QUEUED, jobs.JOB_STATE_SUCCEEDED)
    assert [each.revision for each in seen] == sorted({each.revision for each in seen})
    assert seen[-1].plan == list(server.stub.Solve(solve_request(BRIEF)))[-1].plan
    assert call("GetJob", id=job.id).job == seen[-1]
    assert call("GetJob", id=job.id, include_request=True).request.solve == solve_request(BRIEF)
    assert seen[-1].expire_time.seconds - seen[-1].update_time.seconds == 30 * 86_400


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        ("improve", {}),
        ("replan", {"disruption": disruption_message(Disruption(42, [UnitDown("U", 42, 60)]))}),
        ("roll", {"to": 40}),
    ],
)
def test_each_kind_gives_a_feasible_plan(server, kind, fields):
    call = Caller(server)
    job = call.ended(call("SubmitJob", **{kind: GIVEN | fields}).job)
    assert (job.kind, job.HasField("instance")) == (kind, kind != "improve")
    assert apiplan.evaluate(read_instance(job.instance) if fields else INSTANCE, read_plan(job.plan)).feasible


def test_bad_input_is_refused_or_fails_the_job(server):
    call = Caller(server)
    assert list(faults_of(lambda: call.solve({"threads": 0}))) == ["solve.options.threads"]
    assert call.code("SubmitJob") == call.code("ListJobs", page_token="x") == "INVALID_ARGUMENT"
    events = disruption_message(Disruption(42, [UnitDown("V", 42, 60)]))
    job = call.ended(call("SubmitJob", replan=GIVEN | {"disruption": events}).job)
    assert (job.state, job.error_code) == (jobs.JOB_STATE_FAILED, "INVALID_ARGUMENT")
    assert 'unknown unit "V"' in job.error_message


def test_the_same_request_id_gives_the_same_job(start):
    call = Caller(start())
    assert call.solve(BRIEF, request_id="a").id == call.solve(BRIEF, request_id="a").id
    assert call.code("SubmitJob", solve=solve_request(ENDLESS), request_id="a") == "ALREADY_EXISTS"
    names = [call.solve(BRIEF).id for _ in range(2)]
    first = call("ListJobs", page_size=2)
    second = call("ListJobs", page_size=2, page_token=first.next_page_token)
    assert [job.id for job in first.jobs] == names[::-1]
    assert ([job.request_id for job in second.jobs], second.next_page_token) == (["a"], "")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_after_a_restart_a_job_goes_on_from_its_best_plan(start, number):
    call = Caller(server := start("--max-solves", 1))
    running, waiting = call.solve({"work_limit": 300_000}, "ti-1"), call.solve(BRIEF)
    seen = next(job for job in call.watch(running) if job.status.work > 10_000)
    server.process.send_signal(number)
    server.process.wait()
    call = Caller(start("--max-solves", 1))
    later = list(call.watch(running))
    costs = [job.evaluation.total_cost for job in (seen, *later)]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]
    assert later[-1].status.work == pytest.approx(300_000, abs=5_000)
    assert later[-1].state == call.ended(waiting).state == jobs.JOB_STATE_SUCCEEDED


def test_a_cancel_keeps_the_plan_and_a_delete_frees_the_slot(start):
    call = Caller(start("--max-solves", 1))
    first, second, third = call.solve(ENDLESS), call.solve(ENDLESS), call.solve(BRIEF)
    call.with_plan(first)
    cancelled = call("CancelJob", id=first.id).job
    assert (cancelled.state, cancelled.evaluation.feasible) == (jobs.JOB_STATE_CANCELLED, True)
    call.with_plan(second)
    call("DeleteJob", id=second.id)
    assert call.ended(third).state == jobs.JOB_STATE_SUCCEEDED
    assert call("CancelJob", id=first.id).job == cancelled
    assert call.code("GetJob", id=second.id) == "NOT_FOUND"


def test_callers_take_turns_and_see_only_their_own_jobs(start, tmp_path):
    (tmp_path / "tokens").write_text(f"one: {TOKEN}1\ntwo: {TOKEN}2\n")
    server = start("--token-file", tmp_path / "tokens", "--max-solves", 1, "--max-jobs", 2)
    one, two = (Caller(server, f"{TOKEN}{number}") for number in (1, 2))
    first = one.with_plan(one.solve(ENDLESS, request_id="a"))
    waiting = [one.solve(ENDLESS) for _ in range(2)]
    assert one.code("SubmitJob", solve=solve_request(BRIEF)) == "RESOURCE_EXHAUSTED"
    theirs = two.solve(ENDLESS, request_id="a")
    assert {two.code(method, id=first.id) for method in ("GetJob", "CancelJob", "DeleteJob")} == {"NOT_FOUND"}
    assert [job.id for job in two("ListJobs").jobs] == [theirs.id]
    one("CancelJob", id=first.id)
    two.with_plan(theirs)
    assert [job.id for job in one("ListJobs", state=jobs.JOB_STATE_QUEUED).jobs] == [job.id for job in waiting[::-1]]


def test_a_full_disk_refuses_new_jobs_and_harms_none(start):
    call, accepted = Caller(start("--max-state-mib", 1, "--max-solves", 1)), []
    done = call.ended(call.solve(BRIEF))
    call.with_plan(call.solve(ENDLESS))
    failure = failure_of(lambda: [accepted.append(call.solve(BRIEF, "ti-2a")) for _ in range(200)])
    assert (failure.code().name, "disk for the jobs is full" in failure.details()) == ("RESOURCE_EXHAUSTED", True)
    assert call("GetJob", id=done.id).job == done
    assert len(call("ListJobs", page_size=1000).jobs) == len(accepted) + 2
    call("DeleteJob", id=accepted[0].id)
    assert call.solve(BRIEF).id


def test_the_files_do_not_grow_with_each_better_plan(start, tmp_path):
    """Or they could fill a disk with plans that no one needs, and leave no room to get rid of them."""
    call, request = Caller(start()), solve_request({"work_limit": 100_000}, "ti-1")
    job = call.ended(call("SubmitJob", solve=request).job)
    assert job.revision > 10
    files = sum(path.stat().st_size for path in (tmp_path / "state").iterdir())
    assert files < 100_000 + 2 * (request.ByteSize() + job.ByteSize())


def test_old_jobs_expire(start):
    call = Caller(server := start())
    done, running = call.ended(call.solve(BRIEF)), call.solve(ENDLESS)
    server.kill()
    call = Caller(start("--keep-jobs-days", 0))
    wait_for(lambda: [job.id for job in call("ListJobs").jobs] == [running.id])
    assert call.code("GetJob", id=done.id) == "NOT_FOUND"


def test_the_usual_folder_is_made_with_the_first_job(serve, tmp_path):
    call = Caller(server := serve(environment={"XDG_STATE_HOME": str(tmp_path)}))
    assert (list(call("ListJobs").jobs), list(tmp_path.iterdir())) == ([], [])
    call.solve(BRIEF)
    assert (tmp_path / "apiplan" / str(server.port) / "jobs.sqlite").stat().st_mode & 0o777 == 0o600


def test_a_database_in_use_or_of_a_later_release_stops_the_start(start, tmp_path):
    def complaint():
        command = [*COMMAND, "--port", "0", "--state", tmp_path / "state"]
        return subprocess.run(command, env=environment_with(), capture_output=True, text=True, timeout=60).stderr

    server = start()
    assert "another server is using it" in complaint()
    server.kill()
    with closing(sqlite3.connect(tmp_path / "state" / "jobs.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    assert "version 99, from a later release" in complaint()


def test_the_jobs_of_version_1_open_and_run(start, tmp_path):
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(tmp_path / "state" / "jobs.sqlite")) as connection:
        connection.executescript(RELEASED.read_text())
    call = Caller(start("--keep-jobs-days", 36_500))
    ended = [call.ended(job) for job in call("ListJobs").jobs]
    assert [(job.request_id, job.evaluation.feasible) for job in ended] == [("waiting", True), ("done", True)]
