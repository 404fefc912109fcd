"""`compare`, `sweep` and `sensitivity`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from emograph.cli.options import ConfigArgument, JsonOption, StepsOption
from emograph.cli.output import print_json, print_table, say
from emograph.errors import FileError
from emograph.progress import notice

if TYPE_CHECKING:
    from emograph.experiments.ensemble import Ensemble

commands = typer.Typer()

Seeds = Annotated[int, typer.Option(metavar="N", help="The number of runs of each config.")]
FirstSeed = Annotated[int, typer.Option(help="The first seed.")]
Since = Annotated[str, typer.Option(metavar="S", help="Count outcomes only from this step on.")]
Communities = Annotated[
    bool, typer.Option("--communities", help="Also measure community structure, which is slower.")
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Local processes; by default one per core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
Keep = Annotated[bool, typer.Option(help="Cache finished runs, and reuse those in the cache.")]
Out = Annotated[Path, typer.Option(metavar="FILE", help="The HTML page to write.")]
RunTable = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write a row per run, as .csv or .parquet.")
]


@commands.command()
def compare(
    base: Annotated[str, typer.Argument(metavar="BASE", help="A TOML file or a preset.")],
    variants: Annotated[
        list[str], typer.Argument(metavar="VARIANT...", help="Whole configs to set against it.")
    ],
    seeds: Seeds = 40,
    steps: StepsOption = "2w",
    seed: FirstSeed = 0,
    since: Since = "0",
    independent: Annotated[
        bool, typer.Option("--independent", help="Give every run a seed of its own.")
    ] = False,
    communities: Communities = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    keep: Keep = True,
    out: Out = Path("compare.html"),
    table: RunTable = None,
    json: JsonOption = False,
) -> None:
    """Ask what a change would do: run configs on paired seeds, and compare their outcomes."""
    from emograph.experiments import comparison

    _check_files(out, table)
    result = comparison.compare(
        base,
        variants,
        seeds=seeds,
        steps=steps,
        seed=seed,
        since=since,
        independent=independent,
        communities=communities,
        workers=workers,
        scheduler=scheduler,
        keep=keep,
    )
    _write(result, out, table)
    _print(result, {"differences": result.differences, "spread": result.spread}, json)


@commands.command()
def sweep(
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="Values such as 0,0.5,1 or LOW:HIGH:COUNT; with --samples, a range LOW:HIGH.",
        ),
    ],
    config: ConfigArgument = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Sample this many points in place of a grid.")
    ] = None,
    seeds: Seeds = 10,
    steps: StepsOption = "2w",
    seed: FirstSeed = 0,
    since: Since = "0",
    communities: Communities = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    keep: Keep = True,
    out: Out = Path("sweep.html"),
    table: RunTable = None,
    json: JsonOption = False,
) -> None:
    """Run a grid or a sample of parameter values, and draw curves or a phase diagram."""
    from emograph.experiments import sweeps
    from emograph.experiments.ranges import parse_vary

    _check_files(out, table)
    result = sweeps.sweep(
        config,
        parse_vary(vary, ranges=samples is not None),
        samples=samples,
        seeds=seeds,
        steps=steps,
        seed=seed,
        since=since,
        communities=communities,
        workers=workers,
        scheduler=scheduler,
        keep=keep,
    )
    _write(result, out, table)
    _print(result, {"points": result.points}, json)


@commands.command()
def sensitivity(
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=LOW:HIGH", help="A key of the config and its range.")
    ],
    config: ConfigArgument = None,
    method: Annotated[
        str, typer.Option(help="morris screens keys cheaply; sobol splits the variance.")
    ] = "morris",
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="By default 20 for morris and 128 for sobol.")
    ] = None,
    steps: StepsOption = "2w",
    seed: FirstSeed = 0,
    since: Since = "0",
    communities: Communities = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    keep: Keep = True,
    out: Out = Path("sensitivity.html"),
    table: RunTable = None,
    json: JsonOption = False,
) -> None:
    """Find which parameters the outcomes depend on. Needs the experiments extra."""
    from emograph.experiments import indices
    from emograph.experiments.ranges import parse_vary

    _check_files(out, table)
    result = indices.sensitivity(
        config,
        parse_vary(vary, ranges=True),
        method=method,  # type: ignore[arg-type]
        samples=samples,
        steps=steps,
        seed=seed,
        since=since,
        communities=communities,
        workers=workers,
        scheduler=scheduler,
        keep=keep,
    )
    _write(result, out, table)
    _print(result, {"indices": result.indices}, json)


def _check_files(out: Path, table: Path | None) -> None:
    """Refuse before the runs are made, not after."""
    from emograph.files.atomic import require_writable

    for path, suffixes in ((out, (".html", ".htm")), (table, (".csv", ".parquet"))):
        if path is not None:
            if path.suffix.lower() not in suffixes:
                raise FileError(f"Cannot write {path}. End its name in {' or '.join(suffixes)}.")
            require_writable(path)


def _write(result: "Ensemble", out: Path, table: Path | None) -> None:
    from emograph.files.atomic import replacing
    from emograph.files.tables import write_csv

    if table and table.suffix.lower() == ".csv":
        write_csv(result.runs, table)
    elif table:
        with replacing(table) as scratch:
            result.runs.to_parquet(scratch)
    result.write_page(out)
    notice(f"Wrote {out}" + (f" and {table}." if table else "."))


def _print(result: "Ensemble", tables: Mapping[str, Any], json: bool) -> None:
    if json:
        facts = {"steps": result.steps, "since": result.since, "notes": result.notes}
        print_json({"summary": result.summary(), **tables, "runs": result.runs, **facts})
        return
    say(result.summary())
    shown = result.brief_tables()
    for table in shown:
        say(f"\n{table.title}\n")
        print_table(table.rows)
    if shown:
        say(f"\n{shown[-1].caption}")
    for note in result.notes:
        say(f"\n{note}")
