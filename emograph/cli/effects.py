"""`emograph effects`."""

from pathlib import Path
from typing import Annotated

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import Reading, with_log_options
from emograph.cli.options import JsonOption
from emograph.cli.output import print_json, print_table, say, say_wrapped

commands = typer.Typer()


@commands.command()
@with_server
@with_log_options
def effects(
    log: Annotated[
        list[str],
        typer.Argument(metavar="LOG...", help="A forum's export, or a run's name or folder."),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a page, such as effects.html.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of the placebo's shuffle.")] = 0,
    as_json: JsonOption = False,
    *,
    reading: Reading,
    server: Address | None = None,
) -> None:
    """Measure whether anger spreads, draws replies and puts newcomers off."""
    from emograph.emotion_effects.wording import COLUMNS_EXPLAINED
    from emograph.runs import effects as measuring

    if out is not None:
        from emograph.report.page import require_page_path

        require_page_path(out)
    found = measuring.effects(log, seed=seed, server=server, **reading)
    page = None if out is None else found.write_page(out).resolve()
    if as_json:
        told = {"effects": found.effects, "sentences": found.sentences, "caveats": found.caveats}
        print_json(told | {"page": page})
        return
    for sentence in found.sentences:
        say_wrapped(sentence)
    if found.any_known:
        say()
        print_table(found.table())
    for paragraph in [COLUMNS_EXPLAINED] * found.any_known + found.caveats:
        say()
        say_wrapped(paragraph)
    if page is not None:
        say(f"\nWrote {out}. Open it in a browser: {page.as_uri()}")
