"""Tables of no known platform, and how several of them belong together."""

import re

from emograph.logs.layouts.fields import (
    Field,
    FieldLike,
    among,
    constant,
    first,
    same,
    true,
    when,
    without,
)
from emograph.logs.layouts.guessing import OPENING_KINDS, Guess
from emograph.logs.layouts.layout import Layout
from emograph.logs.table import plain
from emograph.logs.vocabulary import match

_NO_PARENT = ("", "0", "-1", "na", "nan", "null", "none", "root")
_POSTS_FILE = re.compile(r"posts|topics|threads|questions|submissions|articles|stories", re.I)
_COMMENTS_FILE = re.compile(r"comment|repl|answer|message", re.I)


def file_name(guess: Guess) -> str:
    return re.split(r"[/\\]", guess.table.name)[-1]


def generic_layouts(guesses: list[Guess]) -> list[Layout]:
    """A layout for each table. Beside a table of comments, another may be the list of posts."""
    comments = [guess for guess in guesses if not _may_list_posts(guess)]
    layouts = []
    for guess in guesses:
        names = set(map(plain, guess.table.sample))
        differs = any(names != set(map(plain, other.table.sample)) for other in comments)
        thread = guess.columns.get("post") or guess.columns.get("id", "")
        telling = bool(match("title", thread) or match("link", thread))
        if _may_list_posts(guess) and (differs or _POSTS_FILE.search(file_name(guess))):
            fields = {**guess.columns, "post": thread, "id": thread, "opens": constant(True)}
            layout = Layout(f"{guess.table.format} of posts", fields, True, telling_names=telling)
        else:
            alone = len(guesses) == 1 or not any(map(_may_list_posts, guesses))
            layout = Layout(guess.table.format, _fields(guess, alone), telling_names=telling)
        layouts.append(layout)
    return layouts


def _may_list_posts(guess: Guess) -> bool:
    columns = guess.columns
    if {"parent", "kind"} & columns.keys() or _COMMENTS_FILE.search(file_name(guess)):
        return False
    if ("post" in columns) == ("id" in columns) or not guess.table.has_header:
        return False
    return guess.distinct_share(columns.get("post") or columns["id"]) == 1


def _fields(guess: Guess, alone: bool) -> dict[str, FieldLike]:
    columns = guess.columns
    fields: dict[str, FieldLike] = dict(columns)
    if not {"post", "parent"} & columns.keys():
        return fields
    if "parent" in columns:
        # Reddit's tools mark a parent as comment (t1_) or post (t3_), but not the ids themselves.
        own, parent = (without("^t[13]_", columns[role]) for role in ("id", "parent"))
        zero_is_id = "0" in guess.table.sample[columns["id"]]
        nothing = [mark for mark in _NO_PARENT if not (zero_is_id and mark == "0")]
        is_root = among(parent, *nothing) | same(parent, own)
        fields |= {"id": own, "parent": when(~is_root, parent)}
        if "post" not in columns and alone:
            fields["opens"] = is_root
    if kind := columns.get("kind"):
        fields["opens"] = (
            true(kind) if plain(kind).startswith("is") else among(kind, *OPENING_KINDS)
        )
    if isinstance(opens := fields.get("opens"), Field) and "id" in columns:
        own_thread = when(opens, fields["id"])
        fields["post"] = first(columns["post"], own_thread) if "post" in columns else own_thread
    return fields
