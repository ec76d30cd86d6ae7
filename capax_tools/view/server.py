"""Start viser's web server where the user asked, and keep other web sites out of it."""

import ipaddress
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from io import StringIO
from urllib.parse import urlsplit

from viser import ViserServer
from viser.infra import WebsockClientConnection
from websockets.exceptions import ConnectionClosed

from capax_kinematics import CapaxError
from capax_kinematics.language import tr


@contextmanager
def serve(host: str, port: int, title: str) -> Iterator[ViserServer]:
    """Yield a running server. If `port` is taken it has the next free one, and 0 stands for any."""
    _require_bindable(host)
    with redirect_stdout(StringIO()):  # viser's banner
        server = ViserServer(host, port, label=title, verbose=False)
    try:
        _refuse_other_sites(server)
        yield server
    finally:
        with redirect_stdout(StringIO()):
            server.stop()


def address(server: ViserServer) -> str:
    """Return the page's URL on this computer."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(server.get_host(), server.get_host())
    return f"http://{f'[{host}]' if ':' in host else host}:{server.get_port()}"


def is_loopback(host: str) -> bool:
    """Tell whether a host name or address can only be this computer."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def is_own_page(origin: str, host_header: str, bound_to: str) -> bool:
    """Tell from a websocket's Origin and Host headers whether the page is the one we serve."""
    page = urlsplit(origin)
    named_rightly = is_loopback(page.hostname or "") or not is_loopback(bound_to)
    return page.netloc == host_header and named_rightly


def _refuse_other_sites(server: ViserServer) -> None:
    """A browser lets any site open a websocket to 127.0.0.1, and ours has buttons that move."""
    sockets = server._websock_server  # viser has no public way to see a request's headers

    @sockets.on_client_connect
    async def check(client: WebsockClientConnection) -> None:
        connection = sockets._live_connections[client.client_id]
        assert connection.request is not None
        origin, host = (connection.request.headers.get(key, "") for key in ("Origin", "Host"))
        if not is_own_page(origin, host, server.get_host()):
            print(
                tr(
                    "Refused a page from {origin}. Open {address}",
                    origin=repr(origin),
                    address=address(server),
                ),
                file=sys.stderr,
            )
            await connection.close()
            with suppress(ConnectionClosed):
                async for _ in connection:  # discard what it sent meanwhile
                    pass


def _require_bindable(host: str) -> None:
    """Fail here, because viser would try port after port and then wait for ever."""
    try:
        family, *_, where = socket.getaddrinfo(host, 0, type=socket.SOCK_STREAM)[0]
        with socket.socket(family) as trial:
            trial.bind(where)
    except (OSError, UnicodeError) as error:
        raise CapaxError(
            tr(
                'Cannot listen on "{host}" ({error}). Give an address of this computer, '
                "or 0.0.0.0 for all of them.",
                host=host,
                error=error,
            )
        ) from error
