"""Records that hold their replies within them, laid out flat."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from emograph.logs.containers.records import Record
from emograph.logs.vocabulary import match

THREAD, KIND = "thread", "(kind)"
_REPLIES = ("comments", "replies", "children", "answers", "responses", "posts", "messages")
_REPLY_KEYS = frozenset(
    key for name in (*_REPLIES, "comment", "reply") for key in (name, name.title(), name.upper())
)


def is_records(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(entry, dict) for entry in value[:10])


def is_action(record: Record) -> bool:
    """Whether a record has fields for an author and a time, and so is no mere wrapper."""
    if not _names_action(tuple(record)):
        return False
    times = (value for key, value in record.items() if match("time", key))
    return any(not isinstance(time, dict | list) or "$date" in time for time in times)


@lru_cache(maxsize=1024)
def _names_action(keys: tuple[str, ...]) -> bool:
    return all(any(match(role, key) for key in keys) for role in ("user", "time"))


def flattened(record: Record, thread: Record | None = None) -> Iterator[Record]:
    """A record and all replies within it, each with the fields that name its thread.

    >>> reply = {"user": "bo", "time": "2"}
    >>> rows = flattened({"id": "7", "user": "al", "time": "1", "replies": [reply]})
    >>> [(row["user"], row["thread"], row.get("(kind)")) for row in rows]
    [('al', '7', 'post'), ('bo', '7', None)]
    """
    acts = is_action(record)
    keys = sorted(_REPLY_KEYS.intersection(record)) if acts else list(record)
    holders = [key for key in keys if _may_hold_replies(record[key])]
    if not holders and thread is None:
        yield record
        return
    replies = [reply for key in holders for reply in _within(record[key])]
    if not acts:
        replies = [reply for reply in replies if _leads_to_action(reply)]
    named = _thread_fields(record)
    if acts and thread is None and not named and (own := _own_name(record)):
        thread = {THREAD: own}
        yield {**record, **thread, KIND: "post"}
    elif acts or not replies:
        yield {**(thread or {}), **record}
        thread = named or thread or {}
    elif named or (own := _own_name(record)):
        thread = named or {THREAD: own}
    for reply in replies:
        yield from flattened(reply, thread)


def _may_hold_replies(value: Any) -> bool:
    return value == [] or is_records(value) or isinstance(value, dict)


def _within(value: Any) -> Iterator[Record]:
    return (
        entry for entry in (value if isinstance(value, list) else [value]) if type(entry) is dict
    )


def _leads_to_action(record: Record) -> bool:
    inner = (entry for value in record.values() for entry in _within(value))
    return is_action(record) or any(map(_leads_to_action, inner))


def _thread_fields(record: Record) -> Record:
    ranks = {key: match("post", key) for key, value in record.items() if isinstance(value, str)}
    return {key: record[key] for key, rank in ranks.items() if rank and rank[0] == 0}


def _own_name(record: Record) -> str | None:
    names = (key for role in ("id", "post") for key in record if match(role, key))
    return next((record[key] for key in names if isinstance(record[key], str)), None)
