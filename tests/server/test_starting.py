import subprocess

import pytest
import trustme

from apiplan_server._settings import read_settings
from tests.support.servers import COMMAND, HUNG, environment_with


def refusal(*flags, **variables):
    command = [*COMMAND, "--port", "0", *map(str, flags)]
    done = subprocess.run(command, capture_output=True, text=True, env=environment_with(variables), timeout=HUNG)
    assert done.returncode == 2
    (line,) = done.stderr.splitlines()
    return line


def test_without_configuration_it_is_on_loopback():
    settings = read_settings([], {})
    assert (settings.host, settings.port, settings.metrics_port) == ("127.0.0.1", 50051, None)


def test_a_flag_goes_before_its_variable():
    variables = {"APIPLAN_MAX_SOLVES": "5", "APIPLAN_MAX_QUEUE": " 7\n", "APIPLAN_ALLOW_INSECURE": "False"}
    settings = read_settings(["--max-solves", "3"], variables)
    assert (settings.max_solves, settings.max_queue, settings.allow_insecure) == (3, 7, False)


def test_an_address_is_ignored_as_a_port_and_taken_as_a_cluster():
    settings = read_settings([], dict.fromkeys(["APIPLAN_PORT", "APIPLAN_CLUSTER"], "tcp://127.0.0.1:8786"))
    assert (settings.port, settings.cluster) == (50051, "tcp://127.0.0.1:8786")


def test_a_port_in_use_is_a_clear_error(server):
    assert f"cannot listen on {server.address}: address already in use" in refusal("--port", server.port)
    assert "cannot serve metrics" in refusal("--metrics-port", server.port)


@pytest.mark.parametrize(
    ("flags", "variables", "words"),
    [
        (["--max-solves", "0"], {}, "--max-solves"),
        ([], {"APIPLAN_MAX_QUEUE": "many"}, "APIPLAN_MAX_QUEUE"),
        ([], {"APIPLAN_TOKEN": ""}, "16 or more"),
        ([], {"APIPLAN_TOKEN_FILE": ""}, "empty"),
        (["--token-file", "missing"], {}, "cannot read the token file"),
        (["--tls-cert", "cert.pem"], {}, "--tls-key"),
    ],
)
def test_a_bad_setting_is_named(flags, variables, words):
    assert words in refusal(*flags, **variables)


def test_bad_files_are_named_and_not_quoted(certificates, tmp_path):
    (tmp_path / "tokens").write_text("# a comment\nhunter2\n")
    message = refusal("--token-file", tmp_path / "tokens")
    assert "line 2" in message
    assert "hunter2" not in message
    assert "not a PEM file" in refusal(*certificates.flags, "--tls-client-ca", tmp_path / "tokens")
    trustme.CA().private_key_pem.write_to_path(certificates.key)
    assert "not a certificate and its unencrypted key" in refusal(*certificates.flags)
