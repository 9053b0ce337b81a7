"""A real server process on loopback, and what its tests share."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress

import grpc
import psutil
import trustme

import apiplan
from apiplan._formats.wire.records import instance_message
from apiplan.v1.planning_service_pb2 import SolveRequest
from apiplan.v1.planning_service_pb2_grpc import PlanningServiceStub

#: Seconds after which a wait counts as hung. No test measures speed with it.
HUNG = 60
TOKEN = "correct-horse-battery-staple"
COMMAND = [sys.executable, "-m", "apiplan_server"]
BRIEF, ENDLESS = {"work_limit": 20_000}, {"time_limit": {"seconds": 3600}}


def environment_with(variables=()):
    return {name: value for name, value in os.environ.items() if not name.startswith("APIPLAN_")} | dict(variables)


def wait_for(condition):
    give_up = time.monotonic() + HUNG
    while not (value := condition()):
        assert time.monotonic() < give_up, "the condition never came true"
        time.sleep(0.02)
    return value


def solve_request(options, name="starter"):
    return SolveRequest(instance=instance_message(apiplan.example(name)), options=options)


def first_plan(call):
    return next(response for response in call if response.HasField("plan"))


def failure_of(action):
    try:
        action()
    except grpc.RpcError as failure:
        return failure
    raise AssertionError("the call succeeded")


class Server:
    def __init__(self, *flags, environment=()):
        command = [*COMMAND, "--port", "0", *map(str, flags)]
        self._home = tempfile.TemporaryDirectory()
        variables = environment_with({"XDG_STATE_HOME": self._home.name} | dict(environment))
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=variables)
        self.lines, self._channels = [], []
        self._reader = threading.Thread(target=lambda: self.lines.extend(self.process.stderr), daemon=True)
        self._reader.start()
        wait_for(lambda: self.lines)
        assert '"listening"' in self.lines[0], self.lines
        self.port = self.events("listening")[0]["port"]
        self.address = f"127.0.0.1:{self.port}"
        self.stub = PlanningServiceStub(self.channel())

    def channel(self, credentials=None, **options):
        settings = [(f"grpc.{name}", value) for name, value in {"enable_http_proxy": 0, **options}.items()]
        settings.append(("grpc.use_local_subchannel_pool", 1))
        if credentials is None:
            self._channels.append(grpc.insecure_channel(self.address, settings))
        else:
            self._channels.append(grpc.secure_channel(self.address, credentials, settings))
        return self._channels[-1]

    def events(self, name):
        return [event for event in map(json.loads, list(self.lines)) if event["event"] == name]

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def searches(self):
        """The processes that search. The spare one is not yet waiting for a stop, and has a single thread."""
        found = []
        for child in self.children():
            with suppress(psutil.NoSuchProcess):
                found += [child] if child.num_threads() > 1 else []
        return found

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for channel in self._channels:
            channel.close()
        self.kill()
        self._reader.join()
        self.process.stderr.close()
        self._home.cleanup()


class Certificates:
    """An authority in a folder, with a certificate for the server."""

    def __init__(self, folder):
        self.authority = trustme.CA()
        self.ca, self.cert, self.key = folder / "ca.pem", folder / "cert.pem", folder / "key.pem"
        issued = self.authority.issue_cert("127.0.0.1", "localhost")
        self.authority.cert_pem.write_to_path(self.ca)
        issued.cert_chain_pems[0].write_to_path(self.cert)
        issued.private_key_pem.write_to_path(self.key)
        self.flags = ["--tls-cert", self.cert, "--tls-key", self.key]

    def credentials(self, client_authority=None):
        if client_authority is None:
            return grpc.ssl_channel_credentials(self.ca.read_bytes())
        issued = client_authority.issue_cert("client.test")
        pair = issued.private_key_pem.bytes(), issued.cert_chain_pems[0].bytes()
        return grpc.ssl_channel_credentials(self.ca.read_bytes(), *pair)
