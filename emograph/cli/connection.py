"""The options that choose a server, for any command that may need one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from emograph.graph.address import Address

__all__ = ["Address", "with_server"]

_HELP = {
    "uri": "Use this Neo4j instead of the local one; also NEO4J_URI.",
    "username": "That server's user, by default neo4j; also NEO4J_USERNAME.",
    "password": "That user's password. Others can see it in the process list: the safe way is "
    "NEO4J_PASSWORD.",
    "database": "That server's database, by default the login's home one; also NEO4J_DATABASE.",
    "credentials": "A file with that server's address and login, as Aura gives you; also "
    "EMOGRAPH_CREDENTIALS.",
}
_OPTIONS = [
    inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[
            str | None, typer.Option(f"--{name}", help=text, rich_help_panel="Another Neo4j server")
        ],
    )
    for name, text in _HELP.items()
]


def with_server(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's parameter `server: Address | None` into --uri and its companions.

    Put it below `@commands.command()`. The command gets None when no option is given.
    """
    signature = inspect.signature(command)
    parameters = [kept for kept in signature.parameters.values() if kept.name != "server"]
    parameters += _OPTIONS

    @functools.wraps(command)
    def with_options(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in _HELP}
        server = Address.from_environment(**given) if any(given.values()) else None
        command(**arguments, server=server)

    with_options.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options
