import grpc
import pytest
import trustme
from grpc_health.v1 import health_pb2, health_pb2_grpc

from apiplan.v1.planning_service_pb2 import EvaluateOnceRequest, EvaluateRequest
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub
from apiplan_server._listening import listen
from apiplan_server._settings import SettingsError, read_settings
from tests.support.reflecting import solve_by_reflection
from tests.support.servers import BRIEF, TOKEN, failure_of, solve_request, wait_for

REQUEST = EvaluateOnceRequest(instance=solve_request({}).instance, plan={})


def code_of(channel, authorization=None):
    metadata = [("authorization", authorization)] if authorization else []
    return PlanningServiceStub(channel).EvaluateOnce.future(REQUEST, metadata=metadata).code()


def test_tls_serves_only_clients_that_use_it(serve, certificates):
    server = serve(*certificates.flags)
    assert code_of(server.channel(certificates.credentials())) is grpc.StatusCode.OK
    assert code_of(server.channel()) is grpc.StatusCode.UNAVAILABLE


def test_mutual_tls_demands_a_certificate_of_the_right_authority(serve, certificates):
    server = serve(*certificates.flags, "--tls-client-ca", certificates.ca)
    assert code_of(server.channel(certificates.credentials(certificates.authority))) is grpc.StatusCode.OK
    for authority in (None, trustme.CA()):
        assert code_of(server.channel(certificates.credentials(authority))) is grpc.StatusCode.UNAVAILABLE


def test_tokens_are_demanded_and_never_logged(serve, tmp_path):
    other = "another-token-for-rotation"
    (tmp_path / "tokens").write_text(f"# the old one\r\n {other} \r\n\r\n", encoding="utf-16")
    server = serve("--token-file", tmp_path / "tokens", environment={"APIPLAN_TOKEN": TOKEN})
    channel = server.channel()
    for good in (f"Bearer {TOKEN}", f"bearer {other}"):
        assert code_of(channel, good) is grpc.StatusCode.OK
    for bad in (None, "Bearer", TOKEN, f"Basic {TOKEN}", f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}"):
        assert code_of(channel, bad) is grpc.StatusCode.UNAUTHENTICATED
    wait_for(lambda: len(server.events("call_ended")) == 8)
    assert not any(secret in line for line in server.lines for secret in (TOKEN[:-1], other))


def test_only_health_checks_need_no_token(serve):
    server = serve(environment={"APIPLAN_TOKEN": TOKEN})
    for action in (
        lambda: next(server.stub.Solve(solve_request(BRIEF))),
        lambda: next(server.stub.Evaluate(iter([EvaluateRequest(instance=REQUEST.instance)]))),
        lambda: next(solve_by_reflection(server.channel(), {})),
    ):
        assert failure_of(action).code() is grpc.StatusCode.UNAUTHENTICATED
    health = health_pb2_grpc.HealthStub(server.channel()).Check(health_pb2.HealthCheckRequest())
    assert health.status == health.SERVING


class FakeServer:
    def add_insecure_port(self, *_):
        return 1

    add_secure_port = add_insecure_port


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1"])
def test_beyond_loopback_it_takes_tls_with_authentication_or_a_flag(monkeypatch, certificates, host):
    monkeypatch.setattr("apiplan_server._listening._bind_error", lambda *_: None)

    def opens(*flags, has_tokens=False):
        try:
            return listen(FakeServer(), read_settings(["--host", host, *map(str, flags)], {}), has_tokens) == 1
        except SettingsError as error:
            if "--allow-insecure" not in str(error):
                raise
            return False

    assert not opens()
    assert not opens(has_tokens=True)
    assert not opens(*certificates.flags)
    assert opens(*certificates.flags, has_tokens=True)
    assert opens(*certificates.flags, "--tls-client-ca", certificates.ca)
    assert opens("--allow-insecure")
