"""The server's settings, from flags and environment variables."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NoReturn

from apiplan._cli.arguments import Version, seconds, whole
from apiplan._model.limits import MAX_CELLS
from apiplan._solve.options import MAX_THREADS, usable_cores

#: It has no flag, since other users of a machine can read a command line.
TOKEN_VARIABLE = "APIPLAN_TOKEN"
_SWITCH_WORDS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


class SettingsError(Exception):
    """The server cannot start as it was told to."""


def _switch(text: str) -> bool:
    if text.lower() not in _SWITCH_WORDS:
        raise argparse.ArgumentTypeError(f"must be true or false, not {text!r}")
    return _SWITCH_WORDS[text.lower()]


def _level(text: str) -> str:
    if text.lower() not in ("info", "warning", "error"):
        raise argparse.ArgumentTypeError(f"must be info, warning or error, not {text!r}")
    return text.lower()


def _setting(default: Any, parse: Callable[[str], Any], metavar: str, summary: str) -> Any:
    return field(default=default, metadata={"type": parse, "metavar": metavar, "help": summary})


@dataclass(frozen=True)
class Settings:
    host: str = _setting("127.0.0.1", str, "HOST", "the address to listen on")
    port: int = _setting(50051, whole(0, 65535), "N", "the port to listen on; with 0, the log names a free one")
    tls_cert: Path | None = _setting(None, Path, "FILE", "the server's certificate chain, as PEM")
    tls_key: Path | None = _setting(None, Path, "FILE", "its private key, as PEM")
    tls_client_ca: Path | None = _setting(None, Path, "FILE", "demand client certificates that these CAs have signed")
    token_file: Path | None = _setting(
        None, Path, "FILE", "demand one of these bearer tokens, each on a line as TOKEN or NAME: TOKEN"
    )
    allow_insecure: bool = _setting(False, _switch, "", "listen beyond loopback without TLS or authentication")
    state: Path | None = _setting(None, Path, "FOLDER", "where jobs are kept (default: ~/.local/state/apiplan/PORT)")
    max_state_mib: int = _setting(10_240, whole(1, 2**22), "N", "the largest size of the jobs' database")
    max_jobs: int = _setting(1_000, whole(1, 10**6), "N", "the most jobs of one caller that may wait")
    keep_jobs_days: int = _setting(30, whole(0, 36_500), "N", "how long a job is kept after it has ended")
    cluster: str | None = _setting(None, str, "ADDRESS", "run the jobs on the workers of this Dask scheduler")
    max_solves: int = _setting(2, whole(1, 1024), "N", "the most searches that run at once")
    max_queue: int = _setting(16, whole(0, 100_000), "N", "the most searches that may wait")
    max_threads: int = _setting(
        usable_cores(), whole(1, MAX_THREADS), "N", "the most threads of one search, which is also their default"
    )
    max_time_limit: float = _setting(3600, seconds, "SECONDS", "the longest time limit of a search")
    max_search_mib: int = _setting(4096, whole(1, 2**24), "N", "the most memory of one search")
    max_message_mib: int = _setting(8, whole(1, 1024), "N", "the largest size of a request")
    max_cells: int = _setting(
        1_000_000, whole(1, MAX_CELLS), "N", "the largest instance, as its products and units times its periods"
    )
    max_evaluations: int = _setting(128, whole(1, 100_000), "N", "the most open calls that need no search")
    idle_timeout: float = _setting(900, seconds, "SECONDS", "the time until a silent Evaluate stream is closed")
    ping_timeout: int = _setting(
        300, whole(1, 86_400), "SECONDS", "the time until a client that answers no ping is dropped"
    )
    shutdown_grace: float = _setting(
        10, seconds, "SECONDS", "the time for clients to take their last plan after SIGTERM"
    )
    metrics_port: int | None = _setting(None, whole(0, 65535), "N", "serve Prometheus metrics over HTTP")
    metrics_host: str = _setting("127.0.0.1", str, "HOST", "the address for the metrics, which have no protection")
    log_level: str = _setting("info", _level, "LEVEL", "what to log: info, warning or error")
    token: str | None = field(default=None, repr=False)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SettingsError(f"{message}. See 'apiplan-server --help'.")


_CHOSEN = [setting for setting in fields(Settings) if setting.metadata]


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="apiplan-server",
        description="Serves apiplan.v1.PlanningService and JobService over gRPC.",
        epilog=f"Each flag has an environment variable, such as APIPLAN_MAX_SOLVES for --max-solves. "
        f"{TOKEN_VARIABLE} sets a bearer token.",
        allow_abbrev=False,
        argument_default=argparse.SUPPRESS,
    )
    parser.add_argument("--version", action=Version, nargs=0, help="show the version and exit")
    for setting in _CHOSEN:
        flag, details = "--" + setting.name.replace("_", "-"), dict(setting.metadata)
        if details["type"] is _switch:
            parser.add_argument(flag, action="store_true", help=details["help"])
        else:
            details["help"] += "" if setting.default is None else f" (default: {setting.default})"
            parser.add_argument(flag, **details)
    return parser


def read_settings(argv: Sequence[str] | None, environment: Mapping[str, str]) -> Settings:
    """A flag goes before its variable."""
    parser = _parser()
    values = vars(parser.parse_args(argv))
    for setting in _CHOSEN:
        variable = f"APIPLAN_{setting.name.upper()}"
        text = environment.get(variable)
        # Kubernetes sets APIPLAN_PORT to tcp://... for a service that is named apiplan.
        if setting.name in values or text is None or (variable.endswith("_PORT") and text.startswith("tcp://")):
            continue
        try:
            if not text.strip():
                raise argparse.ArgumentTypeError("is set, but empty")
            values[setting.name] = setting.metadata["type"](text.strip())
        except argparse.ArgumentTypeError as error:
            raise SettingsError(f"{variable} {error}") from None
    return Settings(**values, token=environment.get(TOKEN_VARIABLE))
