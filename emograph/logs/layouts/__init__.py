"""What each table's columns mean: a known platform's layout, or a guess, and the user's choices."""

import re
from contextlib import suppress
from dataclasses import replace

from emograph.errors import suggestion
from emograph.logs.layouts.generic import file_name, generic_layouts
from emograph.logs.layouts.guessing import (
    Guess,
    guess_columns,
    guess_emotion,
    guess_text,
    guess_titles,
)
from emograph.logs.layouts.layout import Layout
from emograph.logs.layouts.own_export import export_layout
from emograph.logs.layouts.platforms import platform_layout
from emograph.logs.options import EMOTIONS, NONE, LogOptions
from emograph.logs.table import CompanionError, DoubtError, NotALogError, Table
from emograph.scoring.models import is_classifier, reads_text

_OTHER_EVENTS = re.compile(r"(votes|likes|reactions|views|follows|users|members)\b", re.I)


def lay_out(
    tables: list[Table], optional: list[bool], options: LogOptions
) -> list[Layout | NotALogError]:
    """Each table's layout, or why it has none. An `optional` table may be a list of votes."""
    _check_named_columns(tables, options)
    outcomes: list[Layout | Guess | NotALogError] = []
    for table, is_optional in zip(tables, optional, strict=True):
        try:
            outcomes.append(_examine(table, is_optional and len(tables) > 1, options))
        except NotALogError as error:
            outcomes.append(error)
    guesses = [outcome for outcome in outcomes if isinstance(outcome, Guess)]
    _check_scales([each for each in outcomes if not isinstance(each, NotALogError)], options)
    layouts = iter(generic_layouts(guesses))
    return [
        _threaded(next(layouts), each) if isinstance(each, Guess) else each for each in outcomes
    ]


def _examine(table: Table, optional: bool, options: LogOptions) -> Layout | Guess:
    if not any(table.sample.values()):
        raise CompanionError(f"{table.name} holds no rows. Export the log again.")
    given = {role: _column(table, name) for role, name in options.columns.items()}
    chosen = {role: column for role, column in given.items() if column is not None}
    if layout := export_layout(table) or platform_layout(table):
        layout = layout.choosing(table, chosen)
        guess = Guess(table, layout.columns(table))
        _guess_emotions(guess, options, find_text=False)
        others = {role: field for role, field in layout.fields.items() if role not in EMOTIONS}
        emotions = {role: guess.columns[role] for role in EMOTIONS if role in guess.columns}
        return replace(layout, fields=others | emotions)
    if optional and _OTHER_EVENTS.match(file_name(Guess(table))):
        raise NotALogError(f"{table.name} is named as if it held no comments. To read it, name it.")
    guess = guess_columns(table, chosen)
    _guess_emotions(guess, options, find_text=True)
    guess_titles(guess)
    return guess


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


def _threaded(layout: Layout, guess: Guess) -> Layout | NotALogError:
    return layout if {"post", "parent"} & layout.fields.keys() else guess.missing("post")


def _column(table: Table, name: str) -> str | None:
    """The column of this name or number, or of one of several names with commas between them."""
    for choice in (name, *name.split(",")):
        if choice and (found := table.find(choice)) is not None:
            return found
    numbers = {str(number): column for number, column in enumerate(table.sample, 1)}
    return numbers.get(name)


def _check_named_columns(tables: list[Table], options: LogOptions) -> None:
    """A named column must be in some table. In the others, that role is guessed."""
    known = list(dict.fromkeys(column for table in tables for column in table.available))
    for role, name in options.columns.items():
        if known and all(_column(table, name) is None for table in tables):
            raise DoubtError(
                f"The log has no column {name!r} for --{role}. {suggestion(name, known[:60])}"
            )
