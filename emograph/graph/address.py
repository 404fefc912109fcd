"""Where a Neo4j server is, and how to log in to it."""

import codecs
import io
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from emograph.errors import ConfigError, FileError

_URI = re.compile(
    r"(bolt|neo4j)(\+s|\+ssc)?://([\w.-]+|\[[0-9a-f:.]+\])(:(?P<port>[0-9]{1,5}))?/?(\?[\w=&-]*)?",
    re.IGNORECASE,
)
_LARGEST_FILE = 100_000  # bytes


@dataclass(frozen=True)
class Address:
    """A Neo4j server other than the local one.

    Args:
        uri: Such as ``bolt://localhost:7687``, or ``neo4j+s://HOST`` for Aura.
        username: The user. On newer Aura instances it is the instance's id.
        password: Without one, no login is sent.
        database: By default the login's home database.

    >>> Address("neo4j+s://example.org", password="secret")
    Address(uri='neo4j+s://example.org', username='neo4j', database=None)
    """

    uri: str
    username: str = field(default="neo4j", kw_only=True)
    password: str | None = field(default=None, kw_only=True, repr=False)
    database: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        # Neither message repeats the URI, which may hold a password.
        if "@" in self.uri:
            raise ConfigError(
                "The server's URI holds a login. Leave it out, and give the login "
                "separately: as NEO4J_USERNAME and NEO4J_PASSWORD, or in a credentials file."
            )
        match = _URI.fullmatch(self.uri)
        if match is None or not 0 < int(match["port"] or 1) < 2**16:
            raise ConfigError(
                "The server's URI is not a Bolt address. Write it as "
                "bolt://localhost:7687, or as neo4j+s://HOST for Aura."
            )

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Self:
        """The server of a credentials file, such as Aura gives you when it creates an instance.

        Args:
            path: A text file with the lines ``NEO4J_URI=...``, ``NEO4J_USERNAME=...``,
                ``NEO4J_PASSWORD=...`` and, if need be, ``NEO4J_DATABASE=...``.
        """
        values = _read_credentials(Path(path))
        for key in ("NEO4J_URI", "NEO4J_PASSWORD"):
            if not values.get(key):
                raise FileError(
                    f"{os.fspath(path)} is not a credentials file: it has no line {key}=... "
                    "Name the text file that Aura gave you when it created the instance."
                )
        return cls(
            values["NEO4J_URI"],
            username=values.get("NEO4J_USERNAME") or values.get("NEO4J_USER") or "neo4j",
            password=values["NEO4J_PASSWORD"],
            database=values.get("NEO4J_DATABASE") or None,
        )

    @classmethod
    def from_environment(
        cls,
        *,
        uri: str | None = None,
        username: str | None = None,
        password: str | None = None,
        database: str | None = None,
        credentials: str | os.PathLike[str] | None = None,
    ) -> Self | None:
        """The given values, completed by a credentials file or else by the NEO4J_* variables.

        The file is `credentials`, or, unless a URI is named, that of EMOGRAPH_CREDENTIALS.
        None means the local server.
        """
        if not (credentials or uri or os.environ.get("NEO4J_URI", "").strip()):
            credentials = os.environ.get("EMOGRAPH_CREDENTIALS")
        if credentials:
            found = cls.from_file(credentials)
            return cls(
                uri or found.uri,
                username=username or found.username,
                password=password or found.password,
                database=database or found.database,
            )
        uri = uri or os.environ.get("NEO4J_URI", "").strip()
        if not uri:
            if username or password or database:
                raise ConfigError(
                    "--username, --password and --database describe another server. "
                    "Name it with --uri or NEO4J_URI, or leave them out to use the local one."
                )
            return None
        return cls(
            uri,
            username=username or os.environ.get("NEO4J_USERNAME") or "neo4j",
            password=password or os.environ.get("NEO4J_PASSWORD") or None,
            database=database or os.environ.get("NEO4J_DATABASE") or None,
        )


def _read_credentials(path: Path) -> dict[str, str]:
    from dotenv.parser import parse_stream

    try:
        with path.expanduser().open("rb") as file:
            content = file.read(_LARGEST_FILE)
        is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    except OSError as error:
        raise FileError(f"Cannot read the credentials file {path}: {error.strerror}.") from error
    lines = parse_stream(io.StringIO(text, newline=None))
    values = {line.key: line.value for line in lines if line.key and line.value}
    if any("\ufffd" in value for key, value in values.items() if key.startswith("NEO4J_")):
        raise FileError(f"The credentials file {path} is not in UTF-8. Save it again as UTF-8.")
    return values
