"""Bearer tokens. Only their digests are kept, and no message shows one."""

import hashlib
import hmac
import re
from collections.abc import Awaitable, Callable
from typing import Any

import grpc

from apiplan._formats.io.decoding import decode
from apiplan._model import InputError
from apiplan_server._calls import Calls, Context, RefusalError
from apiplan_server._settings import TOKEN_VARIABLE, Settings, SettingsError

SHORTEST = 16
#: Probes of orchestrators and load balancers cannot send a token.
_OPEN_SERVICE = "/grpc.health.v1.Health/"


def read_tokens(settings: Settings) -> list[bytes]:
    """The digests of the tokens that are accepted. If there are none, no token is asked for."""
    places = {} if settings.token is None else {TOKEN_VARIABLE: settings.token}
    if path := settings.token_file:
        try:
            lines = decode(path.read_bytes()).splitlines()
        except OSError as error:
            raise SettingsError(f"cannot read the token file {path}: {error.strerror}") from None
        except InputError:
            raise SettingsError(f"the token file {path} is not text") from None
        listed = {f"{path}, line {n}": line for n, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#")}
        if not listed:
            raise SettingsError(f"the token file {path} holds no token")
        places |= listed
    for place, token in places.items():
        if not re.fullmatch(f"[!-~]{{{SHORTEST},}}", token.strip()):
            raise SettingsError(f"{place}: a token needs {SHORTEST} or more ASCII characters, without spaces")
    return [_digest(token) for token in places.values()]


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.strip().encode(errors="replace")).digest()


class TokenCheck(grpc.aio.ServerInterceptor):
    def __init__(self, digests: list[bytes], calls: Calls) -> None:
        self._digests = digests
        # As a stream, the call is refused before any of its messages is read.
        self._refusal: Any = grpc.stream_stream_rpc_method_handler(calls.handled("unauthenticated", _refuse))

    async def intercept_service(
        self, continuation: Callable[[grpc.HandlerCallDetails], Awaitable[Any]], details: grpc.HandlerCallDetails
    ) -> Any:
        if details.method.startswith(_OPEN_SERVICE) or self._accepts(details):
            return await continuation(details)
        return self._refusal

    def _accepts(self, details: grpc.HandlerCallDetails) -> bool:
        scheme, _, token = str(dict(details.invocation_metadata or ()).get("authorization", "")).partition(" ")
        given = _digest(token)
        matches = sum(hmac.compare_digest(given, digest) for digest in self._digests)  # no early exit
        return matches > 0 and scheme.lower() == "bearer"


async def _refuse(_: object, context: Context) -> None:
    raise RefusalError(grpc.StatusCode.UNAUTHENTICATED, "the bearer token is missing or wrong")
