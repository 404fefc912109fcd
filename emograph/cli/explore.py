"""`emograph query`, `browse` and `bloom`."""

import json
import os
import sys
from typing import Annotated, Any, Literal

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.options import JsonOption
from emograph.cli.output import print_facts, print_json, print_table, say
from emograph.errors import ConfigError
from emograph.progress import notice

commands = typer.Typer()

_RUN_HELP = "The name of a run in Neo4j."
StoredRunArgument = Annotated[str, typer.Argument(metavar="RUN", help=_RUN_HELP)]
ParamOption = Annotated[
    list[str] | None,
    typer.Option("--param", "-p", metavar="KEY=VALUE", help="Set a parameter of the query."),
]


@commands.command()
@with_server
def query(
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help=_RUN_HELP)] = None,
    text: Annotated[
        str | None,
        typer.Argument(
            metavar="[NAME_OR_CYPHER]",
            help="A named query, or Cypher that only reads. There $run is the run's name, and "
            "(u:User {emograph: $key}) matches its users.",
        ),
    ] = None,
    param: ParamOption = None,
    show: Annotated[
        bool, typer.Option("--show", help="Print a named query's Cypher, to paste into Browser.")
    ] = False,
    as_json: JsonOption = False,
    server: Address | None = None,
) -> None:
    """Ask a run a named query or your own Cypher. Without one, list the named queries."""
    from emograph.graph.queries import is_name, named_query

    if run is None or text is None:
        _list_queries(as_json)
        return
    parameters = _parameters(param)
    if show:
        cypher = named_query(text).pasteable(run, parameters)
        (print_json if as_json else say)(cypher.rstrip())
        return
    from emograph.runs import explore

    if not is_name(text):
        parameters = {key: _typed(value) for key, value in parameters.items()}
    rows = explore.query(run, text, parameters=parameters, server=server)
    (print_json if as_json else print_table)(rows)


def _list_queries(as_json: bool) -> None:
    from emograph.graph.queries import named_queries

    queries = named_queries().values()
    if as_json:
        print_json(
            [{"name": q.name, "summary": q.summary, "parameters": q.parameters} for q in queries]
        )
        return
    for named in queries:
        inputs = (
            f"{key}={'NAME' if parameter.default is None else parameter.default}"
            for key, parameter in named.parameters.items()
        )
        say(f"{' '.join([named.name, *inputs])}\n    {named.summary}")
    notice("Run one with `emograph query RUN NAME --param KEY=VALUE`; --show explains it.")


def _parameters(pairs: list[str] | None) -> dict[str, Any]:
    for pair in pairs or []:
        if "=" not in pair:
            raise ConfigError(f"--param takes KEY=VALUE, such as limit=5, not {pair!r}.")
    return dict(pair.split("=", 1) for pair in pairs or [])


def _typed(text: str) -> Any:
    """A number, list or quoted text as in JSON; anything else is text."""
    try:
        return json.loads(text, parse_constant=str)
    except ValueError:
        return text


@commands.command()
@with_server
def browse(
    run: StoredRunArgument,
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="A named query; by default a drawing of the run."),
    ] = None,
    param: ParamOption = None,
    launch: Annotated[
        bool, typer.Option("--open/--no-open", help="Open the link in your web browser.")
    ] = True,
    as_json: JsonOption = False,
    server: Address | None = None,
) -> None:
    """Open Neo4j Browser on a drawing of a run."""
    import webbrowser

    from emograph.runs import explore

    link = explore.browse(run, name, parameters=_parameters(param), server=server)
    if as_json:
        print_json(link)
    else:
        password = f"is in the file {link.password_file}" if link.password_file else "your own"
        say(f"Open this link:\n\n{link.url}\n\nLog in, then press the blue arrow at the top:")
        print_facts(
            {"  connect URL": link.uri, "  username": link.username, "  password": password}
        )
        if not link.password_file:
            say(f"\nTo see titles and names in the drawing, run this there once:\n\n{link.style}")
    if launch and _has_screen():
        webbrowser.open(link.url)


def _has_screen() -> bool:
    """Without one, Python would start a text browser, in which Neo4j Browser cannot run."""
    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform != "linux" or any(map(os.environ.get, signs))


@commands.command()
@with_server
def bloom(
    run: StoredRunArgument,
    out: Annotated[str, typer.Option(metavar="FILE", help="The JSON file to write.")],
    colour: Annotated[
        Literal["valence", "community"] | None,
        typer.Option(help="What colours users and posts; by default valence, if the run has any."),
    ] = None,
    server: Address | None = None,
) -> None:
    """Write a perspective for Neo4j Bloom, with styles, search phrases and scene actions."""
    from emograph.runs.explore import write_perspective

    write_perspective(run, out, colour=colour, server=server)
    notice(
        f"Wrote {out}. Import it in Bloom's perspective gallery. Bloom comes with Neo4j Desktop "
        "and Aura, which calls it Explore; `emograph copy` takes the run there."
    )
