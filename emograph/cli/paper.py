"""`replicate`, `search-readings` and `fit-preset`."""

from pathlib import Path
from typing import Annotated

import typer

from emograph.cli.experiments import Keep, Out, Scheduler, Workers
from emograph.cli.options import ConfigArgument, JsonOption
from emograph.cli.output import print_json, print_table, say
from emograph.errors import FileError
from emograph.progress import notice

commands = typer.Typer()


@commands.command()
def replicate(
    config: ConfigArgument = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="The number of seeds.")] = 20,
    workers: Workers = None,
    scheduler: Scheduler = None,
    keep: Keep = True,
    out: Out = Path("replicate.html"),
    json: JsonOption = False,
) -> None:
    """Check which of the paper's results come out."""
    from emograph.experiments.paper import replication

    _check_file(out, ".html", ".htm")
    result = replication.replicate(
        config, seeds=seeds, workers=workers, scheduler=scheduler, keep=keep
    )
    result.write_page(out)
    notice(f"Wrote {out}.")
    if json:
        print_json({"results": result.results, "runs": result.runs, "notes": result.notes})
    else:
        say("\n".join(result.notes) + "\n")
        print_table(replication.readable(result))


@commands.command("search-readings")
def search_readings(
    rounds: Annotated[int, typer.Option(metavar="N", help="Each makes about 2,000 runs.")] = 10,
    workers: Workers = None,
    scheduler: Scheduler = None,
    keep: Keep = True,
    table: Annotated[
        Path, typer.Option(metavar="FILE", help="The CSV file of all trials, updated each round.")
    ] = Path("trials.csv"),
    json: JsonOption = False,
) -> None:
    """Search the paper's readings and unstated inputs."""
    from emograph.experiments.paper import search
    from emograph.experiments.pool import Pool
    from emograph.files.tables import write_csv

    _check_file(table, ".csv")
    for trials in search.search_rounds(Pool(workers, scheduler, keep), rounds):
        write_csv(trials, table)
    notice(f"Wrote {table}: {len(trials):,} trials, of {trials['runs'].sum():,} runs.")
    (print_json if json else print_table)(search.best_by_reading(trials))


@commands.command("fit-preset")
def fit_preset(
    workers: Workers = None,
    scheduler: Scheduler = None,
    keep: Keep = True,
    json: JsonOption = False,
) -> None:
    """Repeat the fit of the paper preset, and print it."""
    from emograph.config import Config, config_to_toml
    from emograph.experiments.paper import preset
    from emograph.experiments.pool import Pool

    config = preset.fit_preset(Pool(workers, scheduler, keep))
    notice(f"This {'is' if config == Config() else 'differs from'} the preset that emograph ships.")
    if json:
        print_json(config.to_dict())
    else:
        say(config_to_toml(config))


def _check_file(path: Path, *suffixes: str) -> None:
    """Refuse before the runs are made, not after."""
    from emograph.files.atomic import require_writable

    if path.suffix.lower() not in suffixes:
        raise FileError(f"Cannot write {path}. End its name in {' or '.join(suffixes)}.")
    require_writable(path)
