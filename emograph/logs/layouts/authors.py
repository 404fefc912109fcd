"""Which column holds the authors, and which of its values stand for no one."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import or_

from emograph.logs.layouts.fields import Field, among, applied, first, matching, when
from emograph.logs.layouts.guess import Guess, firmness, rank
from emograph.logs.names import is_nobody
from emograph.logs.table import plain, text_array
from emograph.logs.vocabulary import match

_GUEST_IDS = ("0", "-1", "1")
_NULL_WORDS = {"None", "nan", "NaN", "null", "NULL", "NA", "N/A", "undefined"}
_DELETED = ("[deleted]", "[removed]")


def guess_author(guess: Guess) -> None:
    candidates = guess.without_twins("user", guess.named("user"))
    if len(candidates) > 1 and rank("user", candidates[0]) == 2:  # "name" goes before "email"
        candidates = [name for name in candidates if plain(name).endswith("name")] or candidates
    guess.settle("user", candidates)
    if column := guess.columns.get("user"):
        others = [name for name in guess.all_named("user") if rank("user", name) < 2]
        # A name that only rows without an id have is that of a guest, and fills no gap.
        guess.fill_gaps(
            "user", (name for name in others if (firmness(name) > 0) == (firmness(column) > 0))
        )


def find_nobody(guess: Guess, anonymous: Iterable[str]) -> None:
    """Mark the rows whose author only poses as one: deleted, a guest, or a word for "missing"."""
    column, signs = guess.columns["user"], list[Field]()
    for name in _names_beside(guess, column):
        signs.append(applied(lambda cells: is_nobody(cells, anonymous), first(name)))
        if guests := _guest_ids(guess, column, name):
            cells = guess.table.filled(column)
            if 2 * sum(cell.removesuffix(".0") in guests for cell in cells) > len(cells):
                # As on a blog, where few have an account and the others sign with a name.
                guess.fields["user"] = when(among(column, *guests, ""), name, column)
            else:
                signs.append(among(column, *guests))
        elif "user" not in guess.given and "user" not in guess.fields:
            _use_fuller_name(guess, column, name, anonymous)
    if words := _null_words(guess, column):
        signs.append(matching(f"^ *({'|'.join(map(re.escape, words))}) *$", column))
    if signs:
        guess.fields["nobody"] = reduce(or_, signs)


def _names_beside(guess: Guess, column: str) -> list[str]:
    """The columns that give a name to the id in this one."""
    if firmness(column) == 2:
        return []

    def is_same_person(name: str) -> bool:
        pairs = set(guess.pairs(name, column))
        goes_with = len(dict(pairs)) >= 0.8 * len(pairs) > 0
        return match("user", name) == match("user", column) or goes_with

    return [
        name
        for name in guess.all_named("user")
        if firmness(name) > firmness(column) and is_same_person(name)
    ]


def _guest_ids(guess: Guess, column: str, name: str) -> list[str]:
    """The ids under which different people write. A member who was renamed has two or three."""
    names = defaultdict(set)
    for own, called in guess.pairs(column, name):
        names[own.removesuffix(".0")].add(called)
    only_guests_named = set(names) <= set(_GUEST_IDS) and not guess.is_full(name)
    guests = [
        own.lower()
        for own, called in names.items()
        if len(called) > 4 or (own in _GUEST_IDS and (len(called) > 1 or only_guests_named))
    ]
    return guests if len(guests) <= 2 else []


def _use_fuller_name(guess: Guess, column: str, name: str, anonymous: Iterable[str]) -> None:
    """Where only some kinds of row have an id and all have a name, the name serves better."""
    lacking = text_array(guess.gaps(column, name))
    people = set(
        lacking.filter(~is_nobody(lacking, anonymous).to_numpy(zero_copy_only=False)).to_pylist()
    )
    identified = {called for _, called in guess.pairs(column, name)}
    if people & identified:
        guess.columns["user"] = name
    elif people and identified:
        guess.fields["user"] = first(column, name)


def _null_words(guess: Guess, column: str) -> list[str]:
    """Words such as None are names, unless one stands beside a deleted text."""
    pairs = (
        pair
        for text in guess.table.available
        if match("text", text)
        for pair in guess.pairs(column, text)
    )
    return sorted({name for name, text in pairs if name in _NULL_WORDS and text in _DELETED})
