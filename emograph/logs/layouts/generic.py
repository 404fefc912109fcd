"""Tables of no known platform, and how several of them belong together."""

from emograph.logs.layouts.fields import (
    Field,
    FieldLike,
    among,
    constant,
    empty,
    first,
    same,
    true,
    when,
    without,
)
from emograph.logs.layouts.guess import Guess, rank
from emograph.logs.layouts.joining import join, own_key
from emograph.logs.layouts.layout import Layout
from emograph.logs.layouts.structure import (
    OPENING_KINDS,
    has_a_file_per_row,
    is_in_folders,
    thread_from_place,
)
from emograph.logs.table import FILE, FOLDER, HEAD, THREAD, NotALogError, plain
from emograph.logs.vocabulary import kind_of_file, match

_NO_PARENT = ("", "0", "-1", "na", "nan", "null", "none", "root")


def generic_layouts(guesses: list[Guess], beside_a_platform: bool) -> list[Layout | NotALogError]:
    """A layout for each table. Beside a table of comments, another may be the list of posts."""
    lists = _lists_of_posts(guesses, beside_a_platform)
    comments = [guess for guess in guesses if not any(guess is each for each in lists)]
    if lists:
        join(lists, comments)
    has_threads = beside_a_platform or any(map(_is_threaded, guesses))
    return [
        _posts_layout(guess)
        if any(guess is each for each in lists)
        else _comments_layout(guess, has_threads, alone=not (lists or beside_a_platform))
        for guess in guesses
    ]


def _is_threaded(guess: Guess) -> bool:
    return bool({"post", "parent"} & guess.columns.keys())


def _lists_of_posts(guesses: list[Guess], beside_a_platform: bool) -> list[Guess]:
    possible = list(filter(_may_list_posts, guesses))
    others = [guess for guess in guesses if not any(guess is each for each in possible)]
    shapes = {frozenset(map(plain, guess.table.sample)) for guess in others}
    all_shapes = shapes | {frozenset(map(plain, guess.table.sample)) for guess in possible}

    def is_named_so(guess: Guess) -> bool:
        return kind_of_file(guess.table.files[0]) == "posts"

    def lists_posts(guess: Guess) -> bool:
        if shapes - {frozenset(map(plain, guess.table.sample))}:
            return True
        if "title" in guess.columns and (beside_a_platform or len(all_shapes) > 1):
            return True
        # Among files of one thread each, some may have such a word in their title.
        return is_named_so(guess) and (
            len(all_shapes) > 1 or len(guesses) < 3 or all(map(is_named_so, guesses))
        )

    return list(filter(lists_posts, possible))


def _may_list_posts(guess: Guess) -> bool:
    columns = guess.columns
    if {"parent", "kind"} & columns.keys() or kind_of_file(guess.table.files[0]) == "comments":
        return False
    if ("post" in columns) == ("id" in columns) or not guess.table.has_header:
        return False
    return own_key(guess) in guess.table.available and guess.distinct_share(own_key(guess)) == 1


def _posts_layout(guess: Guess) -> Layout:
    key = own_key(guess)
    own = guess.columns.get("id", key)
    fields = {**guess.columns, **guess.fields, "post": key, "id": own, "opens": constant(True)}
    return Layout(f"{guess.table.format} of posts", fields, True, telling_names=_tells(guess, key))


def _comments_layout(guess: Guess, has_threads: bool, alone: bool) -> Layout | NotALogError:
    if "post" not in guess.columns and has_a_file_per_row(guess) and is_in_folders(guess):
        thread_from_place(guess)
    elif not _is_threaded(guess):
        has_text = "text" in guess.columns or guess.named("text")
        if has_threads or not (guess.table.has_header and (has_text or "valence" in guess.columns)):
            return guess.missing("post")
        thread_from_place(guess)
    telling = _tells(guess, guess.columns.get("post", ""))
    return Layout(guess.table.format, _fields(guess, alone), telling_names=telling)


def _tells(guess: Guess, thread: str) -> bool:
    """Whether the names of threads are titles or addresses, or may be."""
    if thread in (THREAD, HEAD):
        return guess.share(thread, lambda name: " " in name or "/" in name or name.isalpha()) > 0
    is_words = thread in guess.table.sample and guess.share(thread, lambda name: " " in name) > 0.5
    return (
        is_words
        or thread in (FILE, FOLDER)
        or rank("post", thread) == 1
        or bool(match("title", thread) or match("link", thread))
    )


def _fields(guess: Guess, alone: bool) -> dict[str, FieldLike]:
    columns = guess.columns
    fields: dict[str, FieldLike] = {**columns, **guess.fields}
    if "parent" in columns:
        # Reddit's tools mark a parent as comment (t1_) or post (t3_), but not the ids themselves.
        own, parent = (without("^t[13]_", fields[role]) for role in ("id", "parent"))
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
        if columns.get("post") == THREAD:  # a post without replies holds nothing
            fields["opens"] = opens = opens | empty(fields["post"])
        own_thread = when(opens, fields["id"])
        fields["post"] = first(fields["post"], own_thread) if "post" in columns else own_thread
    return fields
