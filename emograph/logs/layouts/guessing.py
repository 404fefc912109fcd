"""Which column plays which role in a table of no known platform, by its name and its content."""

import re
from collections.abc import Iterable

from emograph.logs.emotion import label_value, number_in
from emograph.logs.layouts.authors import find_nobody, guess_author
from emograph.logs.layouts.guess import SUBJECTS, Guess, rank
from emograph.logs.layouts.structure import guess_structure, has_a_file_per_row
from emograph.logs.layouts.timing import guess_clock, guess_time
from emograph.logs.markup import own_words
from emograph.logs.table import HEAD, LINK, TITLE, DoubtError, Table, plain, unknown_format
from emograph.logs.vocabulary import match, roles_of
from emograph.progress import warn


def guess_columns(table: Table, given: dict[str, str], anonymous: Iterable[str]) -> Guess:
    """Find the user and the time, and whichever of thread, id, parent and kind there are."""
    guess = Guess(table, dict(given), given=frozenset(given))
    if not {"user", "time"} <= given.keys() and is_no_table(guess):
        raise unknown_format(table.name)
    if not table.has_header:
        _guess_by_position(guess)
        return guess
    guess_time(guess)
    guess_author(guess)
    _guess_by_elimination(guess, "user")
    if "user" not in guess.columns:
        raise guess.missing("user")
    find_nobody(guess, anonymous)
    guess_structure(guess)
    if not {"post", "id"} & guess.columns.keys():
        _guess_by_elimination(guess, "post")
    return guess


def is_no_table(guess: Guess) -> bool:
    """Any text can be cut at its commas or spaces, but that does not make it a table."""
    table = guess.table
    is_named = table.has_header and sum(bool(roles_of(name)) for name in table.available) >= 2
    if is_named or not table.format.startswith(("CSV", "TSV", "text")):
        return False
    if table.format.startswith("text"):  # an edge list has few columns, and ends in a number
        return len(table.sample) > 6 or not any(map(guess.is_numeric, table.available[2:]))
    return len(table.sample) < 3


def _guess_by_elimination(guess: Guess, role: str) -> None:
    """Of three columns, two with known roles suggest the third, unless it looks like another."""
    if role in guess.columns or len(guess.table.available) != 3:
        return
    others = [name for name in guess.free() if not match("post", name) and not match("id", name)]
    if len(others) != 1 or roles_of(column := others[0]) or guess.is_measure(column):
        return
    if role == "user" and guess.is_prose(column):  # a thread may go by its title
        return
    guess.columns[role] = column
    warn(
        f"Took {column!r} for the {SUBJECTS[role]} of {guess.table.name}, as the only column "
        f"left. If that is right, --{role} COLUMN says so."
    )


def _guess_by_position(guess: Guess) -> None:
    """An edge list has user, post, perhaps a weight, and time."""
    times = [name for name in guess.free() if guess.is_time(name)]
    last = [name for name in guess.table.sample if guess.table.filled(name)][-1:]
    written = [name for name in times if not guess.is_numeric(name)]
    guess.settle("time", written or [name for name in last if name in times] or times)
    if len(guess.table.sample) in (3, 4):  # perhaps counts from the log's beginning
        guess.settle("time", [name for name in last if guess.is_numeric(name)])
    if "time" not in guess.columns:
        raise guess.missing("time")
    guess_clock(guess)
    others = [name for name in guess.free() if not guess.is_prose(name)]
    if others == ["1", "2", "3"] and _is_weight(guess, "3"):
        others.pop()
    others = [name for name in others if not guess.is_measure(name)]
    lacking = [role for role in ("user", "post") if role not in guess.columns]
    if lacking and len(others) < len(lacking):
        raise guess.missing(lacking[-1])
    if lacking and len(others) > len(lacking):
        raise DoubtError(
            f"{guess.table.name} has no header and several columns that may be users or threads. "
            "Name them by number, as in --user 1 --post 2."
        )
    guess.columns.update(zip(lacking, others, strict=False))


def _is_weight(guess: Guess, column: str) -> bool:
    """Ones, or small ratings where the first column, by repeating, is not the rows' own ids."""
    values = {number_in(cell) for cell in guess.table.filled(column)}
    is_small = all(value is not None and abs(value) <= 10 for value in values)
    return values == {1} or (is_small and guess.distinct_share("1") < 1)


def guess_text(guess: Guess) -> None:
    if "text" in guess.columns:
        return
    found = guess.named("text", lambda name: not guess.is_numeric(name))
    if not guess.table.has_header:
        found = [name for name in guess.free() if guess.is_prose(name)]
    found = [name for name in found if guess.is_prose(name)] or found
    # Such as a text and its HTML. The shortest has the least markup.
    if len(found) > 1 and all(_same_words(guess, found[0], name) for name in found[1:]):
        found = [
            min(
                found,
                key=lambda name: (not guess.is_full(name), len("".join(guess.table.sample[name]))),
            )
        ]
    guess.settle("text", found)
    if "text" in guess.columns:
        guess.fill_gaps("text", (name for name in guess.all_named("text") if guess.is_prose(name)))


def _same_words(guess: Guess, one: str, other: str) -> bool:
    pairs = guess.pairs(one, other)[:100]
    same = sum(plain(own_words(text)[:200]) == plain(own_words(twin)[:200]) for text, twin in pairs)
    return same > 0.7 * len(pairs)


def guess_titles(guess: Guess) -> None:
    """A thread's title and link. Either may also be the column that names the thread."""
    taken = {column for role, column in guess.columns.items() if role != "post"}
    for role, made_up in (("title", TITLE), ("link", LINK)):
        found = [name for name in guess.table.available if name not in taken and match(role, name)]
        found = sorted(filter(guess.table.filled, found), key=lambda name: rank(role, name))
        if role == "link":  # a plain "url" may be the commenter's own site
            found = [
                name for name in found if rank(role, name) < 2 or _goes_with_the_thread(guess, name)
            ]
        if any(guess.table.sample.get(made_up, ())) and _head_is_the_thread(guess):
            found.insert(0, made_up)
        guess.settle(role, found[:1])


def _goes_with_the_thread(guess: Guess, column: str) -> bool:
    thread = guess.columns.get("post") or guess.columns.get("id", "")
    return (
        thread in guess.table.sample
        and guess.alike(thread, column)
        and not has_a_file_per_row(guess)
    )


def _head_is_the_thread(guess: Guess) -> bool:
    thread = guess.columns.get("post", "")
    return thread in guess.table.sample and guess.never_differ(thread, HEAD)


def guess_emotion(guess: Guess, emotion: str) -> None:
    def is_labels(name: str) -> bool:
        return guess.share(name, lambda cell: label_value(emotion, cell) is not None) > 0.5

    def fits(name: str) -> bool:
        return is_labels(name) or not plain(name).startswith("label")

    found = guess.named(emotion, fits)
    if any(map(is_labels, found)):  # beside labels, numbers without a sign are their confidence
        signed = re.compile("[-−]").match
        found = [name for name in found if is_labels(name) or guess.share(name, signed)]
    guess.settle(emotion, found)
