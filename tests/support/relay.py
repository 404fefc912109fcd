"""A relay on this machine between emograph and a test server, which cuts its connections."""

import socket
import threading
import time
from contextlib import suppress
from dataclasses import replace
from urllib.parse import urlsplit


class Relay:
    """Passes packets both ways, for use in a `with` block.

    Attributes:
        address: The server's address by way of the relay.
        cut_at: Given a packet, how many of its bytes to pass on before all connections are cut,
            or None for no cut.
        outage: For how many seconds after a cut new connections are dropped.
    """

    def __init__(self, server):
        self.cut_at = lambda packet: None
        self.outage = self.packets = self.cuts = self._down_until = 0
        self._server = urlsplit(server.uri)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets, self._lock = [], threading.Lock()
        self.address = replace(server, uri=f"bolt://127.0.0.1:{self._listener.getsockname()[1]}")

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _close(self._listener, *self._sockets)

    def _accept(self):
        with suppress(OSError):  # the listener was closed
            while True:
                client = self._listener.accept()[0]
                with self._lock:
                    if time.monotonic() < self._down_until:
                        _close(client)
                    else:
                        self._join(client)

    def _join(self, client):
        server = socket.create_connection((self._server.hostname, self._server.port))
        self._sockets += [client, server]
        for each in (client, server):
            each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for ends in ((client, server), (server, client)):
            threading.Thread(target=self._pump, args=ends, daemon=True).start()

    def _pump(self, source, sink):
        with suppress(OSError):
            while packet := source.recv(2**16):
                with self._lock:
                    self.packets += 1
                    passed = self.cut_at(packet) if source in self._sockets else None
                    if passed is not None:
                        self.cuts += 1
                        self._down_until = time.monotonic() + self.outage
                        with suppress(OSError):
                            sink.sendall(packet[:passed])
                        _close(*self._sockets)
                        self._sockets.clear()
                sink.sendall(packet)
        _close(source, sink)


def _close(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
        each.close()
