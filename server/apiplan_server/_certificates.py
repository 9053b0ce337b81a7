"""The server's TLS files, which can be read again while it runs."""

import ssl
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import grpc
from cryptography import x509

from apiplan._formats.io.decoding import decode
from apiplan._model import InputError
from apiplan_server._settings import Settings, SettingsError


class Certificates:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._current = settings, _configuration(settings)
        #: None without TLS. Each new connection gets the files as they were last read.
        self.credentials: grpc.ServerCredentials | None = self._current and grpc.dynamic_ssl_server_credentials(
            self._current, lambda: self._current, require_client_authentication=settings.tls_client_ca is not None
        )

    def reload(self) -> None:
        """Raises a SettingsError, and keeps the old files, if the new ones cannot be used."""
        self._current = _configuration(self._settings)


def _configuration(settings: Settings) -> Any:
    cert, key, client_ca = settings.tls_cert, settings.tls_key, settings.tls_client_ca
    if not (cert or key or client_ca):
        return None
    if not (cert and key):
        raise SettingsError("TLS needs both --tls-cert and --tls-key")
    pair, roots = (_pem(key), _pem(cert)), _pem(client_ca) if client_ca else None
    # gRPC would only say that it cannot bind.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(cert, key, password="")
    except ssl.SSLError:
        raise SettingsError(f"{cert} and {key} are not a certificate and its unencrypted key, as PEM") from None
    try:
        if roots:
            context.load_verify_locations(cadata=roots.decode())
    except ssl.SSLError:
        raise SettingsError(f"{client_ca} holds no certificate as PEM") from None
    if (expiry := x509.load_pem_x509_certificate(pair[1]).not_valid_after_utc) < datetime.now(UTC):
        raise SettingsError(f"the certificate {cert} has expired on {expiry:%Y-%m-%d %H:%M} UTC")
    return grpc.ssl_server_certificate_configuration([pair], roots)


def _pem(path: Path) -> bytes:
    try:
        text = decode(path.read_bytes())
    except OSError as error:
        raise SettingsError(f"cannot read {path}: {error.strerror}") from None
    except InputError:
        text = ""
    if "-----BEGIN" not in text:
        raise SettingsError(f"{path} is not a PEM file")
    return text.encode("ascii", errors="ignore")
