"""`emograph report`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import Reading, with_log_options
from emograph.cli.options import JsonOption
from emograph.cli.output import print_json, say
from emograph.errors import ConfigError, RunError
from emograph.progress import notice

if TYPE_CHECKING:
    from emograph.history import History

commands = typer.Typer()


@commands.command()
@with_server
@with_log_options
def report(
    run: Annotated[
        str, typer.Argument(metavar="RUN", help="A run in Neo4j, a run folder or a forum's log.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write.")] = Path(
        "report.html"
    ),
    against: Annotated[
        str | None, typer.Option(metavar="OTHER", help="A second run or log to overlay.")
    ] = None,
    figures: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Also write each figure as PDF, PNG and CSV."),
    ] = None,
    as_json: JsonOption = False,
    *,
    reading: Reading,
    server: Address | None = None,
) -> None:
    """Write every analysis of a run or a log as one HTML page that works offline."""
    from emograph.report import write_report

    if reading and not any(_is_log(source) for source in (run, against) if source):
        option = next(iter(reading)).replace("_", "-")
        raise ConfigError(f"--{option} is for reading a log file, and none is named. Leave it out.")
    name, history = _open(run, reading, server)
    other = None if against is None else _open(against, reading, server)
    path = write_report(history, out, name=name, against=other, figures=figures).resolve()
    if as_json:
        print_json({"report": path, "figures": figures and figures.expanduser().resolve()})
    else:
        say(f"Wrote {out}. Open it in a browser: {path.as_uri()}")
        if figures:
            say(f"Wrote each figure as PDF, PNG and CSV to {figures}.")


def _is_log(source: str) -> bool:
    """A bare word names a run, even if a file or folder happens to be called the same."""
    from emograph.runs import is_folder

    if is_folder(source) or not any(sign in source for sign in (".", "/", os.sep)):
        return False
    try:
        return Path(source).expanduser().exists()
    except (OSError, RuntimeError):  # a run's name need not be a possible path
        return False


def _open(source: str, reading: Reading, server: Address | None) -> tuple[str, "History"]:
    from emograph.logs import read_log
    from emograph.runs import is_folder, open_run

    if _is_log(source):
        log = read_log([source], **reading)
        notice(log.summary())
        return Path(source).resolve().name, log.history
    name = Path(source).resolve().name if is_folder(source) else source
    try:
        return name, open_run(source, server=server)
    except RunError as error:
        if _is_log(f"./{source}"):
            raise RunError(f"{error} To read {source} as a log, write ./{source}.") from None
        raise
