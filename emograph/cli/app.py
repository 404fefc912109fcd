"""The `emograph` command. Command modules import the library only when they run."""

import atexit
import gc
import io
import logging
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from emograph import cli
from emograph.cli import db
from emograph.cli.help import ByTask
from emograph.cli.output import printable
from emograph.errors import EmographError, Spelling
from emograph.progress import logger
from emograph.version import __version__

USER_ERROR = 2

app = typer.Typer(
    cls=ByTask,
    help="Study how emotion spreads on a forum, forecast it, and try other moderation.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,  # they can show local variables, a password among them
    rich_markup_mode=None,  # plain help starts in half the time
)
for found in pkgutil.iter_modules(cli.__path__):
    module = None if found.name in ("app", "db") else import_module(f"emograph.cli.{found.name}")
    if commands := getattr(module, "commands", None):
        app.add_typer(commands)
app.add_typer(db.commands, name="db")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"emograph {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    pass


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, since a progress bar swaps the stream to print above itself.
        print(printable(record.getMessage()), file=sys.stderr)


def main() -> None:
    atexit.register(gc.freeze)  # spares a last, slow search for garbage in Numba and pandas
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # legacy code pages lack γ and φ
    Spelling.flags = True
    logger.handlers = [_Notices()]
    logger.setLevel(logging.INFO)
    logger.propagate = False
    try:
        try:
            app(prog_name="emograph")
        finally:
            sys.stdout.flush()
    except EmographError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(USER_ERROR)
    except BrokenPipeError:
        # The reader has left, as `head` does. Keep Python from complaining in its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
