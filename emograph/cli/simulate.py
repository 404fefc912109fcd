"""Commands that simulate."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import Reading, with_log_options
from emograph.cli.options import (
    ConfigArgument,
    JsonOption,
    RunArgument,
    SeedOption,
    SetOption,
    StepsOption,
)
from emograph.cli.runs import ReplaceOption, print_summary
from emograph.durations import to_steps
from emograph.errors import ConfigError, RunError
from emograph.progress import notice

if TYPE_CHECKING:
    from emograph.history import History

commands = typer.Typer()


EngineOption = Annotated[
    Literal["neo4j", "memory"] | None,
    typer.Option(help="Where the steps are taken; by default in Neo4j. Both give the same run."),
]


@commands.command()
@with_server
@with_log_options
def run(
    config: ConfigArgument = None,
    name: Annotated[str | None, typer.Option(help="The run's name in Neo4j.")] = None,
    steps: StepsOption = "2w",
    seed: SeedOption = 0,
    settings: SetOption = None,
    arrivals: Annotated[
        list[str] | None,
        typer.Option(metavar="LOG", help="Take the newcomers per step from a real site's log."),
    ] = None,
    engine: EngineOption = None,
    out: Annotated[
        str | None,
        typer.Option(
            metavar="FOLDER", help="Write a run folder. Without --name it needs no database."
        ),
    ] = None,
    replace: ReplaceOption = False,
    as_json: JsonOption = False,
    server: Address | None = None,
    *,
    reading: Reading,
) -> None:
    """Simulate a blog, and keep it in Neo4j or in a run folder."""
    from emograph.config import load_config, parse_settings
    from emograph.runs import simulation

    changes, until = parse_settings(settings or []), to_steps(steps)
    chosen = load_config(config)
    if arrivals:
        from emograph.logs import arrivals_from, read_log

        log = read_log(arrivals, **{"valence": "none", **reading})
        notice(log.summary())
        chosen = chosen.changed(arrivals_from(log.history))
    elif reading:
        raise ConfigError(
            f"--{next(iter(reading)).replace('_', '-')} describes a log. "
            "Name the log with --arrivals, or leave the option out."
        )
    history = simulation.run(
        chosen.changed(changes),
        steps=until,
        seed=seed,
        name=name,
        out=out,
        engine=engine,
        replace=replace,
        server=server,
    )
    _conclude(history, str(name if out is None else out), as_json)


@commands.command()
@with_server
def resume(
    run: RunArgument,
    steps: StepsOption,
    settings: SetOption = None,
    as_json: JsonOption = False,
    server: Address | None = None,
) -> None:
    """Continue a stopped or finished run, exactly as if it had never stopped."""
    from emograph.config import parse_settings
    from emograph.runs import simulation

    changes = parse_settings(settings or [])
    _conclude(simulation.resume(run, steps=steps, changes=changes, server=server), run, as_json)


@commands.command()
@with_server
def branch(
    run: RunArgument,
    new: Annotated[
        str, typer.Argument(metavar="NEW", help="The branch's name, or its folder if RUN is one.")
    ],
    at: Annotated[str, typer.Option(metavar="STEP", help="The last step that the two share.")],
    steps: StepsOption,
    settings: SetOption = None,
    engine: EngineOption = None,
    replace: ReplaceOption = False,
    as_json: JsonOption = False,
    server: Address | None = None,
) -> None:
    """Fork a run at any step, with changed parameters. The original stays as it is."""
    from emograph.config import parse_settings
    from emograph.runs import simulation

    history = simulation.branch(
        run,
        new,
        at=at,
        steps=steps,
        changes=parse_settings(settings or []),
        engine=engine,
        replace=replace,
        server=server,
    )
    _conclude(history, new, as_json)


def _conclude(history: "History", name: str, as_json: bool) -> None:
    from emograph.runs.summary import describe_history

    print_summary(describe_history(history, name), as_json)
    if history.status == "runaway":
        raise RunError(f"The run is incomplete: it ends at step {history.step}.")
