"""A link that opens Neo4j Browser with a query in its editor."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlencode, urlsplit

from emograph.graph.connection import Database, Refused
from emograph.graph.statements import statement
from emograph.server.browser_style import STYLE_COMMAND

HOSTED_BROWSER = "https://browser.neo4j.io/"
USUAL_WEB_PORT = "7474"


@dataclass(frozen=True)
class BrowserLink:
    """A link to Neo4j Browser, and how to log in there.

    Attributes:
        url: The link. It holds no password.
        password_file: Where the local server's password is; None for any other server.
        style: The Browser command that shows titles and names. The local server runs it itself.
    """

    url: str
    uri: str
    username: str
    password_file: Path | None
    cypher: str
    style: str = f":{STYLE_COMMAND}"


def browser_link(database: Database, cypher: str, heading: str = "") -> BrowserLink:
    """`heading` is shown as a comment above the query."""
    address = database.address
    server = urlsplit(address.uri)
    login = f"{server.scheme}://{quote(address.username, safe='')}@{server.netloc}"
    bare = "\n".join(line for line in cypher.splitlines() if not line.startswith("//"))
    bare = f"// {heading}\n{bare}" if heading else bare
    fields = {"connectURL": login, "db": address.database, "cmd": "edit", "arg": bare}
    given = urlencode({key: value for key, value in fields.items() if value}, quote_via=quote)
    password_file = database.local.home.password_file if database.local else None
    return BrowserLink(
        f"{_page(database)}?{given}", address.uri, address.username, password_file, cypher
    )


def _page(database: Database) -> str:
    if database.local:
        return database.local.browser
    server = urlsplit(database.address.uri)
    if "+" in server.scheme:  # Aura serves no Browser, and the hosted one needs encryption
        return HOSTED_BROWSER
    port = USUAL_WEB_PORT
    with suppress(Refused, IndexError):  # a user may not be allowed to see the settings
        port = database.read(statement("explore/web_port"))[0]["address"].rpartition(":")[2]
    return f"http://{server.netloc.removesuffix(f':{server.port}')}:{port}/browser/"
