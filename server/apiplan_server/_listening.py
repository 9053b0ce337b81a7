"""Opens the server's port, with TLS if it is set up, and keeps an unprotected server on loopback."""

import ipaddress
import socket
import ssl
from pathlib import Path

import grpc

from apiplan._formats.io.decoding import decode
from apiplan._model import InputError
from apiplan_server._settings import Settings, SettingsError


def listen(server: grpc.aio.Server, settings: Settings, has_tokens: bool) -> int:
    """Returns the port. Each address of the host is bound by itself, since gRPC is content if any one is free."""
    credentials, addresses, port = _credentials(settings), _addresses(settings.host), settings.port
    protected = credentials is not None and (has_tokens or settings.tls_client_ca is not None)
    if not (protected or settings.allow_insecure or all(ipaddress.ip_address(a).is_loopback for a in addresses)):
        raise SettingsError(
            f"{settings.host} is beyond loopback: that needs --tls-cert and --tls-key together with "
            "--token-file or --tls-client-ca, or else --allow-insecure"
        )
    for address in addresses:
        target = f"[{address}]:{port}" if ":" in address else f"{address}:{port}"
        try:
            port = server.add_secure_port(target, credentials) if credentials else server.add_insecure_port(target)
        except RuntimeError:
            raise SettingsError(f"cannot listen on {target}: {_obstacle(address, port)}") from None
    return port


def _addresses(host: str) -> list[str]:
    try:
        found = socket.getaddrinfo(host.strip("[]"), None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise SettingsError(f"--host {host!r} is neither an address nor a known name") from None
    addresses = list(dict.fromkeys(str(row[4][0]) for row in found))
    # "localhost" often names ::1 on machines that have no IPv6.
    return [address for address in addresses if not _bind_error(address, 0)] or addresses


def _bind_error(address: str, port: int) -> str | None:
    try:
        socket.create_server((address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET).close()
    except OSError as error:
        return str(error.strerror).partition(" (")[0].lower()
    return None


def _obstacle(address: str, port: int) -> str:
    return _bind_error(address, port) or "gRPC could not open the port; GRPC_VERBOSITY=ERROR shows why"


def _credentials(settings: Settings) -> grpc.ServerCredentials | None:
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
    return grpc.ssl_server_credentials([pair], roots, require_client_auth=roots is not None)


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
