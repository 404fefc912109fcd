"""One writer for each run.

A writer creates a claim node, which every login can read, and renews it while it works. A claim
outlasts a lost connection. It is void once it has not been renewed for a minute, or at once if its
process ran on this machine and has ended.
"""

import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from emograph.errors import DatabaseError, RunError
from emograph.graph.connection import Database, Rows
from emograph.graph.statements import statement

LEASE = 60  # seconds; longer than a renewal's interval and a lost connection together
_ATTEMPTS = 6
_held_here: set[str] = set()


def current_claims(database: Database) -> Rows:
    """The ``name``, ``writer`` and ``process`` of each."""
    return list(filter(_is_valid, database.read(statement("claims/list"), name=None)))


@contextmanager
def claim(database: Database, name: str) -> Iterator[str]:
    """Be the only writer of this name within the block. Yields a token that stands for us."""
    writer = secrets.token_hex(8)
    done = threading.Event()

    def renew() -> None:
        while not done.wait(LEASE / 6):
            with suppress(DatabaseError):  # the writer's own statements will report it
                database.write(statement("claims/renew"), writer=writer)

    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    _held_here.add(writer)
    try:
        _acquire(database, name, writer)
        yield writer
    finally:
        done.set()
        _held_here.discard(writer)
        with suppress(DatabaseError):
            database.write(statement("claims/release"), writers=[writer])
        renewer.join()


def _acquire(database: Database, name: str, writer: str) -> None:
    process = f"process {os.getpid()} on {socket.gethostname()}"
    owner = {"name": name, "process": process, "machine": _machine(), "pid": os.getpid()}
    # Two who begin together see each other. Both step back, and the first to return wins.
    for _ in range(_ATTEMPTS):
        database.write(statement("claims/create"), writer=writer, owner=owner)
        # As a write, since only the leader of a cluster is sure to know the latest claim.
        found = database.write(statement("claims/list"), name=name)
        others = [each for each in found if each["writer"] != writer]
        rivals = [each for each in others if _is_valid(each)]
        if not rivals:
            if others:
                void = [each["writer"] for each in others]
                database.write(statement("claims/release"), writers=void)
            return
        database.write(statement("claims/release"), writers=[writer])
        time.sleep(0.05 + secrets.randbelow(200) / 1000)
    elsewhere = f" If it has died, the run is free within {LEASE} seconds."
    raise RunError(
        f"Another command is writing to the run {name!r} ({rivals[0]['process']}). "
        f"Wait until it ends, or stop it.{'' if rivals[0]['machine'] == _machine() else elsewhere}"
    )


def _is_valid(found: dict[str, Any]) -> bool:
    if found["age"] >= 1000 * LEASE:
        return False
    if found["machine"] != _machine():
        return True
    if found["pid"] == os.getpid():
        return found["writer"] in _held_here
    try:
        return psutil.Process(found["pid"]).status() != psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)


@cache
def _machine() -> str:
    """Equal for processes that see each other's ids. Containers may share a host name."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text(encoding="ascii").strip()
        return f"{boot} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:  # not Linux
        return f"{socket.gethostname()} {psutil.boot_time():.0f}"
