"""Tables of no known platform, and how several of them belong together."""

import re
from dataclasses import replace
from functools import partial

import pyarrow.compute as pc

from emograph.logs.layouts.guessing import OPENING_KINDS, Guess
from emograph.logs.layouts.layout import Layout, everywhere, is_one_of, is_true
from emograph.logs.names import tidied
from emograph.logs.table import Cells, plain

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
        layout = Layout(guess.table.format, guess.columns)
        if _may_list_posts(guess) and (differs or _POSTS_FILE.search(file_name(guess))):
            thread = guess.columns.get("post") or guess.columns["id"]
            columns = {**guess.columns, "post": thread, "id": thread}
            layout = Layout(f"{layout.format} of posts", columns, _all_open, lists_posts=True)
        elif {"post", "parent"} & guess.columns.keys():
            is_flag = plain(guess.columns.get("kind", "")).startswith("is")
            zero_is_id = "0" in guess.table.sample.get(guess.columns.get("id", ""), ())
            alone = len(guesses) == 1 or not any(map(_may_list_posts, guesses))
            layout = replace(layout, adapt=partial(_adapt, is_flag, zero_is_id, alone))
        layouts.append(layout)
    return layouts


def _may_list_posts(guess: Guess) -> bool:
    columns = guess.columns
    if {"parent", "kind"} & columns.keys() or _COMMENTS_FILE.search(file_name(guess)):
        return False
    if ("post" in columns) == ("id" in columns) or not guess.table.has_header:
        return False
    return guess.distinct_share(columns.get("post") or columns["id"]) == 1


def _all_open(cells: Cells) -> Cells:
    return {"opens": everywhere(cells, True)}


def _adapt(kind_is_flag: bool, zero_is_id: bool, alone: bool, cells: Cells) -> Cells:
    found = {}
    if "parent" in cells:
        # Reddit's tools mark a parent as comment (t1_) or post (t3_), but not the ids themselves.
        own, parent = (
            pc.replace_substring_regex(tidied(cells[role]), "^t[13]_", "")
            for role in ("id", "parent")
        )
        nothing = [mark for mark in _NO_PARENT if not (zero_is_id and mark == "0")]
        is_root = pc.or_(is_one_of(parent, *nothing), pc.equal(parent, own).fill_null(False))
        found = {"id": own, "parent": pc.if_else(is_root, None, parent)}
        if "post" not in cells and alone:
            found["opens"] = is_root
    if "kind" in cells:
        kind = cells["kind"]
        found["opens"] = is_true(kind) if kind_is_flag else is_one_of(kind, *OPENING_KINDS)
    if "opens" in found and "id" in cells:
        own_thread = pc.if_else(found["opens"], found.get("id", cells["id"]), None)
        found["post"] = pc.coalesce(cells["post"], own_thread) if "post" in cells else own_thread
    return found
