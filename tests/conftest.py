import signal
from contextlib import ExitStack

import pytest

from tests.support.servers import Certificates, Server


def pytest_addoption(parser):
    parser.addoption("--all-clients", action="store_true", help="also test the Java and TypeScript clients")
    parser.addoption("--require-browser", action="store_true", help="fail the report's tests if a browser is missing")


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell's background job ignores SIGINT, and so would the tests and the programs that they start."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.fixture(scope="module")
def server():
    """For tests that leave it as they found it."""
    with Server("--max-threads", 2) as shared:
        yield shared


@pytest.fixture
def serve():
    """Starts servers that do not outlive the test."""
    with ExitStack() as stack:
        yield lambda *flags, **more: stack.enter_context(Server(*flags, **more))


@pytest.fixture
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def certificates(tmp_path):
    return Certificates(tmp_path)
