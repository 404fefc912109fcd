"""Starting, finding and stopping the local server of a home."""

import json
import socket
import sys
import time
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException

import psutil

from emograph.errors import DatabaseError
from emograph.progress import notice, progress
from emograph.server import jars, java
from emograph.server.home import Home, Ports
from emograph.server.memory import heap_size

START_PATIENCE = 300  # seconds; recovery after a crash can take minutes on a slow disk
BUSY_PATIENCE = 15  # for a server that started long ago
STOP_PATIENCE = 60
ATTEMPTS = 3


@dataclass(frozen=True)
class LocalServer:
    home: Home
    pid: int
    ports: Ports

    @property
    def uri(self) -> str:
        return f"bolt://127.0.0.1:{self.ports.bolt}"

    @property
    def browser(self) -> str:
        return f"http://127.0.0.1:{self.ports.http}/browser/"

    def is_alive(self) -> bool:
        try:
            return _alive(psutil.Process(self.pid))
        except psutil.NoSuchProcess:
            return False

    def answers(self) -> bool:
        """Whether it has started. HTTP opens last, and by naming the Bolt port shows it is ours."""
        try:
            with closing(HTTPConnection("127.0.0.1", self.ports.http, timeout=2)) as web:
                web.request("GET", "/", headers={"Accept": "application/json"})
                return bool(json.load(web.getresponse())["bolt_direct"] == self.uri)
        except (OSError, HTTPException, ValueError, KeyError, TypeError):
            return False


def find(home: Home) -> LocalServer | None:
    """The home's server, if its process is alive."""
    found = java.find(home)
    return found and LocalServer(home, found[0].pid, found[1])


def start(home: Home, *, gds: bool = True) -> LocalServer:
    """The home's server, answering. It is started if need be, and outlives the caller."""
    server = find(home)
    if server and server.answers():
        return server
    with home.locked():
        server = find(home)
        if server and _comes_up(server):
            return server
        return _start_anew(home, gds)


def _start_anew(home: Home, gds: bool) -> LocalServer:
    heap = heap_size()
    ports = home.last_ports()
    folder = jars.fetch(jars.locked_jars())
    notice(f"Starting the local Neo4j in {home.path}. It runs until `emograph db stop`.")
    java.place_plugins(home, folder, gds=gds)
    for _ in range(ATTEMPTS):
        ports = free_ports(ports)
        home.remember(ports)
        java.write_settings(home, ports, heap)
        if not (home.password_file.exists() and home.password()):
            java.set_new_password(home, folder)
        server = LocalServer(home, java.launch(home, folder, ports, heap), ports)
        if _comes_up(server):
            return server
        # A port that was free may be taken in the seconds before Java opens it.
        if not java.lost_its_port(home):
            break
    raise DatabaseError(java.explain_exit(home))


def free_ports(preferred: Ports | None) -> Ports:
    """The preferred ports where they are free, else ones that the system picks."""
    with ExitStack() as held:
        chosen = []
        for port in preferred or (0, 0):
            probe = held.enter_context(socket.socket())
            if sys.platform == "linux":  # elsewhere this would also admit a port that is in use
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind(("127.0.0.1", port))
            except (OSError, OverflowError):
                probe.bind(("127.0.0.1", 0))
            probe.listen()
            chosen.append(probe.getsockname()[1])
    return Ports(*chosen)


def _comes_up(server: LocalServer) -> bool:
    """Wait until the server answers (true) or its process ends (false)."""
    with progress("Starting Neo4j"), suppress(psutil.NoSuchProcess):
        process = psutil.Process(server.pid)
        deadline = max(process.create_time() + START_PATIENCE, time.time() + BUSY_PATIENCE)
        while not server.answers():
            if not _alive(process):
                return False
            if time.time() > deadline:
                raise DatabaseError(
                    f"The local Neo4j (process {server.pid}) does not answer. Run "
                    f"`emograph db stop` and try again. Its log is {server.home.log}."
                )
            time.sleep(0.1)
        return True
    return False


def _alive(process: psutil.Process) -> bool:
    try:
        # A killed Java shows as a zombie while its other threads still hold the data's lock.
        ended = process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
        return process.is_running() and not ended
    except psutil.NoSuchProcess:
        return False


def stop(home: Home) -> bool:
    """Stop the home's server, and tell whether there was one. Committed work is never lost."""
    found = java.find(home)
    if found is None:
        return False
    process = found[0]
    with suppress(psutil.NoSuchProcess):
        process.terminate()  # on Windows this is abrupt, and the next start replays Neo4j's log
        if process.status() == psutil.STATUS_STOPPED:
            process.resume()
        deadline = time.monotonic() + STOP_PATIENCE
        while _alive(process):
            if time.monotonic() > deadline:
                process.kill()
            time.sleep(0.05)
    return True
