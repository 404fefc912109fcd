"""The command that starts the web app."""

import signal
import time
from contextlib import suppress
from typing import Annotated

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import Reading, with_log_options
from emograph.progress import notice

commands = typer.Typer()


@commands.command()
@with_server
@with_log_options
def explore(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[RUN_OR_LOG]...",
            help="A run to open, or a forum's export or a run folder to store and open.",
        ),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The port on 127.0.0.1; by default 7470, if free."),
    ] = None,
    browser: Annotated[
        bool, typer.Option("--open/--no-open", help="Open the page in your web browser.")
    ] = True,
    server: Address | None = None,
    *,
    reading: Reading,
) -> None:
    """Explore forums and watch simulations in your web browser.

    Example: emograph explore forum.csv
    """
    import webbrowser

    from emograph.app.opening import first_page
    from emograph.app.server import running_app

    with running_app(server, port) as app:
        url = app.url(first_page(app.workspace, sources or [], **reading))
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            print(url, flush=True)
            notice("Open that address in your browser. Ctrl-C stops the app; runs are kept.")
            if browser:
                webbrowser.open(url)
            while True:
                time.sleep(3600)
        if any(job.running for job in app.workspace.jobs.listed()):
            notice("Stopping the jobs. A simulation keeps its steps, and can go on later.")
