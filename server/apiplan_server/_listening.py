"""Opens the server's port, with TLS if it is set up, and keeps an unprotected server on loopback."""

import ipaddress
import socket

import grpc

from apiplan_server._settings import Settings, SettingsError


def listen(
    server: grpc.aio.Server, settings: Settings, credentials: grpc.ServerCredentials | None, has_tokens: bool
) -> int:
    """Returns the port. Each address of the host is bound by itself, since gRPC is content if any one is free."""
    addresses, port = _addresses(settings.host), settings.port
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
