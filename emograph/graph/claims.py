"""One writer for each run.

A writer announces itself in a transaction that it keeps open. The server ends that transaction
when the writer's process dies, so no stale lock is left. Where the server cannot notice, as when
a laptop goes to sleep, the claim lapses because nobody renews it.
"""

import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from emograph.errors import DatabaseError, RunError
from emograph.graph.connection import Database, Rows
from emograph.graph.statements import statement

LEASE = 60  # seconds
_ATTEMPTS = 6


def current_claims(database: Database) -> Rows:
    """The ``name``, ``writer`` and ``process`` of each."""
    name = database.read(statement("store/database_name"))[0]["name"]
    # As a write, since the servers of a cluster each list only their own transactions.
    return database.write(statement("store/claims"), database=name, lease=LEASE)


@contextmanager
def claim(database: Database, name: str) -> Iterator[str]:
    """Be the only writer of this name within the block. Yields a token that stands for us."""
    writer = secrets.token_hex(8)
    held = _acquire(database, name, writer)
    done = threading.Event()

    def renew() -> None:
        nonlocal held
        while not done.wait(LEASE / 4):
            with suppress(DatabaseError):  # the writer's own statements will report it
                earlier, held = held, _announce(database, name, writer)
                earlier.close()

    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield writer
    finally:
        done.set()
        renewer.join()
        with suppress(DatabaseError):
            held.close()


def _announce(database: Database, name: str, writer: str) -> ExitStack:
    process = f"process {os.getpid()} on {socket.gethostname()}"
    # Not by tx.setMetaData, which fails if anyone else's transaction ends at that moment.
    metadata = {"emograph": name, "writer": writer, "process": process}
    with ExitStack() as stack:
        transaction = stack.enter_context(database.transaction(metadata=metadata))
        transaction.run(statement("store/announce"))
        return stack.pop_all()


def _acquire(database: Database, name: str, writer: str) -> ExitStack:
    # Two who begin together see each other. Both step back, and the first to return wins.
    for _ in range(_ATTEMPTS):
        with _announce(database, name, writer) as held:
            claims = current_claims(database)
            rivals = [each for each in claims if each["name"] == name and each["writer"] != writer]
            if not rivals:
                return held.pop_all()
        time.sleep(0.05 + secrets.randbelow(200) / 1000)
    raise RunError(
        f"Another command is writing to the run {name!r} ({rivals[0]['process']}). "
        "Wait until it ends, or stop it."
    )
