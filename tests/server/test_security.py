import signal
from datetime import UTC, datetime

import grpc
import pytest
import trustme
from grpc_health.v1 import health_pb2, health_pb2_grpc

from apiplan.v1.planning_service_pb2 import EvaluateOnceRequest, EvaluateRequest
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub
from apiplan_server._certificates import Certificates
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


def reloaded(server):
    count = len(server.events("reloaded"))
    server.process.send_signal(signal.SIGHUP)
    wait_for(lambda: len(server.events("reloaded")) > count)


def test_the_log_names_the_caller(serve, certificates, tmp_path):
    (tmp_path / "tokens").write_text(f"mes: {TOKEN}\n{TOKEN}-2\n")
    server = serve("--token-file", tmp_path / "tokens")
    for number, token in enumerate((TOKEN, f"{TOKEN}-2", "wrong"), 1):
        code_of(server.channel(), f"Bearer {token}")
        wait_for(lambda number=number: len(server.events("call_ended")) == number)
    assert [event["caller"] for event in server.events("call_ended")] == ["mes", f"{tmp_path}/tokens, line 2", ""]
    mutual = serve(*certificates.flags, "--tls-client-ca", certificates.ca)
    code_of(mutual.channel(certificates.credentials(certificates.authority)))
    assert "O=trustme" in wait_for(lambda: mutual.events("call_ended"))[0]["caller"]


def test_sighup_reloads_the_tokens_and_a_bad_file_keeps_them(serve, tmp_path):
    (path := tmp_path / "tokens").write_text(TOKEN)
    server = serve("--token-file", path)
    for text in (f"{TOKEN}-2", "short"):
        path.write_text(text)
        reloaded(server)
        codes = [code_of(server.channel(), f"Bearer {token}").name for token in (TOKEN, f"{TOKEN}-2")]
        assert codes == ["UNAUTHENTICATED", "OK"]
    assert [event["part"] for event in server.events("reload_failed")] == ["tokens"]


def test_sighup_reloads_the_certificates(serve, certificates, tmp_path):
    server, old = serve(*certificates.flags), certificates.credentials()
    new = type(certificates)(tmp_path).credentials()
    assert code_of(server.channel(old)) is grpc.StatusCode.OK
    reloaded(server)
    assert [code_of(server.channel(trusted)).name for trusted in (old, new)] == ["UNAVAILABLE", "OK"]


def test_an_expired_certificate_stops_the_start(certificates):
    issued = certificates.authority.issue_cert("localhost", not_after=datetime(2020, 1, 2, tzinfo=UTC))
    issued.cert_chain_pems[0].write_to_path(certificates.cert)
    issued.private_key_pem.write_to_path(certificates.key)
    with pytest.raises(SettingsError, match="has expired on 2020-01-02"):
        Certificates(read_settings(list(map(str, certificates.flags)), {}))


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
            settings = read_settings(["--host", host, *map(str, flags)], {})
            return listen(FakeServer(), settings, Certificates(settings).credentials, has_tokens) == 1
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
