"""`emograph sample`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from emograph.cli.options import JsonOption, SeedOption
from emograph.cli.output import print_json, say
from emograph.errors import FileError

commands = typer.Typer()


@commands.command()
def sample(
    file: Annotated[Path, typer.Argument(metavar="FILE.csv", help="The file to write.")] = Path(
        "sample.csv"
    ),
    actions: Annotated[int, typer.Option(help="About how many posts and comments.")] = 18_000,
    days: Annotated[float, typer.Option(help="How long the forum runs.")] = 120,
    contagion: Annotated[
        float, typer.Option(help="The share of a comment's valence that carries into a reply.")
    ] = 0.15,
    negative_replies: Annotated[
        float, typer.Option(help="How many times as many replies a negative comment draws.")
    ] = 1.5,
    newcomer_return: Annotated[
        float, typer.Option(help="What a negative first reply adds to the chance of coming back.")
    ] = -0.2,
    with_valence: Annotated[
        bool, typer.Option("--with-valence", help="Add the true valence, so no text needs scoring.")
    ] = False,
    seed: SeedOption = 0,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite another file.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Write a made-up forum with text and topics, to try the other commands on."""
    from emograph.files.tables import write_csv
    from emograph.sample import sample_forum

    if file.suffix.lower() != ".csv":
        raise FileError(f"The sample is a CSV file, and {file} does not end in .csv. Rename it.")
    if not replace and _holds_other_data(file.expanduser()):
        raise FileError(f"{file} exists and is not a sample. Choose another name, or --replace.")
    planted = {
        "contagion": contagion,
        "negative_replies": negative_replies,
        "newcomer_return": newcomer_return,
    }
    forum = sample_forum(actions, days=days, seed=seed, future=None, **planted)
    write_csv(forum.frame(valence=with_valence), file)
    history = forum.history
    counts = {name: len(getattr(history, name)) for name in ("actions", "users", "posts")}
    if as_json:
        print_json({"file": file.expanduser().resolve(), "made_up": True} | counts | planted)
        return
    say(
        f"Wrote a made-up forum to {file}: {counts['actions']:,} posts and comments by "
        f"{counts['users']:,} users in {counts['posts']:,} threads, on six topics."
    )
    say("No real person wrote any of it.")
    say(
        f"Built in: {contagion:.0%} of a comment's valence carries into a reply, a negative "
        f"comment draws {negative_replies:g} times as many replies, and a negative first reply "
        f"changes a newcomer's chance of coming back by {100 * newcomer_return:+.0f} points."
    )
    say(f"Next: emograph effects {shlex.quote(str(file))}")


def _holds_other_data(file: Path) -> bool:
    """Other commands read the file that they are given, so a real export is easily named here."""
    try:
        with file.open("rb") as opened:
            return b",made-up-user-1," not in opened.read(400)
    except OSError:
        return False
