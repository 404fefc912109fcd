"""The connection to Neo4j. Every error of the driver is turned into one of emograph's."""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any, NamedTuple, Self

import neo4j
from neo4j._exceptions import BoltError  # a failed handshake raises it, though it is not public
from neo4j.exceptions import DriverError, Neo4jError

from emograph.errors import DatabaseError
from emograph.graph.address import Address
from emograph.graph.failures import USUAL, ConnectionLost, Refused, Settings, explain
from emograph.graph.retries import Result, Retries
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

# Without a handler, Python would print the driver's warnings beside our one message.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


def connect(address: Address | None = None, settings: Settings = USUAL) -> "Database":
    """Open a database, for use in a `with` block.

    None means the server of the NEO4J_* variables, or else the local one, started on demand.
    `settings` are the options that error messages tell the user to change.
    """
    address = address or Address.from_environment()
    if address:
        return Database(address, settings=settings)
    return connect_locally(local_server.start(Home.default()))


def connect_locally(server: LocalServer) -> "Database":
    password = server.home.password()
    address = Address(server.uri, username=USERNAME, password=password, database="neo4j")
    return Database(address, server)


class Database:
    """A checked connection. Every method raises `ConnectionLost` or `Refused` when it fails.

    `read`, `write` and `answer` ride out a lost connection. Put a `session` or a `transaction`
    inside `retrying` for the same.

    Attributes:
        address: Where the server is, also when it is the local one.
        local: The local server's process and folder; None for any other server.
        version: Neo4j's version, such as ``5.26.30``.
    """

    def __init__(
        self, address: Address, local: LocalServer | None = None, settings: Settings = USUAL
    ) -> None:
        self.address = address
        self.local = local
        self.version = ""
        self._settings = settings
        self._retries = Retries(address.uri, local.is_alive if local else lambda: True)
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()  # on a cluster, read own writes
        with self._explaining():
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=CONNECT_PATIENCE,
                connection_acquisition_timeout=60 if local else CONNECT_PATIENCE,
                liveness_check_timeout=60,  # a router may drop an idle connection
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

    def retrying(self, work: Callable[[], Result]) -> Result:
        """Call `work` again after a lost connection or a temporary refusal, for up to 30 seconds.

        It must open its own session or transaction, and be safe to repeat: an attempt whose reply
        was lost may have been committed, or may still be running.
        """
        return self._retries.run(work)

    def read(self, cypher: str, /, **parameters: Any) -> Rows:
        """The rows of one statement, in a mode in which the server refuses writes."""
        return self.retrying(lambda: self._run(cypher, parameters, read_only=True))

    def write(self, cypher: str, /, **parameters: Any) -> Rows:
        """Run one statement as one transaction. It must be safe to repeat."""
        return self.retrying(lambda: self._run(cypher, parameters, read_only=False))

    def answer(self, cypher: str, parameters: dict[str, Any]) -> "Answer":
        """As `read`, for a statement of which the columns or the plan are not known beforehand."""

        def ask() -> Answer:
            with self._open(read_only=True) as session, self._explaining():
                result = session.run(cypher, parameters)
                return Answer(list(result.keys()), _rows(result), result.consume())

        return self.retrying(ask)

    def auto_commit(self, cypher: str, /, **parameters: Any) -> Rows:
        """Run a statement that is not safe to repeat. It gets a single try."""
        return self._run(cypher, parameters, read_only=False)

    @contextmanager
    def session(self, *, read_only: bool = False) -> Iterator["Channel"]:
        """Hold one session. Each `run` is a transaction of its own, in one round trip."""
        with self._open(read_only) as session:
            yield Channel(session, self)

    @contextmanager
    def transaction(self, *, read_only: bool = False) -> Iterator["Channel"]:
        """Several statements that are committed together at the end of the block, or not at all."""
        with self._open(read_only) as session:
            with self._explaining():
                transaction = session.begin_transaction()
            yield Channel(transaction, self)
            with self._explaining():
                transaction.commit()

    @cached_property
    def gds_version(self) -> str | None:
        try:
            return str(self.read(statement("server/gds_version"))[0]["version"])
        except Refused:  # not installed, or a separate service, as on Aura
            return None

    @property
    def has_gds(self) -> bool:
        return self.gds_version is not None

    def _run(self, cypher: str, parameters: dict[str, Any], *, read_only: bool) -> Rows:
        with self.session(read_only=read_only) as session:
            return session.run(cypher, **parameters)

    @contextmanager
    def _open(self, read_only: bool) -> Iterator[neo4j.Session]:
        session = self._driver.session(
            database=self.address.database,
            default_access_mode=neo4j.READ_ACCESS if read_only else neo4j.WRITE_ACCESS,
            fetch_size=-1,
            bookmark_manager=self._bookmarks,
            # Servers before 5.7 do not know this option, and would fail before the version check.
            notifications_min_severity="OFF" if self.version else None,
        )
        try:
            yield session
        except BaseException:
            with suppress(Exception):  # after Ctrl-C in mid-reply, closing fails in odd ways
                session.close()
            raise
        with self._explaining():
            session.close()

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (Neo4jError, DriverError, BoltError, OSError) as error:
            where = self.address, self.local, self._settings
            raise explain(error, *where, reached=bool(self.version)) from error

    def _checked_version(self) -> str:
        version = str(self.read(statement("server/version"))[0]["version"])
        if tuple(map(int, re.findall(r"[0-9]+", version)[:2])) < OLDEST_SERVER:
            raise DatabaseError(
                f"The server at {self.address.uri} is Neo4j {version}, and emograph needs 5.26 or "
                f"later. Upgrade it.{self._settings.alternative}"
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
