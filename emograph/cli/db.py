"""`emograph db start|stop|status`."""

import os
from typing import Any

import typer

from emograph.cli.options import JsonOption
from emograph.cli.output import print_facts, print_json, say
from emograph.progress import notice

commands = typer.Typer(
    help="Manage the local Neo4j. Other commands start it when they need it.", no_args_is_help=True
)


@commands.command()
def start(as_json: JsonOption = False) -> None:
    """Start the local Neo4j, downloading it the first time."""
    from emograph.server import local
    from emograph.server.home import Home

    local.start(Home.default())
    status(as_json)


@commands.command()
def stop(as_json: JsonOption = False) -> None:
    """Stop the local Neo4j. Its runs are kept."""
    from emograph.server import local
    from emograph.server.home import Home

    stopped = local.stop(Home.default())
    if as_json:
        print_json({"stopped": stopped})
    else:
        say("Stopped the local Neo4j." if stopped else "The local Neo4j is not running.")


@commands.command()
def status(as_json: JsonOption = False) -> None:
    """Tell whether the local Neo4j is running, where, and how to log in."""
    from emograph.server import local
    from emograph.server.home import Home

    home = Home.default()
    server = local.find(home)
    facts: dict[str, Any] = {"state": "stopped", "home": str(home.path)}
    if server:
        facts |= {"state": "not answering yet", "pid": server.pid, "log": str(home.log)}
    if server and server.answers():
        from emograph.graph.connection import connect_locally

        with connect_locally(server) as database:
            facts |= {
                "state": "running",
                "neo4j": database.version,
                "gds": database.gds_version,
                "uri": server.uri,
                "browser": server.browser,
                "username": database.address.username,
                "password_file": str(home.password_file),
            }
    if variable := next(filter(os.environ.get, ["NEO4J_URI", "EMOGRAPH_CREDENTIALS"]), None):
        notice(f"{variable} is set, so other commands use that server and not this one.")
    if as_json:
        print_json(facts)
    else:
        print_facts({key.replace("_", " "): str(value) for key, value in facts.items()})
