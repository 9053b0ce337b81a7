import math
import threading
from dataclasses import replace

import grpc
import pytest

import apiplan
from apiplan import Campaign, InputError, Outcome, Plan, Product, StopReason
from apiplan_client import ServerError
from tests.explanation.plant import OVERLOADED
from tests.support.bench import maker, paper_plant
from tests.support.random_cases import damaged, planted_plan, random_instance
from tests.support.servers import BRIEF, TOKEN, wait_for

STARTER = apiplan.example("starter")
SMALL = paper_plant([Product("A", stock_value=0, holding_cost=1, demand={1: 1, 4: 1})], [maker("A", setup_cost=1)], 4)
HOPELESS = paper_plant([Product("A", demand={3: 4})], [maker("A")])


@pytest.mark.parametrize(
    ("instance", "options"),
    [
        (STARTER, BRIEF | {"threads": 2, "seed": 2**64 - 1}),
        (STARTER, {"work_limit": 2_000, "threads": 1, "method": "dissertation", "bound": True}),
        (SMALL, {"method": "exact", "max_campaigns": {"make A": 1}, "work_limit": 10**6}),
        (HOPELESS, {"work_limit": 2_000, "threads": 1}),
        (OVERLOADED, {"work_limit": 2_000, "threads": 1}),
    ],
)
def test_a_remote_result_equals_the_local_one(planners, instance, options):
    remote, local = (planner.solve(instance, **options) for planner in planners)
    assert replace(remote, seconds=0) == replace(local, seconds=0)


def test_improve_reports_each_better_plan(server, connect):
    seen = []
    result = connect(server.address).improve(STARTER, Plan(), callback=seen.append, **BRIEF)
    costs = [step.cost for step in seen]
    assert costs == sorted(set(costs), reverse=True)
    assert (result.cost, result.stopped_by) == (costs[-1], StopReason.WORK_LIMIT)


def test_evaluations_equal_the_local_ones(server, connect):
    client, instance = connect(server.address), random_instance(2)
    evaluator = client.evaluator(instance)
    for plan in (damaged(instance, planted_plan(2), seed) for seed in range(20)):
        assert evaluator.evaluate(plan) == client.evaluate(instance, plan) == apiplan.evaluate(instance, plan)
    evaluator.close()


def test_bad_input_raises_what_the_library_does(server, connect):
    plan, errors = Plan([Campaign(f"{'ä' * 70} {number}", 0, 1) for number in range(900)]), []
    for planner in (apiplan, connect(server.address)):
        with pytest.raises(InputError) as caught:
            planner.evaluate(STARTER, plan)
        errors.append([(fault.path, str(fault)) for fault in caught.value.faults])
    assert errors[0] == errors[1]


def test_an_evaluator_outlives_bad_input_and_the_loss_of_its_stream(serve, connect):
    client = connect(serve("--max-evaluations", 1).address)
    evaluator = client.evaluator(STARTER)
    expected = evaluator.evaluate(Plan())
    client.evaluate(STARTER, Plan())  # takes the only seat
    assert evaluator.evaluate(Plan()) == expected
    with pytest.raises(InputError):
        evaluator.evaluate(Plan([Campaign("unknown", 0, 1)]))
    assert evaluator.evaluate(Plan()) == expected
    evaluator.close()


def test_a_cancel_gives_the_best_plan_so_far(server, connect):
    cancel = threading.Event()
    result = connect(server.address).solve(STARTER, time_limit=math.inf, cancel=cancel, callback=lambda _: cancel.set())
    assert (result.outcome, result.stopped_by) == (Outcome.FEASIBLE, StopReason.CANCELLED)


def test_closing_the_generator_ends_the_search(server, connect):
    results = connect(server.address).solve_iter(STARTER, time_limit=3600)
    assert next(results).feasible
    results.close()
    assert wait_for(lambda: not server.searches())


def test_credentials(serve, connect, certificates):
    server, tls = serve(*certificates.flags, environment={"APIPLAN_TOKEN": TOKEN}), certificates.credentials()
    assert connect(server.address, credentials=tls, token=f"{TOKEN}\n").solve(STARTER, **BRIEF).feasible
    with pytest.raises(ServerError) as caught:
        connect(server.address, credentials=tls, token="wrong").solve(STARTER, **BRIEF)
    assert caught.value.code is grpc.StatusCode.UNAUTHENTICATED
    assert caught.value.request_id


def test_a_token_does_not_leave_the_machine_unencrypted(connect, monkeypatch):
    monkeypatch.setattr("apiplan_client._connection.Connection.open", lambda *_: pytest.fail("a channel was opened"))
    with pytest.raises(ValueError, match="unencrypted"):
        connect("planner.invalid:50051", token=TOKEN)
