"""Who is calling: the holder of a bearer token or of a certificate. Only the digests of tokens are kept."""

import hashlib
import hmac
import re
from typing import Any, NamedTuple

from apiplan._formats.io.decoding import decode
from apiplan._model import InputError
from apiplan_server._settings import TOKEN_VARIABLE, Settings, SettingsError

SHORTEST = 16
_LINE = re.compile(rf"(?:(?P<name>[\w.@-]{{1,64}}):\s+)?(?P<token>[!-~]{{{SHORTEST},}})")


class Caller(NamedTuple):
    #: For the log.
    name: str
    #: What their jobs are stored under. It lasts through a restart and, for a token with a name, through its rotation.
    owner: str


class Callers:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        #: By digest. If there are none, no token is asked for.
        self.tokens = _read_tokens(settings)

    def reload(self) -> None:
        """Raises a SettingsError, and keeps the old tokens, if the new ones cannot be read."""
        self.tokens = _read_tokens(self._settings)

    def holder(self, metadata: Any) -> Caller | None:
        scheme, _, token = str(dict(metadata or ()).get("authorization", "")).partition(" ")
        given = _digest(token)
        found = [caller for digest, caller in self.tokens.items() if hmac.compare_digest(given, digest)]
        return found[0] if found and scheme.lower() == "bearer" else None

    def of(self, context: Any) -> Caller:
        """A token goes before a certificate. Without either, all callers are one."""
        if caller := self.holder(context.invocation_metadata()):
            return caller
        subjects = context.auth_context().get("x509_subject", [b""])
        subject = subjects[0].decode(errors="replace")
        return Caller(subject, subject and f"certificate {subject}")


def _read_tokens(settings: Settings) -> dict[str, Caller]:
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
    callers = {}
    for place, line in places.items():
        if not (found := _LINE.fullmatch(line.strip())):
            raise SettingsError(f"{place}: a token needs {SHORTEST} or more ASCII characters, without spaces")
        name, digest = found["name"], _digest(found["token"])
        callers[digest] = Caller(name, f"name {name}") if name else Caller(place, f"token {digest}")
    return callers


def _digest(token: str) -> str:
    return hashlib.sha256(token.strip().encode(errors="replace")).hexdigest()
