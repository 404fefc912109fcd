"""The driver's errors, as messages that name a cause and a remedy."""

from typing import NamedTuple
from urllib.parse import urlsplit

from neo4j import exceptions

from emograph.errors import DatabaseError
from emograph.graph.address import Address
from emograph.server.local import LocalServer

_OUT_OF_MEMORY = ("OutOfMemoryError", "TransactionMemoryLimit")
_AURA = ".databases.neo4j.io"


class Settings(NamedTuple):
    """What a user changes to reach a server, in the words of a message."""

    login: str
    database: str
    alternative: str


USUAL = Settings(
    "NEO4J_USERNAME and NEO4J_PASSWORD",
    "--database or NEO4J_DATABASE",
    " Or leave out --uri and NEO4J_URI to use the local server.",
)
COPY_TARGET = Settings("--to-username and EMOGRAPH_TO_PASSWORD", "--to-database", "")


class ConnectionLost(DatabaseError):
    """The server did not answer. A write that was under way may or may not have been committed."""

    def __init__(self, message: str, *, reached: bool = True) -> None:
        super().__init__(message)
        self.reached = reached  # it has answered before


class Refused(DatabaseError):
    """The server answered with an error, and rolled the transaction back."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code  # such as Neo.ClientError.Schema.ConstraintValidationFailed

    @property
    def out_of_memory(self) -> bool:
        return self.code.endswith(_OUT_OF_MEMORY)


def explain(
    error: Exception,
    address: Address,
    local: LocalServer | None,
    settings: Settings,
    *,
    reached: bool,
) -> DatabaseError:
    """`reached` tells whether this server has answered before."""
    if isinstance(error, exceptions.Neo4jError):
        code = error.code or ""
        if not code.endswith(("DatabaseUnavailable", "Transaction.Terminated")):
            return Refused(_refusal(code, error.message or "", address, local, settings), code)
    if isinstance(error, exceptions.ConfigurationError):
        return Refused(
            f"Cannot use the server at {address.uri}: {error}. "
            "Check the URI, and that the server is Neo4j 5.26 or later."
        )
    if local:
        return ConnectionLost(
            "Lost the connection to the local Neo4j. The next command starts it again if need "
            f"be. Its log is {local.home.log}."
        )
    if reached:
        return ConnectionLost(
            f"Lost the connection to Neo4j at {address.uri}. "
            "Check that the server is running, and try again."
        )
    return ConnectionLost(
        f"Cannot reach Neo4j at {address.uri}: {_obstacle(error)}.{settings.alternative}",
        reached=False,
    )


def _obstacle(error: BaseException) -> str:
    text = _full_text(error)
    for sign, obstacle in [
        ("looks like HTTP", "that is a web port. Name the Bolt port, usually 7687"),
        ("CERTIFICATE", "its certificate is not trusted. If it is self-signed, use bolt+ssc://"),
        ("SSL", "it offers no encryption. Use bolt:// without the +s"),
        ("DNS resolve", "the host name is unknown. Check its spelling and your network"),
        ("DatabaseUnavailable", "its database is not online. Start it, or wait until it is"),
        ("protocol version", "it is too old or not Neo4j. Use Neo4j 5.26 or later"),
    ]:
        if sign in text:
            return obstacle
    return "it does not answer. Check that it is running, its port, and whether it needs neo4j+s://"


def _full_text(error: BaseException | None) -> str:
    """The text of an error and of its causes."""
    if error is None:
        return ""
    parts = getattr(error, "exceptions", [error.__cause__ or error.__context__])
    return " ".join([str(error), *map(_full_text, parts)])


def _refusal(
    code: str, message: str, address: Address, local: LocalServer | None, settings: Settings
) -> str:
    kind = code.rpartition(".")[2]
    if kind in ("Unauthorized", "AuthenticationRateLimit"):
        if local:
            return (
                f"The local Neo4j refused the password in {local.home.password_file}. If you "
                "changed it, write the new one there. Or delete that file and run "
                "`emograph db stop`: the next start sets a new password and keeps your runs."
            )
        on_aura = (urlsplit(address.uri).hostname or "").endswith(_AURA)
        aura = " On Aura the user may be the instance's id: see its credentials file."
        return (
            f"Neo4j at {address.uri} refused the login of {address.username!r}"
            f"{'' if address.password else ', which had no password'}. "
            f"Set {settings.login} to a login of that server.{aura if on_aura else ''}"
        )
    if kind == "CredentialsExpired":
        return (
            f"Neo4j at {address.uri} wants a new password for {address.username!r}. "
            "Log in with Neo4j Browser to set one."
        )
    if kind == "DatabaseNotFound":
        return (
            f"Neo4j at {address.uri} has no database {address.database or 'by default'!r}. "
            f"Name one that it has with {settings.database}, or name none to use the login's "
            "home database."
        )
    if "logical size limit" in message:
        return (
            f"The database at {address.uri} is full. Aura Free holds 200,000 nodes and 400,000 "
            "relationships, and a run needs up to two relationships for each action. Delete a "
            f"run there, store a shorter one, or use a larger instance. It said: {message}"
        )
    if kind.endswith(_OUT_OF_MEMORY) or "OutOfMemoryError" in message:
        more = "run `emograph db stop` and set EMOGRAPH_MEMORY to a larger size, such as 8g"
        return (
            "Neo4j has too little memory for this request. Ask for less at once, or "
            f"{more if local else 'give the server a larger heap'}."
        )
    return f"Neo4j refused the request: {message}"
