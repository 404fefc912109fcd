"""What each table's columns mean: a known platform's layout, or a guess, and the user's choices."""

from contextlib import suppress
from dataclasses import replace

from emograph.errors import suggestion
from emograph.logs.layouts.generic import generic_layouts
from emograph.logs.layouts.guess import Guess
from emograph.logs.layouts.guessing import (
    guess_columns,
    guess_emotion,
    guess_text,
    guess_titles,
    is_no_table,
)
from emograph.logs.layouts.layout import Layout
from emograph.logs.layouts.own_export import export_layout
from emograph.logs.layouts.platforms import PLATFORMS, platform_layout
from emograph.logs.options import EMOTIONS, NONE, LogOptions
from emograph.logs.table import (
    FILE,
    FOLDER,
    THREAD,
    CompanionError,
    DoubtError,
    NotALogError,
    Table,
    unknown_format,
)
from emograph.logs.vocabulary import kind_of_file, roles_of
from emograph.scoring.models import is_classifier, reads_text


def lay_out(
    tables: list[Table], optional: list[bool], options: LogOptions
) -> list[Layout | NotALogError]:
    """Each table's layout, or why it has none. An `optional` table may be a list of votes."""
    _check_named_columns(tables, options)
    beside_a_platform = any(platform.fits(table) for table in tables for platform in PLATFORMS)
    outcomes: list[Layout | Guess | NotALogError] = []
    for table, is_optional in zip(tables, optional, strict=True):
        try:
            outcomes.append(
                _examine(table, is_optional and len(tables) > 1, beside_a_platform, options)
            )
        except NotALogError as error:
            outcomes.append(error)
    guesses = [outcome for outcome in outcomes if isinstance(outcome, Guess)]
    _check_scales([each for each in outcomes if not isinstance(each, NotALogError)], options)
    layouts = iter(generic_layouts(guesses, beside_a_platform))
    return [next(layouts) if isinstance(each, Guess) else each for each in outcomes]


def _examine(
    table: Table, optional: bool, beside_a_platform: bool, options: LogOptions
) -> Layout | Guess:
    if not any(table.sample.values()):
        if table.sample and is_no_table(Guess(table)):
            raise unknown_format(table.name)
        raise CompanionError(f"{table.name} holds no rows. Export the log again.")
    given = {role: _column(table, name) for role, name in options.columns.items()}
    chosen = {role: column for role, column in given.items() if column is not None}
    if options.thread_per:
        chosen["post"] = FILE if options.thread_per == "file" else FOLDER
    if layout := export_layout(table) or platform_layout(table):
        return _with_choices(layout, table, chosen, options)
    if optional and kind_of_file(table.files[0]) == "other" and not _has_messages(table):
        raise CompanionError(
            f"{table.name} is named as if it held no comments. To read it, name it."
        )
    roles = {role for name in table.available for role in roles_of(name)}
    if optional and beside_a_platform and roles and roles.isdisjoint(("post", "parent", "text")):
        raise CompanionError(f"{table.name} comes with the export, and has no texts or threads.")
    guess = guess_columns(table, chosen, options.anonymous)
    _guess_emotions(guess, options, find_text=True)
    guess_titles(guess)
    return guess


def _has_messages(table: Table) -> bool:
    """As the file of a channel that happens to be called "members" has."""
    return any(map(table.has, ("text", "message", "body", "content")))


def _with_choices(
    layout: Layout, table: Table, chosen: dict[str, str], options: LogOptions
) -> Layout:
    layout = layout.choosing(table, chosen)
    guess = Guess(table, layout.columns(table))
    lacks_text = "text" in layout.fields and "text" not in guess.columns  # or has it renamed
    _guess_emotions(guess, options, find_text=lacks_text)
    others = {role: field for role, field in layout.fields.items() if role not in EMOTIONS}
    guessed = (*EMOTIONS, "text") if lacks_text else EMOTIONS
    emotions = {role: guess.source(role) for role in guessed if role in guess.columns}
    layout = replace(layout, fields=others | emotions)
    return replace(layout, lists_posts=False, telling_names=True) if options.thread_per else layout


def _guess_emotions(guess: Guess, options: LogOptions, find_text: bool) -> None:
    for emotion in EMOTIONS:
        # Whoever names a text column wants it scored.
        if getattr(options, emotion) is None and not (
            emotion == "valence" and (options.text or options.ratings)
        ):
            guess_emotion(guess, emotion)
        elif emotion not in options.columns:
            guess.columns.pop(emotion, None)
    asked = bool(options.ratings) or reads_text(options.valence) or reads_text(options.arousal)
    if find_text and (asked or (options.valence is None and "valence" not in guess.columns)):
        guess_text(guess)
    elif find_text and options.valence != NONE:
        with suppress(DoubtError):  # the text gives only keywords
            guess_text(guess)
    if asked and "text" not in guess.columns:
        raise DoubtError(str(guess.missing("text")))


def _check_scales(understood: list[Layout | Guess], options: LogOptions) -> None:
    for emotion in EMOTIONS:
        choice = getattr(options, emotion)
        scored = (
            callable(choice) or is_classifier(choice) or (emotion == "valence" and options.ratings)
        )
        used = scored or any(
            emotion in (each.fields if isinstance(each, Layout) else each.columns)
            for each in understood
        )
        if understood and getattr(options, f"{emotion}_scale") and not used:
            raise DoubtError(
                f"--{emotion}-scale describes a column, and none was found. "
                f"Name it with --{emotion} COLUMN."
            )


def _column(table: Table, name: str) -> str | None:
    """The column of this name or number, or of one of several names with commas between them."""
    for choice in (name, *name.split(",")):
        if choice and (found := table.find(choice)) is not None:
            return found
    others = {str(number): column for number, column in enumerate(table.available, 1)}
    if THREAD in table.sample:  # as it was once called
        others["thread"] = THREAD
    return others.get(name)


def _check_named_columns(tables: list[Table], options: LogOptions) -> None:
    """A named column must be in some table. In the others, that role is guessed."""
    known = list(dict.fromkeys(column for table in tables for column in table.available))
    for role, name in options.columns.items():
        if known and all(_column(table, name) is None for table in tables):
            raise DoubtError(
                f"The log has no column {name!r} for --{role}. {suggestion(name, known[:60])}"
            )
