"""Which columns tie a table's rows together: thread, id, parent and kind."""

import re

from emograph.logs.layouts.fields import first
from emograph.logs.layouts.guess import Guess, firmness, rank
from emograph.logs.table import FILE, FOLDER, HEAD, KIND, PARENT, THREAD, DoubtError, plain
from emograph.logs.vocabulary import folder_of, match, roles_of
from emograph.progress import warn

OPENING_KINDS = ("post", "question", "topic", "thread", "submission", "story", "article", "op")
_REPLY_KINDS = ("comment", "reply", "answer", "response")
_KEY_NAME = re.compile("(id|key|ref|url|link|slug|nr)$")
_ABOUT_OTHER_THINGS = re.compile(
    "lang|user|author|owner|avatar|photo|image|profile|edit|type|kind|status|source|count|"
    "label|sentiment|emotion|repl|parent|icon|guild|team|server|client|valid|paid"
)


def guess_structure(guess: Guess) -> None:
    columns = guess.columns
    if match("parent", columns.get("post", "")) and guess.named("id"):
        columns.setdefault("parent", columns.pop("post"))
        threads = []
    else:
        threads = [] if "post" in columns else _thread_columns(guess)
    parents = [name for name in guess.table.available if match("parent", name)]
    # Of several ids, the one that other rows refer to.
    ids = [name for name in guess.all_named("id") if _is_own_id(guess, name, threads)]
    ids.sort(
        key=lambda name: not any(_shared(guess, name, other) for other in (*parents, *threads))
    )
    guess.settle("id", ids[:1])
    parents.sort(
        key=lambda name: (
            -_shared(guess, columns.get("id"), name),
            not guess.table.filled(name),
            name,
        )
    )
    guess.settle(
        "parent", [name for name in parents if guess.table.filled(name) or "id" in columns][:1]
    )
    # Forums call each message a post, so beside a thread or a parent, post_id may be the row's own.
    own = [name for name in threads if plain(name).startswith(("post", "idpost"))]
    beside = len(threads) > 1 or "parent" in columns
    if (
        own
        and beside
        and "id" not in columns
        and guess.is_full(own[0])
        and guess.distinct_share(own[0]) == 1
    ):
        columns["id"] = threads.pop(threads.index(own[0]))
    if "id" not in columns and "parent" in columns:
        threads = threads or [columns["parent"]]
        del columns["parent"]
    if "parent" in columns:  # replies are a surer guide than a title or an address
        threads = [name for name in threads if rank("post", name) == 0 or _names_all(guess, name)]
    _settle_thread(guess, threads)
    if "id" in columns and "parent" not in columns and any(guess.table.sample.get(PARENT, ())):
        columns["parent"] = PARENT
    kinds = guess.named("kind", lambda name: _tells_kind(guess, name))
    guess.settle("kind", [KIND] if any(guess.table.sample.get(KIND, ())) else kinds[:1])


def _is_own_id(guess: Guess, column: str, threads: list[str]) -> bool:
    """Distinct, or so within each thread or file, or repeated only along with its text."""
    if guess.distinct_share(column) > 0.5 or len(guess.table.members) > 1:
        return True
    if len(set(guess.table.filled(column))) <= 2:
        return False
    pairs = guess.pairs(column, threads[0]) if threads else []
    texts = guess.named("text")[:1]
    return len(set(pairs)) > 0.9 * len(pairs) or any(
        guess.determines(column, text) for text in texts
    )


def _shared(guess: Guess, ids: str | None, column: str) -> int:
    return len(set(guess.table.filled(ids)).intersection(guess.table.filled(column))) if ids else 0


def _names_all(guess: Guess, column: str) -> bool:
    """Whether a column is a thread's address or title that every row has, replies included."""
    return (
        rank("post", column) == 1 and guess.is_full(column) and guess.distinct_share(column) < 0.5
    )


def _thread_columns(guess: Guess) -> list[str]:
    def may_be_threads(name: str) -> bool:
        if plain(name) == "post":
            return not (guess.is_prose(name) and guess.distinct_share(name) > 0.9)
        if rank("post", name) < 2:
            return True
        # A commenter's own address or channel, which comment forms and YouTube give.
        is_personal = guess.distinct_share(name) < 1 and guess.alike(name, guess.columns["user"])
        return not (is_personal and guess.named("text")) and not (
            has_a_file_per_row(guess) and (is_in_folders(guess) or not guess.is_full(name))
        )

    found = guess.named("post", may_be_threads)
    # Beside an id, a title or address of each row's own does not name another thread.
    if found and rank("post", found[0]) >= 1 and guess.named("id"):
        return [name for name in found if guess.distinct_share(name) < 0.98]
    return found


def _settle_thread(guess: Guess, threads: list[str]) -> None:
    """A column that all rows have goes before one that only some kinds of row have."""
    if "post" in guess.columns:
        return
    others = [name for name in guess.all_named("post") if guess.is_full(name)]

    def fullest(name: str) -> str:
        if guess.is_full(name):
            return name
        same = (
            other
            for other in others
            if guess.alike(name, other) and guess.distinct_share(other) < 1
        )
        wider = (
            other for other in threads if guess.is_full(other) and guess.determines(name, other)
        )
        return next(wider, None) or next(same, name)

    found = guess.without_twins("post", dict.fromkeys(map(fullest, threads)))
    sample = guess.table.sample
    is_sure = len(found) == 1 and guess.is_full(found[0]) and rank("post", found[0]) < 2
    if any(sample.get(THREAD, ())) and not is_sure:
        guess.columns["post"] = THREAD
        named = [name for name in found if rank("post", name) == 0]
        guess.fields["post"] = first(THREAD, *named)
    elif any(sample.get(HEAD, ())) and not any(rank("post", name) < 2 for name in found):
        guess.columns["post"] = HEAD
        guess.fields["post"] = first(HEAD, FILE)
    else:
        guess.settle("post", found)


def _tells_kind(guess: Guess, column: str) -> bool:
    known = (*OPENING_KINDS, *_REPLY_KINDS)
    return plain(column).startswith("is") or guess.share(column, lambda c: plain(c) in known) > 0.8


def has_a_file_per_row(guess: Guess) -> bool:
    members = guess.table.members
    is_many = len(members) > 1 or (bool(members) and guess.table.format == "YAML")
    return is_many and all(member.rows == 1 for member in members)


def is_in_folders(guess: Guess) -> bool:
    return len(set(map(folder_of, guess.table.files))) > 1


def may_be_key(guess: Guess, column: str) -> bool:
    """Whether a column could name threads. Numbers must be called ids, since counts are numbers."""
    if match("post", column) or match("id", column):
        return True
    if roles_of(column) or _ABOUT_OTHER_THINGS.search(plain(column)):
        return False
    if guess.is_numeric(column):
        return bool(_KEY_NAME.search(plain(column))) or plain(column) == "number"
    return not guess.is_time(column)


def thread_from_place(guess: Guess) -> None:
    """With no column that is named as threads are, try the others, and else take the file."""
    candidates = [
        name
        for name in guess.free()
        if may_be_key(guess, name)
        and not match("id", name)
        and guess.is_full(name)
        and guess.distinct_share(name) <= 0.7
        and len(set(guess.table.filled(name)) - {"true", "false", "True", "False"}) > 1
        and not guess.determines(guess.columns["user"], name)
    ]
    keys = [name for name in candidates if firmness(name) == 0 or _KEY_NAME.search(plain(name))]
    if len(keys := guess.without_twins("post", keys)) > 1:
        raise DoubtError(
            f"In {guess.table.name}, threads may be in {' or '.join(map(repr, keys))}. Choose with "
            "--post COLUMN, or add --thread-per file if the whole file is one thread.",
            post=keys,
            thread_per=["file"],
        )
    if keys:
        guess.columns["post"] = keys[0]
        warn(
            f"Took {keys[0]!r} for the threads of {guess.table.name}, as the only id that rows "
            "share. If that is right, --post COLUMN says so. If not, add --thread-per file."
        )
        return
    place = "folder" if has_a_file_per_row(guess) else "file"
    guess.columns["post"] = FOLDER if place == "folder" else FILE
    hint = f" If threads are in {' or '.join(map(repr, candidates[:3]))}, add --post COLUMN."
    warn(
        f"Found no column of threads, so each {place} is read as one thread. "
        f"--thread-per {place} confirms that.{hint if candidates else ''}"
    )
