"""Where a Neo4j server is, and how to log in to it."""

import os
import re
from dataclasses import dataclass, field
from typing import Self

from emograph.errors import ConfigError

_URI = re.compile(
    r"(bolt|neo4j)(\+s|\+ssc)?://([\w.-]+|\[[0-9a-f:.]+\])(:(?P<port>[0-9]{1,5}))?/?(\?[\w=&-]*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Address:
    """A Neo4j server other than the local one.

    Without a password no login is sent. Without a database, the user's default one is used.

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
                "The server's URI holds a login. Leave it out, and set NEO4J_USERNAME and "
                "NEO4J_PASSWORD instead."
            )
        match = _URI.fullmatch(self.uri)
        if match is None or not 0 < int(match["port"] or 1) < 2**16:
            raise ConfigError(
                "The server's URI (--uri or NEO4J_URI) is not a Bolt address. Write it as "
                "bolt://localhost:7687, or as neo4j+s://HOST for Aura."
            )

    @classmethod
    def from_environment(
        cls,
        *,
        uri: str | None = None,
        username: str | None = None,
        password: str | None = None,
        database: str | None = None,
    ) -> Self | None:
        """The given values, completed by the NEO4J_* variables. None means the local server."""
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
