"""`emograph report`."""

from pathlib import Path
from typing import Annotated

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import Reading, with_log_options
from emograph.cli.options import JsonOption
from emograph.cli.output import print_json, say

commands = typer.Typer()


@commands.command()
@with_server
@with_log_options
def report(
    run: Annotated[
        list[str],
        typer.Argument(
            metavar="RUN...", help="A run in Neo4j, a run folder, or a forum's files and folders."
        ),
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
    from emograph.report.run_report import require_report_paths, write_report
    from emograph.runs.sources import as_path, is_log, open_source

    require_report_paths(out, figures)
    # The options for reading go to whichever is a log. If neither is, the first refuses them.
    other_is_log = against is not None and is_log(as_path(against))
    only_other_is_log = other_is_log and not any(is_log(as_path(each)) for each in run)
    name, history = open_source(run, server=server, **({} if only_other_is_log else reading))
    other = None
    if against is not None:
        other = open_source(against, server=server, **(reading if other_is_log else {}))
    path = write_report(history, out, name=name, against=other, figures=figures).resolve()
    if as_json:
        print_json({"report": path, "figures": figures and figures.expanduser().resolve()})
    else:
        say(f"Wrote {out}. Open it in a browser: {path.as_uri()}")
        if figures:
            say(f"Wrote each figure as PDF, PNG and CSV to {figures}.")
