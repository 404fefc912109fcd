"""The one boundary to Neo4j. No error of the driver gets past it."""

import logging
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple, Self

import neo4j
from neo4j._exceptions import BoltError  # a failed handshake raises it, though it is not public
from neo4j.exceptions import DriverError, Neo4jError

from emograph.errors import DatabaseError
from emograph.graph.address import Address
from emograph.graph.failures import ConnectionLost, Refused, explain
from emograph.graph.statements import statement
from emograph.server import local as local_server
from emograph.server.home import Home
from emograph.server.java import USERNAME
from emograph.server.local import LocalServer
from emograph.version import __version__

__all__ = ["Address", "Channel", "ConnectionLost", "Database", "Refused", "Rows", "connect"]

Rows = list[dict[str, Any]]

OLDEST_SERVER = (5, 26)
CONNECT_PATIENCE = 8  # seconds
# Refusals that pass by themselves. The driver would also retry a lack of memory, for 30 s in vain.
_PASSING = ("DeadlockDetected", "NotALeader", "LeaderSwitch", "Outdated")
_RETRY_PAUSES = (0.05, 0.2, 1.0, 3.0)

# Without a handler, Python would print the driver's warnings beside our one message.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


def connect(address: Address | None = None) -> "Database":
    """Open a database, for use in a `with` block.

    None means the server of the NEO4J_* variables, or else the local one, started on demand.
    """
    address = address or Address.from_environment()
    if address:
        return Database(address)
    return connect_locally(local_server.start(Home.default()))


def connect_locally(server: LocalServer) -> "Database":
    password = server.home.password()
    address = Address(server.uri, username=USERNAME, password=password, database="neo4j")
    return Database(address, server)


class Database:
    """A checked connection. Every method raises `ConnectionLost` or `Refused` when it fails.

    Attributes:
        address: Where the server is, also when it is the local one.
        local: The local server's process and folder; None for any other server.
        version: Neo4j's version, such as ``5.26.30``.
    """

    def __init__(self, address: Address, local: LocalServer | None = None) -> None:
        self.address = address
        self.local = local
        self.version = ""
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()  # on a cluster, read own writes
        with self._explaining():
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=CONNECT_PATIENCE,
                connection_acquisition_timeout=60 if local else CONNECT_PATIENCE,
                liveness_check_timeout=60,  # a router may drop a line that is idle for long
                telemetry_disabled=True,
                user_agent=f"emograph/{__version__}",
            )
        try:
            self.version = self._checked_version()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._driver.close()

    def read(self, cypher: str, /, **parameters: Any) -> Rows:
        """The rows of one statement, in a mode in which the server refuses writes."""
        return self._retrying(cypher, parameters, read_only=True)

    def write(self, cypher: str, /, **parameters: Any) -> Rows:
        """Run one statement as one transaction. It is repeated only after a sure rollback."""
        return self._retrying(cypher, parameters, read_only=False)

    def answer(self, cypher: str, parameters: dict[str, Any]) -> "Answer":
        """As `read`, for a statement of which the columns or the plan are not known beforehand."""
        with self._open(read_only=True) as session, self._explaining():
            result = session.run(cypher, parameters)
            return Answer(list(result.keys()), _rows(result), result.consume())

    def auto_commit(self, cypher: str, /, **parameters: Any) -> Rows:
        """Run a statement once only, as `CALL {} IN TRANSACTIONS` needs."""
        with self.session() as session:
            return session.run(cypher, **parameters)

    @contextmanager
    def session(self, *, read_only: bool = False) -> Iterator["Channel"]:
        """Hold one session. Each `run` is a transaction of its own, in one round trip."""
        with self._open(read_only) as session:
            yield Channel(session, self)

    @contextmanager
    def transaction(
        self, *, read_only: bool = False, metadata: dict[str, str] | None = None
    ) -> Iterator["Channel"]:
        """Several statements that are committed together at the end of the block, or not at all.

        `SHOW TRANSACTIONS` lists the `metadata` while it is open.
        """
        with self._open(read_only) as session:
            with self._explaining():
                transaction = session.begin_transaction(metadata=metadata)
            yield Channel(transaction, self)
            with self._explaining():
                transaction.commit()

    @cached_property
    def gds_version(self) -> str | None:
        try:
            return str(self.read(statement("server/gds_version"))[0]["version"])
        except Refused:  # not installed, or on Aura a service apart
            return None

    @property
    def has_gds(self) -> bool:
        return self.gds_version is not None

    def _retrying(self, cypher: str, parameters: dict[str, Any], *, read_only: bool) -> Rows:
        pauses = list(_RETRY_PAUSES)
        while True:
            try:
                with self.session(read_only=read_only) as session:
                    return session.run(cypher, **parameters)
            except Refused as refusal:
                if not (pauses and refusal.code.endswith(_PASSING)):
                    raise
            time.sleep(pauses.pop(0))

    @contextmanager
    def _open(self, read_only: bool) -> Iterator[neo4j.Session]:
        session = self._driver.session(
            database=self.address.database,
            default_access_mode=neo4j.READ_ACCESS if read_only else neo4j.WRITE_ACCESS,
            fetch_size=-1,
            bookmark_manager=self._bookmarks,
            # Servers before 5.7 do not know this option, and must live to be told they are too old.
            notifications_min_severity="OFF" if self.version else None,
        )
        try:
            yield session
        finally:
            with self._explaining():
                session.close()

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (Neo4jError, DriverError, BoltError, OSError) as error:
            raise explain(error, self.address, self.local, reached=bool(self.version)) from error

    def _checked_version(self) -> str:
        version = str(self.read(statement("server/version"))[0]["version"])
        if tuple(map(int, re.findall(r"[0-9]+", version)[:2])) < OLDEST_SERVER:
            raise DatabaseError(
                f"The server at {self.address.uri} is Neo4j {version}, and emograph needs 5.26 or "
                "later. Upgrade it, or leave out --uri and NEO4J_URI to use the local server."
            )
        return version


class Channel:
    """An open session or transaction."""

    def __init__(self, runner: neo4j.Session | neo4j.Transaction, database: Database) -> None:
        self._runner = runner
        self._database = database

    def run(self, cypher: str, /, **parameters: Any) -> Rows:
        with self._database._explaining():
            return _rows(self._runner.run(cypher, parameters))


class Answer(NamedTuple):
    columns: list[str]
    rows: Rows
    summary: neo4j.ResultSummary


def _rows(result: neo4j.Result) -> Rows:
    columns = result.keys()
    return [dict(zip(columns, record, strict=True)) for record in result]
