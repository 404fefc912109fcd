"""`forecast`, `backtest` and `what-if`: questions for a real forum's twin."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.experiments import Scheduler, Workers
from emograph.cli.log_options import Reading, with_log_options
from emograph.cli.options import JsonOption, SeedOption
from emograph.cli.output import print_json, print_table, say, say_wrapped
from emograph.cli.runs import ReplaceOption
from emograph.errors import ConfigError
from emograph.progress import notice

commands = typer.Typer()

Sources = Annotated[
    list[str],
    typer.Argument(metavar="LOG...", help="A forum's export, or a run's name or folder."),
]
Horizon = Annotated[
    str, typer.Option("--for", metavar="DURATION", help="How far to look ahead, such as 7d or 4w.")
]
Origin = Annotated[
    str | None,
    typer.Option("--from", metavar="DATE", help="Start here, and not at the last action."),
]
Futures = Annotated[int, typer.Option(metavar="N", help="The number of futures to simulate.")]
Page = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write this HTML page.")]


@commands.command()
@with_server
@with_log_options
def forecast(
    logs: Sources,
    horizon: Horizon = "7d",
    origin: Origin = None,
    seeds: Futures = 200,
    seed: SeedOption = 0,
    backtest: Annotated[
        bool, typer.Option(help="Test the twin on the log's past, to say how far to trust it.")
    ] = True,
    out: Page = None,
    name: Annotated[
        str | None, typer.Option(help="Store the past and one future in Neo4j as this run.")
    ] = None,
    replace: ReplaceOption = False,
    as_json: JsonOption = False,
    *,
    reading: Reading,
    server: Address | None = None,
) -> None:
    """Say what to expect of a real forum in the coming days, with 90% intervals."""
    from emograph.forecasts.forecast import forecast

    _check_page(out)
    result = forecast(
        logs,
        horizon=horizon,
        origin=origin,
        seeds=seeds,
        seed=seed,
        backtest=backtest,
        name=name,
        replace=replace,
        server=server,
        **reading,
    )
    if out:
        notice(f"Wrote {result.write_page(out)}.")
    if name:
        notice(f"Stored the past and one future as the run {name!r}.")
    if as_json:
        tables = ("totals", "users", "posts", "trust", "notes")
        head = {"origin": result.twin.origin, "days": result.days, "sentences": result.sentences}
        print_json(head | {table: getattr(result, table) for table in tables})
    else:
        *answer, trust = result.sentences
        _say_all([*answer, *result.notes, trust])


@commands.command()
@with_server
@with_log_options
def backtest(
    logs: Sources,
    horizon: Horizon = "7d",
    origins: Annotated[int, typer.Option(metavar="N", help="The number of forecasts.")] = 12,
    seeds: Futures = 200,
    seed: SeedOption = 0,
    as_json: JsonOption = False,
    *,
    reading: Reading,
    server: Address | None = None,
) -> None:
    """Forecast a log's own past, and score the twin beside simple methods."""
    from emograph.forecasts.backtest import backtest

    result = backtest(
        logs, horizon=horizon, origins=origins, seeds=seeds, seed=seed, server=server, **reading
    )
    if as_json:
        parts = ("days", "sentences", "scores", "coverage", "forecasts", "notes")
        print_json({part: getattr(result, part) for part in parts})
        return
    _say_all(result.sentences)
    for table in (result.scores, result.coverage):
        say()
        print_table(table)
    say()
    legend = (
        "Lower scores are better. A count's error is |log(forecast / real)|, and its interval's "
        "width is log(high / low). `who` sums each known user's error, over all actions."
    )
    _say_all([legend, *result.notes])


@commands.command("what-if")
@with_server
@with_log_options
def what_if(
    logs: Sources,
    measures: Annotated[
        list[str],
        typer.Option(
            "--try",
            metavar="MEASURE",
            help='Such as "hide share=0.8 delay=1h". The kinds: hide, cooling-off, close-threads, '
            "slow-mode, suspend, greet, ranking, bots, surge and shock. Repeat it to try several.",
        ),
    ],
    horizon: Horizon = "4w",
    origin: Origin = None,
    assume: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUE",
            help="What no log shows: leave, habit_loss, postpone, shock_fade or greeting.",
        ),
    ] = None,
    seeds: Futures = 160,
    seed: SeedOption = 0,
    robustness: Annotated[
        bool, typer.Option(help="Repeat the answer under other assumptions.")
    ] = True,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Page = None,
    name: Annotated[
        str | None, typer.Option(help="Store a future with each measure, and NAME-base, in Neo4j.")
    ] = None,
    replace: ReplaceOption = False,
    as_json: JsonOption = False,
    *,
    reading: Reading,
    server: Address | None = None,
) -> None:
    """Say what another kind of moderation would change on a real forum."""
    from emograph.forecasts.what_if import what_if
    from emograph.report.twin_pages.what_if import CAVEAT, narrow_table

    _check_page(out)
    if unset := [each for each in assume or [] if "=" not in each]:
        raise ConfigError(f"{unset[0]!r} has no value. Write it as in --assume leave=0.05.")
    result = what_if(
        logs,
        measures,
        horizon=horizon,
        origin=origin,
        assume=dict(each.split("=", 1) for each in assume or []),
        seeds=seeds,
        seed=seed,
        robustness=robustness,
        workers=workers,
        scheduler=scheduler,
        name=name,
        replace=replace,
        server=server,
        **reading,
    )
    if out:
        notice(f"Wrote {result.write_page(out)}.")
    for run, scenario in result.stored.items():
        notice(f"Stored the run {run!r}: {scenario}.")
    if as_json:
        parts = ("days", "sentences", "differences", "costs", "robustness", "notes", "stored")
        head = {"origin": result.twin.origin, "assumptions": result.assumptions.model_dump()}
        print_json(head | {part: getattr(result, part) for part in parts})
        return
    _say_all(result.sentences)
    for variant in result.costs["variant"]:
        say(f"\n{variant}, in {result.period}")
        print_table(narrow_table(result, variant))
    say()
    _say_all([CAVEAT, *result.notes])


def _check_page(out: Path | None) -> None:
    from emograph.report.page import require_page_path

    if out is not None:
        require_page_path(out)


def _say_all(paragraphs: Iterable[str]) -> None:
    for paragraph in paragraphs:
        say_wrapped(paragraph)
