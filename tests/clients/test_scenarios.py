import signal
import threading

import pytest

import apiplan
from apiplan import DemandScaled, InputError, PricesScaled, Scenario, Study, UnitDown, UnitRemoved
from apiplan._formats.wire.records import read_study, study_message
from apiplan._model.changes import CHANGES
from apiplan.v1 import scenarios_pb2
from apiplan.v1.planning_service_pb2 import ScenariosRequest
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub
from apiplan_client import Client
from tests.replanning.plant import INSTANCE, PLAN
from tests.server.test_month import GIVEN

SCENARIOS = [
    Scenario("none", [DemandScaled(0)]),
    Scenario("down", [UnitDown("U", 42, 60)]),
    Scenario("bad", [UnitRemoved("nowhere")]),
]
BRIEF = {"work_per_run": 2_000, "seeds": 2}


def test_each_change_has_its_message_and_survives_the_trip():
    assert set(scenarios_pb2.Change.DESCRIPTOR.fields_by_name) == set(CHANGES)
    changes = [
        DemandScaled(0, products=["A"], first_period=1, last_period=2),
        PricesScaled(0),
        apiplan.TimesScaled(2, processes=["p"], times=["batch_time"]),
        apiplan.UnitAdded("V", like="U"),
        UnitRemoved("U"),
        apiplan.ProcessAdded(INSTANCE.processes[0]),
        apiplan.ProcessRemoved("p"),
        apiplan.ShutdownAdded(0, 5, ["U"]),
        apiplan.ShutdownRemoved(0),
        apiplan.ShiftAdded("days", 0, 8),
        apiplan.CapacityAdded("crew", 0),
    ]
    study = Study([Scenario("all", changes)], now=1, frozen_until=2)
    assert read_study(study_message(study)) == study


@pytest.mark.parametrize("past", [{}, {"now": 42}])
def test_a_remote_study_equals_the_local_one(server, connect, past):
    study, options, heard = Study(SCENARIOS, **past), BRIEF | ({"plan": PLAN} if past else {}), []
    remote = connect(server.address).solve_scenarios(INSTANCE, study, callback=heard.append, **options)
    local = apiplan.solve_scenarios(INSTANCE, study, **options)
    assert remote.to_dict() == local.to_dict()
    assert [(r.instance, r.plan, r.changes) for r in remote] == [(r.instance, r.plan, r.changes) for r in local]
    assert (remote.complete, remote["down"].feasible, "nowhere" in remote["bad"].error) == (True, True, True)
    assert [each.name for each in heard] == ["base", "none", "down", "bad"]


def test_a_cancelled_study_is_incomplete(server, connect):
    (cancel := threading.Event()).set()
    assert not connect(server.address).solve_scenarios(INSTANCE, SCENARIOS, cancel=cancel).complete


def test_the_page_of_a_study_comes_on_request(server):
    stub = PlanningServiceStub(server.channel(max_receive_message_length=-1))
    request = ScenariosRequest(
        instance=GIVEN["instance"], study=study_message(Study(SCENARIOS)), options={"work_limit": 500}, seeds=1
    )
    assert not stub.Scenarios(request).html
    request.include_report = True
    assert "</html>" in stub.Scenarios(request).html


def test_a_study_past_a_limit_of_the_server_is_refused(serve, connect):
    cells = (len(INSTANCE.products) + len(INSTANCE.units)) * INSTANCE.horizon.periods
    client = connect(serve("--max-time-limit", 20, "--max-threads", 1, "--max-cells", 3 * cells).address)
    with pytest.raises(InputError, match="times periods and scenarios"):
        client.solve_scenarios(INSTANCE, SCENARIOS, **BRIEF)
    with pytest.raises(InputError, match="its runs would take 90 s; this server allows 20"):
        client.solve_scenarios(INSTANCE, SCENARIOS[:1])
    with pytest.raises(ValueError, match="takes no folder"):
        client.solve_scenarios(INSTANCE, SCENARIOS, folder="runs")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_after_a_restart_a_study_keeps_the_scenarios_that_have_ended(serve, tmp_path, number):
    instance, flags = apiplan.example("starter"), ("--state", tmp_path, "--max-threads", 1)
    scenarios = [Scenario(f"x{step}", [PricesScaled(step)]) for step in (2, 3, 4)]
    with Client((server := serve(*flags)).address) as client:
        name = client.submit("scenarios", instance, scenarios, time_per_run=0.2, seeds=1).id
        seen = next(job.comparison for job in client.watch_job(name) if job.comparison)
        server.process.send_signal(number)
        server.process.wait()
    with Client(serve(*flags).address) as client:
        *_, job = client.watch_job(name)
    assert (seen.complete, job.state, job.comparison.complete, job.cost) == (False, "succeeded", True, None)
    assert job.comparison["base"].plan == seen["base"].plan
    assert all(result.change > 0 for result in job.comparison.results[1:])
