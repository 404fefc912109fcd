"""Commands that list, show, move and delete runs."""

import dataclasses
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.options import JsonOption, RunArgument
from emograph.cli.output import print_facts, print_json, print_table, say
from emograph.durations import describe_steps
from emograph.errors import ConfigError
from emograph.progress import notice

if TYPE_CHECKING:
    from emograph.runs import Summary

commands = typer.Typer()

ReplaceOption = Annotated[
    bool, typer.Option("--replace", help="Replace an earlier run, once the new one is whole.")
]
TARGET_PASSWORD = "EMOGRAPH_TO_PASSWORD"


@commands.command()
@with_server
def runs(as_json: JsonOption = False, server: Address | None = None) -> None:
    """List the runs in Neo4j."""
    from emograph.runs import list_runs

    table = list_runs(server=server)
    if as_json:
        print_json(table)
    elif table.empty:
        say("No runs yet. Make one with `emograph run` or `emograph import`.")
    else:
        ends = table.pop("origin")
        print_table(table.assign(**{"past ends": ends}) if ends.notna().any() else table)


@commands.command()
@with_server
def show(run: RunArgument, as_json: JsonOption = False, server: Address | None = None) -> None:
    """Show a run's size, mood and stored communities. With --json, also its whole config."""
    from emograph.runs import describe

    print_summary(describe(run, server=server), as_json)


@commands.command()
@with_server
def export(
    run: RunArgument,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="Actions: .csv or .parquet. Network: .graphml, .gexf or .net. Run folder: NAME/.",
        ),
    ],
    first: Annotated[
        str | None, typer.Option(metavar="STEP", help="A network's first step, such as 1w.")
    ] = None,
    last: Annotated[str | None, typer.Option(metavar="STEP", help="A network's last step.")] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace a run folder. A file is always replaced.")
    ] = False,
    server: Address | None = None,
) -> None:
    """Write a run's actions or its network to a file."""
    from emograph.runs import exporting

    exporting.export(run, file, first=first, last=last, replace=replace, server=server)
    notice(f"Wrote {file}")


@commands.command()
@with_server
def load(
    folder: Annotated[str, typer.Argument(metavar="FOLDER", help="A run folder.")],
    name: Annotated[str, typer.Option(help="The run's name in Neo4j.")],
    replace: ReplaceOption = False,
    as_json: JsonOption = False,
    server: Address | None = None,
) -> None:
    """Store a run folder in Neo4j."""
    from emograph.files.folder import read_folder
    from emograph.runs import save
    from emograph.runs.summary import describe_history

    history = read_folder(folder)
    save(history, name, replace=replace, server=server)
    print_summary(describe_history(history, name), as_json)


@commands.command()
@with_server
def copy(
    run: Annotated[str, typer.Argument(metavar="RUN", help="The name of a run in Neo4j.")],
    to: Annotated[
        str,
        typer.Option(
            metavar="URI_OR_FILE",
            help="The other server's credentials file, as Aura gives you, or its URI. For a URI "
            f"the password is read from {TARGET_PASSWORD}, or asked for.",
        ),
    ],
    to_username: Annotated[
        str | None, typer.Option(help="The other server's user, by default neo4j.")
    ] = None,
    to_database: Annotated[str | None, typer.Option(help="The other server's database.")] = None,
    name: Annotated[str | None, typer.Option(help="The copy's name, if not the same.")] = None,
    replace: ReplaceOption = False,
    server: Address | None = None,
) -> None:
    """Copy a run, with its communities, to another server such as Neo4j Desktop or Aura."""
    from emograph.runs import storage

    target = _target(to, to_username, to_database)
    storage.copy(run, target, name=name, replace=replace, server=server)
    notice(f"Copied {run!r} to {target.uri}")


def _target(to: str, username: str | None, database: str | None) -> Address:
    if "://" not in to and Path(to).expanduser().is_file():
        found = Address.from_file(to)
        return dataclasses.replace(
            found, username=username or found.username, database=database or found.database
        )
    try:
        Address(to)  # checked before a password is asked for
    except ConfigError:
        raise ConfigError(
            "--to is neither a credentials file nor a Bolt address without a login, such as "
            f"neo4j+s://HOST. A login goes in --to-username and {TARGET_PASSWORD}."
        ) from None
    username, password = username or "neo4j", os.environ.get(TARGET_PASSWORD)
    if password is None and sys.stdin and sys.stdin.isatty():
        password = typer.prompt(f"Password of {username} at {to}", hide_input=True, err=True)
    return Address(to, username=username, password=password, database=database)


@commands.command()
@with_server
def delete(
    run: Annotated[
        str,
        typer.Argument(metavar="RUN", help="The name of a run in Neo4j, or a run folder: ./NAME."),
    ],
    server: Address | None = None,
) -> None:
    """Delete a run and its communities."""
    from emograph.runs import storage

    storage.delete(run, server=server)
    notice(f"Deleted {run!r}")


def print_summary(summary: "Summary", as_json: bool = False) -> None:
    if as_json:
        print_json(summary)
        return
    analyses = [
        each["name"] + ("" if each["step"] == summary.step else f" (to step {each['step']})")
        for each in summary.analyses
    ]
    facts = {
        "run": summary.name,
        "kind": summary.kind,
        "scenario": summary.about or None,
        "status": summary.status,
        "step": f"{summary.step} ({describe_steps(summary.step)})",
        "start": summary.start,
        "real past ends": summary.origin,
        "end": summary.end,
        "users": summary.users,
        "posts": summary.posts,
        "actions": summary.actions,
        "of them simulated": summary.simulated,
        "rows without an author": summary.unattributed or None,
        "charge": summary.charge,
        **{f"{emotion} from": scorer for emotion, scorer in summary.scorers.items()},
        "arousal clipped to 1": None if summary.clipped is None else f"{summary.clipped:.0%}",
        "seed": None if summary.seed is None else str(summary.seed),
        "config changed after": ", ".join(f"step {at}" for at in summary.changed_after) or None,
        "communities": ", ".join(analyses) or None,
    }
    print_facts({label: value for label, value in facts.items() if value is not None})
